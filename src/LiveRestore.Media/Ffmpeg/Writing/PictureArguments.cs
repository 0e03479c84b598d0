using LiveRestore.Frames;
using LiveRestore.Media.Video;
using static System.FormattableString;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>The FFmpeg options that encode raw frames so that they show as they did: colours, shape and fields.</summary>
internal sealed class PictureArguments
{
    // For an encoder that has no scale of quality: 20 Mbit/s at 1080p and 30 frames a second.
    private const double BitsPerPixel = 0.32;

    private readonly EncoderChoice _choice;
    private readonly Container _container;
    private readonly VideoInfo _info;
    private readonly VideoWriterOptions _options;
    private readonly ColorTags _source;
    private readonly ColorTags _stored;

    public PictureArguments(EncoderChoice choice, Container container, VideoInfo info, VideoWriterOptions options)
    {
        (_choice, _container, _info, _options, _source) = (choice, container, info, options, info.Color.CompletedBy(info.Format));
        (ColorModel from, ColorModel to) = (info.Format.Model, choice.Stored.Model);
        _stored = (from, to) switch
        {
            (_, ColorModel.Rgb) => _source with { Range = "pc", Matrix = "gbr", ChromaLocation = null },
            (ColorModel.Rgb, _) => _source with { Range = "tv", Matrix = MatrixForRgb(), ChromaLocation = null },
            (ColorModel.Gray, ColorModel.Yuv) => _source with { Range = "tv" },
            _ => _source,
        };

        // JPEG is always full-range BT.601, and ProRes never full-range.
        _stored = choice.Encoder.Codec switch
        {
            "mjpeg" => _stored with { Range = "pc", Matrix = "bt470bg" },
            "prores" or "mpeg2" or "mpeg4" or "wmv2" or "theora" when _stored.Range == "pc" => _stored with { Range = "tv" },
            _ => _stored,
        };

        // What cannot be marked is converted to what every player assumes. They agree on a matrix only at standard definition.
        if (to != ColorModel.Yuv || options.Lossless || container.MarksColor
            || choice.Encoder is { MarksColor: true } or { Codec: "mjpeg" })
            return;
        bool marksMatrix = container.IsMp4Family || choice.Encoder.Codec is "mpeg2" or "prores";
        if (!marksMatrix && YuvMatrix.AssumedFor(info.Format) == ColorMatrix.Bt601 && _stored.FrameMatrix == ColorMatrix.Bt709)
            _stored = _stored with { Matrix = "smpte170m" };
        if (_stored.Range == "pc")
            _stored = _stored with { Range = "tv" };
    }

    /// <summary>How the encoded samples are to be shown.</summary>
    public ColorTags Stored => _stored;

    private bool ChangesRange => (_source.Range ?? "tv") != (_stored.Range ?? "tv");

    private bool ChangesMatrix => _stored.FrameMatrix != ColorMatrix.Unspecified && _stored.FrameMatrix != _info.Format.ShownMatrix;

    private bool IsInterlaced => _info.Format.FieldOrder != FieldOrder.Progressive;

    private bool IsTopFirst => _info.Format.FieldOrder == FieldOrder.TopFirst;

    /// <summary>Tells the user if the samples of YUV are converted.</summary>
    public void Report(string holder)
    {
        if (_info.Format.Model != ColorModel.Yuv || _choice.Stored.Model != ColorModel.Yuv)
            return;
        if (ChangesRange)
            _options.Warn($"The samples are converted to {(_stored.Range == "pc" ? "full" : "limited")} range, which {holder} implies.");
        if (ChangesMatrix)
            _options.Warn($"The colours are converted to the BT.601 matrix, which {holder} implies.");
    }

    /// <summary>What a copy of the encoded picture must be told again.</summary>
    public string[] CopyOptions() =>
    [
        .. Option("-tag:v:0", _choice.Encoder.Codec == "hevc" && _container.IsMp4Family ? "hvc1" : null),

        // Otherwise FFmpeg gives an AVI twice the rate, with every other frame empty.
        .. Option("-copytb", _container.HasFixedRate ? "1" : null),

        // The lead-in of encoded sound would move the picture too, by an empty frame after the first.
        .. Option("-avoid_negative_ts", _container.HasFixedRate ? "0" : null),

        // Without this mark, players pass over the alpha that VP8 and VP9 keep beside each frame.
        .. Option("-metadata:s:0", _choice is { Written.HasAlpha: true, Encoder.Codec: "vp8" or "vp9" } ? "alpha_mode=1" : null),
    ];

    public string[] ToArray()
    {
        VideoEncoder encoder = _choice.Encoder;
        string settings = _options.Lossless ? encoder.Lossless! : $"{encoder.Usual} {Quality(encoder)}";
        return
        [
            "-filter:v:0", string.Join(',', Filters()), "-c:v:0", encoder.Name,
            .. settings.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. CodecOptions(_options.Lossless),
            .. Option("-tag:v:0", encoder.Codec == "hevc" && _container.IsMp4Family ? "hvc1" : null),

            // With no times in the container, frames that are stored out of order would be shown late.
            .. Option("-bf", _container.HasFixedRate && encoder.Codec == "h264" ? "0" : null),
            .. Option("-flags:v:0", IsInterlaced && encoder.MarksFields ? "+ildct+ilme" : null),
            .. Option("-field_order:v:0", !IsInterlaced ? null : IsTopFirst ? "tt" : "bb"),

            // Before version 7 FFmpeg takes these from its options, and since then from the frames.
            .. Option("-color_range:v:0", _stored.Range),
            .. Option("-colorspace:v:0", _stored.Matrix == "gbr" ? "rgb" : _stored.Matrix),
            .. Option("-color_primaries:v:0", _stored.Primaries),
            .. Option("-color_trc:v:0", _stored.Transfer switch { "bt470m" => "gamma22", "bt470bg" => "gamma28", var same => same }),
            .. Option("-chroma_sample_location:v:0", _choice.Stored.ChromaShiftX > 0 ? _stored.ChromaLocation : null),
        ];
    }

