using LiveRestore.Analysis;
using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>
/// Applies one stage to a stream, and spares its filter the changes of format, the discontinuities, the fields, the finding of facts
/// and the keeping of frames that wait for later ones.
/// </summary>
internal sealed class StageRunner : IDisposable
{
    private const int Untouched = -1;

    private readonly FilterHost _host;
    private readonly int? _field;
    private readonly List<Frame> _waiting = [];
    private readonly Queue<int> _levels = new();
    private Running? _running;
    private bool _isOutdated;

    /// <param name="stage">The settings.</param>
    /// <param name="host">What the chain's filters share.</param>
    /// <param name="field">The parity of the rows, when the stream is one field of interlaced video.</param>
    public StageRunner(Stage stage, FilterHost host, int? field = null)
    {
        stage.Definition.Validate(stage);
        (Stage, _host, _field) = (stage, host, field);
    }

    public Stage Stage { get; private set; }

    /// <summary>The filter of the last frame, for those who study what it found.</summary>
    public FrameFilter? Filter => _running?.Filter;

    /// <summary>The level after the stage's last, at which frames pass untouched.</summary>
    public int BypassLevel => Stage.Levels.Count;

    /// <summary>The frames that were pushed and not yet taken.</summary>
    public int Waiting => _waiting.Count;

    /// <summary>The oldest frame has all the later ones that it needs.</summary>
    public bool IsDue => _levels.TryPeek(out int level) && (level == Untouched || Waiting > _running?.Delay);

    /// <summary>Filters a frame at once, with no later one, in a stage that gives one result. The caller disposes that.</summary>
    public Frame Process(Frame source, int level = 0)
    {
        Push(source, level);
        return Take().Single().Frame;
    }

    /// <summary>Filters a whole stream, looking ahead if the filter does. The caller disposes each result.</summary>
    public IEnumerable<Frame> Process(IEnumerable<Frame> frames, int level = 0)
    {
        return Batches().SelectMany(results => results, (_, result) => result.Frame);

        IEnumerable<List<StageResult>> Batches()
        {
            foreach (Frame frame in frames)
            {
                while (MustDrainFor(frame, level))
                    yield return Take();
                Push(frame, level);
                if (IsDue)
                    yield return Take();
            }

            while (Waiting > 0)
                yield return Take();
        }
    }

    /// <summary>Whether frames wait that this one does not follow from. They have to be taken before it is pushed.</summary>
    public bool MustDrainFor(Frame source, int level) =>
        Waiting > 0 && (source.Stamp.Discontinuity || level >= BypassLevel || _isOutdated || source.Stream != _running?.Setup.Input);

    /// <summary>Takes a lease on the next frame.</summary>
    public void Push(Frame source, int level)
    {
        if (source.Stamp.Discontinuity)
            Reset();
        Running? running = level >= BypassLevel ? null : RunningFor(source.Stream);
        _waiting.Add(running?.Finder is { } finder ? source.Lease(finder.Complete(source, hurried: level > 0)) : source.Lease());
        _levels.Enqueue(running is null ? Untouched : level);
        running?.Filter.Arrive(_waiting[^1], level);
    }

    /// <summary>The results for the oldest frame, whether it is due or not. The caller disposes them.</summary>
    public List<StageResult> Take()
    {
        using Frame source = _waiting[0];
        _waiting.RemoveAt(0);
        int level = _levels.Dequeue();
        if (level == Untouched || _running is null)
            return [new StageResult(source.Lease(), Areas.AllOf(source.Format), Phase: 0)];

        var results = new List<StageResult>(capacity: 1);
        try
        {
            _running.Results.Begin(source, _waiting.FirstOrDefault(), results);
            _running.Filter.Finish(source, _waiting, _running.Results, level);
            return results;
        }
        catch
        {
            results.ForEach(result => result.Frame.Dispose());
            throw;
        }
    }

    /// <summary>How many frames the stage holds back in this stream.</summary>
    public int DelayFor(StreamFormat stream) => RunningFor(stream).Delay;

    /// <summary>Forgets the history, and lets go of the frames that wait.</summary>
    public void Reset()
    {
        _running?.Filter.Reset();
        _running?.Finder?.Reset();
        _running?.Results.Reset();
        _waiting.ForEach(frame => frame.Dispose());
        _waiting.Clear();
        _levels.Clear();
    }

    /// <summary>
    /// Changes the settings, and tells whether the filter keeps its history. If not, it still finishes the frames that wait.
    /// </summary>
    public bool Retune(Stage settings)
    {
        settings.Definition.Validate(settings);
        bool sameFilter = settings with { Budget = Stage.Budget, From = Stage.From, To = Stage.To } == Stage;
        _isOutdated |= !sameFilter && !(settings.GetType() == Stage.GetType() && Adopts(settings));
        Stage = settings;
        return !_isOutdated;
    }

    /// <summary>Lets go of the filter. A later frame would get a new one.</summary>
    public void Dispose()
    {
        Reset();
        (_running?.Filter as IDisposable)?.Dispose();
        _running = null;
    }

    // A filter was made for what its stage declared, so it cannot follow a change of that. Its history may grow or shrink.
    private bool Adopts(Stage settings) => _running is { Setup: var setup }
        && SetupOf(settings, setup.Input).Description with { History = setup.Description.History } == setup.Description
        && _running.Filter.TryAdopt(settings);

    private StageSetup SetupOf(Stage stage, StreamFormat stream) => new(stage, new StageInput(stream, _host.MayLookAhead));

    private Running RunningFor(StreamFormat stream)
    {
        if (_running?.Setup.Input == stream && !_isOutdated)
            return _running;
        Dispose();
        StageSetup setup = SetupOf(Stage, stream);
        var context = new FilterContext(stream, setup.Description, _host) { Field = _field };
        FactKinds needs = setup.SplitsFields ? FactKinds.None : setup.Description.Needs;
        _running = new Running(
            setup,
            setup.SplitsFields ? new FieldFilter(Stage, context) : Stage.CreateFilter(context),
            needs == FactKinds.None
                ? null
                : FactFinder.For(stream.Frame, needs, _host.Workers, _host.VectorWidth, setup.Description.CoarseMotionWillDo),
            new FrameResults(setup, _host.Pool));
        _isOutdated = false;
        return _running;
    }

    private sealed record Running(StageSetup Setup, FrameFilter Filter, FactFinder? Finder, FrameResults Results)
    {
        public int Delay { get; } = Filter.DelayGiven(Setup.Description);
    }
}
