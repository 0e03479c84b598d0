using LiveRestore.Frames;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Video;
using LiveRestore.Pipeline;
using LiveRestore.Presets;

namespace LiveRestore.Media.Live;

/// <summary>
/// A camera, a stream or a paced file as one unbroken stream of frames: what is lost is connected again, for as long as that takes.
/// </summary>
public sealed partial class LiveSource : IDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(250), LongestPause = TimeSpan.FromSeconds(4);

    // A connection that fails sooner than this does not count as a recovery, and the pauses keep growing.
    private const int FramesOfSoundConnection = 30;
    private const double SettlingSeconds = 0.7;

    private readonly Lock _reading = new();
    private readonly Func<CancellationToken, ILiveInput>? _reconnect;
    private volatile ILiveInput _input;
    private volatile StreamFormat _stream;
    private volatile bool _connected = true;
    private volatile bool _isResting;
    private volatile TaskCompletionSource? _nextDemand;
    private TimeSpan _pause = FirstPause;

    /// <param name="input">The open input, which this source takes over.</param>
    /// <param name="reconnect">Opens it again, or throws <see cref="LiveRestoreException"/>. Null lets a failure end the stream.</param>
    /// <param name="pool">Where the input's frames come from.</param>
    internal LiveSource(ILiveInput input, Func<CancellationToken, ILiveInput>? reconnect, FramePool pool) =>
        (_input, _stream, _reconnect, Pool, _isResting) = (input, input.Stream, reconnect, pool, input is ClosedCamera);

    /// <summary>A stream's sound, on the timeline of its frames and on their thread.</summary>
    internal event Action<SoundChunk>? Heard;

    /// <summary>What is connected, or was last. It holds no password.</summary>
    public string Description => _input.Description;

    /// <summary>The format of its frames. It may come back with another after a loss.</summary>
    public FrameFormat Format => _input.Format;

    /// <summary>What its frames tell a chain of their stream. That stays the same for as long as a connection lasts.</summary>
    public StreamFormat Stream => _stream;

    /// <summary>The nominal frames a second. A camera in dim light delivers fewer.</summary>
    public double FrameRate => _input.FrameRate;

    /// <summary>A pixel's width over its height.</summary>
    public double PixelAspect => Stream.PixelAspect.Value;

    /// <summary>False while it is being connected again.</summary>
    public bool IsConnected => _connected;

    /// <summary>Where losses and recoveries are told.</summary>
    public NoticeBoard Notices { get; } = new();

    /// <summary>While this is false, a camera or a stream is closed and a file is paused. One thread sets it.</summary>
    internal bool IsWanted
    {
        get => _nextDemand is not { Task.IsCompleted: false };
        set
        {
            if (value)
                _nextDemand?.TrySetResult();
            else if (IsWanted)
                _nextDemand = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }

    /// <summary>Frames are coming: it is neither lost nor closed for want of demand.</summary>
    internal bool IsOpen => _connected && !_isResting;

    /// <summary>It plays a pipe, whose frames have times of their own and may stop coming.</summary>
    internal bool IsPipe { get; private init; }

    internal CaptureClock Clock => _input.Clock;

    internal FramePool Pool { get; }

    /// <summary>From the input's own times to the timeline.</summary>
    internal TimeSpan TimelineShift { get; private set; }

    /// <summary>The file that it plays, which nothing may replace.</summary>
    internal string? File { get; private init; }

    /// <summary>Waits between attempts to reconnect. Tests put virtual time here.</summary>
    internal Action<TimeSpan, CancellationToken> Pause { get; init; } = (time, stop) => stop.WaitHandle.WaitOne(time);

    /// <summary>The frames from now on, read on a thread of their own. For one subscriber at a time.</summary>
    /// <param name="stop">Ends the stream as if the source had ended, so frames on their way still arrive.</param>
    public IObservable<Frame> Capture(CancellationToken stop = default) => FrameSource.Capture(Read, stop);

    /// <summary>A few consecutive frames to diagnose, for the caller to dispose. <see cref="Capture"/> goes on after them.</summary>
    public IReadOnlyList<Frame> Sample(int count, CancellationToken stop = default)
    {
        if (_isResting)
            Wake(stop);
        List<Frame> frames = [];
        var timeline = new LiveTimeline();
        // A camera's first pictures are too dark or too bright, until its exposure has settled.
        int skipped = _input is CameraInput ? (int)Math.Ceiling(SettlingSeconds * FrameRate) : 0;
        try
        {
            _input.CatchUp(stop);
            while (frames.Count < count && ReadLabelled(stop) is { } frame)
            {
                // A diagnosis tells by their numbers that frames follow one another, and an input gives them none.
                using (frame)
                {
                    if (skipped-- <= 0)
                        frames.Add(frame.Lease(timeline.Next(frame.Stamp, reconnected: false, exact: true)));
                }
            }

            return frames;
        }
        catch
        {
            frames.ForEach(frame => frame.Dispose());
            throw;
        }
    }

    /// <summary>Frames for stages to decide by, for the caller to dispose. A file still plays from its start.</summary>
    internal IEnumerable<Frame> SampleToDecideBy(CancellationToken stop)
    {
        bool isAsStored = false;
        if (File is not null && !IsPipe)
        {
            foreach (Frame frame in FootageSample.Read(File, new VideoReaderOptions(), stop))
            {
                using (frame)
                {
                    if (!(isAsStored = frame.Format == Format))
                        break;
                    yield return frame.Lease();
                }
            }
        }

        foreach (Frame frame in isAsStored ? [] : Sample(Diagnosis.FramesWanted, stop))
            yield return frame;
    }

    /// <summary>Yields frames for the caller to dispose, until the input ends or <paramref name="stop"/> throws. For one thread.</summary>
    internal IEnumerable<Frame> Read(CancellationToken stop)
    {
        var timeline = new LiveTimeline();
        for (long sinceConnection = 0; ; sinceConnection++)
        {
            using Frame? frame = ReadOne(first: sinceConnection == 0, out bool reconnected, stop);
            if (frame is null)
                yield break;
            if (reconnected)
                sinceConnection = 0;
            else if (sinceConnection == FramesOfSoundConnection)
                _pause = FirstPause;
            FrameStamp stamp = timeline.Next(frame.Stamp, reconnected, exact: Clock == CaptureClock.Release);
            TimelineShift = stamp.MediaTime - frame.Stamp.MediaTime;
            foreach (SoundChunk chunk in _input.TakeSound(frame.Stamp.MediaTime + TimeSpan.FromSeconds(2 / FrameRate)))
                Heard?.Invoke(chunk.Shifted(TimelineShift));
            yield return frame.Lease(stamp);
        }
    }

    /// <summary>The rate of a chain's results. A stream's own rate is measured, and may have changed since it was connected.</summary>
    internal double FrameRateOf(StreamFormat output) => FrameRate * output.AssumedFrameRate.Value / Stream.AssumedFrameRate.Value;

    /// <summary>A file's or a stream's own sound, from now on. Null if there is none to be had.</summary>
    internal ISound? OpenSound()
    {
        if (_input is FileInput { Sound: not null, IsRetimed: true })
            Notices.Warn("The file is played at another rate than its own, so its sound is not recorded.");
        if (_input is StreamInput { IsMuted: true })
            Notices.Warn("The stream's sound cannot be read, so it is not recorded.");
        return _input switch
        {
            FileInput { Sound: { } file, IsRetimed: false } played => new FileSound(file, played, this),
            StreamInput { HasSound: true } => new StreamSound(this),
            _ => null,
        };
    }

    /// <summary>Turns the camera off, or closes the stream or the file.</summary>
    public void Dispose()
    {
        // An input that is stuck in a read is left to the end of the process: freeing it under its reader would crash.
        if (!_reading.TryEnter())
            return;
        if (_connected)
            _input.Dispose();
        _connected = false;
        _reading.Exit();
    }

    private Frame? ReadOne(bool first, out bool reconnected, CancellationToken stop)
    {
        lock (_reading)
        {
            for (reconnected = false; ; reconnected = true)
            {
                stop.ThrowIfCancellationRequested();
                try
                {
                    reconnected |= RestIfUnwanted(stop);
                    if (first || reconnected)
                        _input.CatchUp(stop);
                    return ReadLabelled(stop);
                }
                catch (LiveRestoreException loss) when (_reconnect is not null)
                {
                    // Ctrl+C reaches a decoder too, and its end is then no loss.
                    stop.ThrowIfCancellationRequested();
                    _connected = false;
                    // A camera opens again only once the old capture is gone.
                    _input.Dispose();
                    Notices.Warn($"{loss.Message} Reconnecting.");
                    Take(ConnectAgain(_reconnect, stop));
                    Notices.Tell($"Reconnected to {Description}.");
                }
            }
        }
    }

    // Tells whether it has rested.
    private bool RestIfUnwanted(CancellationToken stop)
    {
        if (IsWanted && !_isResting)
            return false;
        if (!_isResting && _reconnect is not null)
            _input.Dispose();
        _isResting = true;
        if (!IsWanted)
            Notices.Tell($"Off until a program reads the virtual camera: {Description}.");
        _nextDemand?.Task.Wait(stop);
        Wake(stop);
        return true;
    }

    private void Wake(CancellationToken stop)
    {
        Take(_reconnect?.Invoke(stop) ?? _input);
        Notices.Tell($"Turned on: {Description}.");
    }

    private void Take(ILiveInput input) => (_input, _stream, _connected, _isResting) = (input, input.Stream, true, false);

    private Frame? ReadLabelled(CancellationToken stop)
    {
        using Frame? frame = _input.Read(stop);
        return frame?.Lease(frame.Format == _stream.Frame ? _stream : _stream with { Frame = frame.Format });
    }

    private ILiveInput ConnectAgain(Func<CancellationToken, ILiveInput> connect, CancellationToken stop)
    {
        HashSet<string> told = [];
        while (true)
        {
            Pause(_pause, stop);
            _nextDemand?.Task.Wait(stop);
            stop.ThrowIfCancellationRequested();
            _pause = _pause * 2 < LongestPause ? _pause * 2 : LongestPause;
            try
            {
                return connect(stop);
            }
            catch (LiveRestoreException failure)
            {
                if (told.Count < 3 && told.Add(failure.Message))
                    Notices.Warn($"Still trying. {failure.Message}");
            }
        }
    }
}
