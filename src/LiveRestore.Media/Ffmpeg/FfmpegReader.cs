using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg.Nut;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Ffmpeg;

/// <summary>Reads a video through an FFmpeg process, which sends raw frames and their times as NUT.</summary>
internal sealed class FfmpegReader : VideoReader
{
    private static readonly int[] TransportPacketSizes = [188, 192, 204];

    private readonly ChangeWatcher? _watcher;
    private readonly FfmpegLog _log;
    private readonly ChildProcess _decoder;
    private readonly NutReader _nut;
    private VideoInfo _info;
    private (long Time, long Size)? _announced;
    private TimeSpan _lastTime;
    private bool _ended;

    /// <summary>Starts the decoder and waits for the first frame, which settles the size.</summary>
    /// <param name="name">What messages call the input.</param>
    /// <param name="expected">What is known of the frames.</param>
    /// <param name="arguments">The input and the options of the picture.</param>
    /// <param name="options">Only the pool is applied here.</param>
    /// <param name="feed">Given the decoder's standard input, if it reads that.</param>
    /// <param name="stop">Gives up the wait.</param>
    /// <param name="watcher">Follows the decoder's log.</param>
    internal FfmpegReader(
        string name, VideoInfo expected, string[] arguments, VideoReaderOptions options, Action<Stream>? feed, CancellationToken stop,
        ChangeWatcher? watcher = null)
        : base(options)
    {
        (_watcher, _log) = (watcher, new FfmpegLog(watcher is null ? null : watcher.Add));
        var ffmpeg = FfmpegInstallation.Require("Decoding");
        _decoder = ffmpeg.Start(
            [
                .. arguments, .. ffmpeg.KeepFrameTimes, "-enc_time_base:v:0", expected.TimeBase.ToString(),
                "-c:v", "rawvideo", "-threads", "1",
                "-map_metadata", "-1", "-map_chapters", "-1", "-write_index", "0", "-flush_packets", "1",

                // A frame crosses in one write, not in dozens of buffered ones.
                "-avioflags", "direct", "-f", "nut", "pipe:1",

                // Reading the sound too shows a file that is cut off inside it.
                .. expected.Source is { } source && source.Sound.Any() ? source.Discarding(ffmpeg, source.OutputOptions, 0) : [],
            ],
            _log);
        _nut = new NutReader(_decoder.Output);
        try
        {
            feed?.Invoke(_decoder.Input);
            using (stop.Register(_decoder.Kill))
                _announced = Announce();
            stop.ThrowIfCancellationRequested();
            if (_announced is null)
                throw NoFrames(name);
            NutHeader header = _nut.Header;
            _info = expected with { Format = expected.Format with { Width = header.Width, Height = header.Height } };
            _info.Format.Validate();
        }
        catch
        {
            _decoder.Dispose();
            throw;
        }
    }

    internal override VideoInfo Info => _info;

    internal override string? DamageSoFar => Damage ?? _log.Damage ?? (IsTransportStream ? null : BrokenPacket());

    /// <inheritdoc cref="DecodingPlan.MergesFields"/>
    internal bool MergesFields { get; private init; }

    private bool IsTransportStream => Info.Source?.Container["format_name"] == "mpegts";

    public static FfmpegReader OpenFile(string path, VideoReaderOptions options, CancellationToken stop)
    {
        SourceFile source = options.Like?.Source
            ?? new SourceProbe(FfmpegInstallation.Require("Decoding"), path, stop).Describe(options.Start, options.Duration);
        source = source with
        {
            Start = options.Start,
            Length = options.Duration,
            ForcedRate = source.IsRawStream && options.FrameRate is { } rate ? Rational.FromRate(rate) : null,
        };
        var plan = new DecodingPlan(source, options.Deinterlace, options.Like is { Format: var like } ? (like.Width, like.Height) : null);
        if (source is { IsRawStream: true, ForcedRate: null } && plan.Info.FrameRate == VideoInfo.DefaultRate)
            options.Warn?.Invoke($"'{path}' is a raw stream, and is taken to have 25 frames a second. Give its rate if it has another.");
        if (plan.IsRounded)
            options.Warn?.Invoke($"The floating-point samples of '{path}' are rounded to 16 bits, and those beyond 0 to 1 are clipped.");
        if (plan.IsCropped)
            options.Warn?.Invoke($"The crop that '{path}' asks of players is applied, so the edges that it hides are cut off.");
        if (source.NeedsDolbyVision)
            options.Warn?.Invoke($"The colours will be wrong, purple and green: '{path}' is Dolby Vision with no ordinary picture "
                + "beneath it (profile 5). Convert it to HDR10 or SDR first.");
        return new FfmpegReader($"'{path}'", plan.Info, [.. plan.Input, .. plan.Output], options, null, stop, plan.Watcher)
        {
            MergesFields = plan.MergesFields,
        };
    }

