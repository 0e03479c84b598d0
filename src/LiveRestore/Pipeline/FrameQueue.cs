using System.Diagnostics.CodeAnalysis;
using System.Threading.Channels;

namespace LiveRestore.Pipeline;

/// <summary>The leases that wait between the two threads of a <see cref="HandOff"/>.</summary>
internal sealed class FrameQueue : IDisposable
{
    private readonly Channel<Entry> _channel;
    private long _dropped;

    // Discontinuities are counted at both ends, so that one is not lost with the dropped frame that carried it.
    private long _breaksOffered;
    private long _breaksTaken;

    public FrameQueue(DeliveryPolicy policy)
    {
        // Synchronous continuations wake a blocked sender without the thread pool.
        var options = new BoundedChannelOptions(policy.Capacity) { FullMode = policy.WhenFull, AllowSynchronousContinuations = true };
        _channel = Channel.CreateBounded<Entry>(options, entry =>
        {
            Interlocked.Increment(ref _dropped);
            entry.Frames.Dispose();
        });
    }

    public long Dropped => Interlocked.Read(ref _dropped);

    public bool IsEmpty => _channel.Reader.Count == 0;

    /// <summary>Leases a borrowed pair, if the policy finds room for it. For one sender at a time.</summary>
    public void Offer(FramePair frames)
    {
        if (frames.Stamp.Discontinuity)
            _breaksOffered++;
        var entry = new Entry(frames.Lease(), _breaksOffered);
        while (!_channel.Writer.TryWrite(entry))
        {
            if (!_channel.Writer.WaitToWriteAsync().AsTask().GetAwaiter().GetResult())
            {
                entry.Frames.Dispose();
                return;
            }
        }
    }

    /// <summary>The oldest pair, for the caller to dispose. For one taker at a time.</summary>
    public bool TryTake([NotNullWhen(true)] out FramePair? frames)
    {
        frames = null;
        if (!_channel.Reader.TryRead(out Entry entry))
            return false;
        frames = entry.Frames;
        if (entry.Breaks != _breaksTaken && !frames.Stamp.Discontinuity)
        {
            frames = entry.Frames.LeaseAsDiscontinuity();
            entry.Frames.Dispose();
        }

        _breaksTaken = entry.Breaks;
        return true;
    }

    /// <summary>Lets go of what waits, frees a blocked sender, and refuses later offers.</summary>
    public void Dispose()
    {
        _channel.Writer.TryComplete();
        while (_channel.Reader.TryRead(out Entry entry))
            entry.Frames.Dispose();
    }

    private readonly record struct Entry(FramePair Frames, long Breaks);
}
