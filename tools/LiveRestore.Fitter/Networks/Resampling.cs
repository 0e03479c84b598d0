using System.Numerics;
using LiveRestore.Fitter.Corpus;

namespace LiveRestore.Fitter.Networks;

/// <summary>Halves and shifts planes.</summary>
internal static class Resampling
{
    private const int Taps = 12;

    /// <summary>One of the kernels that scalers and cameras halve with: the weights of the twelve samples about a result.</summary>
    public static float[] DrawHalvingKernel(Random random)
    {
        (double sharpness, double sigma) = (random.Between(0.5, 0.75), random.Between(0.3, 0.65));
        Func<double, double> weight = random.Next(100) switch
        {
            < 26 => x => x < 0.5 ? 1 : 0,
            < 58 => x =>
                x < 1 ? 1 + (x * x * (((2 - sharpness) * x) + sharpness - 3)) : x < 2 ? -sharpness * (x - 1) * (x - 2) * (x - 2) : 0,
            < 84 => x => double.SinPi(x) * double.SinPi(x / 3) / (x * x),
            < 92 => x => Math.Max(0, 1 - x),
            _ => x => Math.Exp(-x * x / (2 * sigma * sigma)),
        };
        double[] taps = [.. Enumerable.Range(0, Taps).Select(tap => weight(Math.Abs(tap - ((Taps - 1) / 2.0)) / 2))];
        return [.. taps.Select(tap => (float)(tap / taps.Sum()))];
    }

    public static Field Halved(Field plane, float[] kernel) => FilterAndTranspose(FilterAndTranspose(plane, kernel, 2, 0), kernel, 2, 0);

    /// <summary>The plane read from so far to the right and down, by a long Lanczos kernel, which keeps its detail.</summary>
    public static Field Shifted(Field plane, Vector2 offset) => ShiftAndTranspose(ShiftAndTranspose(plane, offset.X), offset.Y);

    private static Field ShiftAndTranspose(Field plane, float offset)
    {
        static double Sinc(double x) => x == 0 ? 1 : double.SinPi(x) / (Math.PI * x);
        int whole = (int)MathF.Floor(offset);
        double[] taps = [.. Enumerable.Range(1 - (Taps / 2), Taps).Select(tap => (double)tap - (offset - whole))
            .Select(x => Sinc(x) * Sinc(x / (Taps / 2)))];
        return FilterAndTranspose(plane, [.. taps.Select(tap => (float)(tap / taps.Sum()))], 1, whole);
    }

    private static Field FilterAndTranspose(Field plane, float[] kernel, int step, int offset)
    {
        var result = new Field(plane.Height, plane.Width / step);
        float[] row = new float[plane.Width + Taps];
        (Vector4 first, Vector4 second, Vector4 third) = (new(kernel), new(kernel.AsSpan(4)), new(kernel.AsSpan(8)));
        for (int y = 0; y < plane.Height; y++)
        {
            for (int x = 0; x < row.Length; x++)
                row[x] = plane[Math.Clamp(x + offset + 1 - (Taps / 2), 0, plane.Width - 1), y];
            for (int x = 0; x < result.Height; x++)
            {
                ReadOnlySpan<float> under = row.AsSpan(step * x, Taps);
                result[y, x] =
                    Vector4.Sum((first * new Vector4(under)) + (second * new Vector4(under[4..])) + (third * new Vector4(under[8..])));
            }
        }

        return result;
    }
}
