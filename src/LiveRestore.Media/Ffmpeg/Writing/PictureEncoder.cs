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
    private long? _firstTick;

    /// <param name="plan">How to encode.</param>
    /// <param name="path">The file to write.</param>
    /// <param name="origin">The time of the whole video's first frame.</param>
    /// <param name="muxing">Further options of the container.</param>
    /// <param name="output">The file that messages name.</param>
    public PictureEncoder(EncodingPlan plan, string path, TimeSpan origin, string[] muxing, string output)
    {
        (_output, _clock) = (output, plan.NewClock(origin));
        _process = plan.Ffmpeg.Start([.. plan.Arguments, .. muxing, "-y", FfmpegInstallation.FileUrl(path)], _log);
        _nut = new NutWriter(_process.Input, plan.Info.Format, plan.Tick, plan.Info.FrameRate);
    }

    /// <summary>Why it failed, once it has.</summary>
    public string Cause => _log.Cause(_process.WaitForExit());

    public void Write(Frame frame)
    {
        long tick = _clock.Next(frame.Stamp.MediaTime);
        try
        {
            _nut.Write(frame, tick - (_firstTick ??= tick));
        }
        catch (IOException)
        {
            throw Failure();
        }
    }

    public void Finish()
    {
        _process.Input.Dispose();
        if (_process.WaitForExit() != 0 || _log.SystemError is not null)
            throw Failure();
    }

    public void Dispose() => _process.Dispose();

    private LiveRestoreException Failure() => FileErrors.CannotWrite($"'{_output}'", Cause, FfmpegWriter.Advice);
}
