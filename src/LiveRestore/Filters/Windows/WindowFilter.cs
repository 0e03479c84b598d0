using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters;

/// <summary>Runs a <see cref="RowGraph"/> over some planes of one size: the tiles, threads and iterations of every window filter.</summary>
internal sealed class WindowFilter<V, T> : FrameFilter where V : struct, ILanes<V> where T : unmanaged
{
    private const int TileBytes = 6144;
    private const int LeastStripHeight = 32;
    private const int StripsPerThread = 4;

    // A tile repeats its neighbours' work as far as the filter reaches, so it has to be much larger than that.
    private const int ReachesPerTile = 16;

    private readonly WorkerPool _pool;
    private readonly WorkerPool.Work _filterTile;
    private readonly int[] _planes;
    private readonly PlaneNoise[] _noise;
    private readonly Worker[] _workers;
    private readonly Raster<T>[] _inputs, _outputs;
    private readonly Raster<T>[][] _betweenIterations;
    private readonly int _iterations, _width, _height, _tileWidth, _stripHeight, _strips;

    public WindowFilter(FilterContext context, WindowStage stage, int[] planes, Func<PlaneRows<V, T>[], Rows<T>[]> build)
    {
        (_pool, _filterTile, _planes, _iterations) = (context.Workers, FilterTile, planes, stage.Iterations);
        (_width, _height) = (context.Format.PlaneWidth(planes[0]), context.Format.PlaneHeight(planes[0]));
        (_inputs, _outputs) = (new Raster<T>[planes.Length], new Raster<T>[planes.Length]);
        _noise = [.. planes.Select(_ => new PlaneNoise())];
        _betweenIterations = [.. Enumerable.Range(0, Math.Min(2, _iterations - 1))
            .Select(_ => Array.ConvertAll(planes, _ => new Raster<T>(_width, _height)))];
        _workers = _pool.PerWorker(() =>
        {
            var graph = new RowGraph();
            var sources = planes.Select((plane, i) =>
                new PlaneRows<V, T>(graph, stage.Border, Black(context.Format, plane), plane, _noise[i], () => _inputs[i]));
            return new Worker(graph, build([.. sources]));
        });

        int leastSide = ReachesPerTile * _workers.Max(worker => worker.Graph.Plan());
        int columns = Aligned.DivideUp(_width, Math.Max(TileBytes / Unsafe.SizeOf<T>(), leastSide));
        _tileWidth = Aligned.RoundUp(Aligned.DivideUp(_width, columns), 4 * V.CountOf<T>());
        int stripsPerThread = Math.Clamp(_height / (Math.Max(LeastStripHeight, leastSide) * _pool.ThreadCount), 1, StripsPerThread);
        _stripHeight = Math.Max(LeastStripHeight, Aligned.DivideUp(_height, stripsPerThread * _pool.ThreadCount));
        _strips = Aligned.DivideUp(_height, _stripHeight);
        foreach (Worker worker in _workers)
            worker.Graph.Allocate(_tileWidth);
    }

    public override void Process(Frame source, Frame destination, int level)
    {
        for (int i = 0; i < _planes.Length; i++)
        {
            _noise[i].Update(source[_planes[i]]);
            _outputs[i] = new Raster<T>(source[_planes[i]]);
        }

        for (int iteration = 0; iteration < _iterations; iteration++)
        {
            for (int i = 0; i < _planes.Length; i++)
            {
                _inputs[i] = _outputs[i];
                _outputs[i] = iteration == _iterations - 1 ? new Raster<T>(destination[_planes[i]]) : _betweenIterations[iteration % 2][i];
            }

            foreach (Worker worker in _workers)
                worker.LastColumn = -1;
            _pool.For(_strips * Aligned.DivideUp(_width, _tileWidth), _filterTile);
        }
    }

    public override void Reset() => Array.ForEach(_noise, noise => noise.Reset());

    private static T Black(FrameFormat format, int plane) =>
        typeof(T) == typeof(float) ? Unsafe.BitCast<float, T>(format.BlackLevel(plane))
        : typeof(T) == typeof(byte) ? Unsafe.BitCast<byte, T>((byte)format.Black(plane))
        : Unsafe.BitCast<ushort, T>((ushort)format.Black(plane));

    [MethodImpl(Kernel.Hot)]
    private void FilterTile(int tile, int thread)
    {
        Worker worker = _workers[thread];
        (int column, int strip) = Math.DivRem(tile, _strips);
        int left = column * _tileWidth, width = Math.Min(_tileWidth, _width - left);
        if (worker.LastColumn != column)
            worker.Graph.Start(left, width);
        worker.LastColumn = column;

        bool inPlace = _outputs is [{ NeedsConversion: false } output]
            && left + Aligned.RoundUp(width, 4 * V.CountOf<T>()) <= output.StoredRow(0).Length;
        for (int y = strip * _stripHeight; y < Math.Min(_height, (strip + 1) * _stripHeight); y++)
        {
            for (int i = 0; i < _outputs.Length; i++)
            {
                (RowStream<T> stream, int channel) = worker.Results[i];
                if (inPlace)
                    stream.ComputeInto(y, _outputs[i].StoredRow(y)[left..]);
                else
                    _outputs[i].Write<V>(left, y, stream.Samples[(stream.Fetch(y) + (channel * stream.Pitch) + stream.Margin)..], width);
            }
        }
    }

    private sealed record Worker(RowGraph Graph, Rows<T>[] Results)
    {
        /// <summary>Within one column of tiles the graph's rows stay valid, and the strip below carries on from them.</summary>
        public int LastColumn { get; set; }
    }
}
