using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Live;

/// <summary>A stream's own sound, across its connections. The source puts it on the timeline together with the frames.</summary>
internal sealed class StreamSound : ISound
{
    private readonly LiveSource _source;
    private readonly SoundQueue _heard = new();

    public StreamSound(LiveSource source) => (_source = source).Heard += _heard.Add;

    public IEnumerable<SoundChunk> Take(FrameStamp latest, bool isEnd) => _heard.TakeBefore(TimeSpan.MaxValue);

    public void Dispose() => _source.Heard -= _heard.Add;
}
