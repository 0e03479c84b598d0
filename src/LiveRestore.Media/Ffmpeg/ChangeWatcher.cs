using System.Collections.Concurrent;
using System.Globalization;
using System.Text.RegularExpressions;
using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Ffmpeg;

/// <summary>
/// Reads what FFmpeg's showinfo filter says of every decoded frame, and notes the first that differs in some way from what the whole
/// video is taken to be.
/// </summary>
/// <param name="source">The file and the part.</param>
/// <param name="stored">The frames as they are expected from the decoder.</param>
/// <param name="aspect">The expected shape of their pixels.</param>
/// <param name="deinterlaces">Fields are merged, in whatever order they come if none is expected.</param>
internal sealed partial class ChangeWatcher(SourceFile source, FrameFormat stored, Rational? aspect, bool deinterlaces)
{
    public const string Filter = "showinfo=checksum=0";

    private const string Advice = "A part can be restored on its own, by its start and duration.";

    private readonly HashSet<string> _noted = [];
    private readonly string _color =
        ColorOf(source.Frame["color_range"], source.Frame["color_space"], source.Frame["color_transfer"], stored);
    private TimeSpan? _time;

    /// <summary>Lines for the user.</summary>
    public ConcurrentQueue<string> Warnings { get; } = new();

    /// <summary>Takes a line of the log, and tells whether it is of no concern to the picture's reader.</summary>
    public bool Add(string line)
    {
        if (FrameLine().Match(line) is { Success: true, Groups: var frame })
        {
            TimeSpan time = TimeSpan.FromSeconds(double.Parse(frame["time"].Value, CultureInfo.InvariantCulture)) - source.Lead;
            _time = time >= TimeSpan.Zero && !(time >= source.Length) ? source.Start + time : null;
            CheckFrame(frame["size"].Value, Rational.Parse(frame["aspect"].Value), frame["fields"].Value, frame["layout"].Value);
        }
        else if (stored.Model == ColorModel.Yuv && source.Frame.Exists && ColorLine().Match(line) is { Success: true, Groups: var tags })
        {
            string color = ColorOf(tags["range"].Value, tags["matrix"].Value, tags["transfer"].Value, stored);
            if (color != _color && (tags["range"].Value, tags["matrix"].Value) != ("unknown", "unknown"))
                Note("color", $"the colour description is {color}, but all of the video is marked as {_color}. {Advice}");
        }
        else if (LateStream().Match(line) is { Success: true, Groups: var stream } && _noted.Add(stream[0].Value))
        {
            Warnings.Enqueue($"Left out, since it begins too far into the file to be found: {stream["kind"]} stream {stream["index"]}.");
        }

        return !line.Contains("[info]", StringComparison.Ordinal) && source.IsAboutSound(line);
    }

    private static string ColorOf(string? range, string? matrix, string? transfer, FrameFormat format)
    {
        var tags = new ColorTags { Matrix = matrix, Transfer = transfer };
        ColorMatrix shown = (format with { Matrix = tags.FrameMatrix }).ShownMatrix;
        return $"{(range == "pc" ? "full" : "limited")}-range {shown.ToString().Replace("Bt", "BT.")}{(tags.IsHdr ? " HDR" : "")}";
    }

    private void CheckFrame(string size, Rational? shape, string fields, string layout)
    {
        string expected = FormattableString.Invariant($"{stored.Width}x{stored.Height}");

        // An FFmpeg that applies the container's crop does so before the frames are seen here.
        size = source.SideData("Frame Cropping").Exists ? expected : size;
        if (size != expected)
            Note("size", $"the size is {size}, and those frames are scaled to {expected}. {Advice}");
        if (shape is { } own && Math.Abs((own.Value * Proportion(size) / ((aspect?.Value ?? 1) * Proportion(expected))) - 1) > 0.02)
            Note("aspect", $"the aspect ratio differs, which the output cannot follow, so those frames will look stretched. {Advice}");
        FieldOrder order = fields switch { "T" => FieldOrder.TopFirst, "B" => FieldOrder.BottomFirst, _ => FieldOrder.Progressive };
        if (order != FieldOrder.Progressive && stored.FieldOrder == FieldOrder.Progressive && !deinterlaces)
            Note("fields", "frames are interlaced, but all of the video is treated as progressive. Deinterlacing merges their fields.");
        else if (order != FieldOrder.Progressive && stored.FieldOrder != FieldOrder.Progressive && order != stored.FieldOrder)
            Note("fields", $"interlaced frames have the other field order, so motion in them may judder. {Advice}");
        FrameFormat samples = PixelFormats.Describe(layout, stored.Width, stored.Height);
        if (samples.BitDepth > stored.BitDepth || (samples.Model == stored.Model && samples.ChromaShiftY < stored.ChromaShiftY))
            Note("layout", $"frames are {PixelFormats.InWords(samples)}, and become {PixelFormats.InWords(stored)}. {Advice}");

        static double Proportion(string size) => Rational.Parse(size.Replace('x', '/'))?.Value ?? 1;
    }

    private void Note(string kind, string what)
    {
        if (_time is { } time && _noted.Add(kind))
            Warnings.Enqueue(FormattableString.Invariant($"The video changes on its way. At {time.TotalSeconds:0.##} s {what}"));
    }

    [GeneratedRegex(
        @"pts_time:(?<time>-?[0-9.]+(?:e[-+][0-9]+)?) .* fmt:(?<layout>\w+) .*sar:(?<aspect>\S+) s:(?<size>\S+) i:(?<fields>[PTB])")]
    private static partial Regex FrameLine();

    [GeneratedRegex(@"color_range:(?<range>\w+) color_space:(?<matrix>\S+) .*color_trc:(?<transfer>\S+)")]
    private static partial Regex ColorLine();

    [GeneratedRegex(@"New (?<kind>audio|subtitle|video) stream (?:0:|with index )(?<index>[0-9]+)")]
    private static partial Regex LateStream();
}
