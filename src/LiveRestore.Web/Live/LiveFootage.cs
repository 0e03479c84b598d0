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
/// <param name="commandLineFor">Gives the command line that starts the same source with a chain.</param>
/// <param name="journal">Is told of warnings, recordings and snapshots.</param>
/// <param name="edits">The session's chain as it was remembered, if it was.</param>
internal class LiveFootage(LiveSession session, Func<IReadOnlyList<Stage>, string> commandLineFor, Journal journal, Edits? edits = null)
    : Footage(CreateEditor(session, edits)), IDisposable
{
    private const string BypassLevel = "bypass";
    private const string NoPicture = "No picture arrives. Try again once the source is back.";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly SessionWatcher _watcher = new(session, journal);

    public LiveSession Session => session;

    public PictureFeed Pictures { get; } = new(session);

    public override StreamFormat Stream => session.Source.Stream;

    // A call or a recording may be using the picture, and a moment of it says little of its borders.
    protected override bool ReshapesUnasked => false;

    /// <summary>The device that the page has had the picture sent to.</summary>
    protected virtual string? VirtualCameraInUse => null;

    /// <summary>Starts a recording, or ends it and waits until its file is complete.</summary>
    public void Record(bool on)
    {
        _watcher.CatchUp();
        if (on)
            session.Recorder.TryStart();
        else
            session.Recorder.StopAsync().GetAwaiter().GetResult();
        _watcher.CatchUp();
    }

    public void SaveSnapshot()
    {
        if (session.SaveSnapshotAsync().GetAwaiter().GetResult() is { } path)
            journal.Add(path, CaptureState.Saved);
    }

    public override Frame OriginalAt(double time) =>
        NextSourceFrames(session, 1).FirstOrDefault() ?? throw new LiveRestoreException(NoPicture);

    public virtual void Dispose() => _watcher.Dispose();

    protected override string Command(Edits edits) => commandLineFor(edits.Stages);

    protected override bool IsBypassed(int index) =>
        session.Chain.Bypassed || session.Chain.Log.Snapshot().Stages.ElementAtOrDefault(index).Level == BypassLevel;

    protected override object DescribeSource(Edits edits, long notice, long frame)
    {
        LiveSnapshot now = session.Chain.Log.Snapshot();
        Recording? recording = session.Recorder.Current;
        bool isFlowing = session.Source.IsConnected && !session.Completion.IsCompleted;
        return new LiveState
        {
            Description = session.Source.Description,
            IsConnected = session.Source.IsConnected,
            Problem = session.Completion.Exception is { } failure ? Refusals.Describe(failure) : null,
            Bypassed = session.Chain.Bypassed,
            Restoration = now.Restoration,
            Folder = session.Folder,
            RecordedSeconds = recording?.Length.TotalSeconds,
            ChosenMicrophone = session.Recorder.Options.Microphone?.Name,
            OpenMicrophone = recording?.Microphone?.Description,
            VirtualCamera = VirtualCameraInUse,
            Timings = [.. edits.Chain.Select((entry, i) => Describe(entry, now.Stages.ElementAtOrDefault(i))).OfType<StageTimingState>()],
            Figures = isFlowing
                ? new LiveFigures(now.Fps, now.LatencyMs, now.ChainMs, now.BudgetMs, now.Frames.Dropped, now.ProcessorCores)
                : new LiveFigures(Fps: 0, LatencyMs: null, ChainMs: null, now.BudgetMs, now.Frames.Dropped, now.ProcessorCores),
            Notices = [.. _watcher.NewsSince(notice).Select(news => new NoticeState(news.Number, news.Text))],
            Frames = [.. session.Chain.Log.Recent()
                .Where(record => record.Processed && record.Stamp.Sequence > frame)
                .OrderBy(record => record.Stamp.Sequence)
                .Select(Describe)],
        };
    }

    protected override IReadOnlyList<OfferedFinding> Diagnose() => OfferedFinding.AllOf(
        Diagnosis.Of(NextSourceFrames(session, Diagnosis.FramesWanted), threads: 1) ?? throw new LiveRestoreException(NoPicture));

    // The log lags an edit by a frame.
    private static StageTimingState? Describe(ChainEntry entry, StageTiming timing) => timing.Stage?.Definition != entry.Stage.Definition
        ? null
        : new(entry.Id, timing.Label, timing.Level, timing.TimeMs, timing.ShareMs, IsReduced: timing.Level != timing.Stage.Levels[0]);

    private static FrameTimes Describe(FrameRecord record) => new(
        record.Stamp.Sequence,
        record.CapturedMs,
        record.LatencyMs,
        record.BudgetMs,
        record.Stages.ToDictionary(stage => stage.Label, stage => stage.TimeMs));

    private static ChainEditor CreateEditor(LiveSession session, Edits? edits) => new(() => session.Source.Stream, session.Chain, edits)
    {
        Decide = stages => stages.DecidedFrom(NextSourceFrames(session, Diagnosis.FramesWanted)),
    };

    /// <summary>For the caller to dispose. Each enumeration takes new ones. There are fewer if the source is lost.</summary>
    private static IEnumerable<Frame> NextSourceFrames(LiveSession session, int count)
    {
        using var patience = new CancellationTokenSource(Patience);

        // A stage that doubles the rate gives two results with the same source.
        IList<Frame> taken = session.Frames.TakeUntil(patience.Token).DistinctUntilChanged(frames => frames.Before.Stamp.Sequence)
            .Take(count).Select(frames => frames.Before.Lease()).ToList().Wait();
        foreach (Frame frame in taken)
            yield return frame;
    }
}
