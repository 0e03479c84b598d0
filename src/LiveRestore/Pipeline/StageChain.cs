using LiveRestore.Filters;
using LiveRestore.Frames;

namespace LiveRestore.Pipeline;

/// <summary>Runs stages in order and times each. Its properties may be set from any thread, and take effect from the next frame.</summary>
public sealed class StageChain : IDisposable
{
    private readonly FilterHost _host;
    private readonly BudgetGovernor _governor;
    private readonly ThreadThrift _thrift = new();
    private readonly Lock _processing = new();
    private ChainLink[] _links = [];
    private Stage[] _linked = [];
    private Stage[] _wanted;
    private StreamFormat? _input;
    private bool _isDecided;
    private volatile bool _bypassed;
    private long _budgetTicks;
    private bool _isTimed;

    /// <summary>A chain for <see cref="RestoreOperators.Through"/> to run a stream through.</summary>
    /// <exception cref="InvalidStageException">A stage's settings are out of range.</exception>
    public StageChain(IEnumerable<Stage> stages, RestoreOptions options)
    {
        (_wanted, Options, Budget, Log) = (Validated(stages), options, options.Budget, options.Log ?? new LatencyLog());
        _governor = new BudgetGovernor(new MachineLoad(options.OthersShare ?? new ProcessorMeter().OthersShare), options.Notify);
        FramePool pool = options.Pool ?? new FramePool();
        _host = options.ReadImage is { } readImage
            ? new FilterHost(options.Threads) { Pool = pool, MayLookAhead = options.LookAhead, ReadImage = readImage }
            : new FilterHost(options.Threads) { Pool = pool, MayLookAhead = options.LookAhead };
        _host.Notify = options.Notify;
    }

    /// <summary>How it was asked to run.</summary>
    public RestoreOptions Options { get; }

    /// <summary>Every frame's times.</summary>
    public LatencyLog Log { get; }

    internal FramePool Pool => _host.Pool;

    /// <summary>
    /// Set it to add, remove, reorder or retune. Stages left alone keep their history; invalid ones throw and change nothing.
    /// </summary>
    public IReadOnlyList<Stage> Stages
    {
        get => Volatile.Read(ref _wanted);
        set => Volatile.Write(ref _wanted, Validated(value));
    }

    /// <summary>Whether frames pass untouched. A stage that changes the size or the rate still runs, at its cheapest level.</summary>
    public bool Bypassed
    {
        get => _bypassed;
        set => _bypassed = value;
    }

    /// <summary>The time that a frame may take; null keeps every stage at its own level.</summary>
    public TimeSpan? Budget
    {
        get => Interlocked.Read(ref _budgetTicks) is > 0 and var ticks ? TimeSpan.FromTicks(ticks) : null;
        set => Interlocked.Exchange(ref _budgetTicks, value is { } time ? Math.Max(1, time.Ticks) : 0);
    }

    private double NowMs => Log.Milliseconds(0, Log.Time.GetTimestamp());

    /// <summary>Most of the frame interval. The rest is for capture, the sinks and the odd slow frame.</summary>
    public static TimeSpan DefaultBudget(double frameRate) => TimeSpan.FromSeconds(0.8 / frameRate);

    internal static Stage[] Validated(IEnumerable<Stage> stages)
    {
        Stage[] all = [.. stages];
        Array.ForEach(all, stage => stage.Definition.Validate(stage));
        return all;
    }

    /// <summary>
    /// Has the stages' code compiled, by running tiny frames through them on another thread while a source is being opened.
    /// The task never fails: a stage may need its real input, and the real run reports whatever else is wrong.
    /// </summary>
    public static Task Rehearse(IEnumerable<Stage> stages, RestoreOptions options) => Task.Factory.StartNew(
        () =>
        {
            var tiny = new StreamFormat(FrameFormat.Yuv420(128, 96));
            using var chain = new StageChain(stages, options with { Threads = 1, Log = null, Pool = null, Notify = null });
            chain.WarmUp(tiny);
            FrameSource.Capture(_ => [WarmUpFrame.Create(tiny, chain.Pool)]).Through(chain)
                .DeliverTo(new Sink("rehearsal"), DeliveryPolicy.NewestWins, _ => { }).Wait();
        },
        TaskCreationOptions.LongRunning).ContinueWith(done => _ = done.Exception, TaskScheduler.Default);

    /// <summary>
    /// Runs made-up frames through the stages, which compiles their code and allocates their scratch, and leaves no history.
    /// With a budget it times every level. Unless it has been called, a chain with a budget does so while its first frame waits.
    /// </summary>
    /// <exception cref="LiveRestoreException">A stage cannot work on this format, or cannot read its file.</exception>
    public void WarmUp(StreamFormat input)
    {
        lock (_processing)
        {
            Reset();
            Relink(input, frame: null, []);
            double? budgetMs = Budget?.TotalMilliseconds;
            if (budgetMs is null)
                Array.ForEach(_links, link => link.Rehearse());
            else
                _governor.TimeLevels(_links);
            _governor.Replan(_links, budgetMs, NowMs);
            _isTimed = budgetMs is not null;
        }
    }

    /// <summary>Warms up for frames that tell nothing of their stream, as those of a <see cref="FramePool"/> do.</summary>
    /// <exception cref="LiveRestoreException">A stage cannot work on this format, or cannot read its file.</exception>
    public void WarmUp(FrameFormat format) => WarmUp(new StreamFormat(format));

