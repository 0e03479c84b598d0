using System.Drawing;
using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Transforms;
using Plane = LiveRestore.Frames.Plane;

namespace LiveRestore.Filters;

/// <summary>The rows of a plane that make one picture: all of them, or those of one field.</summary>
internal readonly record struct RowSet(int First, int Step)
{
    public static RowSet All => new(0, 1);

    public int CountIn(Plane plane) => Aligned.DivideUp(plane.Height - First, Step);

    public int RowAt(int index) => First + (index * Step);
}

/// <summary>
/// One thread's means to warp a plane by a smooth map that turns it by little. Within a tile the map is bilinear, and is applied in two
/// passes, after Catmull and Smith: down the columns, then, transposed, along the rows. Neighbouring lanes then nearly always read
/// the same rows, so no pass needs a gather.
/// </summary>
internal sealed class PlaneWarper<V> where V : struct, ILanes<V>
{
    public const int TileHeight = 32, WidestTile = 128;

    // The spline reads two samples before the one at or below its position, and three after. One more allows for rounding.
    private const int Before = 3, After = 4;

    private static readonly float[] LaneNumbers = [.. Enumerable.Range(0, V.Count).Select(lane => (float)lane)];

    private ArraySegment<float> _first = [], _second = [];

    /// <summary>Wider tiles waste less at their sides, but the map bends too much within them in a small plane.</summary>
    public static int TileWidth(Plane plane) => plane.Width >= 900 ? WidestTile : WidestTile / 2;

