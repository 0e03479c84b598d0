using System.Reactive.Disposables;
using System.Reactive.Linq;
using System.Reactive.Subjects;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Pipeline;

namespace LiveRestore.Media.Files.Segments;

/// <summary>
/// Restores a run of segments from one reading of the input. Each has a fresh chain, which starts on the frames before it and goes on
/// until the frames after it come out. So a segment's result depends on the input alone, and not on what else the run does.
/// </summary>
/// <param name="stages">The chain.</param>
/// <param name="options">How it runs.</param>
/// <param name="grid">The segments.</param>
/// <param name="origin">The time of the video's first frame.</param>
/// <param name="range">The first segment, and the one after the last.</param>
internal sealed class SegmentChains(
    IReadOnlyList<Stage> stages, RestoreOptions options, SegmentGrid grid, TimeSpan origin, (int From, int To) range)
{
    private readonly List<Chain> _running = [];
    private readonly Lock _gate = new();
    private int _next = range.From;
    private bool _isClosed;

    /// <summary>The first frame after the run. Null if the input ended before one.</summary>
    public FrameMark? Beyond { get; private set; }

    /// <summary>The run's own frames, once each and in order. It ends with the last of them. For one subscriber.</summary>
    public IObservable<FramePair> Restore(IObservable<Frame> frames) => Observable.Create<FramePair>(observer => new CompositeDisposable(
        frames.Subscribe(
            frame => Guard(() => Push(frame, observer), observer), observer.OnError, () => Guard(() => Drain(observer), observer)),
        Disposable.Create(Close)));

    private void Guard(Action work, IObserver<FramePair> observer)
    {
        Exception? failure = null;
        lock (_gate)
        {
            try
            {
                if (!_isClosed)
                    work();
            }
            catch (Exception thrown)
            {
                failure = thrown;
            }
        }

        if (failure is not null)
            observer.OnError(failure);
    }

    private void Push(Frame frame, IObserver<FramePair> observer)
    {
        TimeSpan time = frame.Stamp.MediaTime;
        if (grid.IndexOf(time) >= range.To)
            Beyond ??= FrameMark.Of(frame);

        // A frame's number seeds what is random, so it must not depend on where the reading began.
        long number = (long)Math.Round((time - origin).TotalSeconds * grid.FrameRate);
        for (_next = Math.Max(_next, grid.IndexOf(time)); _next < range.To && _next <= grid.LastToSee(time); _next++)
            _running.Add(new Chain(stages, options, grid, _next, number, observer));
        foreach (Chain chain in _running)
            chain.Push(frame);
        while (_running is [{ IsPastItsEnd: true } finished, ..])
        {
            _running.RemoveAt(0);
            finished.Dispose();
        }

        if (_running.Count == 0 && Beyond is not null)
            observer.OnCompleted();
    }

    private void Drain(IObserver<FramePair> observer)
    {
        foreach (Chain chain in _running.ToArray())
            chain.Drain();
        observer.OnCompleted();
    }

    private void Close()
    {
        lock (_gate)
        {
            _isClosed = true;
            _running.ForEach(chain => chain.Dispose());
        }
    }

    private sealed class Chain : IDisposable
    {
        private readonly Subject<Frame> _input = new();
        private readonly StageChain _stages;
        private readonly IDisposable _subscription;
        private long _number;

        public Chain(
            IReadOnlyList<Stage> stages, RestoreOptions options, SegmentGrid grid, int index, long number, IObserver<FramePair> output)
        {
            _stages = new StageChain(stages, options with { IsLogged = stamp => grid.IndexOf(stamp.MediaTime) == index });
            _number = number;
            _subscription = _input.Through(_stages).Subscribe(
                pair =>
                {
                    int segment = grid.IndexOf(pair.Stamp.MediaTime);
                    IsPastItsEnd |= segment > index;
                    if (segment == index)
                        output.OnNext(pair);
                },
                output.OnError);
        }

        public bool IsPastItsEnd { get; private set; }

        public void Push(Frame frame)
        {
            using Frame numbered = frame.Lease(frame.Stamp with { Sequence = _number++ });
            _input.OnNext(numbered);
        }

        public void Drain() => _input.OnCompleted();

        public void Dispose()
        {
            _subscription.Dispose();
            _stages.Dispose();
        }
    }
}
