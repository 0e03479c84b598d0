using System.Globalization;
using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg.Headers;
using LiveRestore.Media.Video;
using static System.FormattableString;

namespace LiveRestore.Media.Ffmpeg;

/// <summary>What ffprobe finds in a file, and the part of it that is being read.</summary>
/// <param name="Path">The file.</param>
/// <param name="Container">Its format.</param>
/// <param name="Streams">All of them.</param>
/// <param name="Chapters">How many.</param>
/// <param name="Video">The stream that is restored.</param>
/// <param name="Frame">A decoded frame of it: the first, unless <see cref="IsFrameTypical"/>.</param>
internal sealed record SourceFile(string Path, Probed Container, Probed[] Streams, int Chapters, Probed Video, Probed Frame)
    : VideoOrigin
{
    /// <summary>The most seconds that a sound encoder puts before the first sample.</summary>
    public const double LongestLeadIn = 0.1;

    // Matroska's statistics may have a language after their name.
    private static readonly string[] StorageTags =
    [
        "BPS", "DURATION", "NUMBER_OF_", "_STATISTICS_", "ENCODER", "ROTATE", "ALPHA_MODE", "VENDOR_ID", "MAJOR_BRAND", "MINOR_VERSION",
        "COMPATIBLE_BRANDS", "SOFTWARE", "WMFSDK", "ISVBR", "DEVICECONFORMANCE",
    ];

    private static readonly string[] BroadcastSound = ["aac", "aac_latm", "ac3", "eac3", "mp2", "mp3", "dts", "pcm_dvd", "pcm_bluray"];

    private static readonly string[] PictureExtensions =
    [
        ".dpx", ".cin", ".exr", ".tga", ".sgi", ".jp2", ".j2k", ".j2c", ".jls", ".ppm", ".pgm", ".pbm", ".pnm", ".pam", ".pfm", ".pcx",
        ".psd", ".hdr", ".qoi", ".ras", ".fits", ".jxl", ".avif", ".heic", ".heif", ".hif",
    ];

    // Without an index a seek may land between key frames, so it aims this much earlier and the rest is decoded.
    private static readonly TimeSpan RunUp = TimeSpan.FromSeconds(15);

    public TimeSpan Start { get; init; }

    public TimeSpan? Length { get; init; }

    /// <summary>The rate that a raw stream is read at, whatever it says itself.</summary>
    public Rational? ForcedRate { get; init; }

    /// <summary>The options with which FFmpeg finds streams that begin late.</summary>
    public string[] DeepSearch { get; init; } = [];

    /// <summary>The video changes on its way, and <see cref="Frame"/> is like most of it.</summary>
    public bool IsFrameTypical { get; init; }

    /// <summary>How the streams of a tiled photo make up its picture.</summary>
    public TileGrid? Tiles { get; init; }

    public ContainerHeader Header { get; init; } = new();

    /// <summary>The length that the timestamps show, where the one that the header claims cannot be true.</summary>
    public double? MeasuredSeconds { get; init; }

    /// <summary>It is made of recordings that were joined end to end, so a time in it names no one place.</summary>
    public bool ClockJumps { get; init; }

    /// <summary>The length of the whole picture, if anything tells it. Of a raw stream, FFmpeg only guesses it from the bit rate.</summary>
    public double? Seconds => IsRawStream ? null : MeasuredSeconds ?? Video.Number("duration") ?? Container.Number("duration");

    /// <summary>Where zero lies on the file's own clock.</summary>
    public double Zero => Container.Number("start_time") ?? 0;

    /// <summary>Dolby Vision that has no ordinary picture beneath it, as in profile 5.</summary>
    public bool NeedsDolbyVision => SideData("DOVI") is { Exists: true } record
        ? record["dv_bl_signal_compatibility_id"] == "0" && record["el_present_flag"] != "1"
        : Video["codec_tag_string"] is "dvh1" or "dvhe" or "dav1";

    public bool IsMatroska => Container["format_name"] == "matroska,webm";

    public bool IsPart => Start > TimeSpan.Zero || Length is not null;

    public bool IsQuickTime => Container["format_name"]?.StartsWith("mov,", StringComparison.Ordinal) == true;

    public override bool IsPicture => IsPictureName(Path) && Streams.All(stream => !(stream.Number("nb_frames") > 1));

    /// <summary>Coded frames with no container, and so with no times.</summary>
    public bool IsRawStream => !IsPictureName(Path) && Container["format_name"]
        is "h264" or "hevc" or "vvc" or "h263" or "mpegvideo" or "m4v" or "vc1" or "obu" or "av1" or "mjpeg" or "jpeg_pipe" or "mpjpeg";

    /// <summary>When the picture ends, counted from the start of the file, in the formats that give the last frame a length.</summary>
    public TimeSpan? End => EndSeconds - Zero is > 0 and < 1e9 and var seconds ? TimeSpan.FromSeconds(seconds) : null;

    /// <summary>The tags of the whole file that say something about what it shows.</summary>
    public IEnumerable<(string Key, string Value)> Tags => Container.Child("tags").Keys
        .Where(key => !DescribesBytes(key) && !IsTranslation(key))
        .Select(key => (Key: key, Value: Container.Tag(key) ?? "")).Where(tag => tag.Value.Length > 0);

    /// <summary>
    /// Whether times may jump, as in a broadcast. FFmpeg then places zero, and mends the jumps, by the streams in use,
    /// so every process that reads the file must use the same streams to get the same times.
    /// </summary>
    public bool HasLooseTimes =>
        Container["format_name"] is "mpegts" or "mpeg" or "ogg" or "hls" or "dhav" || IsRawStream;

    public IEnumerable<Probed> Sound =>
        Streams.Where(stream => stream.Kind == "audio" && stream.Codec is not null && stream.Number("channels") > 0);

    /// <summary>
    /// The streams beside the picture. Time codes and chapter titles, which travel as tags and chapters, are not among them.
    /// </summary>
    public IEnumerable<Probed> OtherStreams => Streams.Where(stream => stream.Index != Video.Index && Tiles?.Has(stream) != true
        && !(stream.Kind == "data" && (stream["codec_tag_string"] == "tmcd" || (stream["codec_tag_string"] == "text" && Chapters > 0))));

    public override IEnumerable<string> OtherParts =>
        OtherStreams.Select(stream => stream.InWords).Concat(Chapters > 0 ? ["the chapters"] : [])
            .Concat(PictureExtras.Select(extra => $"the {extra}"))
            .Concat(Tags.Select(tag => tag.Key).ToArray() is [_, ..] keys ? [TagsInWords(keys)] : []);

    /// <summary>In words, what the picture's stream or its header holds that is not in its raw frames.</summary>
    public IEnumerable<string> PictureExtras => new (bool Present, string Name)[]
    {
        (Video["closed_captions"] == "1" || SideData("Closed Captions").Exists, "closed captions"),
        (SideData("DOVI").Exists, "Dolby Vision metadata"),
        (SideData("HDR10+").Exists, "HDR10+ metadata"),
        (SideData("Spherical").Exists, "360-degree projection"),
        (SideData("Stereo 3D")["type"] is not (null or "2D"), "3D layout"),
        (SideData("ICC profile").Exists, "colour profile"),
        (SideData("EXIF").Exists, "EXIF data"),
        (SideData("Active format").Number("active_format") is not (null or 0 or 8), "active format description"),
        (Turn is [var a, var b, ..] && Math.Min(Math.Abs(a), Math.Abs(b)) > 0.01 * Math.Max(Math.Abs(a), Math.Abs(b)),
            "rotation beyond whole quarter turns"),
    }.Where(extra => extra.Present).Select(extra => extra.Name).Concat(Header.Extras);

    /// <summary>The first two rows and columns of the display matrix, which is printed as three rows, each after its offset.</summary>
    public double[]? Turn => (SideData("Display Matrix")["displaymatrix"] ?? SideData("displaymatrix")["displaymatrix"] ?? "")
        .Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries).Where(word => !word.EndsWith(':'))
        .Select(word => double.Parse(word, CultureInfo.InvariantCulture)).ToArray() is [var a, var b, _, var c, var d, ..]
        ? [a, b, c, d]
        : Header.Turn;

    /// <summary>Opens the file at or shortly before the part.</summary>
    public string[] InputOptions =>
    [
        .. DeepSearch, .. ForcedRate is { } rate ? new[] { "-r", rate.ToString() } : [], .. Option("-ss", Sought),
        .. Container["format_name"] == "image2" ? ["-pattern_type", "none"] : Array.Empty<string>(), "-i", FfmpegInstallation.FileUrl(Path),
    ];

    /// <summary>The time from where <see cref="InputOptions"/> land to the start of the part.</summary>
    public TimeSpan Lead => Start - Sought;

    /// <summary>Cuts an output down to the part.</summary>
    public string[] OutputOptions => [.. Option("-ss", Lead), .. Until(Length)];

    // Matroska has it in a tag, unless that outlasts the file and so is stale. With no other track, the file's own end serves.
    private double? EndSeconds => MeasuredSeconds is not null ? null
        : Header.IndexedFrames is { } frames ? frames * Video.Number("time_base")
        : IsQuickTime || Container["format_name"] == "gif" ? Video.Number("duration") + Video.Number("start_time")
        : Video.TaggedEnd <= Container.Number("duration") + 0.001 ? Video.TaggedEnd
        : IsMatroska && Streams.Length == 1 ? Container.Number("duration") : null;

    private TimeSpan Sought =>
        !HasLooseTimes ? Start : Start > RunUp && Start.TotalSeconds < Seconds && !ClockJumps ? Start - RunUp : TimeSpan.Zero;

    public Probed SideData(string type) => Video.SideData(type) is { Exists: true } data ? data
        : Tiles?.Layout.SideData(type) is { Exists: true } ofGrid ? ofGrid : Frame.SideData(type);

    /// <summary>Whether a tag tells how the file was stored, not what it shows.</summary>
    public static bool DescribesBytes(string key) => StorageTags.Any(start => key.StartsWith(start, StringComparison.OrdinalIgnoreCase));

    public static string TagsInWords(IReadOnlyList<string> keys) =>
        $"the {(keys.Count == 1 ? "tag" : "tags")} {string.Join(" + ", keys.Take(6))}{(keys.Count > 6 ? $" + {keys.Count - 6} more" : "")}";

    public static bool IsPictureName(string path) =>
        PictureExtensions.Contains(System.IO.Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <summary>Ends an output at a time, if there is one.</summary>
    public static string[] Until(TimeSpan? end) => Option("-t", end ?? TimeSpan.Zero);

    /// <summary>Goes before <see cref="InputOptions"/> to put the part's start at zero, for a process that copies the picture.</summary>
    /// <remarks>There <see cref="OutputOptions"/> would drop a first key frame that is decoded before it is shown.</remarks>
    public string[] Shifted(FfmpegInstallation ffmpeg)
    {
        if (Lead == TimeSpan.Zero)
            return [];
        double unused = Sought > TimeSpan.Zero || ffmpeg.PlacesZeroDespiteOffset
            ? 0
            : Sound.Append(Video).Min(stream => stream.Number("start_time")) - Container.Number("start_time") ?? 0;
        return ["-itsoffset", FfmpegInstallation.Seconds(-Lead - TimeSpan.FromSeconds(unused))];
    }

    /// <summary>Whether an edit list hides more sound at the start than an encoder's lead-in.</summary>
    public bool HidesSound(FfmpegInstallation ffmpeg) => IsQuickTime && Sound.Any()
        && ffmpeg.Probe(Path, ["-select_streams", "a", "-show_packets", "-read_intervals", "%+#1"], log: null, CancellationToken.None)
            .Answer.List("packets").Any(packet => packet.Number("pts_time") < -LongestLeadIn);

    /// <summary>An output that reads the picture and the sound of each given input, and throws them away.</summary>
    public string[] Discarding(FfmpegInstallation ffmpeg, string[] options, params IEnumerable<int> inputs)
    {
        // Older versions mend a jump by a few frames too little unless they decode the sound, so every process does that.
        bool decodes = HasLooseTimes && !ffmpeg.MendsJumpsAlike && Sound.All(stream => BroadcastSound.Contains(stream.Codec));
        return
        [
            .. inputs.SelectMany(
                input => Sound.Prepend(Video).SelectMany(stream => new[] { "-map", Invariant($"{input}:{stream.Index}") })),
            "-c:v", "copy", "-c:a", decodes ? "pcm_s16le" : "copy", .. options, "-max_muxing_queue_size", "999999", "-f", "null", "-",
        ];
    }

    /// <summary>Whether a line of FFmpeg's log is about decoding the sound, which says nothing of the picture.</summary>
    public bool IsAboutSound(string line) => Sound.Any(stream =>
        line.StartsWith($"[{stream.Codec?.Replace("dts", "dca", StringComparison.Ordinal)}", StringComparison.Ordinal)
        || line.Contains(Invariant($"decoding stream #0:{stream.Index}:"), StringComparison.Ordinal)
        || line.EndsWith(Invariant($"corrupt decoded frame in stream {stream.Index}"), StringComparison.Ordinal));

    // FFmpeg lists a QuickTime tag a second time, with its language.
    private bool IsTranslation(string key) => key is [.., '-', _, _, _] && Container.Tag(key[..^4]) == Container.Tag(key);

    private static string[] Option(string name, TimeSpan time) => time > TimeSpan.Zero ? [name, FfmpegInstallation.Seconds(time)] : [];
}

internal static class SourceFileOfVideo
{
    extension(VideoInfo info)
    {
        /// <summary>The file that holds the sound, subtitles, chapters and tags, if FFmpeg reads it.</summary>
        public SourceFile? Source => info.Origin as SourceFile;
    }
}
