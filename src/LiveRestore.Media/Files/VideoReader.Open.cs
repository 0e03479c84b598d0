using LiveRestore.Media.Files;

namespace LiveRestore.Media;

// The choice of a back end lives here, above them all.
public abstract partial class VideoReader
{
    /// <summary>Opens a file, a pattern such as <c>frames/%04d.png</c>, or <c>-</c> for Y4M on standard input.</summary>
    /// <exception cref="LiveRestoreException">It is missing, empty, past the limits, or holds no video.</exception>
    public static VideoReader Open(string path, VideoReaderOptions? options = null, CancellationToken stop = default) =>
        Inputs.Open(path, options ?? new VideoReaderOptions(), stop);
}
