using System.Threading.Channels;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Live;

/// <summary>Sound on its way to another thread. If that stalls for long, the oldest is lost.</summary>
internal sealed class SoundQueue
{
    public static readonly TimeSpan ChunkLength = TimeSpan.FromMilliseconds(10);

    private const int HalfAMinute = 3000;

    private readonly Channel<SoundChunk> _chunks =
        Channel.CreateBounded<SoundChunk>(new BoundedChannelOptions(HalfAMinute) { FullMode = BoundedChannelFullMode.DropOldest });

    public void Add(SoundChunk chunk) => _chunks.Writer.TryWrite(chunk);

    public IEnumerable<SoundChunk> TakeBefore(TimeSpan time)
    {
        while (_chunks.Reader.TryPeek(out SoundChunk next) && next.Time < time && _chunks.Reader.TryRead(out next))
            yield return next;
    }
}