    /// <summary>Fills the tiles that start at one row. Samples beyond the source repeat its edge.</summary>
    /// <param name="source">Of the result's size and depth.</param>
    /// <param name="result">The plane to fill.</param>
    /// <param name="rows">The rows of both that are used, and that all positions are counted in.</param>
    /// <param name="top">The first row of the tiles.</param>
    /// <param name="map">From a sample of the result to its position in the source, in samples.</param>
    /// <param name="sharp">Interpolate by the natural cubic spline through six samples, known as Spline36; else linearly.</param>
    [MethodImpl(Kernel.Hot)]
    public void WarpStrip(Plane source, Plane result, RowSet rows, int top, Func<Vector2, Vector2> map, bool sharp)
    {
        int width = TileWidth(result), height = Math.Min(TileHeight, rows.CountIn(result) - top);
        (Vector2 topLeft, Vector2 bottomLeft) = (map(new(0, top)), map(new(0, top + height)));
        for (int left = 0; left < result.Width; left += width)
        {
            int across = Math.Min(width, result.Width - left);
            (Vector2 topRight, Vector2 bottomRight) = (map(new(left + across, top)), map(new(left + across, top + height)));
            Span<float> tile = WarpTile(source, rows, new Corners(topLeft, topRight, bottomLeft, bottomRight), across, height, sharp);
            SampleLanes.Store<V>(tile, WidestTile, result, new Rectangle(left, rows.RowAt(top), across, height), rows.Step);
            (topLeft, bottomLeft) = (topRight, bottomRight);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private Span<float> WarpTile(Plane source, RowSet rows, Corners tile, int width, int height, bool sharp)
    {
        // The second pass fills whole vectors of rows, so it reads where the map would lead below the tile too.
        int lanesDown = Aligned.RoundUp(height, V.Count);
        var across = new Bilinear(tile.TopLeft.X, tile.BottomLeft.X, tile.TopRight.X, tile.BottomRight.X, height, width);
        (float leftmost, float rightmost) = across.Range(lanesDown, width);
        int firstColumn = (int)MathF.Floor(leftmost) - Before;
        int columns = Aligned.RoundUp((int)MathF.Floor(rightmost) + After + 1 - firstColumn, V.Count);

        // The first pass finds, for each row of the result, where that row crosses each column of the source.
        var down = new Bilinear(
            RowAtColumn(tile.TopLeft, tile.TopRight, firstColumn),
            RowAtColumn(tile.TopLeft, tile.TopRight, firstColumn + columns),
            RowAtColumn(tile.BottomLeft, tile.BottomRight, firstColumn),
            RowAtColumn(tile.BottomLeft, tile.BottomRight, firstColumn + columns),
            columns, height);
        (float highest, float lowest) = down.Range(columns, height);
        int firstRow = (int)MathF.Floor(highest) - Before, rowCount = (int)MathF.Floor(lowest) + After + 1 - firstRow;

        int needed = Math.Max(columns, WidestTile) * Math.Max(rowCount, TileHeight);
        if (_first.Count < needed)
            (_first, _second) = (Aligned.Allocate<float>(2 * needed), Aligned.Allocate<float>(2 * needed));
        Span<float> first = _first, second = _second;
        if (source.BitDepth == 8)
            Load<byte>(source, rows, new Rectangle(firstColumn, firstRow, columns, rowCount), first);
        else
            Load<ushort>(source, rows, new Rectangle(firstColumn, firstRow, columns, rowCount), first);
        Interpolate(first, second, columns, columns, height, down with { Origin = down.Origin - firstRow }, sharp);
        Tile.TransposeAll<V>(second, columns, first, TileHeight, columns, lanesDown);
        Interpolate(first, second, TileHeight, lanesDown, width, across with { Origin = across.Origin - firstColumn }, sharp);
        Tile.TransposeAll<V>(second, TileHeight, first, WidestTile, lanesDown, width);
        return first;
    }

    private static float RowAtColumn(Vector2 left, Vector2 right, int column) =>
        float.Lerp(left.Y, right.Y, (column - left.X) / (right.X - left.X));

    [MethodImpl(Kernel.Hot)]
    private static void Load<T>(Plane source, RowSet rows, Rectangle part, Span<float> values) where T : unmanaged, INumber<T>
    {
        ReadOnlySpan<T> samples = source.PaddedSamples<T>();
        (int stride, int lastRow, int width) = (source.Stride / Unsafe.SizeOf<T>(), rows.CountIn(source) - 1, source.Width);
        (int left, int count) = (part.Left, part.Width);
        for (int y = 0; y < part.Height; y++)
        {
            ReadOnlySpan<T> row = samples.Slice(rows.RowAt(Math.Clamp(part.Top + y, 0, lastRow)) * stride, width);
            Span<float> line = values.From(y * count);
            for (int x = 0; x < count; x += V.Count)
            {
                if (left + x >= 0 && left + x + V.Count <= width)
                {
                    SampleLanes.Load<V, T>(row, left + x).Store(line, x);
                    continue;
                }

                for (int i = x; i < x + V.Count; i++)
                    line[i] = float.CreateTruncating(row[Math.Min(Math.Max(left + i, 0), width - 1)]);
            }
        }
    }

    // Each column of each line of the result is read from its own position down the same column of the source.
    [MethodImpl(Kernel.Hot)]
    private static void Interpolate(Span<float> from, Span<float> to, nint stride, int columns, int lines, Bilinear position, bool sharp)
    {
        Vectors<V> source = from, result = to;
        V lanes = V.Load<float>(LaneNumbers, 0);
        for (int line = 0; line < lines; line++)
        {
            float start = position.Origin + (line * position.PerLine), slope = position.PerColumn + (line * position.PerBoth);
            (float toLowest, float toHighest) = slope < 0 ? (slope * (V.Count - 1), 0f) : (0f, slope * (V.Count - 1));
            V offsets = lanes * slope;
            for (nint x = 0; x < columns; x += V.Count, start += slope * V.Count)
            {
                int row = float.ConvertToIntegerNative<int>(start + toLowest);
                int lastRow = float.ConvertToIntegerNative<int>(start + toHighest);
                V fraction = offsets + V.All(start - row);
                nint at = (row * stride) + x;
                V value = Between(source, at, stride, fraction, sharp);
                for (; row < lastRow; row++)
                {
                    fraction -= V.All(1f);
                    at += stride;
                    value = V.Select(V.LessThan(fraction, V.Zero), value, Between(source, at, stride, fraction, sharp));
                }

                result[(line * stride) + x] = value;
            }
        }
    }

    // The line between two samples, less the spline's bow. Its second derivatives there, over six, follow from the second differences.
    [MethodImpl(Kernel.Inline)]
    private static V Between(Vectors<V> source, nint at, nint stride, V fraction, bool sharp)
    {
        V here = source[at], next = source[at + stride], rise = next - here, straight = V.MultiplyAdd(rise, fraction, here);
        if (!sharp)
            return straight;
        V before = source[at - stride], after = source[at + (2 * stride)], riseBefore = here - before, riseAfter = after - next;
        V d0 = riseBefore - before + source[at - (2 * stride)], d1 = rise - riseBefore;
        V d2 = riseAfter - rise, d3 = source[at + (3 * stride)] - after - riseAfter;

        // With m and n those derivatives, the bow is f(1 - f)·((2 - f)m + (1 + f)n) = f(1 - f)·(1.5(m + n) + (f - ½)(n - m)).
        V even = V.MultiplyAdd(d1 + d2, V.All(6 / 19f), (d0 + d3) * (-1.5f / 19));
        V odd = V.MultiplyAdd(d2 - d1, V.All(4 / 11f), (d0 - d3) * (1 / 11f));
        V centred = fraction - V.All(0.5f);
        return V.MultiplyAdd(V.MultiplyAdd(centred, centred, V.All(-0.25f)), V.MultiplyAdd(centred, odd, even), straight);
    }

    private readonly record struct Corners(Vector2 TopLeft, Vector2 TopRight, Vector2 BottomLeft, Vector2 BottomRight);

    /// <summary>A position for each column and line: Origin + column·PerColumn + line·PerLine + column·line·PerBoth.</summary>
    private readonly record struct Bilinear(float Origin, float PerColumn, float PerLine, float PerBoth)
    {
        /// <summary>From its values at the origin, so many columns on, so many lines on, and both.</summary>
        public Bilinear(float origin, float right, float below, float opposite, int columns, int lines)
            : this(origin, (right - origin) / columns, (below - origin) / lines, (opposite - below - (right - origin)) / (columns * lines))
        {
        }

        public (float Least, float Most) Range(int columns, int lines)
        {
            (float right, float below) = (columns * PerColumn, lines * PerLine);
            float opposite = right + below + (columns * lines * PerBoth);
            return (Origin + Math.Min(Math.Min(0, right), Math.Min(below, opposite)),
                Origin + Math.Max(Math.Max(0, right), Math.Max(below, opposite)));
        }
    }
}
