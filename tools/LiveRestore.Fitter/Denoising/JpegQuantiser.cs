using LiveRestore.Fitter.Corpus;
using LiveRestore.Frames;

namespace LiveRestore.Fitter.Denoising;

/// <summary>
/// What JPEG does to a picture, without the file: it rounds each block's cosine coefficients, the finer the more coarsely.
/// </summary>
internal static class JpegQuantiser
{
    private const int Side = 8;

    private static readonly float[] Cosines =
        [.. Enumerable.Range(0, Side * Side)
            .Select(i => float.CosPi(i / Side * ((i % Side) + 0.5f) / Side) * (i < Side ? MathF.Sqrt(0.125f) : 0.5f))];

    /// <param name="planes">Grey or YUV; RGB is converted and back.</param>
    /// <param name="format">Theirs.</param>
    /// <param name="step">Of the coarsest coefficients, in levels: 3 is about quality 90.</param>
    /// <param name="offset">Of the grid of blocks, as after cropping.</param>
    public static Field[] Apply(Field[] planes, FrameFormat format, float step, int offset = 0)
    {
        if (format.Model != ColorModel.Rgb)
            return [.. planes.Select((plane, i) => Apply(plane, i == 0 ? step : 1.4f * step, offset))];
        FrameFormat yuv = format with { Model = ColorModel.Yuv };
        return Colours.ToPlanes(
            Colours.ToPixels(Apply(Colours.ToPlanes(Colours.ToPixels(planes, format), yuv), yuv, step, offset), yuv), format);
    }

    private static Field Apply(Field plane, float step, int offset)
    {
        var result = new Field(plane.Width, plane.Height);
        Span<float> block = stackalloc float[Side * Side], other = stackalloc float[Side * Side];
        for (int top = offset; top < plane.Height + offset; top += Side)
        {
            for (int left = offset; left < plane.Width + offset; left += Side)
            {
                for (int i = 0; i < block.Length; i++)
                    block[i] = plane[(left + (i % Side)) % plane.Width, (top + (i / Side)) % plane.Height];
                Transform(block, other, Side, 1);
                Transform(other, block, Side, 1);
                for (int i = 0; i < block.Length; i++)
                {
                    int frequency = (i % Side) + (i / Side);
                    float quantum = step * Math.Min(8, 1 + (0.08f * frequency * frequency));
                    block[i] = quantum * MathF.Round(block[i] / quantum);
                }

                Transform(block, other, 1, Side);
                Transform(other, block, 1, Side);
                for (int i = 0; i < block.Length; i++)
                    result[(left + (i % Side)) % plane.Width, (top + (i / Side)) % plane.Height] = block[i];
            }
        }

        return result;
    }

    // Transforms the rows, and writes them as columns. The two strides choose between the matrix and its transpose.
    private static void Transform(ReadOnlySpan<float> from, Span<float> to, int outerStride, int innerStride)
    {
        for (int row = 0; row < Side; row++)
        {
            for (int k = 0; k < Side; k++)
            {
                float sum = 0;
                for (int n = 0; n < Side; n++)
                    sum += from[(row * Side) + n] * Cosines[(k * outerStride) + (n * innerStride)];
                to[(k * Side) + row] = sum;
            }
        }
    }
}
