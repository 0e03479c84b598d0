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

    private readonly DenoiseParts<V, W, P> _parts;
    private readonly ByLayer<Observation> _observations = new(layer => new Observation(layer));
    private readonly MarginPlane<short>[] _noisyLuma, _cleanLuma;
    private readonly MatchNoise[] _matchNoise;
    private readonly MotionEstimator<V, P> _motion;
    private readonly Blender<W>[] _blenders;
    private readonly (Layer Layer, int Top)[] _blendStrips;

    private readonly Layer[] _all;

    // The layers that the last frame was filtered in.
    private Layer[] _filtered = [];

    public ForwardFilter(DenoiseParts<V, W, P> parts)
    {
        FilterContext context = parts.Context;
        (_parts, Shrinker) = (parts, new(parts.Layers, parts.Runner));
        Noise = new(parts.Layers, context.Format.FullRange, context.Host.Weights, context.Workers, parts.Observer);
        (_noisyLuma, _cleanLuma) =
            (parts.LumaPyramid(layer => _observations[layer].Noisy), parts.LumaPyramid(layer => Shrinker.Clean[layer]));
        (_matchNoise, _motion) = (new MatchNoise[_noisyLuma.Length], new(_noisyLuma, new MotionWeights(context.Host.Weights)));
        _all = [.. parts.Layers.SelectMany(scale => scale)];
        _blenders = context.Workers.PerWorker(() => new Blender<W>(context.Format.Width));
        _blendStrips = [.. parts.Layers[0].SelectMany(layer => Layer.Starts(layer.Height, BlendRows).Select(top => (layer, top)))];
    }

    /// <summary>How many frames it has taken in since it was reset.</summary>
    public int Age { get; private set; }

    public NoiseLearner<W> Noise { get; }

    /// <summary>The caller shrinks each estimate with it, or at least its luma: the next frame's motion is sought against that.</summary>
    public Shrinker<W> Shrinker { get; }

    public void Reset()
    {
        Age = 0;
        _motion.Reset();
        Noise.Reset();
    }

    /// <summary>Takes in a frame, and tells whether it differs from the last.</summary>
    public bool Observe(Frame source, ByLayer<Estimate> estimates) => _parts.Transfer.Load(source, _observations, estimates);

    /// <summary>
    /// Makes the estimates of the frame that was observed, from those of the last one if there are any. They may be the same, unless the
    /// effort follows no motion. The layers that it skips are left as they are.
    /// </summary>
    public void Filter(long frame, ByLayer<Estimate>? last, ByLayer<Estimate> estimates, Effort effort, DenoiseStage settings)
    {
        WordPlanes.Descend<W>(_noisyLuma, Layer.Scales);
        Layer[] needed = last is null ? _all : Array.FindAll(_all, layer => !effort.Skips(layer));
        Func<Layer, Average>? predictionOf = last is null ? null : Predict(last, effort, needed);
        _filtered = needed;
        LearnNoise(frame, estimates, predictionOf, settings);
        Age++;
        if (predictionOf is null)
        {
            Start(estimates);
            return;
        }

        Func<Layer, Average> done = layer => estimates[layer];
        for (int scale = Layer.Scales - 1; scale >= 0; scale--)
        {
            foreach (Layer layer in _parts.Layers[scale])
            {
                estimates[layer].IsBlended = effort.Blends(layer);
                if (effort.Skips(layer))
                    continue;
                Prediction predicted =
                    _parts.Predictor.For(layer, done, effort.MotionScale is null && scale == 0 ? Layer.Scales - 1 : null);
                if (!effort.Blends(layer))
                    _parts.Runner.Add(layer, effort.Filter.For(layer))
                        .PrepareToFilter(frame, _observations[layer], predicted, estimates[layer]);
            }

            _parts.Runner.Run();
        }

        if (effort.Blend.Length > 0)
            Blend(estimates, predictionOf, effort.Blend);
    }

    /// <summary>For planes that are no longer shrunk: the last result becomes their history, so the picture does not jump.</summary>
    public void AdoptResult(ByLayer<Estimate> last, int fromPlane, int toPlane)
    {
        foreach (Layer layer in _parts.Layers[0].Take(fromPlane..toPlane))
            Shrinker.Clean[layer].Samples.CopyTo(last[layer].Mean.Samples);
    }

    /// <summary>Makes the layers that the last frame's effort skipped from the finer ones.</summary>
    public void Complete(ByLayer<Estimate> estimates)
    {
        foreach (Layer layer in _all.Except(_filtered))
        {
            (Estimate finer, Estimate estimate) = (estimates[_parts.Layers[layer.Scale - 1][layer.Plane]], estimates[layer]);
            WordPlanes.Halve<W>(finer.Mean, estimate.Mean, 0, estimate.Mean.Height);
            estimate.Mean.Mirror(WordPlanes.Reach);
            estimate.Noise.SetHalved(finer.Noise);
            estimate.State.ExpectOnlyNoise(estimate.Noise);
            Cells.Resample(finer.State.Planes[CellState.CoarseVariance], estimate.State.Planes[CellState.CoarseVariance], -1, -1);
            Cells.Resample(estimate.State.Planes[CellState.CoarseVariance], estimate.State.Planes[CellState.FineVariance], 0, 0);
        }
    }

    private Func<Layer, Average> Predict(ByLayer<Estimate> last, Effort effort, Layer[] needed)
    {
        if (effort.MotionScale is not { } finestScale)
        {
            _parts.Predictor.PredictAtRest(layer => last[layer]);
            return layer => layer.Scale == 0 ? last[layer] : _parts.Predictor.Predictions[layer];
        }

        if (_filtered.Length < needed.Length)
            Complete(last);
        // Where luma was not shrunk, its average is the cleanest that the search can have.
        if (!_filtered.Contains(_parts.Layers[1][0]))
        {
            foreach (Layer[] scale in _parts.Layers)
                last[scale[0]].Mean.Samples.CopyTo(Shrinker.Clean[scale[0]].Samples);
        }

        WordPlanes.Descend<W>(_cleanLuma, Layer.Scales);
        _parts.FillMatchNoise(last, 1, _matchNoise);
        _parts.Predictor.Predict(layer => last[layer],
            _motion.Estimate(_noisyLuma, _cleanLuma, _matchNoise, finestScale, refine: true, _parts.Context.Workers), needed);
        return layer => _parts.Predictor.Predictions[layer];
    }

    private void LearnNoise(long frame, ByLayer<Estimate> estimates, Func<Layer, Average>? predictionOf, DenoiseStage settings)
    {
        _parts.Context.Workers.For(_filtered.Length, (item, _) =>
        {
            (int shiftX, int shiftY) = _filtered[item].Subsampling;
            Cells.Resample(_noisyLuma[BrightnessScale], _observations[_filtered[item]].Brightness, -shiftX, -shiftY);
        });
        Noise.Learn(frame, _filtered, _observations, predictionOf);
        float? sigma = (float?)settings.Sigma * FrameTransfer<V, W>.NoiseFactor(_parts.Context.Format);
        _parts.Context.Workers.For(_filtered.Length, (item, _) =>
            Noise.Tell(_filtered[item], _observations[_filtered[item]], Math.Max(1, (float)settings.Strength), sigma,
                estimates[_filtered[item]]));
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
        _parts.Context.Workers.For(_blendStrips.Length, (strip, worker) =>
        {
            (Layer layer, int top) = _blendStrips[strip];
            _blenders[worker].Blend(
                _observations[layer].Noisy, predictionOf(layer).Mean, estimates[layer], weights[Math.Min(1, layer.Plane)],
                _parts.Predictor.Predictions[layer].CoarserVariance, (top, Math.Min(top + BlendRows, layer.Height)));
        });
        foreach (Layer layer in _parts.Layers[0])
        {
            estimates[layer].Mean.MirrorEnds(WordPlanes.Reach);
            estimates[layer].State.ExpectOnlyNoise(estimates[layer].Noise);
            estimates[layer].State.Planes[CellState.CoarseVariance].Mirror(1);
            estimates[layer].State.Planes[CellState.FineVariance].Mirror(1);
        }
    }
}
