using LiveRestore.Filters;
using LiveRestore.Frames;

namespace LiveRestore.Pipeline;

/// <summary>Somewhere that restored frames go.</summary>
/// <param name="Name">Its name in reports.</param>
/// <param name="InBackground">Nobody waits for it, as with a live recorder, so it does not count towards end-to-end latency.</param>
internal sealed record Sink(string Name, bool InBackground = false);

/// <summary>One stage's work on one frame. <paramref name="ShareMs"/> is its part of the budget, if there is one.</summary>
internal readonly record struct StageTiming(string Label, Stage Stage, string Level, double TimeMs, double? ShareMs);

/// <summary>The time from the end of the chain until a sink had finished with a frame.</summary>
internal readonly record struct SinkTiming(Sink Sink, double TimeMs);

/// <summary>
/// What became of one captured frame. It travels with the frame and is closed by the last lease, so no path through
/// the pipeline can lose it: a frame released before the chain saw it is a dropped frame.
/// </summary>
internal sealed class FrameRecord(LatencyLog log, FrameStamp stamp, long captured, double capturedMs)
{
    private readonly Lock _gate = new();
    private volatile SinkTiming[] _sinks = [];
    private int _holders;
    private long _restored;

    public FrameStamp Stamp => stamp;

    /// <summary>Since the capture of the log's first frame.</summary>
    public double CapturedMs => capturedMs;

    /// <summary>False for a dropped frame, which has no times but its capture.</summary>
    public bool Processed { get; private set; }

    /// <summary>From capture until the chain took it, and then for later frames if a stage looks ahead.</summary>
    public double WaitMs { get; private set; }

    public double ChainMs { get; private set; }

    public double? BudgetMs { get; private set; }

    public bool OverBudget => ChainMs > BudgetMs;

    public IReadOnlyList<StageTiming> Stages { get; private set; } = [];

    /// <summary>The sinks that got it. One that was too slow may have skipped it.</summary>
    public IReadOnlyList<SinkTiming> Sinks => _sinks;

    /// <summary>From capture until the last sink that someone waits for had finished; without such a sink, until the chain had.</summary>
    public double LatencyMs { get; private set; }

    public bool IsClosed { get; set; }

    public void Hold() => Interlocked.Increment(ref _holders);

    public void Release()
    {
        if (Interlocked.Decrement(ref _holders) == 0)
            log.Close(this);
    }

    public void MarkProcessed(StageTiming[] stages, double? budgetMs)
    {
        _restored = log.Time.GetTimestamp();
        ChainMs = stages.Sum(stage => stage.TimeMs);
        WaitMs = Math.Max(0, log.Milliseconds(captured, _restored) - ChainMs);
        (Stages, BudgetMs, LatencyMs, Processed) = (stages, budgetMs, WaitMs + ChainMs, true);
    }

    /// <summary>Only a sink's first delivery counts: a window may draw a frame again.</summary>
    public void MarkDelivered(Sink sink)
    {
        lock (_gate)
        {
            if (IsClosed || Array.Exists(_sinks, earlier => earlier.Sink == sink))
                return;
            double timeMs = log.MillisecondsSince(_restored);
            _sinks = [.. _sinks, new SinkTiming(sink, timeMs)];
            if (!sink.InBackground)
                LatencyMs = WaitMs + ChainMs + timeMs;
        }
    }
}
