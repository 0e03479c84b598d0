using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters.Denoising.Blocks;

/// <summary>Accumulates the last two rows of a tile's cells. A block overlaps up to four, each weighted by the area covered.</summary>
internal sealed class CellSums<W> where W : struct, IWords<W>
{
    private const int Cell = Layer.Cell, Stride = BlockRing<W>.Blocks + 32;

    private readonly ArraySegment<short> _sums = Aligned.Allocate<short>(2 * Stride);

    /// <summary>The values of a plane's cells under one vector of blocks, whose corner lies in the cell at an index.</summary>
    [MethodImpl(Kernel.Inline)]
    public static W Under(Words<W> cells, nint at, nint stride, W right, W down) =>
        Fixed.Between(
            Fixed.Between(cells[at], cells[at + 1], right), Fixed.Between(cells[at + stride], cells[at + stride + 1], right), down);

    /// <summary>The share of a block at this column or row that lies in the next cell.</summary>
    [MethodImpl(Kernel.Inline)]
    public static W Overhang(int position) => W.All((short)((position & (Cell - 1)) * (32768 / Cell)));

    public void Clear(int y) => _sums.AsSpan(RowAt(y), Stride).Clear();

    [MethodImpl(Kernel.Hot)]
    public void Add(int x, int y, in W values)
    {
        Words<W> sums = _sums;
        W below = values * Overhang(y), above = values - below, right = Overhang(x);
        nint upper = RowAt(y) + (x >> 3), lower = RowAt(y + Cell) + (x >> 3);
        sums[upper] += above - (above * right);
        sums[lower] += below - (below * right);
        sums[upper + 1] += above * right;
        sums[lower + 1] += below * right;
    }

    /// <summary>Hands over some runs of one finished row. The first of the sums hangs over the tile's left side.</summary>
    [MethodImpl(Kernel.Hot)]
    public void CopyTo(MarginPlane<short> cells, int left, int y, ReadOnlySpan<(int First, int End)> runs)
    {
        foreach ((int first, int end) in runs)
            Kernel.SpanOf(_sums).Slice(RowAt(y) + 1 + first, end - first).CopyTo(cells.Row(y / Cell)[((left / Cell) + first)..]);
    }

    private static int RowAt(int y) => ((y >> 3) & 1) * Stride;
}
