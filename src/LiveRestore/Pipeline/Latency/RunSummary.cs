using LiveRestore.Filters;

namespace LiveRestore.Pipeline;

/// <summary>Captured is always processed plus dropped. Frames over budget are among the processed.</summary>
public readonly record struct FrameCounts(long Captured, long Processed, long Dropped, long OverBudget);

/// <summary>A distribution of milliseconds; all zero when nothing was measured.</summary>
public readonly record struct Percentiles(double P50, double P95, double P99, double Max, double Mean)
{
    /// <summary>Milliseconds as reports print them: to three figures, or to a hundredth.</summary>
    public static string Format(double milliseconds) => milliseconds switch
    {
        < 9.995 => FormattableString.Invariant($"{milliseconds:0.00}"),
        < 99.95 => FormattableString.Invariant($"{milliseconds:0.0}"),
        _ => FormattableString.Invariant($"{milliseconds:0}"),
    };
}

/// <summary>One sink over a run. Its time runs from the end of the chain.</summary>
public sealed record SinkSummary(Sink Sink, long Delivered, Percentiles TimeMs);

/// <summary>One stage over a run.</summary>
public sealed class StageSummary
{
    internal StageSummary(StageTiming last, Percentiles timeMs, IReadOnlyList<KeyValuePair<string, long>> levels) =>
        (Label, Stage, ShareMs, TimeMs, Levels) = (last.Label, last.Stage, last.ShareMs, timeMs, levels);

    /// <inheritdoc cref="StageTiming.Label"/>
    public string Label { get; }

    /// <summary>Its last settings.</summary>
    public Stage Stage { get; }

    /// <summary>Its last part of the budget, if there was one.</summary>
    public double? ShareMs { get; }

    /// <summary>Its time for a frame.</summary>
    public Percentiles TimeMs { get; }

    /// <summary>The frames at each level.</summary>
    public IReadOnlyList<KeyValuePair<string, long>> Levels { get; }

    /// <summary>The share of frames at each level, such as "best 92%, fast 8%".</summary>
    public string DescribeLevels()
    {
        double frames = Levels.Sum(level => level.Value);
        return Levels.Count == 1
            ? Levels[0].Key
            : string.Join(
                ", ", Levels.OrderByDescending(level => level.Value).Select(level => $"{level.Key} {Percent(level.Value / frames)}"));

        static string Percent(double part) => part < 0.01 ? "<1%" : part > 0.99 ? ">99%" : $"{part * 100:0}%";
    }
}

/// <summary>A whole run.</summary>
public sealed class RunSummary
{
    internal RunSummary(string clockOrigin) => ClockOrigin = clockOrigin;

    /// <inheritdoc cref="LatencyLog.ClockOrigin"/>
    public string ClockOrigin { get; }

    /// <summary>What became of the frames.</summary>
    public FrameCounts Frames { get; internal init; }

    /// <summary>From the first capture to the last delivery.</summary>
    public double DurationMs { get; internal init; }

    /// <summary>Frames processed a second.</summary>
    public double Fps => DurationMs > 0 ? Frames.Processed * 1000 / DurationMs : 0;

    /// <summary>The processor time that the whole program used meanwhile. Programs that it starts are not counted.</summary>
    public double ProcessorMs { get; internal init; }

    /// <summary>How many cores that kept busy, on average: 0.25 is a quarter of one.</summary>
    public double ProcessorCores => DurationMs > 0 ? ProcessorMs / DurationMs : 0;

    /// <summary>The chain's last budget, if it had one.</summary>
    public double? BudgetMs { get; internal init; }

    /// <inheritdoc cref="FrameRecord.LatencyMs"/>
    public Percentiles LatencyMs { get; internal init; }

    /// <inheritdoc cref="FrameRecord.WaitMs"/>
    public Percentiles WaitMs { get; internal init; }

    /// <inheritdoc cref="FrameRecord.ChainMs"/>
    public Percentiles ChainMs { get; internal init; }

    /// <summary>Every stage that has been in the chain.</summary>
    public IReadOnlyList<StageSummary> Stages { get; internal init; } = [];

    /// <summary>Every sink that has had a frame.</summary>
    public IReadOnlyList<SinkSummary> Sinks { get; internal init; } = [];
}
