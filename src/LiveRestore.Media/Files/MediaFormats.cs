using System.ComponentModel;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Ffmpeg.Writing;
using LiveRestore.Media.Files;
using LiveRestore.Media.Stills;

namespace LiveRestore.Media;

/// <summary>What can be read and written, as far as a name tells.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class MediaFormats
{
    private static readonly string[] OnlyRead =
    [
        ".dv", ".dif", ".mxf", ".gxf", ".asf", ".wtv", ".dvr-ms", ".mpe", ".m2p", ".m2t", ".trp", ".tp", ".mod", ".tod", ".vro", ".3g2",
        ".f4v", ".divx", ".rm", ".rmvb", ".qt", ".nut", ".ogm", ".mk3d", ".lrv", ".dav", ".ivf", ".apng", ".mj2",
    ];

    private static readonly string[] RawStreams =
    [
        ".h264", ".264", ".avc", ".h265", ".265", ".hevc", ".h266", ".266", ".vvc", ".h263", ".obu", ".vc1", ".m1v", ".m2v", ".mpv",
        ".mjpeg", ".mjpg",
    ];

    /// <summary>The values of <see cref="VideoWriterOptions.Codec"/>.</summary>
    public static IReadOnlyList<string> Codecs { get; } = [.. VideoEncoder.Codecs];

    /// <summary>The extensions, with their dot, that an output may have.</summary>
    public static IReadOnlyList<string> OutputExtensions { get; } = [.. Outputs.Extensions];

    /// <summary>Whether the FFmpeg that is installed can write one of <see cref="Codecs"/>.</summary>
    public static bool CanEncode(string codec) => FfmpegInstallation.Find() is { } ffmpeg
        && VideoEncoder.All.Any(encoder => encoder.Codec == codec && ffmpeg.HasEncoder(encoder.Name));

    /// <summary>Whether a name ends as a video's or a picture's does. A file of another name is still read if its content can be.</summary>
    public static bool IsMedia(string path) => IsPicture(path) || EndsInOneOf(path, OutputExtensions.Concat(OnlyRead).Concat(RawStreams));

    /// <summary>Whether a name ends as that of a still, or of numbered pictures.</summary>
    public static bool IsPicture(string path) => StillFormat.IsPicture(path);

    /// <summary>Whether a name ends as that of a video whose frames have times of their own, unlike pictures and raw streams.</summary>
    public static bool HasOwnTimes(string path) => IsMedia(path) && !IsPicture(path) && !EndsInOneOf(path, RawStreams);

    private static bool EndsInOneOf(string path, IEnumerable<string> extensions) =>
        extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);
}
