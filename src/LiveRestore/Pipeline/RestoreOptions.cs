using System.Reactive.Concurrency;
using LiveRestore.Frames;

namespace LiveRestore.Pipeline;

/// <summary>How a chain of stages runs.</summary>
public sealed record RestoreOptions
{
    /// <summary>
    /// Threads that the stages share. The result does not depend on it. Unless it is set there is one for each processor, and a chain with
    /// a <see cref="Budget"/> wakes the others only when one thread would be too slow, which saves processor time and adds latency.
    /// </summary>
    public int Threads { get => ChosenThreads ?? Environment.ProcessorCount; init => ChosenThreads = value; }

    /// <summary>
    /// The time that the chain may take for a frame. Every level of every stage is timed before the first frame, and stages lower
    /// their quality to keep to it. Null keeps quality fixed.
    /// </summary>
    public TimeSpan? Budget { get; init; }

    /// <summary>How frames cross from the source to a thread of the chain's own. Null runs the chain on the source's thread.</summary>
    public DeliveryPolicy? Delivery { get; init; }

    /// <summary>
    /// Lets stages that can use later frames choose how many to wait for, as suits a file. Without it each result comes before the
    /// next frame is needed, unless a stage's own <c>lookahead</c> says otherwise.
    /// </summary>
    public bool LookAhead { get; init; }

    /// <summary>
    /// The time in the source from which the frames' times count, where only a part of it is read. <see cref="Filters.Stage.From"/>
    /// and <see cref="Filters.Stage.To"/> are times of the whole source.
    /// </summary>
    public TimeSpan TimeOrigin { get; init; }

    /// <summary>Reads a picture that a stage names, such as a guide or a kernel. The library decodes no image format itself.</summary>
    public Func<string, Frame>? ReadImage { get; init; }

    /// <summary>
    /// Receives a line for the user whenever a stage changes quality, or has something to say. It runs on the chain's thread, so it
    /// must be quick.
    /// </summary>
    public Action<string>? Notify { get; init; }

    /// <summary>Where every frame's times are entered; null gives the chain a log of its own.</summary>
    public LatencyLog? Log { get; init; }

    /// <summary>Leaves frames out of the log, such as those that only give the stages a history. Null enters every one.</summary>
    public Func<FrameStamp, bool>? IsLogged { get; init; }

    /// <summary>Where the results' memory comes from; null gives the chain a pool of its own.</summary>
    public FramePool? Pool { get; init; }

    /// <summary>Null if <see cref="Threads"/> was left to the chain.</summary>
    internal int? ChosenThreads { get; private init; }

    /// <summary>Stands in for <see cref="ProcessorMeter.OthersShare"/>.</summary>
    internal Func<double>? OthersShare { get; init; }

    /// <summary>Stands in for the chain's own thread.</summary>
    internal IScheduler? Scheduler { get; init; }
}
