using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters;

/// <summary>What a filter is made for.</summary>
public sealed class FilterContext
{
    internal FilterContext(FrameFormat format, FilterHost host) => (Format, Host) = (format, host);

    /// <summary>The format of every frame that the filter will see.</summary>
    public FrameFormat Format { get; }

    /// <summary>
    /// Nobody waits for each result, so a <see cref="LookaheadFilter"/> whose settings leave that open may choose a delay.
    /// </summary>
    public bool MayLookAhead => Host.MayLookAhead;

    /// <summary>The parity of the rows that the filter sees, when it is given one field of interlaced video.</summary>
    internal int? Field { get; init; }

    internal FilterHost Host { get; }

    internal WorkerPool Workers => Host.Workers;

    internal VectorWidth VectorWidth => Host.VectorWidth;
}
