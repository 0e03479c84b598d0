using System.Reactive.Concurrency;
using System.Reactive.Disposables;
using System.Reactive.Linq;

namespace LiveRestore.Pipeline;

/// <summary>Spaces the results of a live chain that changes the rate. A chain gives all the results of a frame at once.</summary>
public static class ResultPacing
{
    /// <summary>
    /// Holds each result back by as much as its time is later than its source's, so that a screen or a virtual camera shows every one.
    /// Other results pass at once, on the chain's thread. None is lost or overtaken.
    /// </summary>
    /// <param name="results">Of a chain.</param>
    /// <param name="scheduler">Releases what was held; null is a timer.</param>
    public static IObservable<FramePair> AtTheirTimes(this IObservable<FramePair> results, IScheduler? scheduler = null) =>
        Observable.Create<FramePair>(observer =>
        {
            var pacer = new Pacer(observer, scheduler ?? Scheduler.Default);
            return new CompositeDisposable(results.Subscribe(pacer), pacer);
        });

    private sealed class Pacer(IObserver<FramePair> observer, IScheduler scheduler) : IObserver<FramePair>, IDisposable
    {
        private readonly Queue<FramePair> _held = new();
        private readonly Lock _gate = new();

        public void OnNext(FramePair value)
        {
            TimeSpan delay = value.Stamp.MediaTime - value.Before.Stamp.MediaTime;
            lock (_gate)
            {
                if (delay > TimeSpan.Zero)
                {
                    FramePair held = value.Lease();
                    _held.Enqueue(held);
                    scheduler.Schedule(delay, () => ReleaseThrough(held));
                    return;
                }

                ReleaseThrough(null);
                observer.OnNext(value);
            }
        }

        public void OnError(Exception error) => End(error);

        public void OnCompleted() => End(null);

        public void Dispose()
        {
            // A sink that is stuck keeps the lock, and must not hang whoever unsubscribes.
            if (!_gate.TryEnter(HandOff.StopPatience))
                return;
            while (_held.TryDequeue(out FramePair? held))
                held.Dispose();
            _gate.Exit();
        }

        private void End(Exception? failure)
        {
            lock (_gate)
            {
                ReleaseThrough(null);
                observer.Finish(failure);
            }
        }

        // Null releases all.
        private void ReleaseThrough(FramePair? last)
        {
            lock (_gate)
            {
                while ((last is null || _held.Contains(last)) && _held.TryDequeue(out FramePair? held))
                {
                    using (held)
                        observer.OnNext(held);
                }
            }
        }
    }
}