    /// <summary>What the present stages make of an input, and what they need for that.</summary>
    /// <exception cref="LiveRestoreException">A stage cannot work on what it would be given.</exception>
    public ChainDescription Describe(StreamFormat input) => new(Stages, new StageInput(input, Options.LookAhead));

    /// <summary>Restores and logs one frame outside any stream, with no later one. The caller disposes its first result.</summary>
    /// <exception cref="LiveRestoreException">A stage drops the frame.</exception>
    public FramePair Process(Frame frame)
    {
        using FramePair captured = Capture(frame);
        List<FramePair> results = [.. Push(captured), .. Drain()];
        results.Skip(1).ToList().ForEach(further => further.Dispose());
        return results.FirstOrDefault() ?? throw new LiveRestoreException("The chain gave no result for this frame.");
    }

    internal FramePair Capture(Frame frame) =>
        Options.IsLogged?.Invoke(frame.Stamp) == false ? FramePair.Unrestored(frame) : Log.Capture(frame);

    /// <summary>
    /// Takes a frame that the log has captured, and returns those that are finished by it, for the caller to dispose:
    /// its own result, unless a stage looks ahead or changes the rate.
    /// </summary>
    internal List<FramePair> Push(FramePair captured)
    {
        lock (_processing)
        {
            if (!_isTimed && Budget is not null)
                WarmUp(captured.Before.Stream);
            (double nowMs, double? budgetMs, bool bypassed) = (NowMs, Budget?.TotalMilliseconds, Bypassed);
            List<FramePair> results = [];
            Relink(captured.Before.Stream, captured.Before, results);
            Array.ForEach(_links, link => link.LastTimeMs = 0);
            _governor.Govern(_links, budgetMs, nowMs);
            _isTimed = true;
            _host.Workers.WorkAloneFor(TimeSpan.FromMilliseconds(_thrift.AloneMs));
            RunStages([new FrameInFlight(captured, budgetMs)], drain: false, results);
            bool maySpare = Options.ChosenThreads is null && Array.TrueForAll(_links, link => link is { Level: 0, Stage.Budget: null });
            _thrift.Observe(_links.Sum(link => link.LastTimeMs), maySpare ? budgetMs : null);
            if (!bypassed)
                _governor.Observe(nowMs, captured.Stamp.Discontinuity);
            return results;
        }
    }

    /// <summary>Finishes the frames that wait for later ones, at the end of a stream. The caller disposes them.</summary>
    internal List<FramePair> Drain()
    {
        lock (_processing)
        {
            List<FramePair> results = [];
            RunStages([], drain: true, results);
            return results;
        }
    }

    /// <summary>Lets go of the frames that wait, and of every stage's history. A stage that is stuck is not waited for.</summary>
    public void Reset() => ForEachLink(link => link.Reset());

    /// <summary>Lets go of the frames that wait, disposes the filters, and ends the threads that they share.</summary>
    public void Dispose()
    {
        ForEachLink(link => link.Dispose());
        _host.Dispose();
    }

    private void ForEachLink(Action<ChainLink> action)
    {
        if (!_processing.TryEnter(HandOff.StopPatience))
            return;
        try
        {
            Array.ForEach(_links, action);
        }
        finally
        {
            _processing.Exit();
        }
    }

    // A stage that is still undecided has only the first real frame to go by, and keeps what it decided through later edits.
    private void Relink(StreamFormat input, Frame? frame, List<FramePair> results)
    {
        Stage[] wanted = Volatile.Read(ref _wanted);
        if (wanted == _linked && input == _input && (_isDecided || frame is null))
            return;
        // A frame leaves by the chain that it entered.
        RunStages([], drain: true, results);
        try
        {
            IReadOnlyList<Stage> stages = frame is null ? wanted : wanted
                .Select((stage, i) => input == _input && _isDecided && _linked.Take(i + 1).SequenceEqual(wanted.Take(i + 1))
                    ? _links[i].Stage
                    : stage)
                .DecidedFrom(Enumerable.Repeat(frame, 1).Select(only => only.Lease()));
            var description = new ChainDescription(stages, new StageInput(input, Options.LookAhead));
            ChainLink[] former = _links;
            _links = ChainLink.Relink(former, stages, stage => new ChainLink(stage, _host, Log.Time));
            (_linked, _input) = (wanted, input);
            _isDecided = frame is not null || !wanted.Any(stage => stage.IsUndecided);
            foreach (ChainLink removed in former.Except(_links))
                removed.Dispose();
            for (int i = 0; i < _links.Length; i++)
                _links[i].TakePlace(description, i);
        }
        catch
        {
            results.ForEach(pair => pair.Dispose());
            throw;
        }
    }

    private void RunStages(List<FrameInFlight> arriving, bool drain, List<FramePair> results)
    {
        (double nowMs, bool bypassed) = (NowMs, Bypassed);
        List<FrameInFlight> leaving = [];
        try
        {
            foreach (ChainLink link in _links)
            {
                foreach (FrameInFlight frame in arriving)
                    link.Process(frame, bypassed || !link.Stage.Covers(Options.TimeOrigin + frame.Picture.Stamp.MediaTime), nowMs, leaving);
                if (drain)
                    link.Drain(leaving);
                (arriving, leaving) = (leaving, arriving);
                leaving.Clear();
            }
        }
        catch
        {
            arriving.Concat(leaving).ToList().ForEach(frame => frame.Dispose());
            results.ForEach(pair => pair.Dispose());
            Array.ForEach(_links, link => link.Reset());
            throw;
        }

        results.AddRange(arriving.Select(frame => frame.Finish()));
    }
}
