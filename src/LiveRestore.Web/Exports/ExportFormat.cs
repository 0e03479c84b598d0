using LiveRestore.Media;
using LiveRestore.Media.Ffmpeg;

namespace LiveRestore.Web.Exports;

/// <summary>A kind of file to export to, in plain words.</summary>
/// <param name="Id">What the page calls it.</param>
/// <param name="Name">What the user reads.</param>
/// <param name="Purpose">Why one would choose it.</param>
/// <param name="Extension">With its dot.</param>
internal sealed record ExportFormat(string Id, string Name, string Purpose, string Extension)
{
    private static readonly ExportFormat[] ForVideos =
    [
        // With no codec named, the job takes H.264 unless the picture needs another, as restore does.
        new("mp4", "MP4", "Plays everywhere", ".mp4") { Needs = "h264", Crf = (13, 23), PlaysEverywhere = true },
        new("hevc", "Compact MP4", "Smaller, for newer players", ".mp4") { Needs = "hevc", Codec = "hevc", Crf = (14, 25) },
        new("mkv", "Matroska", "Keeps any sound and subtitles", ".mkv") { Needs = "h264", Crf = (13, 23) },
        new("webm", "WebM", "For web pages", ".webm") { Needs = "vp9", Crf = (15, 33) },
        new("prores", "ProRes", "For video editors; large", ".mov") { Needs = "prores", Codec = "prores" },
        new("ffv1", "Lossless", "For the archive; very large", ".mkv") { Needs = "ffv1", Codec = "ffv1", Lossless = true },
    ];

    private static readonly ExportFormat[] WithoutFfmpeg =
        [new("mp4", "MP4", "Without sound, until FFmpeg is installed", ".mp4"), new("y4m", "Y4M", "Uncompressed; huge", ".y4m")];

    private static readonly ExportFormat[] ForStills =
    [
        new("png", "PNG", "Loses nothing", ".png"), new("jpeg", "JPEG", "Small, and opens everywhere", ".jpg"),
        new("tiff", "TIFF", "For print and the archive", ".tif"), new("webp", "WebP", "For web pages", ".webp"),
    ];

    public bool HasQualities => Crf is not null;

    private string? Needs { get; init; }

    private string? Codec { get; init; }

    private bool Lossless { get; init; }

    private bool PlaysEverywhere { get; init; }

    // On either side of the job's own default.
    private (int Highest, int Smaller)? Crf { get; init; }

    /// <summary>Those that can be written on this computer, the usual one first.</summary>
    public static IReadOnlyList<ExportFormat> For(bool isStill) => isStill ? ForStills
        : FfmpegInstallation.Find() is null ? WithoutFfmpeg
        : [.. ForVideos.Where(format => MediaFormats.CanEncode(format.Needs!)).DefaultIfEmpty(ForVideos[0] with { Crf = null })];

    /// <exception cref="LiveRestoreException">There is no such format.</exception>
    public static ExportFormat Find(string id, bool isStill) =>
        For(isStill).FirstOrDefault(format => format.Id == id) ?? throw new LiveRestoreException($"There is no format '{id}'.");

    /// <exception cref="LiveRestoreException">There is no such quality.</exception>
    public VideoWriterOptions Writing(string quality) => new()
    {
        Codec = Codec,
        Lossless = Lossless,
        PlaysEverywhere = PlaysEverywhere,
        Crf = quality switch
        {
            "highest" => Crf?.Highest,
            "high" => null,
            "smaller" => Crf?.Smaller,
            _ => throw new LiveRestoreException($"There is no quality '{quality}'."),
        },
    };
}
