using System.Globalization;
using LiveRestore.Frames;
using static System.FormattableString;

namespace LiveRestore.Media.Ffmpeg;

/// <summary>Asks ffprobe what a file holds. The start of a broadcast recording says little of the rest, so that is looked at too.</summary>
internal sealed class SourceProbe(FfmpegInstallation ffmpeg, string path, CancellationToken stop)
{
    private const int SurveyPoints = 5;
    private const double SurveySeconds = 2, UsualSearchSeconds = 5;

    // FFmpeg holds in memory all that it reads while it looks for streams.
    private const string DeepestSearch = "500M";

    private static readonly string[] FrameKinds =
        ["width", "height", "sample_aspect_ratio", "interlaced_frame", "pix_fmt", "color_range", "color_space", "color_transfer"];

    // Seeking opens the same file again and again.
    private static volatile Tuple<string, SourceFile>? _latest;

    /// <param name="start">Where the part that matters begins.</param>
    /// <param name="length">Its length; null for the whole file.</param>
    /// <exception cref="LiveRestoreException">It holds no video that can be read.</exception>
    public SourceFile Describe(TimeSpan start, TimeSpan? length)
    {
        var file = new FileInfo(path);
        file = file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file;
        string key =
            Invariant($"{path} {file.FullName} {file.Length} {file.LastWriteTimeUtc.Ticks} {(length is null ? null : start)} {length}");
        if (_latest is var (known, described) && known == key)
            return described;
        SourceFile source = Surveyed(Ask([]), length is null ? TimeSpan.Zero : start, length);
        _latest = Tuple.Create(key, source);
        return source;
    }

    /// <summary>The length of a file that does not state one, by reading through it.</summary>
    public static TimeSpan Measure(SourceFile source, double frameRate, CancellationToken stop)
    {
        string[] question =
            [.. source.DeepSearch, "-select_streams", Invariant($"{source.Video.Index}"), "-count_packets", "-show_streams"];
        Probed answer = FfmpegInstallation.Require("Reading").Probe(source.Path, question, log: null, stop).Answer;
        return TimeSpan.FromSeconds((answer.List("streams").FirstOrDefault().Number("nb_read_packets") ?? 0) / frameRate);
    }

    private static bool IsIncomplete(Probed stream) => stream.Codec is not null
        && ((stream.Kind == "audio" && !(stream.Number("channels") > 0)) || (stream.Kind == "video" && stream["pix_fmt"] is null));

    private static string KindOf(Probed frame) =>
        string.Join(' ', FrameKinds.Select(key => frame[key])) + (frame["interlaced_frame"] == "1" ? frame["top_field_first"] : "");

    private static string[] Searching(double seconds) =>
        ["-probesize", DeepestSearch, "-analyzeduration", (seconds * 1e6).ToString("0", CultureInfo.InvariantCulture)];

    private SourceFile Ask(string[] search)
    {
        // Field order and HDR metadata are certain only in a decoded frame.
        string[] naming = Path.GetExtension(path).ToLowerInvariant() is ".tga" or ".cin" ? ["-pattern_type", "none"] : [];
        Task<Probed> frames = Task.Factory.StartNew(
            () => ffmpeg.Probe(path, [.. naming, "-select_streams", "V:0", "-show_frames", "-read_intervals", "%+#2"], null, stop).Answer,
            TaskCreationOptions.LongRunning);
        var log = new FfmpegLog();
        (int status, Probed file) =
            ffmpeg.Probe(path, [.. naming, .. search, "-show_format", "-show_streams", "-show_chapters"], log, stop);
        Probed frame = frames.GetAwaiter().GetResult().List("frames").FirstOrDefault();
        Probed container = file.Child("format");

        // FFmpeg offers to draw any text file as a terminal would.
        if (status != 0 || container["format_name"] is "tty" or "bin" or "xbin" or "adf" or "idf")
        {
            _ = ffmpeg.Release;
            throw Unreadable(status == 0 ? "it is text" : log.Cause(status));
        }

        Probed[] streams = file.List("streams");
        TileGrid? tiles = FindTiles(container, streams);
        Probed[] videos = Array.FindAll(
            streams, stream => tiles is null ? stream.Kind == "video" && !stream.IsCoverArt : stream.Index == tiles.FirstStream);
        Probed video = videos.FirstOrDefault(stream => stream["pix_fmt"] is not null, videos.FirstOrDefault());
        frame = frame.Number("stream_index") == video.Index ? frame : default;
        var source = new SourceFile(path, container, streams, file.List("chapters").Length, video, frame) { Tiles = tiles };
        bool hasPicture = video["pix_fmt"] is not null || frame.Exists;
        if (search.Length == 0 && (source.HasLooseTimes || container["format_name"] == "flv") && (!hasPicture || streams.Any(IsIncomplete)))
            return Deeply();
        string instead = streams.Any(stream => stream.Kind == "audio") ? ", only sound" : "";
        return hasPicture ? source
            : videos.Length == 0 ? throw new LiveRestoreException($"'{path}' holds no video{instead}. Name a video or a picture.")
            : throw Unreadable(log.Damage ?? $"FFmpeg cannot decode its {video.Codec ?? video["codec_tag_string"]} stream");
    }

