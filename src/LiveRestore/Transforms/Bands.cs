using LiveRestore.Simd;

namespace LiveRestore.Transforms;

/// <summary>A way of sorting a block's 64 cosine coefficients into bands of frequency. The first band is the block's mean alone.</summary>
internal sealed class Bands
{
    private const int Side = BlockDct.Side;

    private Bands(Func<int, int, int> bandOf)
    {
        Members = [.. Enumerable.Range(0, BlockDct.Size).GroupBy(k => bandOf(k % Side, k / Side)).OrderBy(band => band.Key)
            .Select(band => band.ToArray()).OrderBy(band => !band.All(IsInCoarseQuarter))];
        CoarseCount = Members.Count(band => band.All(IsInCoarseQuarter));
        int coarse = Members.Take(CoarseCount).Sum(band => band.Length);
        (CoarseShare, FineShare) = (Splat.Fraction(1f / coarse), Splat.Fraction(1f / (BlockDct.Size - coarse)));
        Radii = [.. Members.Select(band => band.Average(RadiusOf))];
    }

    /// <summary>Six rings.</summary>
    public static Bands Radial { get; } =
        new((u, v) => ((u * u) + (v * v)) switch { 0 => 0, <= 2 => 1, <= 9 => 2, <= 20 => 3, <= 41 => 4, _ => 5 });

    /// <summary>Octaves across by octaves down, which tell an edge's direction too.</summary>
    public static Bands Oriented { get; } = new((u, v) => (4 * int.Log2((2 * v) + 1)) + int.Log2((2 * u) + 1));

    /// <summary>The coefficients of each band, numbered row by row.</summary>
    public int[][] Members { get; }

    public int Count => Members.Length;

    /// <summary>The first so many bands lie wholly within the 4×4 coefficients that a plane of half the size has too.</summary>
    public int CoarseCount { get; }

    /// <summary>The share of one coefficient in the mean of those bands' coefficients, and of the others'.</summary>
    public Splat CoarseShare { get; }

    public Splat FineShare { get; }

    /// <summary>The mean frequency of each band.</summary>
    public float[] Radii { get; }

    /// <summary>The distance of a coefficient from the block's mean, in steps of frequency.</summary>
    public static float RadiusOf(int k) => float.Hypot(k % Side, k / Side);

    /// <summary>Where a coefficient lies in a transformed vector of blocks, in vectors.</summary>
    public static int SlotOf(int k) => (k / Side * FixedDct.Pitch) + (k % Side);

    private static bool IsInCoarseQuarter(int k) => k % Side < Side / 2 && k / Side < Side / 2;
}
