using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters.Denoising;

/// <summary>
/// Takes a frame through the denoiser's steps: load, follow the motion, learn the noise, filter from coarse to fine, store.
/// </summary>
/// <typeparam name="V">Floats.</typeparam>
/// <typeparam name="W">Words of the same width.</typeparam>
/// <typeparam name="P">Words no wider than a motion patch.</typeparam>
internal sealed class DenoiseFilter<V, W, P> : FrameFilter
    where V : struct, ILanes<V> where W : struct, IWords<W> where P : struct, IWords<P>
{
    private const int StripRows = 32, WarpRows = 128;

    private readonly WorkerPool _workers;
    private readonly Pyramid _pyramid;
    private readonly LayerPass[][] _passes;
    private readonly MotionEstimator<V, P> _motion;
    private readonly NoiseLearner<V>[] _noise;
    private readonly FrameTransfer<V, W>[] _transfers;
    private readonly Warper<P>[] _warpers;
    private readonly TileFilter<W>[] _tileFilters;
    private readonly (int Plane, int Top)[] _strips;
    private readonly (Layer Layer, int Top)[] _warpStrips, _warpStripsWithoutChroma;
    private readonly LayerTile[][] _tiles;
    private readonly LayerTile[] _lumaTiles;
    private readonly float _noiseFactor;
    private DenoiseStage _settings;
    private bool _hasHistory, _isNew;

    public DenoiseFilter(DenoiseStage settings, FilterContext context)
    {
        (_settings, _workers, _pyramid) = (settings, context.Workers, new Pyramid(context.Format));
        _noiseFactor = FrameTransfer<V, W>.NoiseFactor(context.Format);
        _motion = new([.. _pyramid.Luma.Select(layer => layer.Noisy)], new MotionWeights(context.Host.Weights));
        _passes = [.. _pyramid.Layers.Select((layers, scale) =>
            layers.Select((layer, plane) => new LayerPass(layer, _pyramid.Layers.ElementAtOrDefault(scale + 1)?[plane])).ToArray())];
        _noise = [.. _pyramid.Full.Select((_, plane) => new NoiseLearner<V>(_pyramid, plane))];
        _transfers = _workers.PerWorker(() => new FrameTransfer<V, W>(context.Format, _pyramid.Full));
        _warpers = _workers.PerWorker(() => new Warper<P>());
        _tileFilters = _workers.PerWorker(() => new TileFilter<W>());
        _strips = [.. _pyramid.Full.SelectMany((layer, plane) => Pyramid.Starts(layer.Height, StripRows).Select(top => (plane, top)))];
        _warpStrips = WarpStripsOf(_pyramid.All);
        _warpStripsWithoutChroma = WarpStripsOf(_pyramid.All.Except(_pyramid.Full.Skip(1)));
        _tiles = [.. _passes.Select(passes => LayerTile.Cover(passes, TileFilter<W>.Width, _workers.ThreadCount))];
        _lumaTiles = [.. _tiles[0].Where(tile => tile.Pass == _passes[0][0])];
    }

    public override void Process(Frame source, Frame destination, int level)
    {
        if (_settings.Strength == 0 || _settings.Sigma == 0)
        {
            source.CopyTo(destination);
            Reset();
            return;
        }

        Load(source);
        // A repeated frame brings the same noise again, and averaging that would only freeze it.
        if (_isNew || !_hasHistory)
            Denoise(Effort.Of(_settings.Quality - level, _hasHistory));
        Store(source, destination);
        (_hasHistory, _isNew) = (true, false);
    }

    public override void Reset()
    {
        _hasHistory = false;
        _motion.Reset();
        Array.ForEach(_noise, noise => noise.Reset());
    }

    public override bool TryAdopt(Stage settings)
    {
        (_settings, _isNew) = ((DenoiseStage)settings, true);
        return true;
    }

    private static (Layer, int)[] WarpStripsOf(IEnumerable<Layer> layers) =>
        [.. layers.SelectMany(layer => Pyramid.Starts(layer.Height, WarpRows).Select(top => (layer, top)))];

    private void Load(Frame source)
    {
        _workers.For(_strips.Length, (strip, worker) =>
        {
            (int plane, int top) = _strips[strip];
            if (!_transfers[worker].Load(source, plane, top, Math.Min(top + StripRows, _pyramid.Full[plane].Height)))
                _isNew = true;
            _pyramid.Descend<W>(plane, top, StripRows);
        });
        _pyramid.Complete<W>();
    }

    private void Denoise(Effort effort)
    {
        AlignAndLearn(effort, _hasHistory ? FollowMotion(effort.MotionLevel) : null);
        for (int scale = Pyramid.Scales - 1; scale > 0; scale--)
        {
            BlockPlan plan = scale == Pyramid.Scales - 1 ? effort.Smallest : effort.Halved;
            Filter(_tiles[scale], _passes[scale], plan, plan, isDraft: false);
        }

        Filter(_tiles[0], _passes[0], effort.Luma, effort.Chroma, isDraft: effort.Second is not null);
        if (effort.Second is { } second)
            Filter(_lumaTiles, _passes[0].AsSpan(0, 1), second, second, isDraft: false);
    }

    private MotionField FollowMotion(int finest) => _motion.Estimate(
        [.. _pyramid.Luma.Select(layer => layer.Noisy)], [.. _pyramid.Luma.Select(layer => layer.Clean)],
        [.. _pyramid.Luma.Select(layer => new MatchNoise(layer.Noise.Band(0, int.MaxValue), layer.Noise.Band(1, 13)))], finest, true, _workers);

    // The two share one job because learning has too few pieces to keep the threads busy.
    private void AlignAndLearn(Effort effort, MotionField? motion)
    {
        var strips = motion is null ? [] : effort.Chroma.Memory == Memory.None ? _warpStripsWithoutChroma : _warpStrips;
        foreach (var (layer, _) in strips)
            layer.AllocateAlignedMean();
        _workers.For(_noise.Length + strips.Length, (item, worker) =>
        {
            if (item < _noise.Length)
            {
                _noise[item].Update(motion, (float)_settings.Strength, (float?)_settings.Sigma * _noiseFactor);
                return;
            }

            (Layer layer, int top) = strips[item - _noise.Length];
            int bottom = Math.Min(top + WarpRows, layer.Height);
            _warpers[worker].Warp(layer.Mean, layer.AlignedMean, layer.Subsampling, motion!, top, bottom, effort.MotionLevel == 0);
            Layer.AlignVariance(layer, motion!, top / Layer.Cell, Aligned.DivideUp(bottom, Layer.Cell));
        });
        foreach (var (layer, top) in strips)
        {
            if (top > 0)
                continue;
            layer.AlignedMean.MirrorEnds(Layer.PatchReach);
            layer.AlignedVariance.Mirror(1);
        }
    }

    private void Filter(LayerTile[] tiles, ReadOnlySpan<LayerPass> passes, BlockPlan luma, BlockPlan chroma, bool isDraft)
    {
        for (int plane = 0; plane < passes.Length; plane++)
            passes[plane].Prepare(plane == 0 ? luma : chroma, _hasHistory, isFinal: plane > 0 || !isDraft);
        _workers.For(tiles.Length, (tile, worker) => _tileFilters[worker].Run(tiles[tile]));
        foreach (LayerPass pass in passes)
            pass.Finish();
    }

    private void Store(Frame source, Frame destination) => _workers.For(_strips.Length, (strip, worker) =>
    {
        (int plane, int top) = _strips[strip];
        _transfers[worker].Store(source, destination, plane, top, Math.Min(top + StripRows, _pyramid.Full[plane].Height));
    });
}
