using System.Diagnostics;
using LiveRestore.Frames;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Ffmpeg.Nut;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Live;

/// <summary>One connection to a network stream. A dead source can block FFmpeg for minutes, so every wait has a deadline.</summary>
internal sealed class StreamInput : ILiveInput
{
    // Joining a stream means waiting for its next key frame, and ten seconds between those is common.
    private static readonly TimeSpan FirstFramePatience = TimeSpan.FromSeconds(12);
    private static readonly TimeSpan StallPatience = TimeSpan.FromSeconds(3), SegmentPatience = TimeSpan.FromSeconds(20);

    private readonly StreamAddress _address;
    private readonly FramePool _pool;
    private readonly FfmpegLog _log = new();
    private readonly StreamFacts _facts;
    private readonly SoundPipe? _sound;
    private readonly ChildProcess _decoder;
    private readonly NutReader _nut;
    private readonly MeasuredRate _rate;
    private readonly double? _givenRate;
    private readonly Pacer? _pacer;
    private long? _announced;
    private TimeSpan _time;

    private StreamInput(StreamAddress address, ModeRequest request, FramePool pool, StreamFacts facts, bool hears, CancellationToken stop)
    {
        (_address, _pool, _givenRate, _facts) = (address, pool, request.FrameRate, facts);
        var ffmpeg = FfmpegInstallation.Require("Reading a stream");
        _sound = hears ? SoundPipe.TryCreate() : null;
        string[] arguments = [.. Arguments(ffmpeg, address, request), .. _sound?.Arguments(ffmpeg.KeepFrameTimes) ?? []];
        _decoder = ChildProcess.Start(ffmpeg.Program, arguments, Listen).WithWidePipes();
        _nut = new NutReader(_decoder.Output);
        try
        {
            _announced = Within(FirstFramePatience, () => _nut.NextFrame()?.Time, stop) ?? throw CannotOpen();
            _facts.Complete.Wait(StallPatience, stop);
            Format = FrameFormat.Yuv420(_nut.Header.Width, _nut.Header.Height) with { Matrix = _facts.Matrix };
            Format.Validate();
        }
        catch
        {
            Dispose();
            throw;
        }

        _rate = new MeasuredRate((_nut.Header.FrameRate is { Value: >= 1 and <= 240 } claimed ? claimed : VideoInfo.DefaultRate).Value);
        // These come faster than they play.
        _pacer = _facts.Length is not null || _facts.IsSegmented ? new Pacer() : null;
        Description = $"{address}, {new CameraMode("", Format.Width, Format.Height, _facts.TellsRate ? FrameRate : 0)}";
    }

    public string Description { get; }

    public FrameFormat Format { get; }

    public double FrameRate => _givenRate ?? _rate.Value;

    public CaptureClock Clock => CaptureClock.Arrival;

    public bool HasSound => _sound is not null && _facts.HasSound;

    /// <summary>Whether it has sound that cannot be read.</summary>
    public bool IsMuted => _sound is null && _facts.HasSound;

    /// <exception cref="LiveRestoreException">It cannot be reached, or sends no picture.</exception>
    public static StreamInput Open(StreamAddress address, ModeRequest request, FramePool pool, CancellationToken stop)
    {
        var facts = new StreamFacts();
        try
        {
            return new StreamInput(address, request, pool, facts, hears: true, stop);
        }
        catch (LiveRestoreException) when (facts.HasSound)
        {
            // Sound that FFmpeg cannot decode must not cost the picture.
            return new StreamInput(address, request, pool, new StreamFacts(), hears: false, stop);
        }
    }

    public IEnumerable<SoundChunk> TakeSound(TimeSpan before) => _sound?.Sound.TakeBefore(before) ?? [];

    public void CatchUp(CancellationToken stop)
    {
        if (_pacer is null)
            Backlog.Skip(Skip, FrameRate, stop);

        bool Skip()
        {
            using Frame? stale = Receive(stop);
            return stale is not null;
        }
    }

