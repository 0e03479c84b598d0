using System.Globalization;
using static System.FormattableString;

namespace LiveRestore.Media.Ffmpeg;

/// <summary>A coded frame, a piece of sound or a subtitle. Times are in seconds, on the file's own clock.</summary>
internal readonly record struct Packet(int Stream, double Time, double Duration, long Bytes);

/// <summary>What a stream's packets cover, in seconds on the file's own clock.</summary>
/// <param name="Start">When the first is shown.</param>
/// <param name="LastStart">When the last is shown.</param>
/// <param name="End">When the last ends.</param>
internal readonly record struct Extent(double Start, double LastStart, double End)
{
    public static Extent Of(Packet packet) => new(packet.Time, packet.Time, packet.Time + packet.Duration);

    public Extent With(Packet packet) =>
        (packet.Time >= LastStart ? Of(packet) : this) with { Start = Math.Min(Start, packet.Time) };
}

/// <summary>Lists a file's packets without decoding them. They tell the truth where a header only makes a claim.</summary>
internal static class Packets
{
    private const string BeyondAnyEnd = "4000000000";

    /// <param name="path">The file.</param>
    /// <param name="selection">ffprobe's options that choose the streams and the part.</param>
    /// <param name="stop">Gives up.</param>
    public static IEnumerable<Packet> Read(string path, IEnumerable<string> selection, CancellationToken stop)
    {
        string[] arguments =
        [
            "-v", "quiet", .. selection, "-show_entries", "packet=stream_index,pts_time,dts_time,duration_time,size,flags",
            "-of", "csv=print_section=0", FfmpegInstallation.FileUrl(path),
        ];
        using ChildProcess child = ChildProcess.Start(FfmpegInstallation.Require("Reading").ProbeProgram, arguments, _ => { });
        using CancellationTokenRegistration killing = stop.Register(child.Kill);
        using var lines = new StreamReader(child.Output, leaveOpen: true);
        while (lines.ReadLine() is { } line)
        {
            // D flags a packet that an edit list hides.
            if (line.Split(',') is [var stream, var shown, var decoded, var duration, var bytes, var flags, ..] && !flags.Contains('D')
                && (Number(shown) ?? Number(decoded)) is { } time)
                yield return new Packet((int)(Number(stream) ?? 0), time, Number(duration) ?? 0, (long)(Number(bytes) ?? 0));
        }

        stop.ThrowIfCancellationRequested();
    }

    /// <summary>Of each stream that has any of these packets, by its index.</summary>
    public static Dictionary<int, Extent> Extents(this IEnumerable<Packet> packets)
    {
        Dictionary<int, Extent> extents = [];
        foreach (Packet packet in packets)
            extents[packet.Stream] = extents.TryGetValue(packet.Stream, out Extent known) ? known.With(packet) : Extent.Of(packet);
        return extents;
    }

    /// <summary>The picture's last packets: from its last key frame on, or all of them where a seek fails.</summary>
    public static Extent? Tail(SourceFile source, CancellationToken stop)
    {
        string[] picture = [.. source.DeepSearch, "-select_streams", Invariant($"{source.Video.Index}")];
        return Of([.. picture, "-read_intervals", BeyondAnyEnd]) ?? Of(picture);

        Extent? Of(string[] selection) =>
            Read(source.Path, selection, stop).Extents().TryGetValue(source.Video.Index, out Extent found) ? found : null;
    }

    private static double? Number(string text) => double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : null;
}
