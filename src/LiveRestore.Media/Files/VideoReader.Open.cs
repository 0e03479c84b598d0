using LiveRestore.Frames;
using LiveRestore.Media.Files;
using LiveRestore.Pipeline;

namespace LiveRestore.Media;

// The choice of a back end lives here, above them all.
public abstract partial class VideoReader
{
    /// <summary>Opens a file, a pattern such as <c>frames/%04d.png</c>, or <c>-</c> for Y4M on standard input.</summary>
    /// <exception cref="LiveRestoreException">It is missing, empty, past the limits, or holds no video.</exception>
    public static VideoReader Open(string path, VideoReaderOptions? options = null, CancellationToken stop = default)
    {
        VideoReader reader = Inputs.Open(path, options ?? new VideoReaderOptions(), stop);
        reader.OpenedPath = path;
        return reader;
    }

    /// <summary>An input's frames as a stream. Each subscriber reads it from the start, on a thread of its own.</summary>
    /// <remarks>A damaged input gives the frames that can be read, and then a <see cref="LiveRestoreException"/>.</remarks>
    public static IObservable<Frame> Frames(string path, VideoReaderOptions? options = null) =>
        FrameSource.Capture(stop => ReadWhole(path, options, stop));

    private static IEnumerable<Frame> ReadWhole(string path, VideoReaderOptions? options, CancellationToken stop)
    {
        using VideoReader reader = Open(path, options, stop);
        foreach (Frame frame in reader.ReadAll(stop))
            yield return frame;
        if (reader.Damage is { } damage)
            throw new LiveRestoreException($"'{path}' is truncated or damaged: {damage}.");
    }
}