    internal override void ForgetDamage() => _log.ForgetDamage();

    private protected override Frame? ReadNext(CancellationToken stop)
    {
        if (_ended)
            return null;
        using CancellationTokenRegistration killing = stop.Register(_decoder.Kill);
        (long Time, long Size)? next = _announced ?? Announce();
        _announced = null;
        PassOnWarnings();
        if (next is var (time, size))
        {
            if (size != RawFrames.SizeOf(Format))
                throw new LiveRestoreException($"FFmpeg sent a frame that is not {PixelFormats.InWords(Format)}. Convert the input first.");
            _lastTime = _nut.Header.TimeBase.Times(time);
            if (RawFrames.Read(_decoder.Output, Pool, Format, new FrameStamp(0, _lastTime)) is { } frame)
                return frame;
        }

        _ended = true;
        int status = _decoder.WaitForExit();
        stop.ThrowIfCancellationRequested();
        PassOnWarnings();
        if (FfmpegLog.WasStopped(status) || (status > 128 && _log.Damage is null))
            throw new LiveRestoreException($"Decoding stopped early: {_log.Cause(status)}. Try again.");
        Damage = status != 0 ? _log.Cause(status) : _log.Damage ?? BrokenPacket() ?? MissingEnd();

        // A file that states no length, such as an animated PNG, tells only in its last packet how long that is shown.
        if (Info.Source is { Seconds: null, HasLooseTimes: false, IsPicture: false } source && Packets.Tail(source, stop) is { } tail)
            _info = _info with { End = TimeSpan.FromSeconds(Math.Clamp(tail.End - source.Zero, 0, 1e9)) };
        return null;
    }

    private protected override void Close() => _decoder.Dispose();

    private void PassOnWarnings()
    {
        while (_watcher is not null && _watcher.Warnings.TryDequeue(out string? warning))
            Options.Warn?.Invoke(warning);
    }

    private (long Time, long Size)? Announce()
    {
        try
        {
            return _nut.NextFrame();
        }
        catch (EndOfStreamException)
        {
            return null;
        }
        catch (InvalidDataException failure)
        {
            throw new LiveRestoreException($"FFmpeg's output cannot be read. {failure.Message}", failure)
            {
                Cause = FailureCause.Installation,
            };
        }
    }

    // Transport streams that were joined are out of sequence at the joint, yet whole. Their packets all have one size.
    private string? BrokenPacket() => IsTransportStream && Info.Source is { } source
        ? source.Length is null && source.Container.Number("size") is { } size && TransportPacketSizes.All(packet => size % packet != 0)
            ? "it ends in the middle of a packet"
            : null
        : _log.SawCorruptPacket ? "a packet is incomplete" : null;

    // An AVI that is cut between two packets decodes without complaint, but its header still counts the frames.
    private string? MissingEnd()
    {
        if (Info.Source is not { Length: null, Header.IndexedFrames: null } source || source.Container["format_name"] != "avi"
            || source.Video.Number("nb_frames") is not { } count)
            return null;
        TimeSpan missing = Info.TimeBase.Times((long)count) - source.Start - _lastTime;
        return missing.TotalSeconds > 1 + (2 / FrameRate)
            ? FormattableString.Invariant($"its last {missing.TotalSeconds:0.#} s are missing")
            : null;
    }

    private LiveRestoreException NoFrames(string name)
    {
        int status = _decoder.WaitForExit();
        return status == 0 && _log.Damage is null
            ? new(Options.NoFramesIn(name)) { Cause = Options is { Start.Ticks: 0, Duration: null } ? default : FailureCause.EmptyRange }
            : new($"No frame of {name} can be read: {_log.Damage ?? _log.Cause(status)}. Check that it plays.");
    }
}
