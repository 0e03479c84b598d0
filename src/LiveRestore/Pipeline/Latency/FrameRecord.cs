using LiveRestore.Frames;

namespace LiveRestore.Pipeline;

/// <summary>
/// What became of one captured frame, or of each of its results where a stage changes the rate. It travels with the frame and is
/// closed by the last lease, so no path through the pipeline can lose it: a frame released before the chain saw it is a dropped frame.
/// </summary>
public sealed class FrameRecord
{
    private readonly LatencyLog _log;
    private readonly long _captured;
    private readonly Lock _gate = new();
    private volatile SinkTiming[] _sinks = [];
    private int _holders;
    private long _restored;

    internal FrameRecord(LatencyLog log, FrameStamp stamp, long captured, double capturedMs) =>
        (_log, Stamp, _captured, CapturedMs) = (log, stamp, captured, capturedMs);

    /// <summary>The frame's number and times.</summary>
    public FrameStamp Stamp { get; private set; }

    /// <summary>Since the capture of the log's first frame.</summary>
    public double CapturedMs { get; }

    /// <summary>False for a dropped frame, which has no times but its capture.</summary>
    public bool Processed { get; private set; }

    /// <summary>From capture until the chain took it, and then for later frames if a stage looks ahead.</summary>
    public double WaitMs { get; private set; }

    /// <summary>The time in all stages together.</summary>
    public double ChainMs { get; private set; }

    /// <summary>What that might be, if the chain has a budget.</summary>
    public double? BudgetMs { get; private set; }

    /// <summary>Whether the stages took longer.</summary>
    public bool OverBudget => ChainMs > BudgetMs;

    /// <summary>Each stage's part, in order.</summary>
    public IReadOnlyList<StageTiming> Stages { get; private set; } = [];

    /// <summary>How much of the chain it has been through.</summary>
    public Restoration Restoration => StageTiming.RestorationOf(Stages);

    /// <summary>The sinks that got it. One that was too slow may have skipped it.</summary>
    public IReadOnlyList<SinkTiming> Sinks => _sinks;

    /// <summary>From capture until the last sink that someone waits for had finished; without such a sink, until the chain had.</summary>
    public double LatencyMs { get; private set; }

    internal bool IsClosed { get; set; }

    /// <summary>Its place among the log's open records.</summary>
    internal LinkedListNode<FrameRecord>? Place { get; set; }

    internal FrameRecord Fork() => _log.Open(new FrameRecord(_log, Stamp, _captured, CapturedMs), after: this);

    internal void Withdraw() => _log.Withdraw(this);

    internal void Hold() => Interlocked.Increment(ref _holders);

    internal void Release()
    {
        if (Interlocked.Decrement(ref _holders) == 0)
            _log.Close(this);
    }

    internal void MarkProcessed(FrameStamp stamp, StageTiming[] stages, double? budgetMs)
    {
        Stamp = stamp;
        _restored = _log.Time.GetTimestamp();
        ChainMs = stages.Sum(stage => stage.TimeMs);
        WaitMs = Math.Max(0, _log.Milliseconds(_captured, _restored) - ChainMs);
        (Stages, BudgetMs, LatencyMs, Processed) = (stages, budgetMs, WaitMs + ChainMs, true);
    }

    /// <summary>Only a sink's first delivery counts: a window may draw a frame again.</summary>
    internal void MarkDelivered(Sink sink)
    {
        lock (_gate)
        {
            if (IsClosed || Array.Exists(_sinks, earlier => earlier.Sink == sink))
                return;
            double timeMs = _log.MillisecondsSince(_restored);
            _sinks = [.. _sinks, new SinkTiming(sink, timeMs)];
            if (!sink.InBackground)
                LatencyMs = WaitMs + ChainMs + timeMs;
        }
    }
}
