using LiveRestore.Frames;

namespace LiveRestore.Pipeline;

/// <summary>
/// A frame before and after the chain. Like a <see cref="Frame"/>, it is borrowed during <c>OnNext</c> and leased to be kept.
/// </summary>
public sealed class FramePair : IDisposable
{
    private int _disposed;

    /// <summary>Takes over both frames. The record stays open until the last pair that carries it is disposed.</summary>
    internal FramePair(Frame before, Frame after, FrameRecord? record = null)
    {
        record?.Hold();
        (Before, After, Record) = (before, after, record);
    }

    /// <summary>The frame as it entered the chain.</summary>
    public Frame Before { get; }

    /// <summary>The restored frame.</summary>
    public Frame After { get; }

    /// <summary>The number and times of both.</summary>
    public FrameStamp Stamp => After.Stamp;

    /// <summary>What the chain spent on it, if it is logged. The log counts it once every lease on this pair is disposed.</summary>
    public FrameRecord? Record { get; }

    /// <summary>Another handle on both frames, which stay valid until it is disposed too.</summary>
    public FramePair Lease() => Lease(Stamp);

    /// <summary>Gives up this handle. A second call does nothing.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref _disposed, 1) != 0)
            return;
        Before.Dispose();
        After.Dispose();
        Record?.Release();
    }

    /// <summary>A frame that no stage has touched yet.</summary>
    internal static FramePair Unrestored(Frame frame, FrameRecord? record = null) => new(frame.Lease(), frame.Lease(), record);

    internal FramePair Lease(FrameStamp stamp) => new(Before.Lease(stamp), After.Lease(stamp), Record);

    /// <summary>Notes in the latency log that <paramref name="sink"/> has just finished with this frame.</summary>
    internal void MarkDelivered(Sink sink) => Record?.MarkDelivered(sink);
}
