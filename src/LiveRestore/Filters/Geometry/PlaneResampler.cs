using System.Drawing;
using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>Resamples planes of one size to another.</summary>
internal abstract class PlaneResampler
{
    public static PlaneResampler For(VectorWidth width, WorkerPool workers) => width switch
    {
        VectorWidth.Bits512 => new PlaneResampler<Lanes512>(workers),
        VectorWidth.Bits256 => new PlaneResampler<Lanes256>(workers),
        _ => new PlaneResampler<Lanes128>(workers),
    };

    /// <summary>Sets the sizes and the weights for the planes that follow.</summary>
    public abstract void Prepare(AxisTaps across, AxisTaps down);

    /// <param name="source">Of the size that the taps were made for.</param>
    /// <param name="result">Of the same depth.</param>
    /// <param name="opacity">If given, of the source's size: samples count by it, so that hidden colours do not bleed.</param>
    public abstract void Resample(Plane source, Plane result, Plane? opacity = null);
}

/// <summary>
/// Works a tile at a time: down the columns, then along the rows. The tile is transposed for the second pass, so both passes are
/// weighted sums of whole vectors, whatever the ratio.
/// </summary>
internal sealed class PlaneResampler<V>(WorkerPool workers) : PlaneResampler where V : struct, ILanes<V>
{
    // The most result columns in a tile, and about as many source columns: its buffers then stay in the cache.
    private const int TileSpan = 192;

    // Tiles start on a cache line of 8-bit samples, and reads on one of the widest vectors.
    private const int TileAlignment = Aligned.Bytes, ReadAlignment = Aligned.Floats;

    private AxisTaps _across = AxisTaps.None, _down = AxisTaps.None;
    private Workspace[] _workspaces = [];
    private int _tileWidth;

    private static int TileHeight => 4 * V.Count;

    private bool IsCopy => _across.IsShift && _down.IsShift;

    public override void Prepare(AxisTaps across, AxisTaps down)
    {
        (_across, _down) = (across, down);
        int width = across.First.Length;
        double ratio = Math.Max(1, (double)(across.First[^1] - across.First[0]) / width);
        _tileWidth = Aligned.RoundUp(Math.Max(1, (int)(TileSpan / ratio)), TileAlignment);
        int span = Enumerable.Range(0, Aligned.DivideUp(width, _tileWidth))
            .Max(tile => SourceColumns(tile * _tileWidth, Math.Min(width, (tile + 1) * _tileWidth)).Count);
        if (!IsCopy && (_workspaces is [] || _workspaces[0].Columns.Count < span * TileHeight))
            _workspaces = workers.PerWorker(() => new Workspace(span));
    }

    public override void Resample(Plane source, Plane result, Plane? opacity = null) =>
        workers.ForStrips(result.Height, TileHeight, (top, bottom, worker) =>
        {
            if (IsCopy)
            {
                Copy(source, result, top, bottom);
                return;
            }

            Workspace workspace = _workspaces[worker];
            for (int left = 0; left < result.Width; left += _tileWidth)
            {
                var tile = new TileBounds(left, Math.Min(result.Width, left + _tileWidth), top, bottom);
                Filter(source, null, tile, workspace, workspace.Result);
                if (opacity is { } alpha)
                {
                    Filter(source, alpha, tile, workspace, workspace.Premultiplied);
                    Filter(alpha, null, tile, workspace, workspace.Opacity);
                    Unpremultiply(workspace, tile.Width);
                }

                Store(workspace, tile, result);
            }
        });

    private void Copy(Plane source, Plane result, int top, int bottom)
    {
        (int start, int length) = (_across.First[0] * source.BytesPerSample, result.Width * source.BytesPerSample);
        for (int y = top; y < bottom; y++)
            source.Row<byte>(_down.First[y]).Slice(start, length).CopyTo(result.Row<byte>(y));
    }

    private (int First, int Count) SourceColumns(int left, int right)
    {
        int first = _across.First[left] / ReadAlignment * ReadAlignment;
        return (first, Aligned.RoundUp(_across.First[right - 1] + _across.Count - first, ReadAlignment));
    }

    // Leaves the tile in `transposed`, a column after another.
    [MethodImpl(Kernel.Hot)]
    private void Filter(Plane source, Plane? factor, TileBounds tile, Workspace workspace, Span<float> transposed)
    {
        (int first, int count) = SourceColumns(tile.Left, tile.Right);
        FloatPlane rows = workspace.Rows;
        Span<float> columns = workspace.Columns;
        for (int top = tile.Top; top < tile.Bottom; top += V.Count)
        {
            var part = new TileBounds(first, first + count, top, Math.Min(tile.Bottom, top + V.Count));
            if (source.BitDepth == 8)
                SumRows<byte>(source, factor, part, rows);
            else
                SumRows<ushort>(source, factor, part, rows);
            Tile.TransposeAll<V>(rows.Samples, rows.Stride, columns[(top - tile.Top)..], TileHeight, count, V.Count);
        }

        SumColumns(columns, first, tile, transposed);
    }

