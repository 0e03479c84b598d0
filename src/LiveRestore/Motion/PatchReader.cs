using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Motion;

/// <summary>
/// Reads a patch from between samples. The history is read so again on every frame, and a short kernel would soon blur it.
/// </summary>
internal static class PatchReader<P> where P : struct, IWords<P>
{
    private const int Patch = MotionField.Patch, Taps = 6, Phases = 32;

    private static readonly Splat[] Kernels = [.. Enumerable.Range(0, Phases).SelectMany(Lanczos)];

    [MethodImpl(Kernel.Hot)]
    public static void Read(MarginPlane<short> plane, Vector2 corner, Words<P> patch, nint patchStride)
    {
        Words<P> samples = plane.Samples;
        Vector2 fine = Vector2.Round(corner * Phases);
        (int x, int y) = (float.ConvertToIntegerNative<int>(fine.X), float.ConvertToIntegerNative<int>(fine.Y));
        (int phaseX, int phaseY) = (x & (Phases - 1), y & (Phases - 1));
        nint stride = plane.Stride, start = plane.IndexOf((x - phaseX) / Phases, (y - phaseY) / Phases);
        if (phaseX != 0 || phaseY != 0)
        {
            Interpolate(samples, start, stride, Kernels.AsSpan(phaseX * Taps, Taps),
                Kernels.AsSpan(phaseY * Taps, Taps), patch, patchStride);
            return;
        }

        for (nint line = 0; line < Patch; line++)
        {
            for (nint i = 0; i < Patch; i += P.Count)
                patch[(line * patchStride) + i] = samples[start + (line * stride) + i];
        }
    }

    private static IEnumerable<Splat> Lanczos(int phase)
    {
        static double Sinc(double x) => x == 0 ? 1 : double.SinPi(x) / (Math.PI * x);
        double shift = (double)phase / Phases;
        int[] places = [.. Enumerable.Range(1 - (Taps / 2), Taps)];
        double[] taps = [.. places.Select(place => Sinc(place - shift) * Sinc((place - shift) / (Taps / 2)))];
        double scale = 32768 / taps.Sum();
        int[] words = [.. taps.Select(tap => (int)Math.Round(tap * scale))];

        // A flat field must keep its level and a ramp move by exactly the shift, or the history would drift.
        words[Taps / 2] += (int)(shift * 32768) - places.Zip(words, (place, word) => place * word).Sum();
        words[(Taps / 2) - 1] += 32768 - words.Sum();
        return words.Select(word => new Splat(word));
    }

    [MethodImpl(Kernel.Inline)]
    private static void Interpolate(
        Words<P> samples, nint start, nint stride, ReadOnlySpan<Splat> across, ReadOnlySpan<Splat> down, Words<P> patch, nint patchStride)
    {
        Words<P> rows = stackalloc short[(Patch + Taps - 1) * Patch];
        Across(samples, start - (2 * stride), stride, across, rows);
        Down(rows, down, patch, patchStride);
    }

    [MethodImpl(Kernel.Hot)]
    private static void Across(Words<P> samples, nint start, nint stride, ReadOnlySpan<Splat> taps, Words<P> rows)
    {
        P f = P.All(taps[5]), e = P.All(taps[4]), d = P.All(taps[3]), c = P.All(taps[2]), b = P.All(taps[1]), a = P.All(taps[0]);
        for (nint i = 0; i < Patch; i += P.Count)
        {
            for (nint at = start + i, to = i; to < (Patch + Taps - 1) * Patch; at += stride, to += Patch)
            {
                rows[to] = (samples[at - 2] * a) + (samples[at - 1] * b) + (samples[at] * c)
                    + ((samples[at + 1] * d) + (samples[at + 2] * e) + (samples[at + 3] * f));
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void Down(Words<P> rows, ReadOnlySpan<Splat> taps, Words<P> patch, nint patchStride)
    {
        P f = P.All(taps[5]), e = P.All(taps[4]), d = P.All(taps[3]), c = P.All(taps[2]), b = P.All(taps[1]), a = P.All(taps[0]);
        P white = P.All(WordPlanes.White);
        for (nint i = 0; i < Patch; i += P.Count)
        {
            for (nint at = i, to = i; at < Patch * Patch; at += Patch, to += patchStride)
            {
                P sum = (rows[at] * a) + (rows[at + Patch] * b) + (rows[at + (2 * Patch)] * c)
                    + ((rows[at + (3 * Patch)] * d) + (rows[at + (4 * Patch)] * e) + (rows[at + (5 * Patch)] * f));
                patch[to] = P.Clamp(sum, P.Zero, white);
            }
        }
    }
}
