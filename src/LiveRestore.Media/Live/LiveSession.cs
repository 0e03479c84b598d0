using System.Reactive.Disposables;
using System.Reactive.Linq;
using System.Reactive.Subjects;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Stills;
using LiveRestore.Media.Video;
using LiveRestore.Pipeline;

namespace LiveRestore.Media.Live;

/// <summary>One live run: a source, its chain, and the sinks that come and go. Safe on any thread.</summary>
public sealed class LiveSession : IDisposable
{
    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(2), StallPatience = TimeSpan.FromSeconds(2);

    private readonly bool _budgetFollowsRate;
    private readonly CancellationTokenSource _stop;
    private readonly CancellationTokenSource _ended = new();
    private readonly IConnectableObservable<FramePair> _frames;
    private readonly CompositeDisposable _subscriptions = [];
    private readonly TaskCompletionSource _completion = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly List<Task> _work = [];
    private readonly Lock _gate = new();
    private Frame? _latest;

    /// <summary>Warms the chain up. Nothing is captured until <see cref="Start"/>.</summary>
    /// <param name="source">It stays the caller's to dispose.</param>
    /// <param name="stages">The chain at first. What it leaves undecided is decided now, from a few frames.</param>
    /// <param name="options">
    /// Left out, the delivery lets the newest frame win, and the budget follows the source's rate. With a lossless delivery
    /// the source waits for the chain, and a budget left out is none.
    /// </param>
    /// <param name="stop">Does what <see cref="Stop"/> does.</param>
    /// <exception cref="LiveRestoreException">A stage is wrong, or cannot work on this source.</exception>
    public LiveSession(LiveSource source, IEnumerable<Stage> stages, RestoreOptions? options = null, CancellationToken stop = default)
    {
        options ??= new RestoreOptions();
        (Source, _budgetFollowsRate) = (source, options is { Budget: null, Delivery: not { IsLossless: true } });
        Chain = new StageChain(stages.DecidedFrom(source.SampleToDecideBy(stop)), options with
        {
            Budget = _budgetFollowsRate ? StageChain.DefaultBudget(source.FrameRate) : options.Budget,
            Delivery = options.Delivery ?? DeliveryPolicy.NewestWins,
            Notify = Notices.Tell + options.Notify,
            Pool = options.Pool ?? source.Pool,
            ReadImage = options.ReadImage ?? StillImage.Read,
        });
        Chain.Log.ClockOrigin = source.Clock.InWords();
        _stop = CancellationTokenSource.CreateLinkedTokenSource(stop);
        _frames = FrameSource.Capture(Capture, _stop.Token).Through(Chain).AtTheirTimes().Publish();
        Recorder = new Recorder(this);
        try
        {
            Chain.WarmUp(source.Stream);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Where the frames come from.</summary>
    public LiveSource Source { get; }

    /// <summary>Its stages, bypass and budget can be set while frames flow; its log has the statistics.</summary>
    public StageChain Chain { get; }

    /// <summary>What the present stages make of the source. Recordings and virtual cameras are opened for this.</summary>
    public StreamFormat Output => Chain.Describe(Source.Stream).Output;

    /// <summary>What the user should know: losses, changes of quality, files saved.</summary>
    public NoticeBoard Notices => Source.Notices;

    /// <summary>Starts and stops recordings.</summary>
    public Recorder Recorder { get; }

    /// <summary>Ends the run after so much of the source; null runs until it ends or is stopped.</summary>
    public TimeSpan? Duration { get; init; }

    /// <summary>Where snapshots, and recordings that were given no name, are saved.</summary>
    public string Folder { get; init; } = Environment.CurrentDirectory;

    /// <summary>
    /// Every restored frame from now on, borrowed, and mostly on the chain's thread: slow work belongs in <see cref="Attach"/>.
    /// It ends without an error, so that a sink finishes its work however the run ended.
    /// </summary>
    public IObservable<FramePair> Frames => _frames.OnErrorResumeNext(Observable.Empty<FramePair>()).TakeUntil(_ended.Token);

    /// <summary>Ends with the stream, and carries the failure of the source or of a stage.</summary>
    public Task Completion => _completion.Task;

    /// <summary>Cancelled once the run has been told to end.</summary>
    public CancellationToken Stopping => _stop.Token;

    /// <summary>Whether the run has ended or been told to.</summary>
    public bool IsEnding => Completion.IsCompleted || Stopping.IsCancellationRequested;

    /// <summary>Whether a recording or another sink has failed on the way. The user has been told.</summary>
    public bool HasFailedSink { get; private set; }

    /// <summary>Starts capture. Sinks that are to see the first frame are attached before.</summary>
    public void Start()
    {
        _subscriptions.Add(_frames.Subscribe(frames => KeepLatest(frames.After.Lease()), _completion.SetException, _completion.SetResult));
        _subscriptions.Add(_frames.Connect());
    }

    /// <summary>Ends capture. Frames on their way still arrive.</summary>
    public void Stop() => _stop.Cancel();

    /// <summary>Adds a sink with one slot and a thread of its own. If it fails, the user is told and the run goes on.</summary>
    public Task Attach(Sink sink, Action<FramePair> write, CancellationToken detach = default) =>
        Supervise(
            Frames.TakeUntil(detach).DeliverTo(sink, DeliveryPolicy.NewestWins, write, detach: CancellationToken.None),
            $"The {sink.Name} has stopped.");

    /// <summary>Offers the restored picture to other programs, until the run ends or <paramref name="detach"/> says so.</summary>
    /// <exception cref="LiveRestoreException">The device cannot be used. A later failure is told in the notices.</exception>
    public Task AttachVirtualCamera(string device, CancellationToken detach = default) =>
        Offer(device, camera => camera.ShowAsync(Frames.TakeUntil(detach)));

    /// <summary>
    /// Offers the restored picture until the run ends, and keeps the source closed unless a program reads it or a recording runs. In
    /// between, the virtual camera stays listed, and shows black.
    /// </summary>
    /// <exception cref="LiveRestoreException">The device cannot be used, or its readers cannot be seen.</exception>
    public Task AttachVirtualCameraOnDemand(string device)
    {
        VirtualCamera.CheckOnDemand(device);
        return Offer(device, async camera =>
        {
            using LoopbackReaders readers = camera.WatchReaders();
            using var ended = new CancellationTokenSource();
            var demand = new CameraDemand(Source, () => readers.Any() || Recorder.Current is not null, camera.ShowBlack);
            Task following = demand.RunAsync(ended.Token), showing = camera.ShowAsync(Frames);

            // With the virtual camera gone, nothing would turn the real one off.
            await Task.WhenAny(following, showing).ConfigureAwait(false);
            await ended.CancelAsync().ConfigureAwait(false);
            Stop();
            await Task.WhenAll(following, showing).ConfigureAwait(false);
        });
    }

    /// <summary>
    /// Saves a frame, or else the latest restored one, as a PNG. The user is told where, or why not (null).
    /// It takes its own lease before it returns, so the frame need only be borrowed.
    /// </summary>
    public async Task<string?> SaveSnapshotAsync(Frame? frame = null)
    {
        Frame? kept;
        lock (_gate)
            kept = (frame ?? _latest)?.Lease();
        string? saved = null;
        await Supervise(Task.Run(Save), "No snapshot was saved.").ConfigureAwait(false);
        return saved;

        void Save()
        {
            using Frame picture = kept ?? throw new LiveRestoreException("There is no picture yet.");
            byte[] png = StillImage.Encode(picture, ".png");
            string path = FreshFile.Create(FreshFile.NameForNow(Folder, ".png"));
            OutputFile.WriteAllBytes(path, png, overwrite: true);
            Notices.Tell($"Saved the snapshot {saved = path}.");
        }
    }

    /// <summary>Stops, and waits until every sink has its last frame and every file is finished.</summary>
    public void Finish()
    {
        Stop();
        // A driver may never return from a read, and the recording must be finished all the same.
        if (_subscriptions.Count > 0)
            Task.WaitAny([Completion], Chain.Options.Delivery!.IsLossless ? Timeout.InfiniteTimeSpan : StopPatience);
        _subscriptions.Dispose();
        _ended.Cancel();
        Task[] work;
        lock (_gate)
            work = [.. _work];
        Task.WhenAll(work).GetAwaiter().GetResult();
        KeepLatest(null);
    }

    /// <summary>Finishes, and lets go of the chain.</summary>
    public void Dispose()
    {
        Finish();
        Chain.Dispose();
    }

    /// <summary>Keeps the run from finishing before a sink of one's own has, and turns its failure into a warning.</summary>
    /// <param name="work">The sink's task. Only a <see cref="LiveRestoreException"/> is forgiven.</param>
    /// <param name="consequence">Begins the warning: "The preview has stopped."</param>
    public Task Supervise(Task work, string consequence)
    {
        Task watched = Watch();
        lock (_gate)
        {
            _work.RemoveAll(task => task.IsCompletedSuccessfully);
            _work.Add(watched);
        }

        return watched;

        async Task Watch()
        {
            try
            {
                await work.ConfigureAwait(false);
            }
            catch (LiveRestoreException failure)
            {
                HasFailedSink = true;
                Notices.Warn($"{consequence} {failure.Message}");
            }
        }
    }

    private Task Offer(string device, Func<VirtualCamera, Task> feed)
    {
        StreamFormat output = Output;
        var camera = new VirtualCamera(device, output.Frame, Source.FrameRateOf(output));
        Notices.Tell($"Virtual camera: {device}, {camera.Format.Width}x{camera.Format.Height}. Choose it in the other program now.");
        return Supervise(Feed(), "The virtual camera has stopped.");

        async Task Feed()
        {
            using (camera)
                await feed(camera).ConfigureAwait(false);
        }
    }

    private IEnumerable<Frame> Capture(CancellationToken stop)
    {
        StopByTheClock(slack: TimeSpan.FromSeconds(5));
        foreach (Frame frame in Source.Read(stop))
        {
            if (frame.Stamp.MediaTime >= Duration)
            {
                frame.Dispose();
                yield break;
            }

            // A pipe that is merely slow still gives all of the duration.
            if (Source.IsPipe)
                StopByTheClock(StallPatience + TimeSpan.FromSeconds(2 / Source.FrameRate) - frame.Stamp.MediaTime);
            else if (frame.Stamp.Sequence == 0)
                StopByTheClock(LiveTimeline.Tolerance);
            if (_budgetFollowsRate)
                Chain.Budget = StageChain.DefaultBudget(Source.FrameRate);
            Chain.Log.ClockOrigin = Source.Clock.InWords();
            yield return frame;
        }
    }

    // The duration must pass while a camera is unplugged or a pipe stalls, too. A file's is counted by its own times alone.
    private void StopByTheClock(TimeSpan slack)
    {
        if (Duration is { } duration && (Source.Clock != CaptureClock.Release || Source.IsPipe))
            _stop.CancelAfter(duration + slack);
    }

    private void KeepLatest(Frame? frame)
    {
        lock (_gate)
        {
            _latest?.Dispose();
            _latest = frame;
        }
    }
}
