using System.Text;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Video;
using static System.FormattableString;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>Copies the encoded segments of a picture into one file, each at its time, together with what the source file gives.</summary>
internal sealed class Join(EncodingPlan plan, IReadOnlyList<EncodedSegment> segments, CarriedStreams? carried)
{
    // Matroska rounds a segment's start, and each time in it, to a millisecond.
    private const double RoundingSeconds = 0.0015;

    /// <summary>How long the last frame is shown, if that is known.</summary>
    public TimeSpan? LastFrame { get; init; }

    /// <summary>The picture was cut short, and the sound is to end with it.</summary>
    public bool EndsWithPicture { get; init; }

    /// <summary>When the picture is shown in the output, on the timeline of its frames.</summary>
    public Extent Span
    {
        get
        {
            TimeSpan last = Origin + plan.Tick.Times(Place().Clock.Last), held = (KeepsLastFrame ? LastFrame : null) ?? Interval;
            return new Extent(Origin.TotalSeconds, last.TotalSeconds, (last + held).TotalSeconds);
        }
    }

    private bool KeepsLastFrame => HoldsLastFrame || plan.Container.Muxer == "gif";

    private bool HoldsLastFrame => plan.Container.HoldsDurations && plan.Ffmpeg.SetsDurations;

    private TimeSpan Origin => segments[0].Times[0];

    private TimeSpan Interval => plan.Info.FrameRate.Inverse.Times(1);

    /// <exception cref="LiveRestoreException">The file cannot be written.</exception>
    public void Run(OutputFile file, CancellationToken stop)
    {
        (long[] starts, FrameClock clock) = Place();
        carried?.FillGaps(stop);
        bool isList = segments.Count > 1;
        IReadOnlyList<(string, string)> keys = carried?.Tags.QuickTimeKeys ?? [];
        TimeSpan? end = EndsWithPicture ? Origin + plan.Tick.Times(clock.Last) + Interval : plan.Info.Source?.Length;
        string[] picture = isList
            ? ["-f", "concat", "-safe", "0", "-auto_convert", "0", "-protocol_whitelist", "file,pipe", "-i", "pipe:0"]
            : ["-i", FfmpegInstallation.FileUrl(segments[0].Path)];
        var log = new FfmpegLog();
        using ChildProcess child = plan.Ffmpeg.Start(
            [
                "-fflags", "+genpts", .. carried is null ? [] : new[] { "-itsoffset", FfmpegInstallation.Seconds(Origin) }, .. picture,
                .. carried?.Inputs ?? [], "-map", "0:v:0", "-c:v:0", "copy", .. Holding(clock.Last),
                .. carried?.Outputs ?? [], .. plan.Picture.CopyOptions(), .. SourceFile.Until(end),
                .. plan.Container.IsMp4Family && keys.Count == 0 ? ["-movflags", "+faststart"] : Array.Empty<string>(),

                // Every stream waits here until the last has begun, which in a broadcast may be minutes later.
                "-max_muxing_queue_size", "999999", "-f", plan.Container.Muxer, "-y", FfmpegInstallation.FileUrl(file.TemporaryPath),
                .. carried?.SecondOutput(end) ?? [],
            ],
            log,
            isList ? Path.GetDirectoryName(segments[0].Path) : null);
        using CancellationTokenRegistration killing = stop.Register(child.Kill);
        ChildProcess.SendAndClose(child.Input, isList ? Encoding.UTF8.GetBytes(List(starts)) : []);
        int status = child.WaitForExit();
        stop.ThrowIfCancellationRequested();
        if (status != 0 || log.SystemError is not null)
            throw FileErrors.CannotWrite($"'{file.FinalPath}'", log.Cause(status), FfmpegWriter.Advice);
        if (keys.Count > 0)
            FileErrors.Writing($"'{file.FinalPath}'", () => QuickTimeMetadata.Add(file.TemporaryPath, keys));
    }

    /// <summary>Warns of the times that the output cannot keep.</summary>
    public void ReportTimes(Action<string> warn) =>
        Place().Clock.Report(plan.Holder, plan.Info.FrameRate, KeepsLastFrame ? null : LastFrame, warn);

    // Each segment's frames have the ticks that its own encoder gave them. One that would overlap the one before follows it.
    private (long[] Starts, FrameClock Clock) Place()
    {
        (long[] starts, FrameClock whole) = (new long[segments.Count], plan.NewClock(Origin));
        foreach ((int index, EncodedSegment segment) in segments.Index())
        {
            long[] ticks = [.. segment.Times.Select(plan.NewClock(Origin).Next)];
            starts[index] = Math.Max(ticks[0], whole.Last + 1);
            for (int i = 0; i < ticks.Length; i++)
                whole.Place(segment.Times[i], starts[index] + ticks[i] - ticks[0]);
        }

        return (starts, whole);
    }

    // FFmpeg adds up whole microseconds, so each length is a difference of rounded starts.
    private string List(long[] starts)
    {
        long[] microseconds = [.. starts.Select(start => (long)Math.Round(plan.Tick.Times(start).TotalMicroseconds))];
        return string.Concat(segments.Select((segment, i) => $"file file:{Path.GetFileName(segment.Path)}\n"
            + (i + 1 < segments.Count ? Invariant($"duration {microseconds[i + 1] - microseconds[i]}us\n") : "")));
    }

    // The frame that is shown last need not be stored last, and players go by one or the other.
    private string[] Holding(long lastTick)
    {
        if (LastFrame is not { } length || !HoldsLastFrame || Math.Abs((length / Interval) - 1) < 0.25)
            return [];
        double lastTime = plan.Tick.Times(lastTick).TotalSeconds - RoundingSeconds;
        long count = segments.Sum(segment => (long)segment.Times.Count);
        string isLast = Invariant($"gte((PTS-STARTPTS)*TB,{lastTime:0.######})+eq(N,{count - 1})");
        return ["-bsf:v:0", $"setts=pts=PTS:dts=DTS:duration='if({isLast},{FfmpegInstallation.Seconds(length)}/TB,DURATION)'"];
    }
}
