using LiveRestore.Frames;
using LiveRestore.Presets;

namespace LiveRestore.Media.Files;

/// <summary>A reader's frames, including any that were looked at before the run, which a pipe cannot give twice.</summary>
internal sealed class FrameSupply(VideoReader reader) : IDisposable
{
    private readonly Queue<Frame> _readAhead = new();

    /// <summary>Frames to diagnose, for the caller to dispose.</summary>
    public IEnumerable<Frame> Sample(string path, VideoReaderOptions options, CancellationToken stop) =>
        Inputs.CanBeReadAgain(path) ? FootageSample.Read(path, options, stop) : ReadAhead(stop);

    public IEnumerable<Frame> ReadAll(CancellationToken stop)
    {
        while (_readAhead.TryDequeue(out Frame? early))
            yield return early;
        foreach (Frame frame in reader.ReadAll(stop))
            yield return frame;
    }

    public void Dispose()
    {
        while (_readAhead.TryDequeue(out Frame? frame))
            frame.Dispose();
    }

    private IEnumerable<Frame> ReadAhead(CancellationToken stop)
    {
        while (_readAhead.Count < Diagnosis.FramesWanted && reader.Read(stop) is { } frame)
        {
            _readAhead.Enqueue(frame);
            yield return frame.Lease();
        }
    }
}
