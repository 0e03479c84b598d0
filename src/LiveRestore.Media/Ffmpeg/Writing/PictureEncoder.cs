using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg.Nut;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>An FFmpeg process that takes raw frames as NUT and writes a file of the picture alone, whose times begin at zero.</summary>
internal sealed class PictureEncoder : ISegmentEncoder
{
    private readonly FfmpegLog _log = new();
    private readonly string _output;
    private readonly FrameClock _clock;
    private readonly ChildProcess _process;
    private readonly NutWriter _nut;
    private readonly bool _repeatsFrames;
    private long? _firstTick;
    private Frame? _previous;

    /// <param name="plan">How to encode.</param>
    /// <param name="path">The file to write.</param>
    /// <param name="origin">The time of the whole video's first frame.</param>
    /// <param name="muxing">Further options of the container.</param>
    /// <param name="output">The file that messages name.</param>
    public PictureEncoder(EncodingPlan plan, string path, TimeSpan origin, string[] muxing, string output)
    {
        (_output, _clock, _repeatsFrames) = (output, plan.NewClock(origin), plan.RepeatsFrames);
        _process = plan.Ffmpeg.Start([.. plan.Arguments, .. muxing, "-y", FfmpegInstallation.FileUrl(path)], _log);
        _nut = new NutWriter(_process.Input, plan.Info.Format, plan.Tick, plan.Info.FrameRate);
    }

    /// <summary>Why it failed, once it has.</summary>
    public string Cause => _log.Cause(_process.WaitForExit());

    public void Write(Frame frame)
    {
        long previousTick = _clock.Last, tick = _clock.Next(frame.Stamp.MediaTime), first = _firstTick ??= tick;
        try
        {
            for (long repeat = previousTick + 1; _previous is not null && repeat < tick; repeat++)
                _nut.Write(_previous, repeat - first);
            _nut.Write(frame, tick - first);
        }
        catch (IOException)
        {
            throw Failure();
        }

        _previous?.Dispose();
        _previous = _repeatsFrames ? frame.Lease() : null;
    }

    public void Finish()
    {
        _process.Input.Dispose();
        if (_process.WaitForExit() != 0 || _log.SystemError is not null)
            throw Failure();
    }

    public void Dispose()
    {
        Interlocked.Exchange(ref _previous, null)?.Dispose();
        _process.Dispose();
    }

    private LiveRestoreException Failure() => FileErrors.CannotWrite($"'{_output}'", Cause, FfmpegWriter.Advice);
}