    public Frame? Read(CancellationToken stop)
    {
        using Frame? frame = Receive(stop);
        if (frame is null)
            return null;
        long arrival = _pacer?.WaitUntil(_time, stop) ?? Stopwatch.GetTimestamp();
        _rate.Add(arrival);
        return frame.Lease(new FrameStamp(0, _time, arrival));
    }

    public void Dispose()
    {
        _decoder.Dispose();
        _sound?.Dispose();
    }

    private static string[] Arguments(FfmpegInstallation ffmpeg, StreamAddress address, ModeRequest request) =>
    [
        "-nostdin", "-nostats", "-hide_banner", "-loglevel", "repeat+level+info",
        // Frame threads would each hold a frame back. "nobuffer" is avoided: it throws the first key frame away.
        "-analyzeduration", "500000", "-thread_type", "slice",
        .. address.Scheme.StartsWith("rtsp", StringComparison.Ordinal) ? ["-rtsp_flags", "prefer_tcp"] : Array.Empty<string>(),
        "-i", address.WithSecrets, "-map", "0:V:0",
        "-vf", $"scale={(request.Size is var (width, height) ? $"w={width}:h={height}:" : "")}out_range=tv", "-pix_fmt", "yuv420p",
        .. ffmpeg.KeepFrameTimes, "-enc_time_base:v:0", "1/90000", "-c:v", "rawvideo", "-threads", "1",
        "-map_metadata", "-1", "-map_chapters", "-1", "-write_index", "0", "-flush_packets", "1", "-f", "nut", "pipe:1",
    ];

    private void Listen(string line)
    {
        if (line.Contains("[info]", StringComparison.Ordinal))
            _facts.Add(line);
        else if (!SoundPipe.IsAbout(line))
            _log.Add(_address.HideIn(line));
    }

    /// <summary>Null at the end of a file on a server. A live stream has no end: it is lost.</summary>
    private Frame? Receive(CancellationToken stop)
    {
        TimeSpan patience = _pacer is not null ? SegmentPatience : StallPatience + TimeSpan.FromSeconds(2 / FrameRate);
        Frame? frame = Within(patience, ReadFrame, stop);
        bool isComplete = _facts.Length - _time < TimeSpan.FromSeconds(2);
        return frame is not null || isComplete ? frame : throw new LiveRestoreException($"{_address} has ended.");

        Frame? ReadFrame()
        {
            (long? ticks, _announced) = (_announced ?? _nut.NextFrame()?.Time, null);
            _time = ticks is null ? _time : _nut.Header.TimeBase.Times(ticks.Value);
            return ticks is null ? null : RawFrames.Read(_decoder.Output, _pool, Format, default);
        }
    }

    /// <summary>Reads from the decoder, and kills it to end a wait that lasts too long or is cancelled. Null is the pipe's end.</summary>
    private T? Within<T>(TimeSpan patience, Func<T?> read, CancellationToken stop)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(patience);
        T? result = default;
        try
        {
            using (deadline.Token.Register(_decoder.Kill))
                result = read();
        }
        catch (Exception failure) when (failure is EndOfStreamException or InvalidDataException)
        {
            _decoder.Kill();
        }

        if (result is not null)
            return result;
        stop.ThrowIfCancellationRequested();
        return deadline.IsCancellationRequested
            ? throw new LiveRestoreException($"{_address} has sent no picture for {patience.TotalSeconds:0} s. Check that it is running.")
            : result;
    }

    private LiveRestoreException CannotOpen()
    {
        string cause = _log.Cause(_decoder.WaitForExit());
        cause = cause.StartsWith($"{_address}: ", StringComparison.Ordinal) ? cause[$"{_address}: ".Length..] : cause;
        string advice = cause.Contains("Unauthorized", StringComparison.Ordinal) || cause.Contains("Forbidden", StringComparison.Ordinal)
            ? "Check the user name and password."
            : "Check the address, and that the stream is running.";
        return new LiveRestoreException($"Cannot open {_address}: {cause}. {advice}");
    }
}
