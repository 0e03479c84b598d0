namespace LiveRestore.Frames;

/// <summary>
/// A handle on a pooled planar picture. A frame passed to <c>OnNext</c> or to a filter is borrowed and read-only:
/// to keep it longer, take a <see cref="Lease()"/>. Whoever rents or leases a frame disposes it.
/// </summary>
public sealed class Frame : IDisposable
{
    private FrameBuffer? _buffer;

    internal Frame(FrameBuffer buffer, StreamFormat stream, FrameStamp stamp, FrameFacts facts)
    {
        buffer.Hold();
        (_buffer, Stream, Stamp, Facts) = (buffer, stream, stamp, facts);
    }

    /// <summary>The size and sample layout.</summary>
    public FrameFormat Format => Stream.Frame;

    /// <summary>The stream that it belongs to: its rate, its pixels' shape and its transfer function, as far as the source tells.</summary>
    public StreamFormat Stream { get; }

    /// <summary>What a chain has found out about it so far.</summary>
    public FrameFacts Facts { get; }

    /// <summary>The frame's number and times.</summary>
    public FrameStamp Stamp { get; }

    private FrameBuffer Buffer => _buffer ?? throw new ObjectDisposedException(nameof(Frame), "To keep a frame after OnNext, take a Lease.");

    /// <summary>One plane, in the order of <see cref="ColorModel"/>, with alpha last.</summary>
    public ref readonly Plane this[int plane] => ref Buffer.Planes[plane];

    /// <summary>Another handle on the same pixels, which stay valid until it is disposed too.</summary>
    public Frame Lease() => Lease(Stamp);

    /// <summary>Another handle on the same pixels, with a different stamp.</summary>
    public Frame Lease(FrameStamp stamp) => new(Buffer, Stream, stamp, Facts);

    /// <summary>Another handle on the same pixels, as a frame of <paramref name="stream"/>. A source labels its frames this way.</summary>
    /// <exception cref="ArgumentException">That stream's frames differ in size or sample layout.</exception>
    public Frame Lease(StreamFormat stream) => Lease(stream, Stamp, Facts);

    internal Frame Lease(FrameFacts facts) => new(Buffer, Stream, Stamp, facts);

    internal Frame Lease(StreamFormat stream, FrameStamp stamp, FrameFacts facts) => stream.Frame.IsLaidOutLike(Format)
        ? new(Buffer, stream, stamp, facts)
        : throw new ArgumentException("The stream's frames differ from this one in size or sample layout.", nameof(stream));

    /// <summary>Copies every plane to a frame of the same size and layout.</summary>
    public void CopyTo(Frame destination)
    {
        for (int i = 0; i < Format.PlaneCount; i++)
            this[i].CopyTo(destination[i]);
    }

    /// <summary>Gives up this handle. A second call does nothing.</summary>
    public void Dispose() => Interlocked.Exchange(ref _buffer, null)?.Release();
}
