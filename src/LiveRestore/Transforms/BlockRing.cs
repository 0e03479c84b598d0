using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Transforms;

/// <summary>
/// The last sixteen rows of a tile, each dealt into eight runs by column modulo eight. One vector then holds the same
/// sample of many blocks side by side, wherever the grid of blocks starts.
/// </summary>
internal sealed class BlockRing<W> where W : struct, IWords<W>
{
    /// <summary>Blocks across a tile. The first and the last hang over its sides.</summary>
    public const int Blocks = 128;

    private const int Side = BlockDct.Side, Pitch = FixedDct.Pitch, Rows = 2 * Side, Stride = (Side * Run) + 32;
    // Runs a power of two apart would crowd into a few cache sets.
    private const int Run = Blocks + 32;

    // Planes are in 64ths of a level.
    private const short Quarter = 8192, Grey = 128 * 64;

    private readonly ArraySegment<short> _rows = Aligned.Allocate<short>(Rows * Stride);
    private readonly ArraySegment<short> _lines = Aligned.Allocate<short>(Side * Side * W.Count);

    /// <summary>Takes eight rows from a plane, wide enough for this many blocks, as 16ths of a level about mid-grey.</summary>
    public void Load(MarginPlane<short> plane, int left, int top, int blocks)
    {
        for (int cell = 0; cell <= blocks; cell += W.Count)
            LoadVector(plane, left, top, cell);
    }

    /// <summary>
    /// The same for one plane less another of its size. Differences are clipped to half the range, which fits the transform.
    /// </summary>
    public void LoadDifference(MarginPlane<short> plane, MarginPlane<short> less, int left, int top, int blocks)
    {
        for (int cell = 0; cell <= blocks; cell += W.Count)
            LoadDifferenceVector(plane, less, left, top, cell);
    }

    /// <summary>As <see cref="Load"/>, for one vector of cells of 8×8 samples, from this one on.</summary>
    [MethodImpl(Kernel.Hot)]
    public void LoadVector(MarginPlane<short> plane, int left, int top, int cell)
    {
        Words<W> from = plane.Samples, rows = _rows;
        W grey = W.All(Grey);
        for (nint y = top, at = plane.IndexOf(left + (Side * cell), top), stride = plane.Stride; y < top + Side; y++, at += stride)
            Deal(from.From(at), grey, rows.From(RowAt((int)y) + cell));
    }

    [MethodImpl(Kernel.Hot)]
    public void LoadDifferenceVector(MarginPlane<short> plane, MarginPlane<short> less, int left, int top, int cell)
    {
        Words<W> first = plane.Samples, second = less.Samples, lines = _lines;
        W most = W.All(Grey - 64), least = W.Zero - most;
        for (nint to = 0, at = plane.IndexOf(left + (Side * cell), top), stride = plane.Stride; to < Side * Side * W.Count; at += stride)
        {
            for (nint x = at; x < at + (Side * W.Count); x += W.Count, to += W.Count)
                lines[to] = W.Clamp(first[x] - second[x], least, most);
        }

        DealLines(top, cell);
    }

    /// <summary>Takes the four rows of a half-size plane that cover the same ground, each in four runs, as 64ths about mid-grey.</summary>
    [MethodImpl(Kernel.Hot)]
    public void LoadHalvedVector(MarginPlane<short> plane, int left, int top, int cell)
    {
        const int Step = 4 * Side;
        Words<W> from = plane.Samples, rows = _rows;
        W grey = W.All(Grey);
        for (int y = top >> 1; y < (top + Side) >> 1; y++)
        {
            nint first = plane.IndexOf(left >> 1, y) + (4 * cell), to = RowAt(y) + cell;
            W a = W.LoadEights(ref from.Eights(first, Step), Step), b = W.LoadEights(ref from.Eights(first + 8, Step), Step);
            W c = W.LoadEights(ref from.Eights(first + 16, Step), Step), d = W.LoadEights(ref from.Eights(first + 24, Step), Step);
            Riffle(ref a, ref b, ref c, ref d);
            Riffle(ref a, ref b, ref c, ref d);
            Riffle(ref a, ref b, ref c, ref d);
            rows[to] = a - grey;
            rows[to + Run] = b - grey;
            rows[to + (2 * Run)] = c - grey;
            rows[to + (3 * Run)] = d - grey;
        }
    }