    [MethodImpl(Kernel.Hot)]
    private void SumRows<T>(Plane source, Plane? factor, TileBounds part, FloatPlane rows) where T : unmanaged
    {
        ReadOnlySpan<T> samples = source.PaddedSamples<T>(), factors = factor is { } other ? other.PaddedSamples<T>() : [];
        nint stride = source.Stride / Unsafe.SizeOf<T>(), step = stride * _down.Spacing;
        for (int y = part.Top; y < part.Bottom; y++)
        {
            bool lastIsOutside = _down.First[y] + ((_down.Count - 1) * _down.Spacing) >= source.Height;
            ReadOnlySpan<float> weights = _down.Weights.AsSpan(y * _down.Count, lastIsOutside ? _down.Count - 1 : _down.Count);
            nint start = (_down.First[y] * stride) + part.Left;
            if (factors.IsEmpty)
                SumRow(samples.From(start), step, weights, rows.Row(y - part.Top)[..part.Width]);
            else
                SumProducts(samples.From(start), factors.From(start), step, weights, rows.Row(y - part.Top)[..part.Width]);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void SumRow<T>(ReadOnlySpan<T> samples, nint step, ReadOnlySpan<float> weights, Span<float> sums) where T : unmanaged
    {
        nint x = 0;
        for (; x + (4 * V.Count) <= sums.Length; x += 4 * V.Count)
        {
            V a = V.Zero, b = V.Zero, c = V.Zero, d = V.Zero;
            nint at = x;
            foreach (float tap in weights)
            {
                V weight = V.All(tap);
                ReadOnlySpan<T> row = samples.From(at);
                a = V.MultiplyAdd(SampleLanes.Load<V, T>(row, 0), weight, a);
                b = V.MultiplyAdd(SampleLanes.Load<V, T>(row, V.Count), weight, b);
                c = V.MultiplyAdd(SampleLanes.Load<V, T>(row, 2 * V.Count), weight, c);
                d = V.MultiplyAdd(SampleLanes.Load<V, T>(row, 3 * V.Count), weight, d);
                at += step;
            }

            a.Store(sums, x);
            b.Store(sums, x + V.Count);
            c.Store(sums, x + (2 * V.Count));
            d.Store(sums, x + (3 * V.Count));
        }

        for (; x < sums.Length; x += V.Count)
        {
            V sum = V.Zero;
            for (int tap = 0; tap < weights.Length; tap++)
                sum = V.MultiplyAdd(SampleLanes.Load<V, T>(samples, x + (tap * step)), V.All(weights[tap]), sum);
            sum.Store(sums, x);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void SumProducts<T>(
        ReadOnlySpan<T> samples, ReadOnlySpan<T> factors, nint step, ReadOnlySpan<float> weights, Span<float> sums) where T : unmanaged
    {
        for (nint x = 0; x < sums.Length; x += V.Count)
        {
            V sum = V.Zero;
            nint at = x;
            foreach (float tap in weights)
            {
                sum = V.MultiplyAdd(SampleLanes.Load<V, T>(samples, at) * SampleLanes.Load<V, T>(factors, at), V.All(tap), sum);
                at += step;
            }

            sum.Store(sums, x);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void SumColumns(Span<float> source, int firstColumn, TileBounds tile, Span<float> transposed)
    {
        Vectors<V> columns = source, sums = transposed;
        (int[] firsts, float[] weights, int taps) = (_across.First, _across.Weights, _across.Count);
        nint to = 0;
        for (int x = tile.Left; x < tile.Right; x++, to += TileHeight)
        {
            V a = V.Zero, b = V.Zero, c = V.Zero, d = V.Zero;
            nint at = (firsts[x] - firstColumn) * TileHeight;
            foreach (float tap in weights.AsSpan(x * taps, taps))
            {
                V weight = V.All(tap);
                a = V.MultiplyAdd(columns[at], weight, a);
                b = V.MultiplyAdd(columns[at + V.Count], weight, b);
                c = V.MultiplyAdd(columns[at + (2 * V.Count)], weight, c);
                d = V.MultiplyAdd(columns[at + (3 * V.Count)], weight, d);
                at += TileHeight;
            }

            sums[to] = a;
            sums[to + V.Count] = b;
            sums[to + (2 * V.Count)] = c;
            sums[to + (3 * V.Count)] = d;
        }
    }

    // Where the result's opacity rounds to nothing, the plain sum stays.
    [MethodImpl(Kernel.Hot)]
    private static void Unpremultiply(Workspace workspace, int width)
    {
        Vectors<V> result = workspace.Result, premultiplied = workspace.Premultiplied, opacity = workspace.Opacity;
        for (nint at = 0; at < width * TileHeight; at += V.Count)
            result[at] = V.Select(V.LessThan(opacity[at], V.All(0.5f)), result[at], premultiplied[at] / opacity[at]);
    }

    [MethodImpl(Kernel.Hot)]
    private static void Store(Workspace workspace, TileBounds tile, Plane result)
    {
        FloatPlane rows = workspace.Rows;
        Span<float> transposed = workspace.Result;
        for (int top = tile.Top; top < tile.Bottom; top += V.Count)
        {
            Tile.TransposeAll<V>(transposed[(top - tile.Top)..], TileHeight, rows.Samples, rows.Stride, V.Count, tile.Width);
            var part = new Rectangle(tile.Left, top, tile.Width, Math.Min(V.Count, tile.Bottom - top));
            SampleLanes.Store<V>(rows.Samples, rows.Stride, result, part, rowStep: 1);
        }
    }

    private readonly record struct TileBounds(int Left, int Right, int Top, int Bottom)
    {
        public int Width => Right - Left;
    }

    private sealed class Workspace(int sourceColumns)
    {
        /// <summary>As many rows as are transposed at once.</summary>
        public FloatPlane Rows { get; } = new(Math.Max(sourceColumns, TileSpan), V.Count);

        public ArraySegment<float> Columns { get; } = Aligned.Allocate<float>(sourceColumns * TileHeight);

        public ArraySegment<float> Result { get; } = Aligned.Allocate<float>(TileSpan * TileHeight);

        public ArraySegment<float> Premultiplied { get; } = Aligned.Allocate<float>(TileSpan * TileHeight);

        public ArraySegment<float> Opacity { get; } = Aligned.Allocate<float>(TileSpan * TileHeight);
    }
}
