using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>One sample of a pattern: its index in a plane, and the range of words that match it.</summary>
internal readonly record struct Probe(int At, short Least, short Most);

/// <summary>Compares a sparse pattern with a plane at every shift within a square.</summary>
internal static class ProbeSearch<P> where P : struct, IWords<P>
{
    /// <summary>The most probes whose misses add up without overflow.</summary>
    public const int MostProbes = 32;

    // Each miss is divided by 16 before it is added.
    private const short Sixteenth = 2048;

    /// <summary>A sum of misses as their mean, in levels.</summary>
    public static float InLevels(int mismatch) => mismatch * 16f / (WordPlanes.Level * MostProbes);

    /// <summary>For each shift, sums how far the samples lie outside their probes' ranges. Returns the least of the sums.</summary>
    /// <param name="probes">The pattern.</param>
    /// <param name="plane">Where it is sought.</param>
    /// <param name="centre">The offset in the plane of the middle shift.</param>
    /// <param name="reach">A multiple of 8. Shifts run from −reach to reach − 1 each way.</param>
    /// <param name="mismatches">Gets the sums, row by row.</param>
    [MethodImpl(Kernel.Hot)]
    public static int Search(ReadOnlySpan<Probe> probes, MarginPlane<short> plane, int centre, int reach, Words<P> mismatches)
    {
        Words<P> samples = plane.Samples;
        P least = P.All(short.MaxValue);
        nint stride = plane.Stride, side = 2 * reach;
        for (nint y = 0; y < side; y += 4)
        {
            for (nint x = 0; x < side; x += P.Count)
            {
                nint shift = centre + ((y - reach) * stride) + x - reach;
                P a = P.Zero, b = P.Zero, c = P.Zero, d = P.Zero;
                foreach (Probe probe in probes)
                {
                    Words<P> there = samples.From(probe.At + shift);
                    P from = P.All(probe.Least), to = P.All(probe.Most);
                    a += Miss(there[0], from, to);
                    b += Miss(there[stride], from, to);
                    c += Miss(there[2 * stride], from, to);
                    d += Miss(there[3 * stride], from, to);
                }

                Words<P> sums = mismatches.From((y * side) + x);
                (sums[0], sums[side], sums[2 * side], sums[3 * side]) = (a, b, c, d);
                least = P.Min(P.Min(least, P.Min(a, b)), P.Min(c, d));
            }
        }

        Span<short> lanes = stackalloc short[P.Count];
        ((Words<P>)lanes)[0] = least;
        int result = short.MaxValue;
        foreach (short lane in lanes)
            result = Math.Min(result, lane);
        return result;
    }

    [MethodImpl(Kernel.Inline)]
    private static P Miss(P sample, P least, P most) => (P.Above(sample, most) + P.Above(least, sample)) * Sixteenth;
}