    /// <summary>Transforms one vector of blocks. Their corners are at this row, and at this column and every eighth after it.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Transform(int left, int top, Words<W> coefficients)
    {
        Words<W> rows = _rows;
        nint row0 = RowAt(top), row1 = RowAt(top + 1), row2 = RowAt(top + 2), row3 = RowAt(top + 3);
        nint row4 = RowAt(top + 4), row5 = RowAt(top + 5), row6 = RowAt(top + 6), row7 = RowAt(top + 7);
        for (nint x = 0; x < Side; x++)
        {
            Words<W> column = rows.From(ColumnAt(left + x));
            FixedDct.Forward(
                column[row0], column[row1], column[row2], column[row3], column[row4], column[row5], column[row6], column[row7],
                coefficients, x * W.Count, Pitch * W.Count);
        }

        FixedDct.ForwardRows(coefficients);
    }

    /// <summary>After <see cref="LoadHalvedVector"/>: the 4×4 coarsest coefficients of the same blocks, as halving passed them.</summary>
    [MethodImpl(Kernel.Hot)]
    public void TransformHalved(int left, int top, Words<W> coefficients)
    {
        Words<W> rows = _rows;
        nint row0 = RowAt(top >> 1), row1 = RowAt((top >> 1) + 1), row2 = RowAt((top >> 1) + 2), row3 = RowAt((top >> 1) + 3), n = W.Count;
        for (nint x = 0; x < 4; x++)
        {
            nint column = (left >> 1) + x, at = ((column & 3) * Run) + (column >> 2);
            FixedDct.Forward4(rows[at + row0], rows[at + row1], rows[at + row2], rows[at + row3], coefficients, x * n, Pitch * n);
        }

        for (nint at = 0; at < 4 * Pitch * n; at += Pitch * n)
        {
            FixedDct.Forward4(
                coefficients[at], coefficients[at + n], coefficients[at + (2 * n)], coefficients[at + (3 * n)], coefficients, at, n);
        }
    }

    /// <summary>Transforms one vector of blocks back, and adds them under a window.</summary>
    [MethodImpl(Kernel.Hot)]
    public void AddInverse(int left, int top, Words<W> coefficients, Words<W> window)
    {
        FixedDct.InverseRows(coefficients);
        Words<W> rows = _rows;
        nint row0 = RowAt(top), row1 = RowAt(top + 1), row2 = RowAt(top + 2), row3 = RowAt(top + 3);
        nint row4 = RowAt(top + 4), row5 = RowAt(top + 5), row6 = RowAt(top + 6), row7 = RowAt(top + 7);
        for (nint x = 0; x < Side; x++)
        {
            FixedDct.Inverse(coefficients.From(x * W.Count), Pitch, out W a, out W b, out W c, out W d, out W e, out W f, out W g, out W h);
            Words<W> column = rows.From(ColumnAt(left + x)), shares = window.From(x * Side * W.Count);
            column[row0] += a * shares.Vector(0);
            column[row1] += b * shares.Vector(1);
            column[row2] += c * shares.Vector(2);
            column[row3] += d * shares.Vector(3);
            column[row4] += e * shares.Vector(4);
            column[row5] += f * shares.Vector(5);
            column[row6] += g * shares.Vector(6);
            column[row7] += h * shares.Vector(7);
        }
    }

