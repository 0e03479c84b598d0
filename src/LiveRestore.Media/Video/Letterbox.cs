using LiveRestore.Frames;

namespace LiveRestore.Media.Video;

/// <summary>Fits a picture into a sink whose size is fixed, when an edit of the chain or a new connection has changed its shape.</summary>
internal static class Letterbox
{
    // Making a size even changes the shape a little, which nobody sees.
    private const double Unnoticed = 0.04;

    /// <summary>The picture as a frame of the sink, with black bars where it would be stretched. The caller disposes it.</summary>
    /// <param name="picture">Borrowed.</param>
    /// <param name="sink">8-bit 4:2:0 of an even size.</param>
    /// <param name="converter">Scales and converts it.</param>
    /// <param name="pool">For the result.</param>
    public static Frame Fit(Frame picture, StreamFormat sink, FormatConverter converter, FramePool pool)
    {
        FrameFormat whole = sink.Frame;
        double wider = ShapeOf(picture.Stream) / ShapeOf(sink);
        if (Math.Abs(wider - 1) < Unnoticed)
            return converter.Convert(picture, whole);
        using Frame fitted = converter.Convert(picture, whole with
        {
            Width = Even(whole.Width * Math.Min(1, wider)),
            Height = Even(whole.Height / Math.Max(1, wider)),
        });
        Frame result = pool.Rent(whole, picture.Stamp);
        for (int i = 0; i < whole.PlaneCount; i++)
        {
            // Whole chroma samples across, and whole ones of each field down.
            int shift = i == 0 ? 0 : 1;
            int left = (((whole.Width - fitted.Format.Width) / 2) & ~1) >> shift;
            int top = (((whole.Height - fitted.Format.Height) / 2) & ~3) >> shift;
            result[i].Memory.Span.Fill((byte)(i > 0 ? 128 : whole.FullRange ? 0 : 16));
            for (int y = 0; y < fitted[i].Height; y++)
                fitted[i].Row<byte>(y).CopyTo(result[i].Row<byte>(top + y)[left..]);
        }

        return result;
    }

    private static double ShapeOf(StreamFormat stream) => stream.Frame.Width * stream.PixelAspect.Value / stream.Frame.Height;

    private static int Even(double length) => Math.Max(2, 2 * (int)Math.Round(length / 2));
}
