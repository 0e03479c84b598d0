using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Analysis;
using LiveRestore.Simd;
using LiveRestore.Threading;
using Plane = LiveRestore.Frames.Plane;

namespace LiveRestore.Filters;

/// <summary>Where interference drove a sample to black or white, the scene is lost, and subtracting the wave leaves a pattern.</summary>
internal static class ClippedSamples
{
    private const int Probes = 4096;
    private const int Reach = 8;
    private const int StripHeight = 16;

    /// <summary>
    /// The share of samples that are clipped, weighted as a Hann window weighs them. The spectrum reads a wave too
    /// weak by about as much (Bussgang).
    /// </summary>
    public static double Share(Plane plane)
    {
        double clipped = 0, all = 0;
        for (int i = 1; i <= Probes; i++)
        {
            (double x, double y) = EvenPoints.At(i);
            double weight = Math.Pow(Math.Sin(Math.PI * x) * Math.Sin(Math.PI * y), 2);
            int sample = plane[(int)(x * plane.Width), (int)(y * plane.Height)];
            (clipped, all) = (clipped + (sample == 0 || sample == plane.MaxValue ? weight : 0), all + weight);
        }

        return clipped / all;
    }

    /// <summary>
    /// Gives each sample that is clipped in <paramref name="original"/> the mean of its nearest sound neighbours in <paramref
    /// name="cleaned"/>.
    /// </summary>
    public static void Fill(Plane original, Plane cleaned, WorkerPool workers) =>
        workers.ForStrips(original.Height, StripHeight, (top, bottom, _) =>
    {
        for (int y = top; y < bottom; y++)
        {
            if (original.BitDepth > 8)
                FillRow<ushort>(original, cleaned, y);
            else
                FillRow<byte>(original, cleaned, y);
        }
    });

    [MethodImpl(Kernel.Hot)]
    private static void FillRow<T>(Plane original, Plane cleaned, int y) where T : unmanaged, IBinaryInteger<T>
    {
        ReadOnlySpan<T> before = MemoryMarshal.Cast<byte, T>(original.Memory.Span), row = original.Row<T>(y);
        Span<T> after = MemoryMarshal.Cast<byte, T>(cleaned.Memory.Span);
        (int stride, T white) = (original.Stride / original.BytesPerSample, T.CreateTruncating(original.MaxValue));
        for (int x = 0; row[x..].IndexOfAny(T.Zero, white) is >= 0 and int skipped; x++)
        {
            x += skipped;
            int at = (y * stride) + x;
            if (after[at] == before[at])
                continue;
            float sum = 0, weights = 0;
            ReadOnlySpan<(int, int)> ways = [(-1, x), (1, row.Length - 1 - x), (-stride, y), (stride, original.Height - 1 - y)];
            foreach ((int step, int room) in ways)
            {
                int distance = 1, farthest = Math.Min(room, Reach);
                while (distance <= farthest && (before[at + (distance * step)] == white || before[at + (distance * step)] == T.Zero))
                    distance++;
                if (distance > farthest)
                    continue;
                float weight = 1f / (distance * distance);
                (sum, weights) = (sum + (weight * float.CreateTruncating(after[at + (distance * step)])), weights + weight);
            }

            // The scene was at least as bright, or as dark, as the clipped sample less the wave.
            T guess = weights > 0 ? T.CreateTruncating((sum / weights) + 0.5f) : before[at];
            after[at] = before[at] == white ? T.Max(after[at], guess) : T.Min(after[at], guess);
        }
    }
}
