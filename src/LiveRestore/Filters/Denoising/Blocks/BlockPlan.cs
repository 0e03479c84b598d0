using LiveRestore.Transforms;
using LiveRestore.Weights;

namespace LiveRestore.Filters.Denoising.Blocks;

/// <summary>A gain network with its weights, and the overlapping grids of blocks that it is run on.</summary>
internal sealed class BlockPlan
{
    private const int Side = BlockDct.Side, Size = BlockDct.Size;

    private readonly Lazy<Network> _network;

    /// <param name="gains">The network.</param>
    /// <param name="grids">How many: 1, 2, 4, 8 or 16.</param>
    /// <param name="weights">The fitted numbers.</param>
    public BlockPlan(GainNetwork gains, int grids, WeightTable weights)
    {
        (Gains, Grids, _network) = (gains, GridsOf(grids), new(() => new Network(gains.Shape, weights)));
        Windows = WindowsOf(Grids, weights[grids > 2 ? "blocks.window-fall-many" : "blocks.window-fall-two"]);
        // With few grids, the weights cost more than they give.
        Sparsity = gains.Kind == PassKind.Shrink && grids > 2 ? weights["blocks.sparsity"] : 0;
    }

    public GainNetwork Gains { get; }

    public Network Network => _network.Value;

    /// <summary>The offsets of the grids. They are even, as a guide of half the size needs them to be.</summary>
    public (int X, int Y)[] Grids { get; }

    /// <summary>How much each surviving coefficient lowers its block's weight in the overlap. At zero, blocks are not weighted.</summary>
    public float Sparsity { get; }

    /// <summary>
    /// For each grid, its share of each sample of a block, column by column. The grids' shares of a sample add up to one.
    /// </summary>
    public short[] Windows { get; }

    // Staggered grids share fewer block edges than as many on a square lattice, and none of the first few lies on an encoder's.
    private static (int X, int Y)[] GridsOf(int count) => count switch
    {
        1 => [(4, 4)],
        2 => [(2, 2), (6, 6)],
        4 => [(0, 2), (2, 6), (4, 4), (6, 0)],
        _ => [.. from y in (int[])[0, 2, 4, 6] from x in (int[])[0, 2, 4, 6] where count > 8 || (x + y) % 4 != 0 select (x, y)],
    };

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
