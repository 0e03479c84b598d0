using LiveRestore.Transforms;

namespace LiveRestore.Filters.Denoising.Blocks;

/// <summary>What tells a pass about this frame, besides the frame itself.</summary>
internal enum Guide
{
    None,

    /// <summary>The result at half the size.</summary>
    Coarser,

    /// <summary>The result of a first pass.</summary>
    Draft,
}

/// <summary>What a pass remembers, from the dearest to the cheapest.</summary>
internal enum Memory
{
    /// <summary>The running mean before it is shrunk.</summary>
    Mean,

    /// <summary>The result, which saves a transform and lets faint texture fade.</summary>
    Result,

    /// <summary>Nothing: only the coarser scale that guides it averages over time.</summary>
    None,
}

/// <summary>One pass of the block filter, worked out into fixed-point tables for some overlapping grids of blocks.</summary>
internal sealed class BlockPlan
{
    private const int Side = BlockDct.Side, Size = BlockDct.Size;

    public BlockPlan(Averaging time, Shrinking space, (int X, int Y)[] grids, Guide guide)
    {
        (Grids, Guide, Block) = (grids, guide, new BlockWeights(time, space, grids.Length));
        float coarseTotal = 0;
        for (int k = 1; k < Size; k++)
            coarseTotal += MathF.Exp(-time.CoarseFall * BandWeights.RadiusOf(k));
        for (int k = 0; k < Size; k++)
            Bands[k] = new BandWeights(k, time, space, guide, coarseTotal);
        Windows = WindowsOf(grids, space.WindowFall);
    }

    /// <summary>The offsets of the grids. Under a coarser guide they are even.</summary>
    public (int X, int Y)[] Grids { get; }

    public bool Overlaps => Grids.Length > 1;

    public Guide Guide { get; }

    public Memory Memory { get; init; }

    public BandWeights[] Bands { get; } = new BandWeights[Size];

    public BlockWeights Block { get; }

    /// <summary>
    /// For each grid, its share of each sample of a block, column by column. The grids' shares of a sample add up to one.
    /// </summary>
    public short[] Windows { get; }

    private static short[] WindowsOf((int X, int Y)[] grids, float fall)
    {
        // The margin keeps a sum of rounded shares from overflowing.
        const int Whole = short.MaxValue - 32;
        float[] bell = [.. Enumerable.Range(0, Side).Select(at => MathF.Exp(-fall * (at - 3.5f) * (at - 3.5f)))];
        short[] windows = new short[grids.Length * Size];
        for (int i = 0; i < windows.Length; i++)
        {
            ((int left, int top), int x, int y, float total) = (grids[i / Size], i % Size / Side, i % Side, 0);
            foreach (var other in grids)
                total += bell[(left + x - other.X) & (Side - 1)] * bell[(top + y - other.Y) & (Side - 1)];
            windows[i] = (short)(Whole * bell[x] * bell[y] / total);
        }

        return windows;
    }
}
