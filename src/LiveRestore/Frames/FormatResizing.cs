namespace LiveRestore.Frames;

internal static class FormatResizing
{
    /// <summary>The format at another size. Players guess a matrix from the height, so it is stated if that would change.</summary>
    public static FrameFormat Resized(this FrameFormat format, int width, int height)
    {
        FrameFormat resized = format with { Width = width, Height = height };
        return format.Model == ColorModel.Yuv && resized.ShownMatrix != format.ShownMatrix
            ? resized with { Matrix = format.ShownMatrix }
            : resized;
    }
}
