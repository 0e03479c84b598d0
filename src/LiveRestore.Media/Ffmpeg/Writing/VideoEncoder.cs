using System.Globalization;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>One of FFmpeg's video encoders, with the settings that keep restored detail without holding up the chain.</summary>
/// <param name="Codec">Its name for <c>--codec</c>.</param>
/// <param name="Name">Its name for FFmpeg.</param>
/// <param name="Usual">Its options; null if it serves only for lossless output.</param>
/// <param name="Lossless">Its options for lossless output; null if it has none.</param>
internal sealed record VideoEncoder(string Codec, string Name, string? Usual, string? Lossless = null)
{
    // Most of x264's memory is the frames that it looks ahead to.
    private const string X264 = "-preset faster -x264-params rc-lookahead=8:sync-lookahead=0";
    private const string Vp9 = "-b:v 0 -deadline good -cpu-used 4 -row-mt 1";
    private const string Aom = "-b:v 0 -cpu-used 6 -row-mt 1";
    private const string Ffv1 = "-g 1";
    private const string Quantised = "-q:v:0 2";

    public static IReadOnlyList<VideoEncoder> All { get; } =
    [
        new("h264", "libx264", X264, X264 + " -qp 0") { Crf = (17, 51), NeedsWholeChroma = true, MarksFields = true, Sides = (1, 16384) },
        new("h264", "libx264rgb", null, X264 + " -qp 0") { MarksFields = true, Sides = (1, 16384), TakesYuv420 = false },
        new("hevc", "libx265", "-preset veryfast", "-preset veryfast") { Crf = (18, 51), NeedsWholeChroma = true, Sides = (16, 16384) },
        new("vp9", "libvpx-vp9", Vp9, Vp9 + " -lossless 1") { Crf = (22, 63) },
        new("av1", "libsvtav1", "-preset 9") { Crf = (22, 63), BestCrf = 1, NeedsWholeChroma = true, Sides = (64, 8704) },
        new("av1", "libaom-av1", Aom, Aom + " -crf 0 -aom-params lossless=1") { Crf = (22, 63) },
        new("prores", "prores_ks", "-vendor apl0") { NeedsWholeChroma = true, MarksFields = true, TakesYuv420 = false },
        new("ffv1", "ffv1", Ffv1, Ffv1),
        new("mpeg4", "mpeg4", Quantised) { MarksFields = true, Sides = (1, 8191) },
        new("mpeg2", "mpeg2video", Quantised) { MarksFields = true, HasFixedRate = true, Sides = (1, 4095) },
        new("mjpeg", "mjpeg", Quantised) { TakesYuv420 = false },
        new("wmv2", "wmv2", Quantised) { NeedsWholeChroma = true },
        new("theora", "libtheora", "-q:v:0 9") { HasFixedRate = true },
        new("gif", "gif", "") { TakesYuv420 = false },
    ];

    public static IEnumerable<string> Codecs => All.Select(encoder => encoder.Codec).Distinct();

    /// <summary>The default and the end of its constant-quality scale, if it has one.</summary>
    public (int Default, int Worst)? Crf { get; private init; }

    /// <summary>The start of that scale. Some take a zero to mean that none was given, and then choose a poor quality themselves.</summary>
    public int BestCrf { get; private init; }

    /// <summary>It refuses a size that subsampling does not divide.</summary>
    public bool NeedsWholeChroma { get; private init; }

    /// <summary>It can code fields, and says so in the stream.</summary>
    public bool MarksFields { get; private init; }

    public bool HasFixedRate { get; private init; }

    /// <summary>Every build of it takes 8-bit 4:2:0, so the commonest case needs no question to FFmpeg.</summary>
    public bool TakesYuv420 { get; private init; } = true;

    public (int Least, int Most) Sides { get; private init; } = (1, int.MaxValue);

    /// <summary>The options that set its quality, with {0} for the number.</summary>
    public string Quality { get; private init; } = "-crf {0}";

    /// <summary>It has no scale of quality, and is given a generous bit rate.</summary>
    public bool NeedsBitRate { get; init; }

    /// <summary>The options that open its hardware, if frames must be uploaded to that.</summary>
    public string[] Device { get; private init; } = [];

    /// <summary>A sentence about the hardware that it needs, with a space after it, or nothing.</summary>
    public string Needs { get; private init; } = "";

    /// <summary>It is known only from what FFmpeg says of it.</summary>
    public bool IsForeign { get; private init; }

    /// <summary>Its stream says what range and matrix the picture has.</summary>
    public bool MarksColor => Codec is "h264" or "hevc" or "vp9" or "av1";

    public bool HoldsHdrMetadata => Name is "libx265" or "libsvtav1";

