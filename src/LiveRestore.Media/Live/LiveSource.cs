using LiveRestore.Frames;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Live;

/// <summary>The frames of an input as one unbroken stream: a lost input is connected again, for as long as that takes.</summary>
/// <param name="input">The open input, which this source takes over.</param>
/// <param name="reconnect">Opens it again, or throws <see cref="LiveRestoreException"/>. Null lets a failure end the stream.</param>
/// <param name="pool">Where the input's frames come from.</param>
internal sealed class LiveSource(ILiveInput input, Func<CancellationToken, ILiveInput>? reconnect, FramePool pool) : IDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(250), LongestPause = TimeSpan.FromSeconds(4);

    // A connection that fails sooner than this does not count as a recovery, and the pauses keep growing.
    private const int FramesOfSoundConnection = 30;
    private const double SettlingSeconds = 0.7;

    private readonly Lock _reading = new();
    private volatile ILiveInput _input = input;
    private volatile bool _connected = true;
    private TimeSpan _pause = FirstPause;

    /// <summary>What is connected, or was last. It holds no password.</summary>
    public string Description => _input.Description;

    public FrameFormat Format => _input.Format;

    public double FrameRate => _input.FrameRate;

    public Rational? PixelAspect => _input.PixelAspect;

    public CaptureClock Clock => _input.Clock;

    public bool IsConnected => _connected;

    public FramePool Pool => pool;

    /// <summary>Where losses and recoveries are told.</summary>
    public NoticeBoard Notices { get; } = new();

    /// <summary>Waits between attempts to reconnect. Tests put virtual time here.</summary>
    public Action<TimeSpan, CancellationToken> Pause { get; init; } = (time, stop) => stop.WaitHandle.WaitOne(time);

    /// <summary>A few consecutive frames to diagnose, for the caller to dispose. <see cref="Read"/> goes on after them.</summary>
    public List<Frame> Sample(int count, CancellationToken stop)
    {
        List<Frame> frames = [];
        // A camera's first pictures are too dark or too bright, until its exposure has settled.
        int skipped = _input is CameraInput ? (int)Math.Ceiling(SettlingSeconds * FrameRate) : 0;
        try
        {
            _input.CatchUp(stop);
            while (frames.Count < count && _input.Read(stop) is { } frame)
            {
                if (skipped-- > 0)
                    frame.Dispose();
                else
                    frames.Add(frame);
            }

            return frames;
        }
        catch
        {
            frames.ForEach(frame => frame.Dispose());
            throw;
        }
    }

    /// <summary>Yields frames for the caller to dispose, until the input ends or <paramref name="stop"/> throws. For one thread.</summary>
    public IEnumerable<Frame> Read(CancellationToken stop)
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
            yield return frame.Lease(timeline.Next(frame.Stamp, reconnected, exact: Clock == CaptureClock.Release));
        }
    }

    /// <summary>An input that is stuck in a read is left to the end of the process: freeing it under its reader would crash.</summary>
    public void Dispose()
    {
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
                    if (first || reconnected)
                        _input.CatchUp(stop);
                    return _input.Read(stop);
                }
                catch (LiveRestoreException loss) when (reconnect is not null)
                {
                    // Ctrl+C reaches a decoder too, and its end is then no loss.
                    stop.ThrowIfCancellationRequested();
                    _connected = false;
                    // A camera opens again only once the old capture is gone.
                    _input.Dispose();
                    Notices.Warn($"{loss.Message} Reconnecting.");
                    _input = ConnectAgain(reconnect, stop);
                    _connected = true;
                    Notices.Tell($"Reconnected to {Description}.");
                }
            }
        }
    }

    private ILiveInput ConnectAgain(Func<CancellationToken, ILiveInput> connect, CancellationToken stop)
    {
        HashSet<string> told = [];
        while (true)
        {
            Pause(_pause, stop);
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
