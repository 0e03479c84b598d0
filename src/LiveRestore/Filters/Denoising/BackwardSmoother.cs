using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising;

/// <summary>
/// Carries what later frames showed back to earlier ones (Rauch, Tung and Striebel, 1965). It sees only the forward estimates, so its
/// motion search has far less noise to contend with than the forward one had.
/// </summary>
internal sealed class BackwardSmoother<V, W, P> where V : struct, ILanes<V> where W : struct, IWords<W> where P : struct, IWords<P>
{
    private readonly DenoiseWorkspace<V, W, P> _workspace;
    private readonly ByLayer<Average> _smoothed = new(layer => new Average(layer));
    private readonly MarginPlane<short>[] _current, _later;
    private readonly MatchNoise[] _matchNoise;
    private readonly MotionEstimator<V, P> _motion;
    private readonly float _noiseShare;
    private Func<Layer, Average>? _averageOf;

    public BackwardSmoother(DenoiseWorkspace<V, W, P> workspace)
    {
        _workspace = workspace;
        _noiseShare = workspace.Context.Host.Weights["smooth.match-noise"];
        _current = workspace.LumaPyramid(layer => _smoothed[layer].Mean);
        _later = workspace.LumaPyramid(layer => _smoothed[layer].Mean);
        _matchNoise = new MatchNoise[_current.Length];
        _motion = new(_current, new MotionWeights(workspace.Context.Host.Weights));
    }

    /// <summary>The smoothed averages of the earliest frame that it has reached.</summary>
    public Func<Layer, Average> AverageOf => _averageOf ?? throw new InvalidOperationException("The smoother has not started.");

    /// <summary>Starts from the newest frame, whose estimates nothing can improve.</summary>
    public void Start(ByLayer<Estimate> newest)
    {
        _averageOf = layer => newest[layer];
        _motion.Reset();
    }

    /// <summary>Smooths a frame's estimates with those after it, given where the next frame rests.</summary>
    public void StepBack(long frame, ByLayer<Estimate> estimates, QualityPlan quality, RestingRegions? resting)
    {
        foreach (Layer[] scale in _workspace.Layers)
            (_current[scale[0].Scale], _later[scale[0].Scale]) = (estimates[scale[0]].Mean, AverageOf(scale[0]).Mean);
        WordPlanes.Descend<W>(_current, Layer.Scales);
        WordPlanes.Descend<W>(_later, Layer.Scales);
        _workspace.FillMatchNoise(estimates, _noiseShare, _matchNoise);
        int finestScale = quality.MotionScale ?? Layer.Scales - 1;
        MotionField motion =
            _motion.Estimate(_current, _later, _matchNoise, finestScale, refine: true, _workspace.Context.Workers, resting);
        _workspace.Predictor.Predict(AverageOf, motion, only: null, resting);
        _averageOf = layer => _smoothed[layer];
        for (int scale = Layer.Scales - 1; scale >= 0; scale--)
        {
            foreach (Layer layer in _workspace.Layers[scale])
            {
                _workspace.Runner.Add(layer, quality.Smooth.For(layer))
                    .PrepareToSmooth(frame, estimates[layer], _workspace.Predictor.For(layer, _averageOf), _smoothed[layer], resting);
            }

            _workspace.Runner.Run();
        }
    }
}
