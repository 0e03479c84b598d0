using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Files;
using LiveRestore.Media.OpenCv;
using LiveRestore.Media.Video;
using LiveRestore.Pipeline;

namespace LiveRestore.Media.Live;

/// <summary>A file that gives its frames as a camera would: each at its time, whether or not anyone is ready.</summary>
internal sealed class FileInput : ILiveInput
{
    // The next frame is read this far into the interval, when the chain has usually left the processors free.
    private const double ReadingPhase = 0.75;

    private readonly string _path;
    private readonly ModeRequest _request;
    private readonly Func<CancellationToken, VideoReader> _open;
    private readonly FormatConverter _scaler;
    private StageChain? _degrader;
    private Pacer _pacer = new();
    private VideoReader _reader;
    private Task<VideoReader>? _nextPass;
    private Task<Frame?>? _first;
    private TimeSpan? _last;
    private TimeSpan _shift, _gap;

    private FileInput(
        string path, Func<CancellationToken, VideoReader> open, ModeRequest request, bool loop, FramePool pool, CancellationToken stop)
    {
        (_path, _open, _request, _reader) = (path, open, request, open(stop));
        (_scaler, Loops) = (new FormatConverter(pool), loop);
        (int width, int height) = request.Size ?? (_reader.Format.Width, _reader.Format.Height);
        // OpenCV gives RGB, which is twice as many samples as the file holds.
        Format = (width, height) != (_reader.Format.Width, _reader.Format.Height) || _reader is OpenCvReader
            ? FormatConverter.NearestYuv420(_reader.Format, width, height)
            : _reader.Format;
        FrameRate = request.FrameRate ?? _reader.FrameRate;
        string name = path == Inputs.StandardStream ? "standard input" : Path.GetFileName(path);
        Description = $"{name}, {new CameraMode("", Format.Width, Format.Height, FrameRate)}";
    }

    public string Description { get; }

    public FrameFormat Format { get; }

    public double FrameRate { get; }

    public StreamFormat Stream => (_request.Size is null ? _reader.Stream : new(Format) { Transfer = _reader.Stream.Transfer }) with
    {
        Frame = Format,
        FrameRate = IsRetimed ? Rational.FromRate(FrameRate) : _reader.Stream.FrameRate,
    };

    public CaptureClock Clock => CaptureClock.Release;

    public bool Loops { get; }

    /// <summary>The file, if it has sound.</summary>
    public SourceFile? Sound => _reader.Info.Source is { } file && file.Sound.Any() ? file : null;

    /// <summary>Whether it is played at a rate that is not its own.</summary>
    public bool IsRetimed => _request.FrameRate is { } rate && Math.Abs((rate / _reader.FrameRate) - 1) > 1e-4;

    /// <summary>The time of the first frame in the file, which the first pass keeps.</summary>
    public TimeSpan FirstTime { get; private set; }

    /// <summary>Without end until the second pass begins.</summary>
    public TimeSpan PassLength { get; private set; } = TimeSpan.MaxValue;

    public TimeSpan Interval => TimeSpan.FromSeconds(1 / FrameRate);

    /// <summary>Opens a file, to be scaled and timed as requested.</summary>
    public static FileInput Open(string path, ModeRequest request, bool loop, FramePool pool, CancellationToken stop) =>
        new(path, token => VideoReader.Open(path, new VideoReaderOptions { Pool = pool }, token), request, loop, pool, stop);

    /// <summary>Opens a plain clip of our own, to which <paramref name="degrade"/> adds a camera's faults.</summary>
    public static FileInput OpenDegraded(string path, Stage degrade, ModeRequest request, bool loop, FramePool pool, CancellationToken stop)
    {
        // OpenCV has the first frame in a fraction of the time that it takes to start ffprobe and ffmpeg.
        FileInput input = OpenCvRuntime.Problem is null
            ? new(path, _ => OpenCvReader.OpenFile(path, new VideoReaderOptions { Pool = pool }), request, loop, pool, stop)
            : Open(path, request, loop, pool, stop);
        input._degrader = new StageChain([degrade], new RestoreOptions { Threads = 1, Pool = pool });
        input._first = Task.Run(() => input.Prepare(stop), stop);
        return input;
    }

    // Nothing piles up in a file: it goes on from where it stands.
    public void CatchUp(CancellationToken stop) => _pacer = new Pacer();

    public Frame? Read(CancellationToken stop)
    {
        if (_last is { } last)
            _pacer.WaitUntil(last + (ReadingPhase * (_gap < Interval ? _gap : Interval)), stop);
        using Frame? frame = Interlocked.Exchange(ref _first, null) is { } first ? first.GetAwaiter().GetResult() : Prepare(stop);
        if (frame is null)
            return null;
        TimeSpan time = frame.Stamp.MediaTime;
        (_gap, _last) = (time - (_last ?? time), time);
        return frame.Lease(frame.Stamp with { CaptureTimestamp = _pacer.WaitUntil(time, stop) });
    }

    public void Dispose()
    {
        Discard(_first).Wait();
        _ = Discard(_nextPass);
        _reader.Dispose();
        _degrader?.Dispose();
    }

    private static Task Discard<T>(Task<T>? work) where T : IDisposable? =>
        work?.ContinueWith(done => (done.IsCompletedSuccessfully ? done.Result : default)?.Dispose(), TaskScheduler.Default)
        ?? Task.CompletedTask;

    private Frame? Prepare(CancellationToken stop)
    {
        using Frame? read = ReadInTurn(out bool restarted, stop);
        if (read is null && _reader.Damage is { } damage)
            throw new LiveRestoreException($"'{_path}' is damaged: {damage}. What could be read was played.");
        if (read is null)
            return null;
        if (_last is not { } last)
            FirstTime = read.Stamp.MediaTime;
        else if (restarted || IsRetimed)
            _shift = last + Interval - read.Stamp.MediaTime;
        if (restarted && PassLength == TimeSpan.MaxValue)
            PassLength = _shift;
        using Frame scaled = _reader.Format == Format ? read.Lease() : _scaler.Convert(read, Format);
        using FramePair? degraded = _degrader?.Process(scaled);
        return (degraded?.After ?? scaled).Lease(new FrameStamp(0, read.Stamp.MediaTime + _shift, 0, restarted));
    }

    private Frame? ReadInTurn(out bool restarted, CancellationToken stop)
    {
        Frame? frame = _reader.Read(stop);
        // A decoder takes several frames' time to start, so the next pass's is started shortly before the end.
        if (Loops && (frame is null || _reader.Duration - frame.Stamp.MediaTime < TimeSpan.FromSeconds(1)))
            _nextPass ??= Task.Run(() => _open(stop), stop);
        restarted = Loops && frame is null;
        if (!restarted)
            return frame;
        VideoReader next = _nextPass!.GetAwaiter().GetResult();
        _reader.Dispose();
        (_reader, _nextPass) = (next, null);
        return _reader.Read(stop);
    }
}
