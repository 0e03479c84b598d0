using LiveRestore.Filters;
using LiveRestore.Media.Live;
using LiveRestore.Pipeline;
using LiveRestore.Presets;

namespace LiveRestore.Cli.Page;

/// <summary>What the page shows, as documents to be written as JSON.</summary>
internal sealed class PageState(LiveSession session, ChainEditor editor, EquivalentCommand command)
{
    // Tells a page that was left open that the program has been started again.
    private readonly Guid _run = Guid.NewGuid();

    public static object Catalogue() => new
    {
        groups = StageCatalog.BuiltIn.ByPurpose()
            .Select(group => new { heading = group.Key, stages = group.Select(stage => stage.ToJson()) }),
        presets = Preset.Named.Select(preset => new { preset.Name, preset.Summary })
            .Prepend(new { Name = Preset.AutomaticName, Summary = "Examine the picture, and mend what is wrong with it" }),
    };

    /// <summary>The present, with the notices and the frames that follow the last ones that the page has.</summary>
    public object Since(long notice, long frame)
    {
        IReadOnlyList<ChainEntry> entries = editor.Entries;
        Stage[] stages = [.. entries.Select(entry => entry.Stage)];
        LiveSnapshot now = session.Chain.Log.Snapshot();
        return new
        {
            run = _run,
            source = new { session.Source.Description, session.Source.IsConnected },
            chain = entries.Select((entry, i) => Describe(entry, now.Stages.ElementAtOrDefault(i))),
            preset = Preset.Named.FirstOrDefault(preset => preset.Stages.SequenceEqual(stages))?.Name,
            hint = ChainOrder.Hint(stages),
            command = command.With(stages),
            session.Chain.Bypassed,
            recordedSeconds = session.Recorder.Current?.Length.TotalSeconds,
            figures = new { now.Fps, now.LatencyMs, now.ChainMs, now.BudgetMs, now.Frames.Dropped },
            notices = session.Notices.Since(notice).Select(told => new { told.Number, told.Text, told.IsWarning }),
            frames = session.Chain.Log.Recent()
                .Where(record => record.Processed && record.Stamp.Sequence > frame)
                .OrderBy(record => record.Stamp.Sequence)
                .Select(Describe),
        };
    }

    private static object Describe(ChainEntry entry, StageTiming timing) => new
    {
        entry.Id,
        entry.Stage.Definition.Name,
        values = entry.Stage.ChangedValues(),

        // The log lags an edit by a frame.
        timing = timing.Stage?.Definition != entry.Stage.Definition
            ? null
            : new { timing.Label, timing.Level, timing.TimeMs, timing.ShareMs, isReduced = timing.Level != timing.Stage.Levels[0] },
    };

    private static object Describe(FrameRecord record) => new
    {
        record.Stamp.Sequence,
        record.CapturedMs,
        record.LatencyMs,
        record.BudgetMs,
        stages = record.Stages.ToDictionary(stage => stage.Label, stage => stage.TimeMs),
    };
}
