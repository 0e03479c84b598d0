using LiveRestore.Frames;
using LiveRestore.Media.Stills;

namespace LiveRestore.Web.Pictures;

/// <summary>Turns frames into what a browser shows. It keeps its scratch, so it is for one thread.</summary>
internal sealed class PictureEncoder : IDisposable
{
    // Any lower, and the compression itself would hide the fine noise that the wipe is there to show.
    private const int JpegQuality = 90;

    private DisplayEncoder? _encoder;

    private DisplayEncoder Encoder => _encoder ??= new DisplayEncoder();

    /// <summary>Every pixel as it is. Over loopback a BMP arrives sooner than a PNG could be packed.</summary>
    public byte[] Lossless(Frame frame) => Encoder.ToBmp(frame);

    /// <summary>A JPEG with square pixels, by default of the frame's own height.</summary>
    public byte[] Jpeg(Frame frame, double pixelAspect, int? height = null)
    {
        int rows = height ?? frame.Format.Height;
        double width = Math.Round(frame.Format.Width * pixelAspect * rows / frame.Format.Height);
        return Encoder.ToJpeg(frame, (int)Math.Clamp(width, 1, FrameFormat.MaxSide), rows, JpegQuality);
    }

    /// <summary>Lets go of the scratch frames.</summary>
    public void Dispose() => _encoder = null;
}