    private static string[] Option(string name, string? value) => string.IsNullOrEmpty(value) ? [] : [name, value];

    private static string Pairs(params (string Key, string? Value)[] pairs) =>
        string.Join(':', pairs.Where(pair => pair.Value is not null).Select(pair => $"{pair.Key}={pair.Value}"));

    private static string ScalerMatrix(ColorMatrix matrix) =>
        matrix switch { ColorMatrix.Bt709 => "bt709", ColorMatrix.Bt2020 => "bt2020", _ => "bt601" };

    private string Quality(VideoEncoder encoder)
    {
        double pixelRate = (double)_info.Format.Width * _info.Format.Height * _info.FrameRate.Value;
        string rate = encoder.NeedsBitRate ? Invariant($"-b:v:0 {Math.Clamp(BitsPerPixel * pixelRate, 1e6, 2e8):0}") : "";
        return $"{rate} {encoder.QualityFor(_options)}";
    }

    private string MatrixForRgb() =>
        _source.Primaries == "bt2020" ? "bt2020nc" : _info.Format.ShownMatrix == ColorMatrix.Bt709 ? "bt709" : "smpte170m";

    private IEnumerable<string> Filters()
    {
        (FrameFormat format, FrameFormat stored) = (_info.Format, _choice.Stored);
        if ((stored.Width, stored.Height) != (format.Width, format.Height))
            yield return Invariant($"crop={stored.Width}:{stored.Height}:0:0");
        if (PixelFormats.NameOf(format) != _choice.PixelFormat || ChangesRange || ChangesMatrix)
        {
            // Where neither side names a matrix, any will do if it is the same on both.
            ColorMatrix from = format.ShownMatrix, to = _stored.FrameMatrix == ColorMatrix.Unspecified ? from : _stored.FrameMatrix;
            yield return "scale=" + Pairs(
                ("in_range", _source.Range ?? "tv"), ("out_range", _stored.Range ?? "tv"),
                ("in_color_matrix", ScalerMatrix(from)), ("out_color_matrix", ScalerMatrix(to)),
                ("interl", IsInterlaced ? "1" : "0"), ("flags", "bicubic+accurate_rnd+full_chroma_int"));
        }

        yield return $"format={_choice.PixelFormat}";
        yield return "setparams=" + Pairs(
            ("field_mode", !IsInterlaced ? "prog" : IsTopFirst ? "tff" : "bff"), ("range", _stored.Range), ("colorspace", _stored.Matrix),
            ("color_primaries", _stored.Primaries == "ebu3213" ? "jedec-p22" : _stored.Primaries), ("color_trc", _stored.Transfer));
        if (_info.PixelAspect is { } aspect)
            yield return Invariant($"setsar=r={aspect}:max={ushort.MaxValue}");
        if (_choice.Encoder.Codec == "gif")
            yield return "split[colors][picture];[colors]palettegen=stats_mode=single[palette];[picture][palette]paletteuse=new=1";
        if (_choice.Encoder.Device.Length > 0)
            yield return "hwupload";
    }

    private string[] CodecOptions(bool lossless)
    {
        string? light = _stored.LightLevel is var (peak, average) ? Invariant($"{peak},{average}") : null;
        return _choice.Encoder.Name switch
        {
            "libx265" =>
            [
                "-x265-params",
                Pairs(
                    ("log-level", "error"),
                    ("lossless", lossless ? "1" : null),
                    ("master-display", Mastering(50_000, 10_000)),
                    ("max-cll", light)),
            ],
            "libsvtav1" => Option("-svtav1-params", Pairs(("mastering-display", Mastering(1, 1)), ("content-light", light))),
            "prores_ks" => ["-profile:v:0", _choice.Stored.ChromaShiftX > 0 ? "hq" : "4444"],

            // Version 3 cuts a frame into slices, for threads and checksums, which needs room and whole chroma samples.
            "ffv1" => ["-level", _choice.Stored is { Width: >= 64, Height: >= 64 } size && (size.Width | size.Height) % 2 == 0 ? "3" : "1"],
            _ => [],
        };
    }

    // The encoders spell it alike, in different units.
    private string? Mastering(double perCoordinate, double perCandela)
    {
        if (_stored.Mastering is not { } display)
            return null;
        string[] labels = ["G", "B", "R", "WP"];
        IReadOnlyList<double> points = display.Chromaticities;
        return string.Concat(labels.Select((label, i) => Point(label, points[2 * i], points[(2 * i) + 1], perCoordinate)))
            + Point("L", display.Brightest, display.Darkest, perCandela);

        static string Point(string label, double x, double y, double unit) =>
            unit > 1 ? Invariant($"{label}({x * unit:0},{y * unit:0})") : Invariant($"{label}({x:0.#####},{y:0.#####})");
    }
}
