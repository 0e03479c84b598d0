using System.Drawing;
using LiveRestore.Filters;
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
        SourceArea = Areas.AllOf(before.Format);
    }

    /// <summary>The frame of the input that was showing at the result's time, as it entered the chain.</summary>
    public Frame Before { get; }

    /// <summary>The restored frame.</summary>
    public Frame After { get; }

    /// <summary>The part of <see cref="Before"/>, in its pixels, that <see cref="After"/> shows.</summary>
    public RectangleF SourceArea { get; internal init; }

    /// <summary>The result's number and times. They are the source's too, unless a stage changes the rate.</summary>
    public FrameStamp Stamp => After.Stamp;

    /// <summary>What the chain spent on it, if it is logged. The log counts it once every lease on this pair is disposed.</summary>
    public FrameRecord? Record { get; }

    /// <summary>Another handle on both frames, which stay valid until it is disposed too.</summary>
    public FramePair Lease() => new(Before.Lease(), After.Lease(), Record) { SourceArea = SourceArea };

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

    internal FramePair LeaseAsDiscontinuity() =>
        new(Before.Lease(Before.Stamp with { Discontinuity = true }), After.Lease(Stamp with { Discontinuity = true }), Record)
        {
            SourceArea = SourceArea,
        };

    /// <summary>The same frames with a record of their own, for a further result of one source.</summary>
    internal FramePair Fork() => new(Before.Lease(), After.Lease(), Record?.Fork());

    /// <summary>Notes in the latency log that <paramref name="sink"/> has just finished with this frame.</summary>
    internal void MarkDelivered(Sink sink) => Record?.MarkDelivered(sink);
}
