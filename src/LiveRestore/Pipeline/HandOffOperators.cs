using System.Reactive.Concurrency;
using System.Reactive.Linq;
using LiveRestore.Frames;

namespace LiveRestore.Pipeline;

/// <summary>Moves frames to another thread. Use these in place of ObserveOn, Buffer, Sample and Replay, which take no lease.</summary>
public static class HandOffOperators
{
    /// <summary>Continues the stream on a thread of its own.</summary>
    public static IObservable<Frame> HandOff(this IObservable<Frame> frames, DeliveryPolicy policy) => frames.HandOff(policy, null);

    /// <summary>Continues the stream on a thread of its own.</summary>
    public static IObservable<FramePair> HandOff(this IObservable<FramePair> frames, DeliveryPolicy policy) => frames.HandOff(policy, null);

    /// <summary>Continues the stream on <paramref name="scheduler"/>, or without one on a thread of its own.</summary>
    public static IObservable<Frame> HandOff(this IObservable<Frame> frames, DeliveryPolicy policy, IScheduler? scheduler) =>
        frames.Borrow(frame => FramePair.Unrestored(frame)).HandOff(policy, scheduler).Select(pair => pair.After);

    /// <summary>Continues the stream on <paramref name="scheduler"/>, or without one on a thread of its own.</summary>
    public static IObservable<FramePair> HandOff(this IObservable<FramePair> frames, DeliveryPolicy policy, IScheduler? scheduler) =>
        Observable.Create<FramePair>(observer => Pipeline.HandOff.Start(frames, "hand-off", policy, scheduler, pair =>
        {
            observer.OnNext(pair);
            return null;
        }, observer.Finish));

    /// <summary>
    /// Subscribes a sink on <paramref name="scheduler"/>, or without one on a thread of its own, and logs when it finished with each
    /// frame. The task ends with the stream, with what <paramref name="write"/> throws, or cancelled by <paramref name="detach"/>;
    /// by then the sink holds no frame.
    /// </summary>
    public static Task DeliverTo(
        this IObservable<FramePair> frames, Sink sink, DeliveryPolicy policy, Action<FramePair> write,
        IScheduler? scheduler = null, CancellationToken detach = default)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        IDisposable subscription = Pipeline.HandOff.Start(frames, sink.Name, policy, scheduler, Write, Finish);
        CancellationTokenRegistration registration = detach.Register(() =>
        {
            subscription.Dispose();
            done.TrySetCanceled(detach);
        });
        done.Task.ContinueWith(_ => registration.Unregister(), TaskScheduler.Default);
        return done.Task;

        Exception? Write(FramePair pair)
        {
            try
            {
                write(pair);
                pair.MarkDelivered(sink);
                return null;
            }
            catch (Exception failure)
            {
                return failure;
            }
        }

        void Finish(Exception? failure) => _ = failure is null ? done.TrySetResult() : done.TrySetException(failure);
    }
}
