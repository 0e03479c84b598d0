using System.Diagnostics;
using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media;

/// <summary>Reads a video file, a still, or numbered pictures as upright planar frames, in their own colour model and depth.</summary>
public abstract partial class VideoReader : IDisposable
{
    private long _sequence;

    private protected VideoReader(VideoReaderOptions options) => (Options, Pool) = (options, options.Pool ?? new FramePool());

    /// <summary>The format of every frame.</summary>
    public FrameFormat Format => Info.Format;

    /// <summary>The nominal frames a second. Each frame has its own time.</summary>
    public double FrameRate => Info.FrameRate.Value;

    /// <summary>The length of the part being read, if the input tells.</summary>
    public TimeSpan? Duration =>
        Info.Duration - Options.Start is { } rest && !(Options.Duration < rest)
            ? (rest > TimeSpan.Zero ? rest : TimeSpan.Zero)
            : Options.Duration;

    /// <summary>After the last frame: what is wrong with the input if it is truncated or damaged, else null.</summary>
    public string? Damage { get; private protected set; }

    internal abstract VideoInfo Info { get; }

    private protected VideoReaderOptions Options { get; }

    private protected FramePool Pool { get; }

    /// <summary>
    /// The next frame, for the caller to dispose, or null at the end. After a cancelled read the reader is of no more use.
    /// </summary>
    public Frame? Read(CancellationToken stop = default)
    {
        stop.ThrowIfCancellationRequested();
        using Frame? frame = ReadNext(stop);
        return frame?.Lease(frame.Stamp with { Sequence = _sequence++, CaptureTimestamp = Stopwatch.GetTimestamp() });
    }

    /// <summary>Every remaining frame, each for the caller to dispose. It suits <c>FrameSource.Capture</c>.</summary>
    public IEnumerable<Frame> ReadAll(CancellationToken stop = default)
    {
        while (Read(stop) is { } frame)
            yield return frame;
    }

    /// <summary>Closes the input and ends its decoder. Frames already read stay valid.</summary>
    public void Dispose()
    {
        Close();
        GC.SuppressFinalize(this);
    }

    /// <summary>The next frame, stamped with its media time.</summary>
    private protected abstract Frame? ReadNext(CancellationToken stop);

    private protected abstract void Close();

    /// <summary>For inputs of a constant rate: the number of the first frame at or after a time.</summary>
    private protected long FrameAt(TimeSpan time) => (long)Math.Ceiling((time.TotalSeconds * FrameRate) - 1e-4);

    private protected bool IsPastTheEnd(long number) => Options.Duration is { } length && number >= FrameAt(Options.Start + length);

    private protected FrameStamp StampOf(long number) => new(0, Info.FrameRate.Inverse.Times(number - FrameAt(Options.Start)));
}
