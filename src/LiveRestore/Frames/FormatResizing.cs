namespace LiveRestore.Frames;

internal static class FormatResizing
{
    private const int HighDefinitionRows = 720;

    /// <summary>The format at another size. Players guess a matrix from the height, so it is stated if that would change.</summary>
    public static FrameFormat Resized(this FrameFormat format, int width, int height)
    {
        bool wasHigh = format.Height >= HighDefinitionRows;
        bool guessChanges = format is { Model: ColorModel.Yuv, Matrix: ColorMatrix.Unspecified } && wasHigh != height >= HighDefinitionRows;
        return format with
        {
            Width = width,
            Height = height,
            Matrix = !guessChanges ? format.Matrix : wasHigh ? ColorMatrix.Bt709 : ColorMatrix.Bt601,
        };
    }
}
