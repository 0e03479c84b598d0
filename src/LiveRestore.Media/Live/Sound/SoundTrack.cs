using LiveRestore.Media.Video;

namespace LiveRestore.Media.Live;

/// <summary>Makes one unbroken track of chunks that may overlap, leave gaps, come late or not at all. Silence fills in.</summary>
internal sealed class SoundTrack(Action<SoundChunk> write)
{
    // A lesser step is a clock's drift or a timestamp's rounding, which the encoder's resampler smooths out.
    private static readonly TimeSpan Tolerance = TimeSpan.FromMilliseconds(15);

    // Some of PulseAudio's sources deliver only every two seconds.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    // The encoder writes nothing at all until it has had some sound.
    private static readonly TimeSpan FirstPatience = TimeSpan.FromMilliseconds(500);
    private static readonly byte[] Silence = new byte[SoundChunk.BytesIn(TimeSpan.FromMilliseconds(100))];

    // Sound waits for its picture, but not without end.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);

    private readonly Queue<SoundChunk> _waiting = new();
    private TimeSpan _start = TimeSpan.MinValue, _end;

    public void Add(SoundChunk chunk)
    {
        if (chunk.Time < _end - Tolerance || chunk.Time <= _start || chunk.Time < TimeSpan.Zero)
            chunk = chunk.From(_end);
        if (chunk.Samples.IsEmpty)
            return;
        FillUntil(chunk.Time);
        Put(chunk);
    }

    /// <summary>Adds as much as lies before <paramref name="end"/>, and holds back the rest, which would outlast the picture.</summary>
    public void AddUntil(IEnumerable<SoundChunk> chunks, TimeSpan end)
    {
        foreach (SoundChunk chunk in chunks)
        {
            _waiting.Enqueue(chunk);
            end = chunk.End - LongestWait > end ? chunk.End - LongestWait : end;
        }

        while (_waiting.TryPeek(out SoundChunk next) && next.End <= end + Tolerance)
            Add(_waiting.Dequeue());
    }

    /// <summary>Gives up on the sound that should have come well before the picture of this time.</summary>
    public void KeepUpWith(TimeSpan picture)
    {
        if (picture > FirstPatience)
            FillUntil(3 * Tolerance);
        FillUntil(picture - Patience);
    }

    public void FillUntil(TimeSpan time)
    {
        while (time - _end > Tolerance)
        {
            bool isLast = time - _end < SoundChunk.LengthOf(Silence.Length);
            Put(new SoundChunk(_end, Silence.AsMemory(0, isLast ? SoundChunk.BytesIn(time - _end) : Silence.Length)));
        }
    }

    private void Put(SoundChunk chunk)
    {
        write(chunk);
        (_start, _end) = (chunk.Time, chunk.End);
    }
}
