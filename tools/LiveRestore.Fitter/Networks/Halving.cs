using LiveRestore.Fitter.Corpus;

namespace LiveRestore.Fitter.Networks;

/// <summary>Halves a plane, by one of the kernels that scalers and cameras use.</summary>
internal static class Halving
{
    private const int Taps = 12;

    /// <summary>The weights of the twelve samples about a result.</summary>
    public static float[] DrawKernel(Random random)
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

    public static Field Apply(Field plane, float[] kernel) => HalveAndTranspose(HalveAndTranspose(plane, kernel), kernel);

    private static Field HalveAndTranspose(Field plane, float[] kernel) => Field.Of(plane.Height, plane.Width / 2, (y, x) =>
    {
        float sum = 0;
        for (int tap = 0; tap < Taps; tap++)
            sum += kernel[tap] * plane[Math.Clamp((2 * x) + tap + 1 - (Taps / 2), 0, plane.Width - 1), y];
        return sum;
    });
}
