using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters;

/// <summary>What a filter is made for, and what its chain lends it.</summary>
public sealed class FilterContext
{
    internal FilterContext(StreamFormat stream, StageDescription description, FilterHost host) =>
        (Stream, Description, Host) = (stream, description, host);

    /// <summary>For a kernel that is used outside a stage.</summary>
    internal FilterContext(FrameFormat format, FilterHost host) : this(new StreamFormat(format), new(new StreamFormat(format)), host)
    {
    }

    /// <summary>The stream of every frame that the filter will see.</summary>
    public StreamFormat Stream { get; }

    /// <summary>The format of every frame that the filter will see.</summary>
    public FrameFormat Format => Stream.Frame;

    /// <summary>What the stage declared for that stream.</summary>
    public StageDescription Description { get; }

    /// <summary>
    /// Nobody waits for each result, so a <see cref="LookaheadFilter"/> whose settings leave that open may choose a delay.
    /// </summary>
    public bool MayLookAhead => Host.MayLookAhead;

    /// <summary>The chain's threads. They stay the chain's to dispose.</summary>
    public WorkerPool Workers => Host.Workers;

    /// <summary>The chain's frames, for a filter that needs some of its own.</summary>
    public FramePool Pool => Host.Pool;

    /// <summary>The parity of the rows that the filter sees, when it is given one field of interlaced video.</summary>
    internal int? Field { get; init; }

    internal FilterHost Host { get; }

    internal VectorWidth VectorWidth => Host.VectorWidth;
}
