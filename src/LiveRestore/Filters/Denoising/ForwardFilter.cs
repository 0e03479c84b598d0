using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising;

/// <summary>
/// The Kalman filter that runs forwards in time: it follows the motion, learns the noise, and averages each new frame with its prediction.
/// It is of the family of Arias and Morel's recursive filter (2019), without the search for similar patches.
/// </summary>
internal sealed class ForwardFilter<V, W, P> where V : struct, ILanes<V> where W : struct, IWords<W> where P : struct, IWords<P>
{
    private const int BrightnessScale = 3, BlendRows = 64;

    private readonly DenoiseWorkspace<V, W, P> _workspace;
    private readonly ByLayer<Observation> _observations = new(layer => new Observation(layer));
    private readonly MarginPlane<short>[] _noisyLuma, _cleanLuma;
    private readonly MatchNoise[] _matchNoise;
    private readonly MotionEstimator<V, P> _motion;
    private readonly RestWatch<W> _watch;
    private readonly Blender<W>[] _blenders;
    private readonly (Layer Layer, int Top)[] _blendStrips;

    private readonly Layer[] _all;
    private Layer[] _watched = [];

    // The layers that the last frame was filtered in.
    private Layer[] _filtered = [];
    private bool _isLumaShrunk;
    private QualityPlan? _lastQuality;

    public ForwardFilter(DenoiseWorkspace<V, W, P> workspace)
    {
        FilterContext context = workspace.Context;
        _workspace = workspace;
        Shrinker = new(workspace.Layers, workspace.Runner);
        Noise = new(workspace.Layers, context.Format.FullRange, context.Host.Weights, context.Workers, workspace.Observer);
        _noisyLuma = workspace.LumaPyramid(layer => _observations[layer].Noisy);
        _cleanLuma = workspace.LumaPyramid(layer => Shrinker.Clean[layer]);
        _matchNoise = new MatchNoise[_noisyLuma.Length];
        _motion = new(_noisyLuma, new MotionWeights(context.Host.Weights));
        _all = [.. workspace.Layers.SelectMany(scale => scale)];
        _watch = new(workspace.Layers, context.Workers);
        _blenders = context.Workers.PerWorker(() => new Blender<W>(context.Format.Width));
        _blendStrips = [.. workspace.Layers[0].SelectMany(layer => Layer.Starts(layer.Height, BlendRows).Select(top => (layer, top)))];
    }

    /// <summary>How many frames it has taken in since it was reset.</summary>
    public int Age { get; private set; }

    public LayerNoiseTracker<W> Noise { get; }

    public Shrinker<W> Shrinker { get; }

    public void Reset()
    {
        Age = 0;
        _motion.Reset();
        Noise.Reset();
        Wake();
    }

    /// <summary>Gives all of the picture the full work, until it has settled again.</summary>
    public void Wake() => _watch.Reset();

    /// <summary>Takes in a frame, and tells whether it differs from the last.</summary>
    public bool Observe(Frame source, ByLayer<Estimate> estimates, bool needsCoarseChroma) =>
        _workspace.Transfer.Load(source, _observations, estimates, needsCoarseChroma);

    /// <summary>
    /// Makes the estimates of the frame that was observed, from those of the last one if there are any. They may be the same, unless the
    /// level follows no motion. The layers that it skips are left as they are.
    /// </summary>
    public void Filter(long frame, ByLayer<Estimate>? last, ByLayer<Estimate> estimates, QualityPlan quality, DenoiseStage settings)
    {
        WordPlanes.Descend<W>(_noisyLuma, Layer.Scales);
        Layer[] needed = last is null ? _all : Array.FindAll(_all, layer => !quality.Skips(layer));
        RestingRegions? resting = FindResting(frame, last, quality);
        foreach (Layer layer in _all)
            estimates[layer].Resting = resting;
        Func<Layer, Average>? predictionOf = last is null ? null : Predict(last, quality, needed, resting);
        (_filtered, _isLumaShrunk) = (needed, false);
        LearnNoise(frame, estimates, predictionOf, settings);
        Age++;
        if (predictionOf is null)
        {
            Start(estimates);
            return;
        }

        Func<Layer, Average> filtered = layer => estimates[layer];
        for (int scale = Layer.Scales - 1; scale >= 0; scale--)
        {
            foreach (Layer layer in _workspace.Layers[scale])
            {
                estimates[layer].IsBlended = quality.Blends(layer);
                if (quality.Skips(layer))
                    continue;
                Prediction predicted =
                    _workspace.Predictor.For(layer, filtered, quality.MotionScale is null && scale == 0 ? Layer.Scales - 1 : null);
                if (!quality.Blends(layer))
                    _workspace.Runner.Add(layer, quality.Filter.For(layer))
                        .PrepareToFilter(frame, _observations[layer], predicted, estimates[layer]);
            }

            _workspace.Runner.Run();
        }

        if (quality.Blend.Length > 0)
            Blend(estimates, predictionOf, quality.Blend);

        // The fitter learns from every block.
        if (quality.Rests && _workspace.Observer is null)
            _watch.Learn(estimates, _motion[quality.MotionScale!.Value]);
    }

    /// <summary>Shrinks the first planes of the newest estimates. The next frame's motion is then sought against the result.</summary>
    public void Shrink(long frame, ByLayer<Estimate> estimates, QualityPlan quality, int planes)
    {
        _isLumaShrunk = planes > 0;
        if (_isLumaShrunk)
            Shrinker.Shrink(frame, estimates, layer => estimates[layer], quality, planes, estimates[_all[0]].Resting);
    }

