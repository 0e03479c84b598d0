using LiveRestore.Filters;

namespace LiveRestore.Pipeline;

/// <summary>Somewhere that restored frames go.</summary>
/// <param name="Name">Its name in reports.</param>
/// <param name="InBackground">Nobody waits for it, as with a live recorder, so it does not count towards end-to-end latency.</param>
public sealed record Sink(string Name, bool InBackground = false);

/// <summary>The time from the end of the chain until a sink had finished with a frame.</summary>
public readonly record struct SinkTiming(Sink Sink, double TimeMs);

/// <summary>How much of a chain a picture has been through.</summary>
public enum Restoration
{
    /// <summary>Every stage was bypassed, or there is none: the picture is the source's.</summary>
    None,

    /// <summary>Some stage was bypassed.</summary>
    Partial,

    /// <summary>Every stage ran, at whatever level.</summary>
    Full,
}

/// <summary>One stage's work on one frame.</summary>
public readonly record struct StageTiming
{
    internal StageTiming(string label, Stage stage, string level, double timeMs, double? shareMs) =>
        (Label, Stage, Level, TimeMs, ShareMs) = (label, stage, level, timeMs, shareMs);

    /// <summary>The stage's name, numbered from its second use in the chain: median, median#2.</summary>
    public string Label { get; }

    /// <summary>Its settings.</summary>
    public Stage Stage { get; }

    /// <summary>One of the stage's <see cref="Stage.Levels"/>, or "bypass".</summary>
    public string Level { get; }

    /// <summary>Whether it left the frame untouched.</summary>
    public bool IsBypassed => Level == ChainLink.BypassName;

    /// <summary>The time that it took.</summary>
    public double TimeMs { get; internal init; }

    /// <summary>Its part of the budget, if there is one.</summary>
    public double? ShareMs { get; internal init; }

    internal static Restoration RestorationOf(IReadOnlyList<StageTiming> stages) =>
        stages.All(stage => stage.IsBypassed) ? Restoration.None
        : stages.Any(stage => stage.IsBypassed) ? Restoration.Partial
        : Restoration.Full;
}
