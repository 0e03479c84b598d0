using System.Globalization;
using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Ffmpeg;

/// <summary>What ffprobe finds in a file, and the part of it that is being read.</summary>
internal sealed record SourceFile(string Path, Probed Container, Probed[] Streams, int Chapters, Probed Video, Probed FirstFrame)
    : VideoOrigin
{
    // Without an index a seek may land between key frames, so it aims this much earlier and the rest is decoded.
    private static readonly TimeSpan RunUp = TimeSpan.FromSeconds(15);

    public TimeSpan Start { get; init; }

    public TimeSpan? Length { get; init; }

    /// <summary>
    /// Whether times may jump, as in a broadcast. FFmpeg then places zero, and mends the jumps, by the streams in use,
    /// so every process that reads the file must use the same streams to get the same times.
    /// </summary>
    public bool HasLooseTimes =>
        Container["format_name"] is "mpegts" or "mpeg" or "ogg" or "hls" or "dhav" or "mpegvideo" or "m4v" or "h264" or "hevc";

    public IEnumerable<Probed> Sound =>
        Streams.Where(stream => stream.Kind == "audio" && stream.Codec is not null && stream.Number("channels") > 0);

    /// <summary>
    /// The streams beside the picture. Time codes and chapter titles, which travel as tags and chapters, are not among them.
    /// </summary>
    public IEnumerable<Probed> OtherStreams => Streams.Where(stream => stream.Index != Video.Index
        && !(stream.Kind == "data" && (stream["codec_tag_string"] == "tmcd" || (stream["codec_tag_string"] == "text" && Chapters > 0))));

    public override IEnumerable<string> OtherParts =>
        OtherStreams.Select(stream => stream.InWords).Concat(Chapters > 0 ? ["the chapters"] : []);

    /// <summary>In words, what travels inside the picture's stream and is not in its raw frames.</summary>
    public IEnumerable<string> PictureExtras => new (bool Present, string Name)[]
    {
        (Video["closed_captions"] == "1" || SideData("Closed Captions").Exists, "closed captions"),
        (SideData("DOVI").Exists, "Dolby Vision metadata"),
        (SideData("HDR10+").Exists, "HDR10+ metadata"),
        (SideData("Spherical").Exists, "360-degree projection"),
        (SideData("Stereo 3D")["type"] is not (null or "2D"), "3D layout"),
    }.Where(extra => extra.Present).Select(extra => extra.Name);

    /// <summary>Opens the file at or shortly before the part.</summary>
    public string[] InputOptions => [.. Option("-ss", Sought), "-i", FfmpegInstallation.FileUrl(Path)];

    /// <summary>The time from where <see cref="InputOptions"/> land to the start of the part.</summary>
    public TimeSpan Lead => Start - Sought;

    /// <summary>Cuts an output down to the part.</summary>
    public string[] OutputOptions => [.. Option("-ss", Lead), .. Option("-t", Length ?? TimeSpan.Zero)];

    private TimeSpan Sought =>
        !HasLooseTimes ? Start : Start > RunUp && Container.Number("start_time") is not null ? Start - RunUp : TimeSpan.Zero;

    public Probed SideData(string type) => Video.SideData(type) is { Exists: true } data ? data : FirstFrame.SideData(type);

    /// <summary>An output that reads the picture and the sound of each given input, and throws them away.</summary>
    public string[] Discarding(params IEnumerable<int> inputs) =>
    [
        .. inputs.SelectMany(
            input => Sound.Prepend(Video).SelectMany(stream => new[] { "-map", FormattableString.Invariant($"{input}:{stream.Index}") })),
        "-c", "copy", .. OutputOptions, "-f", "null", "-",
    ];

    public static SourceFile Probe(FfmpegInstallation ffmpeg, string path, CancellationToken stop)
    {
        // Field order and HDR metadata are certain only in a decoded frame.
        Task<Probed> frames = Task.Factory.StartNew(
            () => Ask(new FfmpegLog(), "-select_streams", "V:0", "-show_frames", "-read_intervals", "%+#2").Answer,
            TaskCreationOptions.LongRunning);
        var log = new FfmpegLog();
        (int status, Probed file) = Ask(log, "-show_format", "-show_streams", "-show_chapters");
        Probed firstFrame = frames.GetAwaiter().GetResult().List("frames").FirstOrDefault();

        // FFmpeg offers to draw any text file as a terminal would.
        if (status != 0 || file.Child("format")["format_name"] is "tty" or "bin" or "xbin" or "adf" or "idf")
        {
            _ = ffmpeg.Release;
            throw Unreadable(path, status == 0 ? "it is text" : log.Cause(status));
        }

        Probed[] streams = file.List("streams");
        Probed[] videos = [.. streams.Where(stream => stream.Kind == "video" && !stream.IsCoverArt)];
        string instead = streams.Any(stream => stream.Kind == "audio") ? ", only sound" : "";
        if (videos.Length == 0)
            throw new LiveRestoreException($"'{path}' holds no video{instead}. Name a video or a picture.");
        Probed video = videos.FirstOrDefault(stream => stream["pix_fmt"] is not null, videos[0]);
        if (video["pix_fmt"] is null && !firstFrame.Exists)
            throw Unreadable(path, log.Damage ?? $"FFmpeg cannot decode its {video.Codec ?? video["codec_tag_string"]} stream");
        firstFrame = firstFrame.Number("stream_index") == video.Index ? firstFrame : default;
        return new SourceFile(path, file.Child("format"), streams, file.List("chapters").Length, video, firstFrame);

        (int Status, Probed Answer) Ask(FfmpegLog log, params string[] question)
        {
            string[] limit = ["-max_pixels", FrameFormat.MaxPixels.ToString(CultureInfo.InvariantCulture)];
            string[] arguments = [.. FfmpegLog.Options, .. limit, "-of", "json", .. question, FfmpegInstallation.FileUrl(path)];
            (int status, string json) = ChildProcess.Run(ffmpeg.ProbeProgram, arguments, log.Add, stop);
            return (status, Probed.Parse(json));
        }
    }

    private static string[] Option(string name, TimeSpan time) => time > TimeSpan.Zero ? [name, FfmpegInstallation.Seconds(time)] : [];

    private static LiveRestoreException Unreadable(string path, string cause) => new(cause switch
    {
        "moov atom not found" =>
            $"'{path}' has no index, so it is cut short or not a video, and no frame can be read. Copy or record it again.",
        _ when cause.Contains("Picture size", StringComparison.Ordinal) && !cause.Contains(" 0x0", StringComparison.Ordinal) =>
            $"'{path}' is past the limit of {FrameFormat.MaxPixels / 1_000_000} megapixels a frame. Scale or crop it first.",
        _ => $"'{path}' is not a video or a picture that can be read ({cause}). Check that it plays.",
    });
}

internal static class SourceFileOfVideo
{
    extension(VideoInfo info)
    {
        /// <summary>The file that holds the sound, subtitles, chapters and tags, if FFmpeg reads it.</summary>
        public SourceFile? Source => info.Origin as SourceFile;
    }
}
