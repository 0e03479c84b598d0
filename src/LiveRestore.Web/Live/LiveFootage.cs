using System.Reactive.Linq;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media.Live;
using LiveRestore.Pipeline;
using LiveRestore.Presets;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Hosting;

namespace LiveRestore.Web.Live;

/// <summary>A running session as the page sees it. The session stays its maker's to dispose.</summary>
/// <param name="session">Not yet started, so that the page's picture can be attached.</param>
/// <param name="spell">Gives the command line that starts the same source with a chain.</param>
internal class LiveFootage(LiveSession session, Func<IReadOnlyList<Stage>, string> spell)
    : Footage(new ChainEditor(() => session.Source.Format, session.Chain))
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    public LiveSession Session => session;

    public PictureFeed Pictures { get; } = new(session);

    /// <summary>The device that the page has had the picture sent to.</summary>
    protected virtual string? VirtualCameraInUse => null;

    protected override string Command(Edits edits) => spell(edits.Stages);

    protected override object DescribeSource(Edits edits, long notice, long frame)
    {
        LiveSnapshot now = session.Chain.Log.Snapshot();
        Recording? recording = session.Recorder.Current;
        return new
        {
            kind = "live",
            session.Source.Description,
            session.Source.IsConnected,
            problem = session.Completion.Exception is { } failure ? Refusals.Describe(failure) : null,
            session.Chain.Bypassed,
            now.Restoration,
            session.Folder,
            recordedSeconds = recording?.Length.TotalSeconds,
            chosenMicrophone = session.Recorder.Options.Microphone?.Name,
            openMicrophone = recording?.Microphone?.Description,
            virtualCamera = VirtualCameraInUse,
            timings = edits.Chain.Select((entry, i) => Describe(entry, now.Stages.ElementAtOrDefault(i))).OfType<object>(),
            figures = new { now.Fps, now.LatencyMs, now.ChainMs, now.BudgetMs, now.Frames.Dropped },
            notices = session.Notices.Since(notice).Select(told => new { told.Number, told.Text, told.IsWarning }),
            frames = session.Chain.Log.Recent()
                .Where(record => record.Processed && record.Stamp.Sequence > frame)
                .OrderBy(record => record.Stamp.Sequence)
                .Select(Describe),
        };
    }

    protected override Diagnosis Diagnose()
    {
        using var patience = new CancellationTokenSource(Patience);
        IList<Frame> sample = session.Frames.TakeUntil(patience.Token).Take(Diagnosis.FramesWanted)
            .Select(frames => frames.Before.Lease()).ToList().Wait();
        return Diagnosis.Of(sample, threads: 1)
            ?? throw new LiveRestoreException("No picture arrives to examine. Try again once the source is back.");
    }

    // The log lags an edit by a frame.
    private static object? Describe(ChainEntry entry, StageTiming timing) => timing.Stage?.Definition != entry.Stage.Definition
        ? null
        : new { entry.Id, timing.Label, timing.Level, timing.TimeMs, timing.ShareMs, isReduced = timing.Level != timing.Stage.Levels[0] };

    private static object Describe(FrameRecord record) => new
    {
        record.Stamp.Sequence,
        record.CapturedMs,
        record.LatencyMs,
        record.BudgetMs,
        stages = record.Stages.ToDictionary(stage => stage.Label, stage => stage.TimeMs),
    };
}
