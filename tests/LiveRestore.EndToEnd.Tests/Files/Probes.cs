using System.Globalization;
using System.Text.Json;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Frames;
using LiveRestore.Media;

namespace LiveRestore.EndToEnd.Tests.Files;

/// <summary>Short ways to make samples, rewrite them and ask what they hold.</summary>
internal static class Probes
{
    public const string Picture = "-f lavfi -i testsrc=size=96x64:rate=25:duration=2";
    public const string Tone = "-f lavfi -i sine=duration=2";
    public const string Quick = "-pix_fmt yuv420p -preset ultrafast";

    /// <summary>Reads and writes as <c>restore -s none</c> does, without the cost of starting the program. Returns the warnings.</summary>
    public static List<string> Rewrite(
        this Workspace folder, string input, string output, VideoWriterOptions writing = null, VideoReaderOptions reading = null)
    {
        List<string> warnings = [];
        using VideoReader reader = VideoReader.Open(folder[input], (reading ?? new()) with { Warn = warnings.Add });
        using var writer = VideoFileWriter.Create(folder[output], reader, (writing ?? new()) with { Warn = warnings.Add });
        foreach (Frame frame in reader.ReadAll())
        {
            using (frame)
                writer.Write(frame);
        }

        writer.Finish();
        Assert.Null(reader.Damage);
        return warnings;
    }

    public static JsonElement[] Streams(this JsonElement probed, string kind) =>
        [.. probed.GetProperty("streams").EnumerateArray().Where(stream => stream.Text("codec_type") == kind)];

    public static JsonElement Video(this Workspace folder, string name) => folder.Probe(name).Streams("video")[0];

    public static JsonElement[] Frames(this Workspace folder, string name) =>
        [.. folder.Probe(name, "-select_streams v:0 -show_frames").GetProperty("frames").EnumerateArray()];

    /// <summary>The value at a path of names, or null.</summary>
    public static string Text(this JsonElement element, params string[] path) =>
        path.Length == 0 ? element.ToString() : element.TryGetProperty(path[0], out JsonElement child) ? child.Text(path[1..]) : null;

    public static double Number(this JsonElement element, params string[] path) =>
        double.Parse(element.Text(path), CultureInfo.InvariantCulture);

    public static double MeanDifference(byte[] a, byte[] b)
    {
        Assert.Equal(a.Length, b.Length);
        return a.Zip(b, (p, q) => Math.Abs(p - q)).Average();
    }

    /// <summary>Puts files end to end, as cat does.</summary>
    public static string Join(this Workspace folder, string name, params string[] parts)
    {
        File.WriteAllBytes(folder[name], [.. parts.SelectMany(part => File.ReadAllBytes(folder[part]))]);
        return name;
    }

    /// <summary>Keeps the first part of a file.</summary>
    public static string Cut(this Workspace folder, string name, double kept)
    {
        byte[] bytes = File.ReadAllBytes(folder[name]);
        File.WriteAllBytes(folder[name], bytes[..((int)(bytes.Length * kept) | 1)]);
        return name;
    }
}