    /// <summary>The same for blocks that overlap no others, and so need neither a window nor cleared rows.</summary>
    [MethodImpl(Kernel.Hot)]
    public void SetInverse(int left, int top, Words<W> coefficients)
    {
        FixedDct.InverseRows(coefficients);
        Words<W> rows = _rows;
        nint row0 = RowAt(top), row1 = RowAt(top + 1), row2 = RowAt(top + 2), row3 = RowAt(top + 3);
        nint row4 = RowAt(top + 4), row5 = RowAt(top + 5), row6 = RowAt(top + 6), row7 = RowAt(top + 7);
        for (nint x = 0; x < Side; x++)
        {
            Words<W> column = rows.From(ColumnAt(left + x));
            FixedDct.Inverse(
                coefficients.From(x * W.Count), Pitch, out column[row0], out column[row1], out column[row2], out column[row3],
                out column[row4], out column[row5], out column[row6], out column[row7]);
        }
    }

    /// <summary>Multiplies a window by a weight for each block, and adds that.</summary>
    [MethodImpl(Kernel.Hot)]
    public void AddWeights(int left, int top, Words<W> window, in W blockWeights, Words<W> weighted)
    {
        Words<W> rows = _rows;
        W weights = blockWeights;
        nint row0 = RowAt(top), row1 = RowAt(top + 1), row2 = RowAt(top + 2), row3 = RowAt(top + 3);
        nint row4 = RowAt(top + 4), row5 = RowAt(top + 5), row6 = RowAt(top + 6), row7 = RowAt(top + 7);
        for (nint x = 0; x < Side; x++)
        {
            Words<W> column = rows.From(ColumnAt(left + x)), from = window.From(x * Side * W.Count), to = weighted.From(x * Side * W.Count);
            column[row0] += to.Vector(0) = weights * from.Vector(0);
            column[row1] += to.Vector(1) = weights * from.Vector(1);
            column[row2] += to.Vector(2) = weights * from.Vector(2);
            column[row3] += to.Vector(3) = weights * from.Vector(3);
            column[row4] += to.Vector(4) = weights * from.Vector(4);
            column[row5] += to.Vector(5) = weights * from.Vector(5);
            column[row6] += to.Vector(6) = weights * from.Vector(6);
            column[row7] += to.Vector(7) = weights * from.Vector(7);
        }
    }

    /// <summary>Divides a vector of cells by their weights.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Divide(int top, BlockRing<W> weightSums, int cell)
    {
        Words<W> rows = _rows, weights = weightSums._rows;
        for (int y = top; y < top + Side; y++)
        {
            for (nint at = RowAt(y) + cell, end = at + (Side * Run); at < end; at += Run)
                rows[at] = W.Ratio(rows[at], weights[at]);
        }
    }

    /// <summary>Puts one row of some vectors of cells back in the order of its columns.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Unload(int y, ReadOnlySpan<int> cells, Words<W> line)
    {
        Words<W> rows = ((Words<W>)_rows).From(RowAt(y));
        foreach (nint at in cells)
        {
            W a = rows[at], b = rows[at + Run], c = rows[at + (2 * Run)], d = rows[at + (3 * Run)];
            W e = rows[at + (4 * Run)], f = rows[at + (5 * Run)], g = rows[at + (6 * Run)], h = rows[at + (7 * Run)];
            Transpose(ref a, ref b, ref c, ref d, ref e, ref f, ref g, ref h);
            WriteFour(a, b, c, d, line, Side * at);
            WriteFour(e, f, g, h, line, Side * (at + 4));
        }
    }

