using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>
/// Applies one stage to a stream, and spares its filter the changes of format, the discontinuities, the fields, alpha and
/// the keeping of frames that wait for later ones.
/// </summary>
internal sealed class StageRunner
{
    private readonly FilterHost _host;
    private readonly int? _field;
    private readonly List<Frame> _waiting = [];
    private readonly Queue<int> _levels = new();
    private (FrameFormat Format, FrameFilter Filter)? _current;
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

    /// <summary>The level after the stage's last, at which frames pass untouched.</summary>
    public int BypassLevel => Stage.Levels.Count;

    /// <summary>The frames that were pushed and not yet taken.</summary>
    public int Waiting => _waiting.Count;

    /// <summary>The oldest frame has all the later ones that it needs.</summary>
    public bool IsDue => _levels.TryPeek(out int level) && (level < 0 || Waiting > Delay);

    private int Delay => (_current?.Filter as LookaheadFilter)?.Delay ?? 0;

    /// <summary>Filters a frame at once, with no later one. The caller disposes the result.</summary>
    public Frame Process(Frame source, int level = 0)
    {
        Push(source, level);
        return Take();
    }

    /// <summary>Filters a whole stream, looking ahead if the filter does. The caller disposes each result.</summary>
    public IEnumerable<Frame> Process(IEnumerable<Frame> frames, int level = 0)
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

    /// <summary>Whether frames wait that this one does not follow from. They have to be taken before it is pushed.</summary>
    public bool MustDrainFor(Frame source, int level) =>
        Waiting > 0 && (source.Stamp.Discontinuity || level >= BypassLevel || _isOutdated || source.Format != _current?.Format);

    /// <summary>Takes a lease on the next frame.</summary>
    public void Push(Frame source, int level)
    {
        if (source.Stamp.Discontinuity)
            Reset();
        FrameFilter? filter = level >= BypassLevel ? null : FilterFor(source.Format);
        _waiting.Add(source.Lease());
        _levels.Enqueue(filter is null ? -1 : level);
        (filter as LookaheadFilter)?.Admit(_waiting[^1], level);
    }

    /// <summary>The result for the oldest frame, whether it is due or not. The caller disposes it.</summary>
    public Frame Take()
    {
        using Frame source = _waiting[0];
        _waiting.RemoveAt(0);
        int level = _levels.Dequeue();
        if (level < 0 || _current is not var (format, filter))
            return source.Lease();

        using Frame result = _host.Pool.Rent(format, source.Stamp);
        if (filter is LookaheadFilter delayed)
            delayed.Process(source, _waiting, result, level);
        else
            filter.Process(source, result, level);
        if (format.HasAlpha)
            source[format.ColorPlaneCount].CopyTo(result[format.ColorPlaneCount]);
        return result.Lease();
    }

    /// <summary>How many frames the stage holds back at this format.</summary>
    public int DelayFor(FrameFormat format) => (FilterFor(format) as LookaheadFilter)?.Delay ?? 0;

    /// <summary>Forgets the history, and lets go of the frames that wait.</summary>
    public void Reset()
    {
        _current?.Filter.Reset();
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
        bool sameFilter = settings with { Budget = Stage.Budget } == Stage;
        _isOutdated |= !sameFilter && !(settings.GetType() == Stage.GetType() && _current?.Filter.TryAdopt(settings) == true);
        Stage = settings;
        return !_isOutdated;
    }

    private FrameFilter FilterFor(FrameFormat format)
    {
        if (_current is not { } current || current.Format != format || _isOutdated)
        {
            Reset();
            bool interlaced = format.FieldOrder != FieldOrder.Progressive && format.PlaneHeight(format.ColorPlaneCount - 1) > 1;
            var context = new FilterContext(format, _host) { Field = _field };
            _current = current = (format, interlaced ? new FieldFilter(Stage, context) : Stage.CreateFilter(context));
            _isOutdated = false;
        }

        return current.Filter;
    }
}
