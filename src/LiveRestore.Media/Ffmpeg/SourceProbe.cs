using System.Globalization;
using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg.Headers;
using LiveRestore.Media.Platform;
using static System.FormattableString;

namespace LiveRestore.Media.Ffmpeg;

/// <summary>Asks ffprobe what a file holds. The start of a broadcast recording says little of the rest, so that is looked at too.</summary>
internal sealed class SourceProbe(FfmpegInstallation ffmpeg, string path, CancellationToken stop)
{
    private const int SurveyPoints = 5;
    private const double SurveySeconds = 2, UsualSearchSeconds = 5;

    // Not even a black picture takes fewer, with what the container adds to it.
    private const double FewestBytesPerFrame = 8;

    // FFmpeg holds in memory all that it reads while it looks for streams.
    private const string DeepestSearch = "500M";
    private const int UsualSearchBytes = 4_000_000, MostPacketsSearched = 1_000_000;

    private static readonly string[] FrameKinds =
        ["width", "height", "sample_aspect_ratio", "interlaced_frame", "pix_fmt", "color_range", "color_space", "color_transfer"];

    // Seeking opens the same file again and again.
    private static volatile Described? _latest;

    /// <param name="start">Where the part that matters begins.</param>
    /// <param name="length">Its length; null for the whole file.</param>
    /// <exception cref="LiveRestoreException">It holds no video that can be read.</exception>
    public SourceFile Describe(TimeSpan start, TimeSpan? length)
    {
        var file = new FileInfo(path);
        file = file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file;
        string key = Invariant($"{path} {file.FullName} {file.Length} {file.LastWriteTimeUtc.Ticks}");
        (TimeSpan Start, TimeSpan? Length) part = (length is null ? TimeSpan.Zero : start, length);
        Described? known = _latest is { } latest && latest.Key == key ? latest : null;
        if (known is not null && known.Part == part)
            return known.OfPart;
        SourceFile whole = known?.Whole ?? WithTrueLength(WithHeader(Find()));
        SourceFile source = Surveyed(whole, part.Start, length);
        _latest = new Described(key, whole, part, source);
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

    private static bool HasPicture(SourceFile source) => source.Video["pix_fmt"] is not null || source.Frame.Exists;

    private static string KindOf(Probed frame) =>
        string.Join(' ', FrameKinds.Select(key => frame[key])) + (frame["interlaced_frame"] == "1" ? frame["top_field_first"] : "");

    private static string[] Searching(double seconds) =>
        ["-probesize", DeepestSearch, "-analyzeduration", (seconds * 1e6).ToString("0", CultureInfo.InvariantCulture)];

    // A broadcast or a DVD has no list of all its streams, so any may begin after the few seconds that FFmpeg looks at.
    private SourceFile Find()
    {
        SourceFile source = Ask([]);
        bool isUnlisted = source.Container["format_name"] is "mpegts" or "mpeg" or "flv" && !(
            source.Container.Number("size") < UsualSearchBytes && source.Container.Number("duration") < UsualSearchSeconds);
        bool isIncomplete = (source.HasLooseTimes || source.Container["format_name"] == "flv")
            && (!HasPicture(source) || source.Streams.Any(IsIncomplete));
        return isUnlisted || isIncomplete ? Deeply(source, isIncomplete) : source;
    }

    private SourceFile Ask(string[] search)
    {
        // Field order and HDR metadata are certain only in a decoded frame.
        string[] naming = Path.GetExtension(path).ToLowerInvariant() is ".tga" or ".cin" ? ["-pattern_type", "none"] : [];
        Task<Probed> firstFrame = Task.Factory.StartNew(() => FirstFrame("V:0"), TaskCreationOptions.LongRunning);
        var log = new FfmpegLog();
        (int status, Probed file) =
            ffmpeg.Probe(path, [.. naming, .. search, "-show_format", "-show_streams", "-show_chapters"], log, stop);
        Probed frame = firstFrame.GetAwaiter().GetResult();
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
        Probed video = MainVideo.Choose(path, videos, stop);
        frame = videos.Length > 1 && video.Index != videos[0].Index ? FirstFrame(Invariant($"{video.Index}")) : frame;
        frame = frame.Number("stream_index") == video.Index ? frame : default;
        var source = new SourceFile(path, container, streams, file.List("chapters").Length, video, frame) { Tiles = tiles };
        bool maySearchOn = search.Length == 0 && (source.HasLooseTimes || container["format_name"] == "flv");
        string instead = streams.Any(stream => stream.Kind == "audio") ? ", only sound" : "";
        return HasPicture(source) || maySearchOn ? source
            : videos.Length == 0 ? throw new LiveRestoreException($"'{path}' holds no video{instead}. Name a video or a picture.")
            : throw Unreadable(log.Damage ?? $"FFmpeg cannot decode its {video.Codec ?? video["codec_tag_string"]} stream");

        Probed FirstFrame(string stream) => ffmpeg
            .Probe(path, [.. naming, "-select_streams", stream, "-show_frames", "-read_intervals", "%+#2"], null, stop)
            .Answer.List("frames").FirstOrDefault();
    }

    // Later runs of FFmpeg search only as far as is needed, which for a picture includes the wait for a key frame.
    private SourceFile Deeply(SourceFile early, bool isIncomplete)
    {
        SourceFile source = Ask([.. Searching(TimeSpan.FromDays(1).TotalSeconds), "-fflags", "+nobuffer"]);
        HashSet<int> late = [.. source.Streams.Skip(early.Streams.Length).Select(stream => stream.Index)];
        if (late.Count == 0 && !isIncomplete)
            return early;
        double latest = source.Streams.Where(stream => !IsIncomplete(stream)).Max(stream => stream.Number("start_time")) ?? source.Zero;

        // FFmpeg gives subtitles the file's own start, so their first packets are looked for.
        foreach (Packet packet in late.Count > 0 ? Packets.Read(path, [], stop).Take(MostPacketsSearched) : [])
        {
            latest = late.Remove(packet.Stream) ? Math.Max(latest, packet.Time) : latest;
            if (late.Count == 0)
                break;
        }

        return source with { DeepSearch = Searching(Math.Max(0, latest - source.Zero) + (source.Frame.Exists ? UsualSearchSeconds : 120)) };
    }

    private SourceFile WithHeader(SourceFile source)
    {
        bool isTransport = source.Container["format_name"] == "mpegts", isProgram = source.Container["format_name"] == "mpeg";
        bool isAvi = source.Container["format_name"] == "avi";
        if (!isTransport && !isProgram && !isAvi && !source.IsMatroska && !source.IsQuickTime)
            return source;
        using FileStream file = InputFile.Open(path);
        try
        {
            var whole = FileSpan.Of(file);
            int videosBefore = source.Streams.Count(stream => stream.Kind == "video" && stream.Index < source.Video.Index);
            double? joined = (isTransport || isProgram) && source.Video.Id is { } id
                ? new ProgramClock(whole, id, isTransport).LengthIfJoined()
                : null;
            return source.IsMatroska ? source with { Header = MatroskaHeader.Read(whole, videosBefore) }
                : source.IsQuickTime ? source with { Header = QuickTimeHeader.Read(whole, source.Video) }
                : isAvi ? source with { Header = AviHeader.Read(whole, source.Video.Index) }
                : source with { ClockJumps = joined is not null, MeasuredSeconds = joined };
        }
        catch (IOException failure)
        {
            throw FileErrors.CannotRead($"'{path}'", failure);
        }
    }

    // A recorder writes its header first, and may put any number there, such as all ones for a length that it does not know yet.
    private SourceFile WithTrueLength(SourceFile source)
    {
        if (source is not { Seconds: { } claimed, MeasuredSeconds: null, IsPicture: false })
            return source;
        double rate = source.Video.Number("r_frame_rate") is > 0 and < 1000 and var basic ? basic : 25;
        bool isForetold = source.Header.ForetoldTicks is { } ticks && (ticks == source.Video.Number("duration_ts") || ticks < 0);
        bool isTooLong = claimed > 60 && source.Container.Number("size") < FewestBytesPerFrame * claimed * Math.Max(1, rate);
        if ((!isForetold && !isTooLong) || Packets.Tail(source, stop) is not { } tail)
            return source;

        // The last packet's own length may come from the claim. In a whole table of samples it is true, however long.
        double measured = tail.LastStart + (1 / rate) - source.Zero;
        bool isHeld = source.IsQuickTime ? !isForetold : source.Container["format_name"] == "gif";
        return claimed > measured + (0.25 / rate) && !isHeld ? source with { MeasuredSeconds = measured } : source;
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
            "-read_intervals", string.Join(',', intervals),
        ];
        Probed survey = ffmpeg.Probe(path, question, log: null, stop).Answer;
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

    private sealed record Described(string Key, SourceFile Whole, (TimeSpan Start, TimeSpan? Length) Part, SourceFile OfPart);
}