    /// <summary>Zeroes a vector of cells.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Clear(int top, int cell)
    {
        Words<W> rows = _rows;
        for (int y = top; y < top + Side; y++)
        {
            nint at = RowAt(y) + cell;
            rows[at] = rows[at + Run] = rows[at + (2 * Run)] = rows[at + (3 * Run)] = W.Zero;
            rows[at + (4 * Run)] = rows[at + (5 * Run)] = rows[at + (6 * Run)] = rows[at + (7 * Run)] = W.Zero;
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void DealLines(int top, int cell)
    {
        Words<W> lines = _lines, rows = _rows;
        for (int y = 0; y < Side; y++)
            Deal(lines.From(y * Side * W.Count), W.Zero, rows.From(RowAt(top + y) + cell));
    }

    [MethodImpl(Kernel.Inline)]
    private static void Deal(Words<W> line, W origin, Words<W> runs)
    {
        Read(line, 0, out W a, out W b, out W c, out W d, out W e, out W f, out W g, out W h);
        Transpose(ref a, ref b, ref c, ref d, ref e, ref f, ref g, ref h);
        runs[0] = (a - origin) * Quarter;
        runs[Run] = (b - origin) * Quarter;
        runs[2 * Run] = (c - origin) * Quarter;
        runs[3 * Run] = (d - origin) * Quarter;
        runs[4 * Run] = (e - origin) * Quarter;
        runs[5 * Run] = (f - origin) * Quarter;
        runs[6 * Run] = (g - origin) * Quarter;
        runs[7 * Run] = (h - origin) * Quarter;
    }

    [MethodImpl(Kernel.Inline)]
    private static nint RowAt(int y) => (y & (Rows - 1)) * Stride;

    [MethodImpl(Kernel.Inline)]
    private static nint ColumnAt(nint x) => ((x & (Side - 1)) * Run) + (x >> 3);

    // Each eight lanes hold one row of a block: of the first eight blocks in the first lanes, and so on.
    [MethodImpl(Kernel.Inline)]
    private static void Read(Words<W> row, nint at, out W a, out W b, out W c, out W d, out W e, out W f, out W g, out W h)
    {
        const int Step = Side * Side;
        a = W.LoadEights(ref row.Eights(at, Step), Step);
        b = W.LoadEights(ref row.Eights(at + 8, Step), Step);
        c = W.LoadEights(ref row.Eights(at + 16, Step), Step);
        d = W.LoadEights(ref row.Eights(at + 24, Step), Step);
        e = W.LoadEights(ref row.Eights(at + 32, Step), Step);
        f = W.LoadEights(ref row.Eights(at + 40, Step), Step);
        g = W.LoadEights(ref row.Eights(at + 48, Step), Step);
        h = W.LoadEights(ref row.Eights(at + 56, Step), Step);
    }

    [MethodImpl(Kernel.Inline)]
    private static void WriteFour(W a, W b, W c, W d, Words<W> row, nint at)
    {
        const int Step = Side * Side;
        W.StoreEights(a, ref row.Eights(at, Step), Step);
        W.StoreEights(b, ref row.Eights(at + 8, Step), Step);
        W.StoreEights(c, ref row.Eights(at + 16, Step), Step);
        W.StoreEights(d, ref row.Eights(at + 24, Step), Step);
    }

    // Three perfect shuffles of 64 things transpose them as 8×8.
    [MethodImpl(Kernel.Inline)]
    private static void Transpose(ref W a, ref W b, ref W c, ref W d, ref W e, ref W f, ref W g, ref W h)
    {
        W.Interleave(a, e, out W p, out W q);
        W.Interleave(b, f, out W r, out W s);
        W.Interleave(c, g, out W t, out W u);
        W.Interleave(d, h, out W v, out W w);
        W.Interleave(p, t, out W i, out W j);
        W.Interleave(q, u, out W k, out W l);
        W.Interleave(r, v, out W m, out W n);
        W.Interleave(s, w, out W x, out W y);
        W.Interleave(i, m, out a, out b);
        W.Interleave(j, n, out c, out d);
        W.Interleave(k, x, out e, out f);
        W.Interleave(l, y, out g, out h);
    }

    // One perfect shuffle of 32 things. Three of them deal them into four runs.
    [MethodImpl(Kernel.Inline)]
    private static void Riffle(ref W a, ref W b, ref W c, ref W d)
    {
        W.Interleave(a, c, out W first, out W second);
        W.Interleave(b, d, out c, out d);
        (a, b) = (first, second);
    }
}
