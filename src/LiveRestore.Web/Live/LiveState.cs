using LiveRestore.Pipeline;

namespace LiveRestore.Web.Live;

/// <summary>What the page shows of a live source.</summary>
internal sealed record LiveState
{
    public string Kind { get; } = "live";

    public required string Description { get; init; }

    public required bool IsConnected { get; init; }

    /// <summary>Why the run has ended, if it has failed.</summary>
    public required string? Problem { get; init; }

    public required bool Bypassed { get; init; }

    public required Restoration Restoration { get; init; }

    /// <summary>Where recordings and snapshots go.</summary>
    public required string Folder { get; init; }

    /// <summary>Null while nothing is being recorded.</summary>
    public required double? RecordedSeconds { get; init; }

    public required string? ChosenMicrophone { get; init; }

    public required string? OpenMicrophone { get; init; }

    public required string? VirtualCamera { get; init; }

    public required IReadOnlyList<StageTimingState> Timings { get; init; }

    public required LiveFigures Figures { get; init; }

    public required IReadOnlyList<NoticeState> Notices { get; init; }

    public required IReadOnlyList<FrameTimes> Frames { get; init; }
}

internal sealed record StageTimingState(int Id, string Label, string Level, double TimeMs, double? ShareMs, bool IsReduced);

/// <summary>The times are null while no frames arrive.</summary>
internal sealed record LiveFigures(double Fps, double? LatencyMs, double? ChainMs, double? BudgetMs, long Dropped, double ProcessorCores);

internal sealed record NoticeState(long Number, string Text);

internal sealed record FrameTimes(
    long Sequence, double CapturedMs, double? LatencyMs, double? BudgetMs, IReadOnlyDictionary<string, double> Stages);
