using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising;

/// <summary>
/// Filters each frame forwards as it arrives. With a delay, it then smooths backwards over the frames that wait, and finishes the oldest
/// few together, so that each costs little more than one step back.
/// </summary>
/// <typeparam name="V">Floats.</typeparam>
/// <typeparam name="W">Words of the same width.</typeparam>
/// <typeparam name="P">Words no wider than a motion patch.</typeparam>
internal sealed class DenoiseFilter<V, W, P> : LookaheadFilter
    where V : struct, ILanes<V> where W : struct, IWords<W> where P : struct, IWords<P>
{
    private readonly DenoiseWorkspace<V, W, P> _workspace;
    private readonly ForwardFilter<V, W, P> _forward;
    private readonly Shrinker<W> _shrinker;
    private readonly Dictionary<(DenoiseQuality, bool), QualityPlan> _plans = [];
    private readonly List<PendingFrame> _waiting = [];
    private readonly List<ByLayer<Estimate>> _estimates = [];
    private readonly int _batch;
    private BackwardSmoother<V, W, P>? _smoother;
    private DenoiseStage _settings;
    private ByLayer<Estimate>? _last;
    private long _frame;
    private int _shrunkPlanes;
    private bool _hasNewSettings;

    public DenoiseFilter(DenoiseStage settings, FilterContext context)
    {
        _settings = settings;
        _workspace = new(context, settings.Observer);
        Delay = settings.DelayIn(context);
        _forward = new(_workspace);
        _shrinker = _forward.Shrinker;
        // A live run needs every frame to take the same time.
        _batch = context.MayLookAhead ? Math.Max(1, Delay * 3 / 4) : 1;
    }

    public override int Delay { get; }

    public override void Admit(Frame frame, int level)
    {
        // A job that starts in the middle of a file then moves its grids and ends its batches as one from the start does.
        _frame = _last is null ? frame.Stamp.Sequence : _frame + 1;
        DenoiseQuality quality = _settings.QualityAt(level);
        if (_settings.Strength == 0 || _settings.Sigma == 0)
        {
            Forget();
            _waiting.Add(new(_frame, null, quality));
            return;
        }

        QualityPlan plan = PlanOf(quality, isStill: _last is null);
        ByLayer<Estimate> estimates = FreeEstimates(except: plan.MotionScale is null ? _last : null);
        bool needsCoarseChroma = _last is null || Delay > 0 || plan.ShrunkPlanes > 1;
        // A repeated frame brings the same noise again, and averaging that would only freeze it.
        if (_forward.Observe(frame, estimates, needsCoarseChroma) || _last is null || _hasNewSettings)
        {
            if (plan.ShrunkPlanes < _shrunkPlanes && Delay == 0 && _last is not null)
                _forward.AdoptResult(_last, plan.ShrunkPlanes, _shrunkPlanes);
            if (_hasNewSettings)
                _forward.Wake();
            _forward.Filter(_frame, _last, estimates, plan, _settings);
            _shrunkPlanes = _last is null ? QualityPlan.AllPlanes : plan.ShrunkPlanes;
            if (Delay == 0)
                _forward.Shrink(_frame, estimates, plan, _shrunkPlanes);
            else
                _forward.Complete(estimates);
            (_last, _hasNewSettings) = (estimates, false);
        }

        _waiting.Add(new(_frame, _last, quality));
    }

    public override void Process(Frame source, IReadOnlyList<Frame> later, Frame destination, int level)
    {
        if (_waiting[0] is { Estimates: { } estimates, Result: null })
        {
            if (Delay == 0)
                _workspace.Transfer.Store(
                    source, layer => layer.Plane < _shrunkPlanes ? _shrinker.Clean[layer] : estimates[layer].Mean, estimates, _settings,
                    destination);
            else
                FinishBatch(source, later, destination);
        }
        else
        {
            using Frame? result = _waiting[0].Result;
            (result ?? source).CopyTo(destination);
        }

        _waiting.RemoveAt(0);
    }

    public override void Reset()
    {
        _waiting.ForEach(waiting => waiting.Result?.Dispose());
        _waiting.Clear();
        Forget();
    }

    public override bool TryAdopt(Stage settings)
    {
        if (((DenoiseStage)settings).DelayIn(_workspace.Context) != Delay)
            return false;
        (_settings, _hasNewSettings) = ((DenoiseStage)settings, true);
        return true;
    }

    private void Forget()
    {
        _last = null;
        _forward.Reset();
    }

    private QualityPlan PlanOf(DenoiseQuality quality, bool isStill)
    {
        if (!_plans.TryGetValue((quality, isStill), out QualityPlan? plan))
            _plans[(quality, isStill)] = plan = QualityPlan.Of(quality, isStill, _workspace.Context.Host.Weights);
        return plan;
    }

    // The last estimates can be written over, once they have been moved onto the new frame, if no frame waits for them.
    private ByLayer<Estimate> FreeEstimates(ByLayer<Estimate>? except)
    {
        foreach (ByLayer<Estimate> estimates in _estimates)
        {
            if (estimates != except && !_waiting.Exists(waiting => waiting.Estimates == estimates && waiting.Result is null))
                return estimates;
        }

        _estimates.Add(new(layer => new Estimate(layer)));
        return _estimates[^1];
    }

    private void FinishBatch(Frame source, IReadOnlyList<Frame> later, Frame destination)
    {
        int newest = _waiting.FindIndex(waiting => waiting.Estimates is null) is > 0 and var gap ? gap - 1 : _waiting.Count - 1;
        // At the end of a stream, waiting would bring nothing more.
        int batch = later.Count < Delay ? _waiting.Count : _batch - (int)(Math.Abs(_waiting[0].Number) % _batch);
        ByLayer<Estimate>? reached = null, shrunk = null;
        Func<Layer, Average>? averageOf = null;
        for (int i = newest; i >= 0; i--)
        {
            (long frame, ByLayer<Estimate> estimates, QualityPlan plan) =
                (_waiting[i].Number, _waiting[i].Estimates!, PlanOf(_waiting[i].Quality, _forward.Age == 1));
            // Two frames are alike where the later one rests, if all of its planes were watched.
            Estimate? next = plan.ShrunkPlanes == QualityPlan.AllPlanes ? reached?[_workspace.Layers[0][0]] : null;
            RestingRegions? resting = next?.Resting;
            if (reached is not null && estimates != reached)
            {
                _smoother ??= new(_workspace);
                if (averageOf is null)
                    _smoother.Start(reached);
                _smoother.StepBack(frame, estimates, plan, resting);
                averageOf = _smoother.AverageOf;
            }

            reached = estimates;
            if (i >= batch)
                continue;
            if (estimates != shrunk)
            {
                RestingRegions? kept = shrunk is null ? null : resting;
                _shrinker.Shrink(frame, estimates, averageOf ?? (layer => estimates[layer]), plan, QualityPlan.AllPlanes, kept);
                shrunk = estimates;
            }

            Frame result = i == 0 ? destination : _waiting[i].Result = _workspace.Context.Host.Pool.Rent(source.Format);
            _workspace.Transfer.Store(i == 0 ? source : later[i - 1], layer => _shrinker.Clean[layer], estimates, _settings, result);
        }
    }

    // A frame that passes untouched has no estimates, and a repeated one shares those of the one before.
    private sealed record PendingFrame(long Number, ByLayer<Estimate>? Estimates, DenoiseQuality Quality)
    {
        public Frame? Result { get; set; }
    }
}
