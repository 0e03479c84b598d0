using System.Reactive.Linq;
using LiveRestore.Filters;
using LiveRestore.Frames;

namespace LiveRestore.Pipeline;

/// <summary>Runs a stream of frames through stages. Frames are borrowed during <c>OnNext</c>, on the way in and on the way out.</summary>
public static class RestoreOperators
{
    /// <summary>Applies the stages in order, on the source's thread and at full quality.</summary>
    /// <exception cref="InvalidStageException">A stage's settings are out of range.</exception>
    public static IObservable<Frame> Restore(this IObservable<Frame> frames, params IEnumerable<Stage> stages) =>
        frames.Restore(new RestoreOptions(), stages);

    /// <summary>Applies the stages in order. Each subscriber has its own filters and history.</summary>
    /// <exception cref="InvalidStageException">A stage's settings are out of range.</exception>
    public static IObservable<Frame> Restore(this IObservable<Frame> frames, RestoreOptions options, params IEnumerable<Stage> stages) =>
        frames.RestorePairs(options, stages).Select(pair => pair.After);

    /// <summary>Applies the stages in order, and passes on each result together with the frame that it was made from.</summary>
    /// <exception cref="InvalidStageException">A stage's settings are out of range.</exception>
    public static IObservable<FramePair> RestorePairs(
        this IObservable<Frame> frames, RestoreOptions options, params IEnumerable<Stage> stages)
    {
        Stage[] validated = StageChain.Validated(stages);
        return Observable.Using(() => new StageChain(validated, options), chain => frames.Through(chain));
    }

    /// <summary>
    /// Enters each frame in the chain's log, hands it over as the chain's options say, and restores it.
    /// For one subscriber at a time: use <c>Publish</c> to feed several sinks.
    /// </summary>
    public static IObservable<FramePair> Through(this IObservable<Frame> frames, StageChain chain) =>
        Observable.Create<FramePair>(observer =>
        {
            IObservable<FramePair> captured = frames.Borrow(chain.Capture);
            return chain.Options.Delivery is { } policy
                ? HandOff.Start(captured, "chain", policy, chain.Options.Scheduler, Push, End)
                : captured.Subscribe(
                    pair =>
                    {
                        if (Push(pair) is { } failure)
                            observer.OnError(failure);
                    },
                    End,
                    () => End(null));

            Exception? Push(FramePair pair) => Forward(chain.Push, pair, observer);

            // The frames before a failure of the source are good, and come out first.
            void End(Exception? failure)
            {
                Exception? draining = Forward(static chain => chain.Drain(), chain, observer);
                chain.Reset();
                observer.Finish(failure ?? draining);
            }
        }).Finally(chain.Reset);

    /// <summary>Like Select, but disposes each result once the observer has seen it.</summary>
    internal static IObservable<FramePair> Borrow<T>(this IObservable<T> source, Func<T, FramePair> create) =>
        Observable.Create<FramePair>(observer => source.Subscribe(
            item =>
            {
                if (Forward(item => [create(item)], item, observer) is { } failure)
                    observer.OnError(failure);
            },
            observer.OnError,
            observer.OnCompleted));

    internal static void Finish(this IObserver<FramePair> observer, Exception? failure)
    {
        if (failure is null)
            observer.OnCompleted();
        else
            observer.OnError(failure);
    }

    private static Exception? Forward<T>(Func<T, List<FramePair>> create, T item, IObserver<FramePair> observer)
    {
        List<FramePair> results;
        try
        {
            results = create(item);
        }
        catch (Exception failure)
        {
            return failure;
        }

        try
        {
            foreach (FramePair result in results)
            {
                observer.OnNext(result);
                result.Dispose();
            }
        }
        finally
        {
            results.ForEach(result => result.Dispose());
        }

        return null;
    }
}
