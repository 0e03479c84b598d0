using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Analysis;

/// <summary>What tells texture from noise in one block: noise fills a ring evenly; a weave has a peak, and an edge a direction.</summary>
internal static class TextureCues
{
    // The coefficients of each ring that vary more across than down. Their mirror images are the ring's other half.
    private static readonly int[][] Halves =
        [.. Bands.Radial.Members.Select(ring => Array.FindAll(ring, k => k % BlockDct.Side > k / BlockDct.Side))];

    /// <summary>The logarithm of the largest magnitude in a ring.</summary>
    [MethodImpl(Kernel.Hot)]
    public static W Peak<W>(Words<W> magnitudes, int ring) where W : struct, IWords<W>
    {
        W peak = W.Zero;
        foreach (int k in Bands.Radial.Members[ring])
            peak = W.Max(peak, magnitudes.Vector(Bands.SlotOf(k)));
        return Whitener.LogOf(peak);
    }

    /// <summary>The logarithm of the mean magnitude in the quieter half of a ring.</summary>
    [MethodImpl(Kernel.Hot)]
    public static W QuietHalf<W>(Words<W> magnitudes, int ring) where W : struct, IWords<W>
    {
        W across = W.Zero, down = W.Zero, share = W.All(Splat.Fraction(1f / Halves[ring].Length));
        foreach (int k in Halves[ring])
        {
            int mirrored = (k % BlockDct.Side * BlockDct.Side) + (k / BlockDct.Side);
            across = W.AddSaturate(across, magnitudes.Vector(Bands.SlotOf(k)) * share);
            down = W.AddSaturate(down, magnitudes.Vector(Bands.SlotOf(mirrored)) * share);
        }

        return Whitener.LogOf(W.Min(across, down));
    }
}