    /// <summary>Any encoder by FFmpeg's name for it. Null if the FFmpeg that is installed has none of that name.</summary>
    public static VideoEncoder? Named(string name, bool lossless)
    {
        if (FfmpegInstallation.Find() is not { } ffmpeg || ffmpeg.CodecOf(name) is not { } codec)
            return null;
        if (All.FirstOrDefault(known => known.Name == name && (lossless || known.Usual is not null)) is { } ours)
            return ours;
        bool isExact = ffmpeg.IsAlwaysLossless(codec);
        var plain = new VideoEncoder(CodecNamed(codec) ?? codec, name, "", isExact ? "" : null)
        {
            IsForeign = true,
            TakesYuv420 = false,
            NeedsWholeChroma = true,
            HasFixedRate = codec is "mpeg1video" or "mpeg2video",
            NeedsBitRate = !isExact,
        };
        return ForFamily(plain, hasCrf: !isExact && ffmpeg.HasOption(name, "-crf"));
    }

    /// <summary>Adds what is known of an encoder's kind of hardware, which the end of its name tells.</summary>
    public static VideoEncoder ForFamily(VideoEncoder plain, bool hasCrf)
    {
        // Only the quantisers of H.264 and HEVC share one scale on all hardware.
        VideoEncoder scaled = plain switch
        {
            { Codec: "h264" or "hevc" } => plain with { Crf = (19, 51), NeedsBitRate = false },

            // These ignore a bit rate, and would code at JPEG's quality 80.
            { Name: "mjpeg_qsv" or "mjpeg_vaapi" } => plain with { Usual = "-global_quality:v:0 95", NeedsBitRate = false },
            _ => plain,
        };
        return plain.Name.Split('_')[^1] switch
        {
            "nvenc" => scaled with
            {
                Usual = "-preset p5 -rc vbr",
                BestCrf = 1,
                Lossless = scaled.Crf is null ? null : "-preset p5 -tune lossless",
                Quality = "-cq {0} -b:v 0",
                Needs = "It needs an NVIDIA card and its driver. ",
            },
            "qsv" => scaled with
            {
                BestCrf = 1,
                Quality = "-global_quality:v:0 {0}",
                Needs = "It needs Intel graphics and their media driver. ",
            },
            "amf" => scaled with
            {
                Quality = $"-rc cqp -qp_i {{0}} -qp_p {{0}}{(plain.Codec == "h264" ? " -qp_b {0}" : "")}",
                Needs = "It needs an AMD card and its driver. ",
            },
            "vaapi" => scaled with
            {
                BestCrf = 1,
                Quality = "-qp {0}",
                Device = Upload("vaapi"),
                Needs = "It needs a VA-API driver and /dev/dri. ",
            },
            "vulkan" => scaled with { Quality = "-qp {0}", Device = Upload("vulkan"), Needs = "It needs a Vulkan video driver. " },
            "d3d12va" => plain with { Device = Upload("d3d12va"), Needs = "It needs a Direct3D 12 video driver. " },
            "videotoolbox" => plain with { Needs = "It needs a Mac. " },

            // For VP8 a bit rate is the ceiling of the constant quality, and libvpx refuses one below its least quantiser.
            _ when hasCrf && plain.Codec == "vp8" => plain with { Crf = (17, 63), BestCrf = 4 },
            "libxeve" => plain with { Crf = (17, 49), BestCrf = 10, Quality = "-rc_mode CRF -crf {0}", NeedsBitRate = false },
            _ when hasCrf => plain with { Crf = (17, plain.Codec is "h264" or "hevc" ? 51 : 63), NeedsBitRate = false },
            _ => plain,
        };

        static string[] Upload(string kind) => ["-init_hw_device", $"{kind}=gpu", "-filter_hw_device", "gpu"];
    }

    /// <summary>The codec that a user means, also by an encoder's name or another common one. Null if there is none.</summary>
    public static string? CodecNamed(string name) => name.Replace(".", "").ToLowerInvariant() switch
    {
        "avc" or "x264" => "h264",
        "h265" or "x265" => "hevc",
        var other => All.FirstOrDefault(encoder => encoder.Codec == other || encoder.Name == other)?.Codec,
    };

    /// <summary>The options for the quality that is asked, or for the default one. Empty if it has no scale of quality.</summary>
    public string QualityFor(VideoWriterOptions options)
    {
        // Below 1, x264 is lossless, which takes a profile that few players have.
        int best = options.PlaysEverywhere && Name == "libx264" ? 1 : BestCrf;
        return Crf is { } scale ? string.Format(CultureInfo.InvariantCulture, Quality, Math.Max(options.Crf ?? scale.Default, best)) : "";
    }
}
