using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Ffmpeg.Nut;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Live;

/// <summary>The FFmpeg arguments of a recording: an encoder that holds no frame back, and a file that is whole at every moment.</summary>
internal static class RecordingPlan
{
    // Above this many pixels a second and processor, only x264's quickest preset leaves the chain room.
    private const double BusyPixelRate = 5e6;

    private static readonly string[] Fragments = ["-movflags", "+empty_moov+default_base_moof+frag_keyframe", "-frag_duration", "500000"];
    private static readonly string[] Clusters = ["-cluster_time_limit", "500"];

    private static readonly Dictionary<string, (string Muxer, string[] Options)> Containers = new(StringComparer.OrdinalIgnoreCase)
    {
        [".mp4"] = ("mp4", Fragments),
        [".m4v"] = ("mp4", Fragments),
        [".mov"] = ("mov", Fragments),
        [".mkv"] = ("matroska", Clusters),
        [".webm"] = ("webm", Clusters),
        [".ts"] = ("mpegts", []),
        [".avi"] = ("avi", []),
        [".y4m"] = ("yuv4mpegpipe", []),
    };

    public static Rational TimeBase => new(1, 60_000);

    /// <summary>Refuses, before a camera is turned on, a recording that could not be made.</summary>
    public static void Check(string path)
    {
        if (!Containers.ContainsKey(Path.GetExtension(path)))
            throw new LiveRestoreException($"Cannot record to '{path}'. End its name in one of {string.Join(", ", Containers.Keys)}.");
        FfmpegInstallation.Require("Recording");
    }

    public static bool HoldsSound(string path) => Containers[Path.GetExtension(path)].Muxer != "yuv4mpegpipe";

    public static string[] Arguments(
        FfmpegInstallation ffmpeg, string path, FrameFormat format, Rational rate, Rational? pixelAspect, bool hasSound)
    {
        (string muxer, string[] options) = Containers[Path.GetExtension(path)];
        (string range, string matrix) = (format.FullRange ? "pc" : "tv", new ColorTags().CompletedBy(format).Matrix!);
        string fields = format.FieldOrder switch { FieldOrder.TopFirst => "tff", FieldOrder.BottomFirst => "bff", _ => "prog" };
        // These two have no timestamps, so gaps are filled at the nominal rate.
        (string filling, Rational tick) = muxer is "avi" or "yuv4mpegpipe" ? ($",fps={rate}", rate.Inverse) : ("", TimeBase);
        string tags = $"setparams=field_mode={fields}:range={range}:colorspace={matrix}";
        string[] none = [];
        return
        [
            .. NutWriter.FfmpegInput,
            "-vf", $"{tags},setsar={pixelAspect ?? new Rational(1, 1)}:max=65535{filling}", "-color_range", range, "-colorspace", matrix,
            .. ffmpeg.KeepFrameTimes, "-enc_time_base:v:0", tick.ToString(), .. Encoder(ffmpeg, muxer, format, rate), .. options,
            // When the picture or the sound is late or lost, the other is still to reach the disk.
            .. hasSound ? [.. SoundChunk.FfmpegAlignment, .. SoundEncoder(ffmpeg, muxer), "-max_interleave_delta", "700000"] : none,
            "-flush_packets", "1", "-f", muxer, "-y", FfmpegInstallation.FileUrl(path),
        ];
    }

    private static string[] SoundEncoder(FfmpegInstallation ffmpeg, string muxer) => muxer switch
    {
        // AVI has no timestamps in which to allow for an encoder's delay.
        "avi" => ["-c:a", "pcm_s16le"],
        "webm" => ["-c:a", ffmpeg.HasEncoder("libopus") ? "libopus" : "opus", "-strict", "experimental", "-b:a", "128k"],
        _ => ["-c:a", "aac", "-aac_coder", "fast", "-b:a", "192k"],
    };

    private static string[] Encoder(FfmpegInstallation ffmpeg, string muxer, FrameFormat format, Rational rate)
    {
        double pixelRate = (double)format.Width * format.Height * rate.Value / Environment.ProcessorCount;
        string preset = pixelRate > BusyPixelRate ? "ultrafast" : "veryfast";
        string[] keyFrames = ["-force_key_frames", "expr:isnan(prev_forced_t)+gte(t,prev_forced_t+2)"];
        string[] fields = format.FieldOrder == FieldOrder.Progressive ? [] : ["-flags", "+ildct+ilme"];
        return muxer switch
        {
            "yuv4mpegpipe" => [],
            "webm" =>
                ["-c:v", "libvpx", "-deadline", "realtime", "-cpu-used", "8", "-lag-in-frames", "0", "-crf", "6", "-b:v", "12M"],
            _ when ffmpeg.HasEncoder("libx264") =>
                ["-c:v", "libx264", "-preset", preset, "-tune", "zerolatency", "-crf", "19", .. fields, .. keyFrames],
            _ => ["-c:v", "mpeg4", "-q:v", "2", .. fields, .. keyFrames],
        };
    }
}
