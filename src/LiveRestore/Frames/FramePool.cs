namespace LiveRestore.Frames;

/// <summary>Reuses frame memory, so that a steady stream allocates none. Safe on any thread.</summary>
public sealed class FramePool
{
    // A stream that keeps changing size must not keep buffers of every size that it ever had. A long chain uses several at once.
    private const int FormatsKept = 10;

    private readonly List<(FrameFormat Format, Stack<FrameBuffer> Idle)> _shelves = [];
    private readonly Lock _gate = new();

    /// <summary>Buffers that some frame still holds. Zero once a stream has ended, unless a lease leaked.</summary>
    public int Outstanding { get; private set; }

    /// <summary>Buffers ever allocated. It stops growing in steady state.</summary>
    public int Allocated { get; private set; }

    /// <summary>A frame whose samples hold anything, for the caller to fill and dispose.</summary>
    /// <exception cref="LiveRestoreException">The format is past the limits.</exception>
    public Frame Rent(FrameFormat format, FrameStamp stamp = default) => Rent(new StreamFormat(format), stamp, FrameFacts.None);

    internal Frame Rent(StreamFormat stream, FrameStamp stamp, FrameFacts facts)
    {
        FrameFormat format = stream.Frame;
        format.Validate();
        lock (_gate)
        {
            if (!(FindShelf(format) ?? AddShelf(format)).TryPop(out FrameBuffer? buffer))
            {
                buffer = new FrameBuffer(this, format);
                Allocated++;
            }

            Outstanding++;
            return new Frame(buffer, stream, stamp, facts);
        }
    }

    internal void Return(FrameBuffer buffer)
    {
        lock (_gate)
        {
            Outstanding--;
            FindShelf(buffer.Format)?.Push(buffer);
        }
    }

    // The shelf found moves to the end, so the first is always the one unused for longest.
    private Stack<FrameBuffer>? FindShelf(FrameFormat format)
    {
        for (int i = _shelves.Count - 1; i >= 0; i--)
        {
            var shelf = _shelves[i];
            if (shelf.Format != format)
                continue;
            _shelves.RemoveAt(i);
            _shelves.Add(shelf);
            return shelf.Idle;
        }

        return null;
    }

    private Stack<FrameBuffer> AddShelf(FrameFormat format)
    {
        if (_shelves.Count == FormatsKept)
            _shelves.RemoveAt(0);
        _shelves.Add((format, new Stack<FrameBuffer>()));
        return _shelves[^1].Idle;
    }
}
