using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising.Blocks;

/// <summary>Some of the cells, or of the blocks, in one row of a tile: a bit for each.</summary>
internal readonly record struct CellRow(UInt128 Bits)
{
    public static CellRow operator |(CellRow a, CellRow b) => new(a.Bits | b.Bits);

    public static CellRow First(int count) => new((UInt128.One << count) - 1);

    /// <summary>The cells that lie outside the resting regions.</summary>
    [MethodImpl(Kernel.Hot)]
    public static CellRow Busy(RestingRegions? resting, Layer layer, int row, int first, int count)
    {
        if (resting is null)
            return First(count);
        (int across, int down) = layer.CellsPerRegion;
        (UInt128 bits, UInt128 whole) = (0, First(across).Bits);
        for (int column = first / across, at = (column * across) - first; at < count; column++, at += across)
        {
            if (!resting[column, row / down])
                bits |= at < 0 ? whole >> -at : whole << at;
        }

        return new(bits & First(count).Bits);
    }

    public CellRow Without(CellRow others) => new(Bits & ~others.Bits);

    /// <summary>These and the one after each. Blocks lie off the cells, so a cell needs two of them, and a block two cells.</summary>
    public CellRow Widened() => new(Bits | (Bits << 1));

    /// <summary>Where each of the fewest vectors that hold them all starts.</summary>
    [MethodImpl(Kernel.Hot)]
    public ReadOnlySpan<int> Vectors(int lanes, Span<int> room)
    {
        int count = 0;
        for (UInt128 left = Bits; left != 0; left &= ~(First(lanes).Bits << room[count++]))
            room[count] = (int)UInt128.TrailingZeroCount(left);
        return room[..count];
    }

    /// <summary>The unbroken runs.</summary>
    [MethodImpl(Kernel.Hot)]
    public ReadOnlySpan<(int First, int End)> Runs(Span<(int First, int End)> room)
    {
        int count = 0;
        for (UInt128 left = Bits; left != 0; left &= ~First(room[count++].End).Bits)
        {
            int first = (int)UInt128.TrailingZeroCount(left);
            room[count] = (first, first + (int)UInt128.TrailingZeroCount(~(left >> first)));
        }

        return room[..count];
    }
}
