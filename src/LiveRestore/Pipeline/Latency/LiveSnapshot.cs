namespace LiveRestore.Pipeline;

/// <summary>The last second or so of a run, for an overlay.</summary>
public sealed class LiveSnapshot
{
    private const double WindowMs = 1000;

    private LiveSnapshot(FrameCounts frames) => Frames = frames;

    /// <summary>Counts since the start of the run.</summary>
    public FrameCounts Frames { get; }

    /// <summary>Frames restored a second; zero once the source has stalled.</summary>
    public double Fps { get; private init; }

    /// <summary>The median, end to end.</summary>
    public double LatencyMs { get; private init; }

    /// <summary>The longest, end to end.</summary>
    public double WorstLatencyMs { get; private init; }

    /// <summary>The mean time in all stages together.</summary>
    public double ChainMs => Stages.Sum(stage => stage.TimeMs);

    /// <summary>What that may be.</summary>
    public double? BudgetMs { get; private init; }

    /// <summary>How many cores the whole program keeps busy: 0.25 is a quarter of one. Programs that it starts are not counted.</summary>
    public double ProcessorCores { get; private init; }

    /// <summary>Each stage's present level and share, with its mean time at that level.</summary>
    public IReadOnlyList<StageTiming> Stages { get; private init; } = [];

    /// <summary>How much of the chain the newest frame has been through.</summary>
    public Restoration Restoration => StageTiming.RestorationOf(Stages);

    internal static LiveSnapshot Of(IEnumerable<FrameRecord> recent, FrameCounts frames, double nowMs, double processorCores)
    {
        FrameRecord[] processed = [.. recent.Where(record => record.Processed)];
        if (processed.MaxBy(record => record.CapturedMs) is not { } newest)
            return new LiveSnapshot(frames);

        // The window reaches back to the last frame before it, so that a source slower than the window still has a rate.
        double edgeMs = newest.CapturedMs - WindowMs;
        double fromMs = processed.Where(record => record.CapturedMs <= edgeMs).Max(record => (double?)record.CapturedMs)
            ?? processed.Min(record => record.CapturedMs);
        FrameRecord[] window = [.. processed.Where(record => record.CapturedMs >= fromMs).OrderBy(record => record.LatencyMs)];
        double spanMs = newest.CapturedMs - fromMs;
        bool stalled = nowMs - newest.CapturedMs - newest.LatencyMs > 2 * Math.Max(WindowMs, spanMs);
        return new LiveSnapshot(frames)
        {
            Fps = spanMs > 0 && !stalled ? (window.Length - 1) * 1000 / spanMs : 0,
            LatencyMs = window[window.Length / 2].LatencyMs,
            WorstLatencyMs = window[^1].LatencyMs,
            ProcessorCores = processorCores,
            BudgetMs = newest.BudgetMs,
            Stages = [.. newest.Stages.Select(stage => stage with { TimeMs = MeanTime(stage, window) })],
        };
    }

    private static double MeanTime(StageTiming stage, FrameRecord[] window) => window
        .SelectMany(record => record.Stages)
        .Where(other => other.Label == stage.Label && other.Level == stage.Level)
        .Average(other => other.TimeMs);
}
