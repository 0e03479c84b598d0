using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Files;

/// <summary>Puts two frames of one format next to each other, sample for sample.</summary>
internal static class SideBySide
{
    /// <summary>Twice as wide. Where a chroma sample would straddle the seam, each half repeats its last column.</summary>
    public static FrameFormat FormatFor(FrameFormat half) =>
        half with { Width = 2 * (half.Model == ColorModel.Yuv ? half.PlaneWidth(1) << half.ChromaShiftX : half.Width) };

    /// <summary>Players guess an unnamed matrix from the size, so the one that they would guess for a half is named.</summary>
    /// <exception cref="LiveRestoreException">The chain gives other samples than it gets, so the two cannot share a frame.</exception>
    public static VideoInfo InfoFor(FrameFormat source, VideoInfo half)
    {
        (string before, string after) = (PixelFormats.InWords(source), PixelFormats.InWords(half.Format));
        if (before != after)
            throw new LiveRestoreException($"The chain turns {before} into {after}, so the two cannot be written side by side.");
        ColorMatrix matrix = half.Format.Model == ColorModel.Yuv ? half.Format.ShownMatrix : half.Format.Matrix;
        return half with { Format = FormatFor(half.Format) with { Matrix = matrix } };
    }

    /// <summary>A frame with the stamp of <paramref name="right"/>, for the caller to dispose.</summary>
    public static Frame Compose(Frame left, Frame right, FramePool pool)
    {
        Frame both = pool.Rent(FormatFor(right.Format), right.Stamp);
        for (int i = 0; i < both.Format.PlaneCount; i++)
        {
            Place(left[i], both[i], 0);
            Place(right[i], both[i], both[i].Width / 2);
        }

        return both;
    }

    private static void Place(Plane half, Plane both, int column)
    {
        for (int y = 0; y < half.Height; y++)
        {
            half.Row<byte>(y).CopyTo(both.Row<byte>(y)[(column * half.BytesPerSample)..]);
            for (int x = half.Width; x < both.Width / 2; x++)
                both[column + x, y] = half[half.Width - 1, y];
        }
    }
}
