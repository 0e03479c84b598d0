using System.Diagnostics;
using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Ffmpeg.Nut;
using LiveRestore.Media.Files;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Video;
using LiveRestore.Pipeline;

namespace LiveRestore.Media.Live;

/// <summary>One file being recorded, each frame at its own time. It has its own name from the start, in case of a crash.</summary>
internal sealed class RecordingFile : IDisposable
{
    private static readonly TimeSpan SyncPeriod = TimeSpan.FromMilliseconds(500);

    private readonly FfmpegLog _log = new();
    private readonly LiveSource _source;
    private readonly StreamFormat _stream;
    private readonly BeforeAligner _aligner = new();
    private readonly Rational _rate;
    private readonly bool _sideBySide;
    private readonly FormatConverter _converter;
    private readonly FileStream _file;
    private readonly ChildProcess _encoder;
    private readonly NutWriter _nut;
    private readonly PeriodicTimer _syncTimer = new(SyncPeriod);
    private readonly Task _syncing;
    private readonly ISound? _sound;
    private readonly SoundTrack _track;
    private readonly Lock _writing = new();
    private (TimeSpan Start, FrameStamp Latest)? _pictures;
    private bool _isFinished;

    /// <summary>Starts the encoder. Every frame is brought to the size that the frames have now, made even.</summary>
    /// <exception cref="LiveRestoreException">The file cannot be written.</exception>
    public RecordingFile(string path, LiveSource source, RecordingOptions options)
    {
        StreamFormat given = options.Stream ?? source.Stream;
        (Path, _source, _rate, _sideBySide) = (path, source, Rational.FromRate(source.FrameRateOf(given)), options.SideBySide);
        (int width, int height) = (Math.Max(2, given.Frame.Width & ~1), Math.Max(2, given.Frame.Height & ~1));
        _stream = given with { Frame = FormatConverter.NearestYuv420(given.Frame, width, height) };
        _converter = new FormatConverter(source.Pool);
        FrameFormat written = _sideBySide ? SideBySide.FormatFor(_stream.Frame) : _stream.Frame;
        var ffmpeg = FfmpegInstallation.Require("Recording");
        try
        {
            // FFmpeg empties the file only once the first frame has come. This handle is for pushing its writes to the disk.
            _file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            throw FileErrors.CannotWrite($"'{path}'", failure);
        }

        _sound = OpenSound(options.Microphone);
        try
        {
            _encoder = ffmpeg.Start(RecordingPlan.Arguments(ffmpeg, path, written, _rate, given.PixelAspect, _sound is not null), _log);
        }
        catch
        {
            _sound?.Dispose();
            _file.Dispose();
            throw;
        }

        _nut = new NutWriter(_encoder.Input, written, RecordingPlan.TimeBase, _rate) { HasSound = _sound is not null };
        _track = new SoundTrack(chunk => _nut.WriteSound(chunk.Samples.Span, RecordingPlan.TimeBase.TicksIn(chunk.Time)));
        _syncing = SyncRegularly();
        (_sound as MicrophoneSound)?.WaitUntilOpen();
    }

    public string Path { get; }

    public MicrophoneInfo? Microphone => (_sound as MicrophoneSound)?.Open;

    public long Frames { get; private set; }

    /// <summary>How long it plays so far.</summary>
    public TimeSpan Length { get; private set; }

    /// <exception cref="LiveRestoreException">The disk is full, or the encoder has failed.</exception>
    public void Write(FramePair frames)
    {
        TimeSpan start = _pictures?.Start ?? frames.Stamp.MediaTime, time = frames.Stamp.MediaTime - start;
        using Frame after = Letterbox.Fit(frames.After, _stream, _converter, _source.Pool);
        using Frame? aligned = _sideBySide ? _aligner.Align(frames) : null;
        using Frame? before = aligned is null ? null : Letterbox.Fit(aligned, _stream, _converter, _source.Pool);
        using Frame picture = before is null ? after.Lease() : SideBySide.Compose(before, after, _source.Pool);
        Feed(() =>
        {
            _nut.Write(picture, RecordingPlan.TimeBase.TicksIn(time));
            _pictures = (start, frames.Before.Stamp);
            WriteSound();
        });
        if (_log.SystemError is { } error)
            throw Failure(error);
        if (_syncing.IsFaulted)
            _syncing.GetAwaiter().GetResult();
        (Frames, Length) = (Frames + 1, time + _rate.Inverse.Times(1));
    }

    /// <summary>Waits until the file is complete and on the disk.</summary>
    /// <exception cref="LiveRestoreException">The disk is full, or the encoder has failed.</exception>
    public void Finish()
    {
        if (Frames == 0)
            return;
        Feed(() =>
        {
            _isFinished = true;
            WriteSound();
            _encoder.Input.Dispose();
        });
        int status = _encoder.WaitForExit();
        if (status != 0 || _log.SystemError is not null)
            throw Failure(_log.Cause(status));
        Sync();
    }

    public override string ToString() => $"{Path} ({Length.TotalSeconds:0.0} s, {Frames} {(Frames == 1 ? "frame" : "frames")})";

    public void Dispose()
    {
        _syncTimer.Dispose();
        _encoder.Kill();
        Task.WaitAny(_syncing);
        _sound?.Dispose();
        _encoder.Dispose();
        _file.Dispose();
        if (new FileInfo(Path) is { Exists: true, Length: 0, LinkTarget: null })
            File.Delete(Path);
    }

    private ISound? OpenSound(MicrophoneInfo? microphone)
    {
        ISound? sound = microphone is null ? _source.OpenSound() : new MicrophoneSound(microphone, _source.Notices);
        if (sound is null || RecordingPlan.HoldsSound(Path))
            return sound;
        sound.Dispose();
        _source.Notices.Warn($"{Path} cannot hold the sound. A file such as .mkv would.");
        return null;
    }

    private void Feed(Action write)
    {
        try
        {
            lock (_writing)
            {
                if (!_isFinished)
                    write();
            }
        }
        catch (IOException)
        {
            throw Failure(_log.Cause(_encoder.WaitForExit()));
        }
    }

    private void WriteSound()
    {
        if (_sound is null || _pictures is not var (start, latest))
            return;
        // The silence of an outage is written as it passes: an hour of it at once would hold up the returning picture.
        TimeSpan outage = _source.IsConnected ? TimeSpan.Zero : Stopwatch.GetElapsedTime(latest.CaptureTimestamp);
        _track.AddUntil(_sound.Take(latest, _isFinished).Select(chunk => chunk.Shifted(-start)), Length + outage);
        _track.KeepUpWith(latest.MediaTime - start + outage);
        if (_isFinished)
            _track.FillUntil(Length);
    }

    // Left alone, the system keeps half a minute of writes in memory, which a power cut would take.
    private async Task SyncRegularly()
    {
        while (await _syncTimer.WaitForNextTickAsync().ConfigureAwait(false))
        {
            // Sound goes on while no frame comes.
            Feed(WriteSound);
            Sync();
        }
    }

    private void Sync()
    {
        try
        {
            _file.Flush(flushToDisk: true);
        }
        catch (IOException failure)
        {
            throw FileErrors.CannotWrite($"'{Path}'", failure);
        }
    }

    private LiveRestoreException Failure(string cause) =>
        FileErrors.CannotWrite($"'{Path}'", cause, "Record to another kind of file, such as .mkv.");
}
