using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>The weights of one-dimensional kernels.</summary>
internal static class Taps
{
    /// <summary>Fills an even number of weights, for a point <paramref name="fraction"/> past the first of the middle two.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Lanczos(float fraction, Span<float> taps)
    {
        (int lobes, float sum, float sine) = (taps.Length / 2, 0, float.SinPi(fraction));
        for (int i = 0; i < taps.Length; i++)
        {
            // sin(π·distance) only changes its sign from one sample to the next.
            float distance = fraction + (lobes - 1 - i), signed = (lobes - 1 - i) % 2 == 0 ? sine : -sine;
            sum += taps[i] = Math.Abs(distance) < 1e-4f
                ? 1
                : lobes * signed * float.SinPi(distance / lobes) / (MathF.PI * MathF.PI * distance * distance);
        }

        foreach (ref float tap in taps)
            tap /= sum;
    }

    /// <summary>An odd number, out to three sigmas.</summary>
    public static float[] Gaussian(double sigma)
    {
        int radius = (int)Math.Round(3 * sigma);
        double[] bell = [.. Enumerable.Range(-radius, (2 * radius) + 1).Select(x => x == 0 ? 1 : Math.Exp(-x * x / (2 * sigma * sigma)))];
        double sum = bell.Sum();
        return Array.ConvertAll(bell, weight => (float)(weight / sum));
    }
}
