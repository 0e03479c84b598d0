using System.Globalization;
using System.Text.RegularExpressions;
using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Y4m;

/// <summary>The first line of a Y4M stream.</summary>
internal static partial class Y4mHeader
{
    private const string FullRange = "XCOLORRANGE=FULL";
    private const string LimitedRange = "XCOLORRANGE=LIMITED";

    public static ReadOnlySpan<byte> Signature => "YUV4MPEG2"u8;

    /// <exception cref="FormatException">A parameter is missing or wrong.</exception>
    /// <exception cref="LiveRestoreException">The frames are past the limits.</exception>
    public static VideoInfo Parse(string line)
    {
        string[] parameters = [.. line.Split([' ', '\r'], StringSplitOptions.RemoveEmptyEntries).Skip(1)];
        string[] extensions = [.. parameters.Where(parameter => parameter[0] == 'X')];
        string layout = Value('C') ?? "420jpeg";
        string? range = extensions.Contains(FullRange) ? "pc" : extensions.Contains(LimitedRange) ? "tv" : null;
        FrameFormat format = ParseLayout(layout, Side('W', "width"), Side('H', "height"));
        format = format with
        {
            FullRange = range is null ? format.FullRange : range == "pc",
            FieldOrder = Value('I') switch { "t" => FieldOrder.TopFirst, "b" => FieldOrder.BottomFirst, _ => FieldOrder.Progressive },
        };
        format.Validate();
        return new VideoInfo(format, Rational.Parse(Value('F')) ?? VideoInfo.DefaultRate)
        {
            PixelAspect = Rational.Parse(Value('A')),
            Color = new ColorTags
            {
                Range = range,
                ChromaLocation = layout switch { "420mpeg2" => "left", "420paldv" => "topleft", "420jpeg" => "center", _ => null },
            },
            Y4mExtensions = extensions,
        };

        string? Value(char key) => parameters.LastOrDefault(parameter => parameter[0] == key)?[1..];

        int Side(char key, string name) => int.TryParse(Value(key), NumberStyles.None, CultureInfo.InvariantCulture, out int side)
            ? side
            : throw new FormatException($"its {name} is missing or out of range");
    }

    /// <summary>The nearest format that Y4M has a name for.</summary>
    public static FrameFormat Nearest(FrameFormat format)
    {
        bool keepsAlpha = format is { HasAlpha: true, BitDepth: 8, ChromaShiftX: 0, ChromaShiftY: 0, Model: not ColorModel.Gray };
        format = format with { HasAlpha = keepsAlpha };
        return format.Model switch
        {
            ColorModel.Rgb => format with { Model = ColorModel.Yuv, FullRange = false },
            ColorModel.Yuv when PixelFormats.SubsamplingOf(format) is "440" or "410" => format with { ChromaShiftX = 0, ChromaShiftY = 0 },
            _ => format,
        };
    }

    /// <summary>The line, with its line feed, for a format that <see cref="Nearest"/> leaves alone.</summary>
    public static string Format(VideoInfo info)
    {
        FrameFormat format = info.Format;
        char fields = format.FieldOrder switch { FieldOrder.TopFirst => 't', FieldOrder.BottomFirst => 'b', _ => 'p' };
        IEnumerable<string> extensions = info.Y4mExtensions
            ?? info.Color.CompletedBy(format).Range switch { "pc" => [FullRange], "tv" => [LimitedRange], _ => [] };
        string ratios = $"F{info.FrameRate} I{fields} A{info.PixelAspect ?? default}".Replace('/', ':');
        return FormattableString.Invariant(
            $"YUV4MPEG2 W{format.Width} H{format.Height} {ratios} {string.Join(' ', ["C" + LayoutOf(info), .. extensions])}\n");
    }

    private static string LayoutOf(VideoInfo info)
    {
        FrameFormat format = info.Format;
        string depth = format.BitDepth > 8 ? format.BitDepth.ToString(CultureInfo.InvariantCulture) : "";
        if (format.Model == ColorModel.Gray)
            return "mono" + depth;
        string chroma = PixelFormats.SubsamplingOf(format);
        if (format.BitDepth > 8)
            return $"{chroma}p{depth}";
        if (chroma == "420")
            return info.Color.ChromaLocation switch { "left" => "420mpeg2", "topleft" => "420paldv", _ => "420jpeg" };
        return format.HasAlpha ? "444alpha" : chroma;
    }

    private static FrameFormat ParseLayout(string layout, int width, int height)
    {
        Match parts = Layout().Match(layout);
        if (!parts.Success)
            throw new FormatException($"its colour layout '{string.Concat(layout.Where(char.IsAsciiLetterOrDigit).Take(20))}' is unknown");
        int depth = parts.Groups["depth"].Success ? int.Parse(parts.Groups["depth"].Value, CultureInfo.InvariantCulture) : 8;
        return parts.Groups["chroma"] is { Success: true } chroma
            ? PixelFormats.WithSubsampling(
                new FrameFormat(width, height, ColorModel.Yuv, depth) { HasAlpha = layout == "444alpha" }, chroma.Value)
            : new FrameFormat(width, height, ColorModel.Gray, depth);
    }

    [GeneratedRegex("^(?:mono(?<depth>[0-9]{1,2})?|(?<chroma>420)(?:jpeg|mpeg2|paldv)|(?<chroma>444)alpha"
        + "|(?<chroma>420|422|444|411)(?:p(?<depth>[0-9]{1,2}))?)$")]
    private static partial Regex Layout();
}