    // Later runs of FFmpeg search only as far as is needed, which for a picture includes the wait for a key frame.
    private SourceFile Deeply()
    {
        SourceFile source = Ask([.. Searching(TimeSpan.FromDays(1).TotalSeconds), "-fflags", "+nobuffer"]);
        double latest = source.Streams.Where(stream => !IsIncomplete(stream)).Max(stream => stream.Number("start_time"))
            - source.Container.Number("start_time") ?? 0;
        return source with { DeepSearch = Searching(Math.Max(0, latest) + (source.Frame.Exists ? UsualSearchSeconds : 120)) };
    }

    private SourceFile Surveyed(SourceFile source, TimeSpan start, TimeSpan? length)
    {
        if (source.Container["format_name"] is not ("mpegts" or "mpeg") || source.Container.Number("duration") is not { } whole)
            return source;
        double first = (source.Container.Number("start_time") ?? 0) + start.TotalSeconds;
        double span = Math.Max(0, Math.Min(length?.TotalSeconds ?? whole, whole - start.TotalSeconds));
        double each = Math.Clamp(span / SurveyPoints, 0.6, SurveySeconds);
        IEnumerable<string> intervals =
            Enumerable.Range(0, SurveyPoints).Select(i => Invariant($"{first + (span * (i + 0.5) / SurveyPoints):0.###}%+{each:0.###}"));
        string[] question =
        [
            .. source.DeepSearch, "-select_streams", Invariant($"{source.Video.Index}"), "-skip_frame", "nokey", "-show_frames",
            "-show_format",
            "-read_intervals", string.Join(',', intervals),
        ];
        Probed survey = ffmpeg.Probe(path, question, log: null, stop).Answer;
        if (survey.Child("format").Number("nb_streams") > source.Streams.Length && source.DeepSearch.Length == 0)
            source = Deeply();
        return survey.List("frames").GroupBy(KindOf).MaxBy(kind => kind.Count()) is { } most && most.Key != KindOf(source.Frame)
            ? source with { Frame = most.First(), IsFrameTypical = true }
            : source;
    }

    // Before version 7.1 FFmpeg knows no grids, and one that shows a photo's tiles at all shows them as unrelated streams.
    private TileGrid? FindTiles(Probed container, Probed[] streams)
    {
        if (container.Tag("compatible_brands")?.Contains("mif1", StringComparison.Ordinal) != true || streams.Length < 2)
            return null;
        (int status, Probed answer) = ffmpeg.Probe(path, ["-show_stream_groups"], log: null, stop);
        TileGrid? tiles = status == 0 ? TileGrid.Of(answer.List("stream_groups")) : null;
        return tiles is null && streams.CountBy(stream => (stream["width"], stream["height"])).Any(size => size.Value > 2)
            ? throw Unreadable("it is stored in tiles")
            : tiles;
    }

    private LiveRestoreException Unreadable(string cause) => new(cause switch
    {
        _ when cause.Contains("Picture size", StringComparison.Ordinal) && !cause.Contains(" 0x0", StringComparison.Ordinal) =>
            $"'{path}' is past the limit of {FrameFormat.MaxPixels / 1_000_000} megapixels a frame. Scale or crop it first.",
        _ when Path.GetExtension(path).ToLowerInvariant() is ".avif" or ".heic" or ".heif" or ".hif" && !ffmpeg.ReadsTiles =>
            $"FFmpeg {ffmpeg.Release} cannot read '{path}' ({cause}). Install FFmpeg 7.1 or later, or export it as JPEG or PNG.",
        "moov atom not found" =>
            $"'{path}' has no index, so it is cut short or not a video, and no frame can be read. Copy or record it again.",
        _ => $"'{path}' is not a video or a picture that can be read ({cause}). Check that it plays.",
    });
}
