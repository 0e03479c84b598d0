using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Live;

/// <summary>Where one recording's sound comes from. Its failures are told in the notices, never thrown. For one thread.</summary>
internal interface ISound : IDisposable
{
    /// <summary>The sound that has come since the last call, on the timeline of the source's frames.</summary>
    /// <param name="latest">The frame that was recorded last.</param>
    /// <param name="isEnd">No frame follows, so nothing is to be held back.</param>
    IEnumerable<SoundChunk> Take(FrameStamp latest, bool isEnd);
}
