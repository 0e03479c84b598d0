using LiveRestore.Media.Video;

namespace LiveRestore.Media.Live;

/// <summary>
/// Tells when a microphone heard each chunk. Its samples count time by its own crystal, and arrive late by varying amounts, at first
/// in a backlog. None arrives early: so of the chunks that follow one, the least delayed shows how the two clocks stand.
/// </summary>
internal sealed class ArrivalClock
{
    private static readonly TimeSpan Window = TimeSpan.FromMilliseconds(400), LongestStep = TimeSpan.FromMilliseconds(100);

    private readonly Queue<(SoundChunk Chunk, TimeSpan Offset, TimeSpan HeldSince)> _held = new();
    private TimeSpan _lastArrival, _listened;

    /// <summary>Takes a chunk that is timed by the samples before it, and returns earlier ones on the clock of its arrival.</summary>
    public List<SoundChunk> Add(SoundChunk chunk, TimeSpan arrival)
    {
        // A stall brings no news of the clocks, so it counts for little of the wait.
        _listened += arrival - _lastArrival < LongestStep ? arrival - _lastArrival : LongestStep;
        _lastArrival = arrival;
        _held.Enqueue((chunk, arrival - chunk.End, _listened));
        return Release(_listened - Window);
    }

    /// <summary>The chunks that are still held, at the end.</summary>
    public List<SoundChunk> Flush() => Release(TimeSpan.MaxValue);

    private List<SoundChunk> Release(TimeSpan heldBefore)
    {
        List<SoundChunk> timed = [];
        for (; _held.TryPeek(out var oldest) && oldest.HeldSince < heldBefore; _held.Dequeue())
            timed.Add(oldest.Chunk.Shifted(_held.Min(held => held.Offset)));
        return timed;
    }
}
