using LiveRestore.Media.Video;

namespace LiveRestore.Media.Live;

/// <summary>
/// Tells when a microphone heard each chunk. Its samples count time by its own crystal, and arrive late by varying amounts, at first
/// in a backlog. None arrives early: so of the chunks that follow one, the least delayed shows how the two clocks stand.
/// </summary>
internal sealed class ArrivalClock
{
    // Before a stall there are too few later chunks to go by.
    private const int FewestWitnesses = 8;

    private static readonly TimeSpan Window = TimeSpan.FromMilliseconds(400);

    private readonly Queue<(SoundChunk Chunk, TimeSpan Arrival)> _held = new();
    private TimeSpan _offset = TimeSpan.MaxValue;

    /// <summary>Takes a chunk that is timed by the samples before it.</summary>
    public void Add(SoundChunk chunk, TimeSpan arrival)
    {
        lock (_held)
            _held.Enqueue((chunk, arrival));
    }

    /// <summary>The chunks that have waited long enough, on the clock of their arrival.</summary>
    public List<SoundChunk> Release(TimeSpan now)
    {
        List<SoundChunk> timed = [];
        lock (_held)
        {
            for (; _held.TryPeek(out var oldest) && oldest.Arrival < now - Window; _held.Dequeue())
            {
                TimeSpan least = _held.Min(held => held.Arrival - held.Chunk.End);
                _offset = _held.Count >= FewestWitnesses || least < _offset ? least : _offset;
                timed.Add(oldest.Chunk.Shifted(_offset));
            }
        }

        return timed;
    }
}
