using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg.Nut;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>Writes a video file through an FFmpeg process, which takes raw frames as NUT and all else from the source file.</summary>
internal sealed class FfmpegWriter : IVideoWriter
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    // Since version 7, FFmpeg looks for a signal only when it reports progress.
    private static readonly TimeSpan ReportPeriod = TimeSpan.FromSeconds(0.1);

    private readonly FfmpegInstallation _ffmpeg = FfmpegInstallation.Require("Encoding");
    private readonly FfmpegLog _log = new();
    private readonly VideoInfo _info;
    private readonly Container _container;
    private readonly VideoWriterOptions _options;
    private readonly EncoderChoice _choice;
    private readonly Rational _tick;
    private readonly FrameClock _clock;
    private readonly OutputFile _file;
    private readonly CarriedStreams? _carried;

    // Told to stop before it has begun, FFmpeg writes nothing. Its first report of progress shows that it has.
    private readonly TaskCompletionSource _begun = new();
    private (ChildProcess Process, NutWriter Nut)? _encoder;

    public FfmpegWriter(string path, Container container, VideoInfo info, VideoWriterOptions options)
    {
        if (info.Format is { Model: ColorModel.Gray, HasAlpha: true })
        {
            FrameFormat opaque = info.Format with { HasAlpha = false };
            options.NoteConversion("Video", info.Format, opaque, "Numbered .png pictures keep it as it is.");
            info = info with { Format = opaque };
        }

        (_info, _container, _options) = (info, container, options);
        _choice = EncoderChoice.Make(_ffmpeg, container, info, options);
        _tick = ChooseTick();
        _clock = new FrameClock(_tick, allowsGaps: true);
        _file = OutputFile.Create(path, options.Overwrite, options.Inputs);
        try
        {
            _choice.Report(container, info, options);
            _carried = info.Source is { } source ? new CarriedStreams(_ffmpeg, source, container, options) : null;
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    public void Write(Frame frame)
    {
        long tick = _clock.Next(frame.Stamp.MediaTime);
        (ChildProcess process, NutWriter nut) = _encoder ??= Start();
        try
        {
            nut.Write(frame, tick);
        }
        catch (IOException)
        {
            throw Failure(process.WaitForExit());
        }
    }

    public void Finish()
    {
        int status = Close();
        if (status != 0 || _log.SystemError is not null)
            throw Failure(status);
        _file.Commit();
        _clock.Report($"{_choice.Encoder.Codec} in {_container.Name}", _info.FrameRate, _options.Warn);
    }

    public IReadOnlyList<string> KeepPartial()
    {
        if (_encoder is not var (process, _))
            return [];

        // At the end of its pipe FFmpeg would go on to copy all the remaining sound.
        if (_carried is { HasAny: true } && _begun.Task.Wait(Patience))
        {
            process.Interrupt();
            Thread.Sleep(4 * ReportPeriod);
        }

        int status = Close();
        return status is 0 or FfmpegLog.StoppedStatus && _log.SystemError is null && new FileInfo(_file.TemporaryPath).Length > 0
            ? [_file.KeepPartial()]
            : throw Failure(status);
    }

    public void Dispose()
    {
        _encoder?.Process.Dispose();
        _carried?.Dispose();
        _file.Dispose();
    }

    private Rational ChooseTick()
    {
        // The base rate has a place for every frame of a video whose rate varies.
        if (_container.HasFixedRate && Rational.Parse(_info.Source?.Video["r_frame_rate"]) is { Value: <= 120 } basic
            && basic.Value > _info.FrameRate.Value)
            return basic.Inverse;
        Rational tick = _container.HasFixedRate || _choice.Encoder.HasFixedRate ? _info.FrameRate.Inverse : _info.TimeBase;
        return _choice.Encoder.Codec == "mpeg4" && tick.Denominator > ushort.MaxValue ? new Rational(1, 60_000) : tick;
    }

    // It starts with the first frame, whose time places the picture against the sound.
    private (ChildProcess, NutWriter) Start()
    {
        TimeSpan offset = _clock.Origin + (_info.Source?.Lead ?? TimeSpan.Zero);
        ChildProcess process = _ffmpeg.Start(
            [
                "-progress", "pipe:1", "-stats_period", FfmpegInstallation.Seconds(ReportPeriod),
                "-itsoffset", FfmpegInstallation.Seconds(offset), .. NutWriter.FfmpegInput, .. _carried?.Inputs ?? [],
                "-map", "0:0", .. new PictureArguments(_choice, _info).For(_container, _options),
                .. _ffmpeg.KeepFrameTimes, "-enc_time_base:v:0", _tick.ToString(),
                .. _carried?.Outputs ?? (_container.IsMp4Family ? ["-movflags", "+faststart"] : []),
                "-max_muxing_queue_size", "9999", "-f", _container.Muxer, "-y", FfmpegInstallation.FileUrl(_file.TemporaryPath),
                .. _carried?.SecondOutput ?? [],
            ],
            _log);
        new Thread(() => AwaitProgress(process.Output)) { IsBackground = true, Name = "encoder progress" }.Start();
        return (process, new NutWriter(process.Input, _info.Format, _tick, _info.FrameRate));
    }

    private void AwaitProgress(Stream reports)
    {
        try
        {
            for (byte[] report = new byte[1024]; reports.Read(report) > 0;)
                _begun.TrySetResult();
        }
        catch (Exception failure) when (failure is IOException or ObjectDisposedException)
        {
            // The encoder has been ended.
        }
    }

    private int Close()
    {
        ChildProcess process = _encoder!.Value.Process;
        process.Input.Dispose();
        return process.WaitForExit();
    }

    private LiveRestoreException Failure(int status) =>
        FileErrors.CannotWrite($"'{_file.FinalPath}'", _log.Cause(status), "Try again, or with another --codec or format.");
}
