using System.Reactive.Disposables;
using System.Reactive.Linq;
using LiveRestore.Frames;
using LiveRestore.Pipeline;

namespace LiveRestore.Media.Files.Segments;

/// <summary>
/// Restores a run of segments from one reading of the input, one after another and each as a range of its own. The frames about a seam,
/// which the segments on both sides need, wait on the disk, so a job takes the memory of one chain however short its segments are.
/// </summary>
/// <param name="chain">Restores each segment in turn.</param>
/// <param name="frames">The input, from a little before the run.</param>
/// <param name="run">The segments.</param>
/// <param name="stop">Once it is cancelled, no further segment is begun.</param>
internal sealed class SegmentChain(StageChain chain, FrameSupply frames, SegmentRun run, CancellationToken stop) : IDisposable
{
    private readonly Lock _gate = new();
    private readonly TimeSpan _warmUp = chain.Describe(frames.Reader.Stream).WarmUp;
    private RangeRestorer? _range;
    private int _index;
    private int? _following;
    private bool _hasBegun, _isClosed;

    /// <summary>The first frame after the run. Null if the input ended before one.</summary>
    public FrameMark? Beyond { get; private set; }

    // A frame before this time is of no use to any later segment.
    private TimeSpan SpoolingStart =>
        _index + 1 < run.To && run.Spool is not null ? run.Grid.StartOf(_index + 1) - _warmUp : TimeSpan.MaxValue;

    /// <summary>The run's own results, once each and in order. It ends with the last of them. For one subscriber.</summary>
    public IObservable<FramePair> Restore(IObservable<Frame> input) => Observable.Create<FramePair>(observer => new CompositeDisposable(
        input.Subscribe(frame => Guard(frame, observer), observer.OnError, () => Guard(null, observer)), this));

    public void Dispose()
    {
        lock (_gate)
        {
            _isClosed = true;
            _range?.Dispose();
        }
    }

    private static void Emit(IReadOnlyList<FramePair> results, IObserver<FramePair> observer)
    {
        using var unsent = new CompositeDisposable(results);
        foreach (FramePair result in results)
        {
            observer.OnNext(result);
            result.Dispose();
        }
    }

    private void Guard(Frame? frame, IObserver<FramePair> observer)
    {
        Exception? failure = null;
        lock (_gate)
        {
            try
            {
                if (!_isClosed)
                    Take(frame, observer);
            }
            catch (Exception thrown)
            {
                failure = thrown;
            }
        }

        if (failure is not null)
            observer.OnError(failure);
    }

    // Null is the end of the input.
    private void Take(Frame? frame, IObserver<FramePair> observer)
    {
        RangeRestorer range = _range ?? Begin(run.From);
        if (frame is not null)
        {
            if (run.Grid.IndexOf(frame.Stamp.MediaTime) >= run.To)
                Beyond ??= FrameMark.Of(frame);
            if (frame.Stamp.MediaTime >= SpoolingStart)
                run.Spool?.Add(frame);
            Feed(range, frame, observer);
        }

        while (!_isClosed && (range.IsComplete || frame is null))
        {
            Emit(range.Finish(), observer);
            if (_following is not { } next || next >= run.To || stop.IsCancellationRequested)
            {
                observer.OnCompleted();
                return;
            }

            range = Begin(next);
            foreach (Frame kept in run.Spool?.Replay(range.WarmUpStart).TakeWhile(_ => !range.IsComplete && !_isClosed) ?? [])
                Feed(range, kept, observer);
            run.Spool?.ForgetBefore(SpoolingStart);
        }
    }

    private RangeRestorer Begin(int index)
    {
        (_index, _following, _hasBegun) = (index, null, false);
        return _range = new RangeRestorer(chain, frames.Reader.Stream, run.Grid.StartOf(index), run.Grid.StartOf(index + 1))
        {
            Origin = frames.Origin,
        };
    }

    private void Feed(RangeRestorer range, Frame frame, IObserver<FramePair> observer)
    {
        int index = run.Grid.IndexOf(frame.Stamp.MediaTime);
        if (index > _index)
            _following ??= index;
        if (index == _index && !_hasBegun)
            run.Begins?.Invoke(FrameMark.Of(frame));
        _hasBegun |= index == _index;
        Emit(range.Push(frame), observer);
    }
}
