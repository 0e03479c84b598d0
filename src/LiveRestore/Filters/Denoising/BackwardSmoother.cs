using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising;

/// <summary>
/// Carries what later frames showed back to earlier ones (Rauch, Tung and Striebel, 1965). It sees only the forward estimates, so its
/// motion search has far less noise to contend with than the forward one had.
/// </summary>
internal sealed class BackwardSmoother<V, W, P> where V : struct, ILanes<V> where W : struct, IWords<W> where P : struct, IWords<P>
{
    private readonly DenoiseParts<V, W, P> _parts;
    private readonly ByLayer<Average> _smoothed = new(layer => new Average(layer));
    private readonly MarginPlane<short>[] _current, _later;
    private readonly MatchNoise[] _matchNoise;
    private readonly MotionEstimator<V, P> _motion;
    private readonly float _noiseShare;
    private Func<Layer, Average>? _averageOf;

    public BackwardSmoother(DenoiseParts<V, W, P> parts)
    {
        (_parts, _noiseShare) = (parts, parts.Context.Host.Weights["smooth.match-noise"]);
        (_current, _later) = (parts.LumaPyramid(layer => _smoothed[layer].Mean), parts.LumaPyramid(layer => _smoothed[layer].Mean));
        (_matchNoise, _motion) = (new MatchNoise[_current.Length], new(_current, new MotionWeights(parts.Context.Host.Weights)));
    }

    /// <summary>The averages of the frame that it has come back to.</summary>
    public Func<Layer, Average> AverageOf => _averageOf ?? throw new InvalidOperationException("The smoother has not started.");

    /// <summary>Starts from the newest frame, whose estimates nothing can improve.</summary>
    public void Start(ByLayer<Estimate> newest)
    {
        _averageOf = layer => newest[layer];
        _motion.Reset();
    }

    public void StepBack(long frame, ByLayer<Estimate> estimates, Effort effort)
    {
        foreach (Layer[] scale in _parts.Layers)
            (_current[scale[0].Scale], _later[scale[0].Scale]) = (estimates[scale[0]].Mean, AverageOf(scale[0]).Mean);
        WordPlanes.Descend<W>(_current, Layer.Scales);
        WordPlanes.Descend<W>(_later, Layer.Scales);
        _parts.FillMatchNoise(estimates, _noiseShare, _matchNoise);
        _parts.Predictor.Predict(AverageOf,
            _motion.Estimate(_current, _later, _matchNoise, effort.MotionScale ?? Layer.Scales - 1, refine: true, _parts.Context.Workers));
        _averageOf = layer => _smoothed[layer];
        for (int scale = Layer.Scales - 1; scale >= 0; scale--)
        {
            foreach (Layer layer in _parts.Layers[scale])
            {
                _parts.Runner.Add(layer, effort.Smooth.For(layer))
                    .PrepareToSmooth(frame, estimates[layer], _parts.Predictor.For(layer, _averageOf), _smoothed[layer]);
            }

            _parts.Runner.Run();
        }
    }
}
