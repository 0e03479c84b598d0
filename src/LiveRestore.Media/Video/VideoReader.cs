using System.Diagnostics;
using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media;

/// <summary>Reads a video file, a still, or numbered pictures as upright planar frames, in their own colour model and depth.</summary>
public abstract partial class VideoReader : IDisposable
{
    /// <summary>In place of a path: Y4M on standard input.</summary>
    public const string StandardInput = "-";

    private long _sequence;
    private TimeSpan _lastTime;
    private bool _hasEnded;
    private bool _isSpent;

    private protected VideoReader(VideoReaderOptions options) => (Options, Pool) = (options, options.Pool ?? new FramePool());

    /// <summary>The format of every frame.</summary>
    public FrameFormat Format => Info.Format;

    /// <summary>The stream of every frame: what a chain is asked about, and what each frame tells it.</summary>
    public StreamFormat Stream => field ??= Info.Stream;

    /// <summary>The nominal frames a second. Each frame has its own time.</summary>
    public double FrameRate => Info.FrameRate.Value;

    /// <summary>The length of the part being read, if the input tells.</summary>
    public TimeSpan? Duration =>
        Info.Duration - Options.Start is { } rest && !(Options.Duration < rest)
            ? (rest > TimeSpan.Zero ? rest : TimeSpan.Zero)
            : Options.Duration;

    /// <summary>A pixel's width over its height: how much wider than stored the picture is to be shown.</summary>
    public double PixelAspect => Info.PixelAspect?.Value ?? 1;

    /// <summary>Whether the input is a single picture.</summary>
    public bool IsStill => Info.IsStill;

    /// <summary>In words, what the input holds beside the picture: sound, subtitles, chapters.</summary>
    public IReadOnlyList<string> OtherParts => [.. Info.Origin?.OtherParts ?? []];

    /// <summary>After the last frame: what is wrong with the input if it is truncated or damaged, else null.</summary>
    public string? Damage { get; private protected set; }

    /// <summary>What was opened, which no output may replace.</summary>
    internal string? OpenedPath { get; private set; }

    internal abstract VideoInfo Info { get; }

    /// <summary>What is known of <see cref="Damage"/> before the end.</summary>
    internal virtual string? DamageSoFar => Damage;

    /// <summary>After the last frame: its time, and how long it is shown, if the input tells.</summary>
    internal (TimeSpan Time, TimeSpan Length)? LastFrame
    {
        get
        {
            if (!_hasEnded || Damage is not null || Info.End - Options.Start is not { } end)
                return null;

            // A part that ends within a frame of the usual length shows all of that frame.
            bool isCut = Options.Duration < end;
            TimeSpan rest = (isCut ? Options.Duration!.Value : end) - _lastTime;
            return rest > (isCut ? Info.FrameRate.Inverse.Times(1) : TimeSpan.Zero) ? (_lastTime, rest) : null;
        }
    }

    private protected VideoReaderOptions Options { get; }

    private protected FramePool Pool { get; }

    /// <summary>
    /// The next frame, for the caller to dispose, or null at the end. After a cancelled read the reader is of no more use.
    /// </summary>
    public Frame? Read(CancellationToken stop = default)
    {
        stop.ThrowIfCancellationRequested();
        try
        {
            using Frame? frame = ReadNext(stop);
            (_lastTime, _hasEnded) = (frame?.Stamp.MediaTime ?? _lastTime, frame is null);
            using Frame? labelled = frame?.Lease(Stream);
            return labelled?.Lease(labelled.Stamp with { Sequence = _sequence++, CaptureTimestamp = Stopwatch.GetTimestamp() });
        }
        catch (OperationCanceledException)
        {
            _isSpent = true;
            throw;
        }
    }

    /// <summary>Every remaining frame, each for the caller to dispose. It suits <c>FrameSource.Capture</c>.</summary>
    /// <exception cref="InvalidOperationException">An earlier enumeration reached the end, or a read was cancelled.</exception>
    public IEnumerable<Frame> ReadAll(CancellationToken stop = default)
    {
        if (_isSpent)
            throw new InvalidOperationException("This reader has finished. Open another, or subscribe to VideoReader.Frames(path).");
        while (Read(stop) is { } frame)
            yield return frame;
        _isSpent = true;
    }

    /// <summary>Closes the input and ends its decoder. Frames already read stay valid.</summary>
    public void Dispose()
    {
        Close();
        GC.SuppressFinalize(this);
    }

    /// <summary>The time in the input from which frame times count, in a reading from <paramref name="start"/>.</summary>
    /// <remarks>Inputs of a constant rate count from their first frame.</remarks>
    internal TimeSpan TimeOriginFor(TimeSpan start) => Info is { Origin.IsPicture: false }
        ? Info.TimeBase.Times(Info.TimeBase.TicksIn(start))
        : Info.FrameRate.Inverse.Times(FrameAt(start));

    /// <summary>Drops the complaints of a decoder that began in the middle, once the frames that matter come.</summary>
    internal virtual void ForgetDamage()
    {
    }

    /// <summary>The next frame, stamped with its media time.</summary>
    private protected abstract Frame? ReadNext(CancellationToken stop);

    private protected abstract void Close();

    /// <summary>For inputs of a constant rate: the number of the first frame at or after a time.</summary>
    private protected long FrameAt(TimeSpan time) => (long)Math.Ceiling((time.TotalSeconds * FrameRate) - 1e-4);

    private protected bool IsPastTheEnd(long number) => Options.Duration is { } length && number >= FrameAt(Options.Start + length);

    private protected FrameStamp StampOf(long number) => new(0, Info.FrameRate.Inverse.Times(number - FrameAt(Options.Start)));
}
