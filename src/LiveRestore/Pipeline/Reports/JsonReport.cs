namespace LiveRestore.Pipeline;

/// <summary>The summary of a run, for programs. Every field is spelled out here, since each is kept for ever.</summary>
internal sealed class JsonReport(string source) : TimingReport
{
    private protected override void Write(TextWriter file, RunSummary run) => file.WriteJson(new
    {
        version = 1,
        source,
        latencyStartsFrom = run.ClockOrigin,
        durationMs = run.DurationMs,
        fps = run.Fps,
        processorMs = run.ProcessorMs,
        processorCores = run.ProcessorCores,
        budgetMs = run.BudgetMs,
        frames = new
        {
            captured = run.Frames.Captured,
            processed = run.Frames.Processed,
            dropped = run.Frames.Dropped,
            overBudget = run.Frames.OverBudget,
        },
        latencyMs = run.LatencyMs,
        waitMs = run.WaitMs,
        chainMs = run.ChainMs,
        stages = run.Stages.Select(stage => new
        {
            name = stage.Stage.Definition.Name,
            label = stage.Label,
            settings = stage.Stage.ToString(),
            budgetMs = stage.ShareMs,
            timeMs = stage.TimeMs,
            levels = stage.Levels.ToDictionary(),
        }),
        sinks = run.Sinks.Select(sink => new
        {
            name = sink.Sink.Name,
            background = sink.Sink.InBackground,
            delivered = sink.Delivered,
            timeMs = sink.TimeMs,
        }),
    });
}