    /// <summary>For planes that are no longer shrunk: the last result becomes their history, so the picture does not jump.</summary>
    public void AdoptResult(ByLayer<Estimate> last, int fromPlane, int toPlane)
    {
        foreach (Layer layer in _workspace.Layers[0].Take(fromPlane..toPlane))
            Shrinker.Clean[layer].Samples.CopyTo(last[layer].Mean.Samples);
    }

    /// <summary>Makes the layers that the last frame's level skipped from the finer ones.</summary>
    public void Complete(ByLayer<Estimate> estimates)
    {
        foreach (Layer layer in _all.Except(_filtered))
        {
            (Estimate finer, Estimate estimate) = (estimates[_workspace.Layers[layer.Scale - 1][layer.Plane]], estimates[layer]);
            WordPlanes.Halve<W>(finer.Mean, estimate.Mean, 0, estimate.Mean.Height);
            estimate.Mean.Mirror(WordPlanes.Reach);
            estimate.Noise.SetHalved(finer.Noise);
            estimate.State.ExpectOnlyNoise(estimate.Noise);
            Cells.Resample(finer.State.Planes[CellState.CoarseVariance], estimate.State.Planes[CellState.CoarseVariance], -1, -1);
            Cells.Resample(estimate.State.Planes[CellState.CoarseVariance], estimate.State.Planes[CellState.FineVariance], 0, 0);
        }
    }

    private RestingRegions? FindResting(long frame, ByLayer<Estimate>? last, QualityPlan quality)
    {
        if (!ReferenceEquals(quality, _lastQuality))
            Watch(quality);
        return last is null ? null : _watch.Find(frame, _watched, _observations, last);
    }

    // A plane that is not shrunk keeps no result, and its blend sees changes for itself.
    private void Watch(QualityPlan quality)
    {
        (_lastQuality, _watched) = (quality, Array.FindAll(_all, layer => layer.CanRest && layer.Plane < quality.ShrunkPlanes));
        Wake();
    }

    private Func<Layer, Average> Predict(ByLayer<Estimate> last, QualityPlan quality, Layer[] needed, RestingRegions? resting)
    {
        if (quality.MotionScale is not { } finestScale)
        {
            _workspace.Predictor.PredictAtRest(layer => last[layer]);
            return layer => layer.Scale == 0 ? last[layer] : _workspace.Predictor.Predictions[layer];
        }

        if (_filtered.Length < needed.Length)
            Complete(last);
        // The search goes against the cleanest luma that there is. Shrinking it only for that would gain next to nothing.
        foreach (Layer[] scale in _workspace.Layers)
            _cleanLuma[scale[0].Scale] = _isLumaShrunk ? Shrinker.Clean[scale[0]] : last[scale[0]].Mean;
        WordPlanes.Descend<W>(_cleanLuma, Layer.Scales);
        _workspace.FillMatchNoise(last, 1, _matchNoise);
        MotionField motion =
            _motion.Estimate(_noisyLuma, _cleanLuma, _matchNoise, finestScale, refine: true, _workspace.Context.Workers, resting);
        // A blend reads all of its prediction.
        _workspace.Predictor.Predict(layer => last[layer], motion, needed, quality.Blend.Length == 0 ? resting : null);
        return layer => _workspace.Predictor.Predictions[layer];
    }

    private void LearnNoise(long frame, ByLayer<Estimate> estimates, Func<Layer, Average>? predictionOf, DenoiseStage settings)
    {
        _workspace.Context.Workers.For(_filtered.Length, (item, _) =>
        {
            (int shiftX, int shiftY) = _filtered[item].Subsampling;
            Cells.Resample(_noisyLuma[BrightnessScale], _observations[_filtered[item]].Brightness, -shiftX, -shiftY);
        });
        Noise.Learn(frame, _filtered, _observations, predictionOf, estimates[_all[0]].Resting);
        float? sigma = (float?)settings.Sigma * FrameTransfer<V, W>.NoiseFactor(_workspace.Context.Format);
        float strength = Math.Max(1, (float)settings.Strength);
        _workspace.Context.Workers.For(_filtered.Length, (item, _) =>
            Noise.SetAssumedNoise(_filtered[item], _observations[_filtered[item]], strength, sigma, estimates[_filtered[item]]));
    }

    private void Start(ByLayer<Estimate> estimates)
    {
        foreach (Layer layer in _all)
        {
            _observations[layer].Noisy.Samples.CopyTo(estimates[layer].Mean.Samples);
            estimates[layer].State.Start(estimates[layer].Noise);
            estimates[layer].IsBlended = false;
        }
    }

    private void Blend(ByLayer<Estimate> estimates, Func<Layer, Average> predictionOf, BlendWeights[] weights)
    {
        _workspace.Context.Workers.For(_blendStrips.Length, (strip, worker) =>
        {
            (Layer layer, int top) = _blendStrips[strip];
            var planes = new BlendPlanes(
                _observations[layer].Noisy, predictionOf(layer).Mean, _workspace.Predictor.Predictions[layer].CoarserVariance);
            int bottom = Math.Min(top + BlendRows, layer.Height);
            _blenders[worker].Blend(planes, estimates[layer], weights[Math.Min(1, layer.Plane)], top, bottom);
        });
        foreach (Layer layer in _workspace.Layers[0])
        {
            estimates[layer].Mean.MirrorEnds(WordPlanes.Reach);
            estimates[layer].State.ExpectOnlyNoise(estimates[layer].Noise);
            estimates[layer].State.Planes[CellState.CoarseVariance].Mirror(1);
            estimates[layer].State.Planes[CellState.FineVariance].Mirror(1);
        }
    }
}
