using System.Globalization;
using System.Text.RegularExpressions;
using LiveRestore.Frames;

namespace LiveRestore.Media.Video;

/// <summary>Maps FFmpeg's pixel formats to planar frames and back.</summary>
internal static partial class PixelFormats
{
    private static readonly (string Name, int ShiftX, int ShiftY)[] Subsamplings =
        [("420", 1, 1), ("422", 1, 0), ("444", 0, 0), ("440", 0, 1), ("411", 2, 0), ("410", 2, 2)];

    /// <summary>The planar layout that holds every sample of a pixel format. Floats get 16 bits, and grey with alpha becomes RGB.</summary>
    public static FrameFormat Describe(string name, int width, int height)
    {
        if (PlanarYuv().Match(name) is { Success: true } yuv)
        {
            return Yuv(yuv.Groups["chroma"].Value, Depth(yuv)) with
            {
                HasAlpha = yuv.Groups["kind"].Value == "a",
                FullRange = yuv.Groups["kind"].Value == "j",
            };
        }

        if (GrayOrPlanarRgb().Match(name) is { Success: true } plain)
            return plain.Groups["kind"].Value == "gray"
                ? new(width, height, ColorModel.Gray, Depth(plain))
                : Rgb(Depth(plain), plain.Groups["kind"].Value == "gbrap");
        if (SemiPlanarYuv().Match(name) is { Success: true } semi)
            return Yuv(semi.Groups["chroma"].Value switch { "0" => "420", "2" => "422", _ => "444" }, Depth(semi));
        return (name.EndsWith("le", StringComparison.Ordinal) || name.EndsWith("be", StringComparison.Ordinal) ? name[..^2] : name) switch
        {
            "nv12" or "nv21" => Yuv("420", 8),
            "yuyv422" or "uyvy422" or "yvyu422" or "nv16" => Yuv("422", 8),
            "nv20" => Yuv("422", 10),
            "nv24" or "nv42" or "vuyx" or "vyu444" => Yuv("444", 8),
            "xv30" or "v30x" => Yuv("444", 10),
            "xv36" => Yuv("444", 12),
            "uyyvyy411" => Yuv("411", 8),
            "vuya" or "ayuv" or "uyva" => Yuv("444", 8) with { HasAlpha = true },
            "ayuv64" => Yuv("444", 16) with { HasAlpha = true },
            "monow" or "monob" => new(width, height, ColorModel.Gray),
            "rgba" or "bgra" or "argb" or "abgr" or "ya8" => Rgb(8, alpha: true),
            "rgba64" or "bgra64" or "ya16" or "rgbaf16" or "rgbaf32" => Rgb(16, alpha: true),
            "x2rgb10" or "x2bgr10" => Rgb(10, alpha: false),
            "rgb48" or "bgr48" or "xyz12" or "rgbf32" => Rgb(16, alpha: false),
            var other => Rgb(other.EndsWith("16", StringComparison.Ordinal) ? 16 : 8, alpha: false),
        };

        FrameFormat Rgb(int depth, bool alpha) => new(width, height, ColorModel.Rgb, depth) { HasAlpha = alpha };

        FrameFormat Yuv(string chroma, int depth) => WithSubsampling(new FrameFormat(width, height, ColorModel.Yuv, depth), chroma);
    }

    /// <summary>FFmpeg's name for a frame's own layout.</summary>
    public static string NameOf(FrameFormat format)
    {
        string family = format.Model switch
        {
            ColorModel.Gray => "gray",
            ColorModel.Rgb => format.HasAlpha ? "gbrap" : "gbrp",
            _ => $"yuv{(format.HasAlpha ? "a" : "")}{SubsamplingOf(format)}p",
        };
        return format.BitDepth > 8 ? FormattableString.Invariant($"{family}{format.BitDepth}le") : family;
    }

    /// <summary>"420" and the like.</summary>
    public static string SubsamplingOf(FrameFormat format) =>
        Array.Find(Subsamplings, known => (known.ShiftX, known.ShiftY) == (format.ChromaShiftX, format.ChromaShiftY)).Name
        ?? throw new LiveRestoreException("No video format subsamples chroma as this frame does. Use 4:2:0, 4:2:2 or 4:4:4.");

    public static FrameFormat WithSubsampling(FrameFormat format, string subsampling)
    {
        (_, int shiftX, int shiftY) = Array.Find(Subsamplings, known => known.Name == subsampling);
        return format with { ChromaShiftX = shiftX, ChromaShiftY = shiftY };
    }

    /// <summary>For people: "10-bit YUV 4:2:0 with alpha".</summary>
    public static string InWords(FrameFormat format)
    {
        string model = format.Model switch
        {
            ColorModel.Gray => "grey",
            ColorModel.Rgb => "RGB",
            _ => "YUV " + string.Join(':', SubsamplingOf(format).ToCharArray()),
        };
        return FormattableString.Invariant($"{format.BitDepth}-bit {model}{(format.HasAlpha ? " with alpha" : "")}");
    }

    /// <summary>The four bytes by which NUT names a raw layout.</summary>
    public static byte[] NutTagOf(FrameFormat format)
    {
        byte planes = (byte)('0' + format.PlaneCount);
        byte chroma = (byte)((10 * format.ChromaShiftX) + format.ChromaShiftY);
        return (format.Model, format.BitDepth, format.HasAlpha) switch
        {
            (ColorModel.Gray, 8, _) => [.. "Y800"u8],
            (ColorModel.Yuv, 8, false) => SubsamplingOf(format) switch
            {
                "420" => [.. "I420"u8],
                "422" => [.. "Y42B"u8],
                "444" => [.. "444P"u8],
                "440" => [.. "440P"u8],
                "411" => [.. "Y41B"u8],
                _ => [.. "YUV9"u8],
            },
            _ => [(byte)(format.Model == ColorModel.Rgb ? 'G' : 'Y'), planes, chroma, (byte)format.BitDepth],
        };
    }

    private static int Depth(Match name) =>
        name.Groups["depth"] is { Success: true } depth ? Math.Min(16, int.Parse(depth.Value, CultureInfo.InvariantCulture)) : 8;

    [GeneratedRegex(@"^yuv(?<kind>[aj]?)(?<chroma>4\d\d)p(?<depth>\d+)?")]
    private static partial Regex PlanarYuv();

    [GeneratedRegex(@"^(?<kind>gray|gbra?p)f?(?<depth>\d+)?")]
    private static partial Regex GrayOrPlanarRgb();

    [GeneratedRegex(@"^[py](?<chroma>[024])(?<depth>1\d)")]
    private static partial Regex SemiPlanarYuv();
}
