using System.Globalization;
using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg.Headers;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Ffmpeg;

/// <summary>Works out, from a probed file, the frames that it will give and the FFmpeg arguments that give them.</summary>
internal sealed class DecodingPlan
{
    // These mark each picture as interlaced or not; for other codecs only the container knows.
    private static readonly string[] CodecsThatMarkFields = ["h264", "mpeg2video", "mpeg4", "vc1", "dvvideo", "prores"];

    private readonly SourceFile _source;
    private readonly List<string> _filters = [];

    /// <param name="source">The file and the part.</param>
    /// <param name="deinterlace">Whether the fields will be merged, here or later.</param>
    /// <param name="size">The size of every frame, if an earlier reading has settled it.</param>
    public DecodingPlan(SourceFile source, bool deinterlace, (int Width, int Height)? size = null)
    {
        _source = source;

        // FFmpeg's own VP8 and VP9 decoders leave out the alpha that WebM keeps beside each frame.
        string decoder = source.Video.Codec == "vp9" ? "libvpx-vp9" : "libvpx";
        bool separateAlpha = source.Video.Codec is "vp8" or "vp9" && source.Video.Tag("alpha_mode") == "1"
            && FfmpegInstallation.Find()!.HasEncoder(decoder);
        string stored = separateAlpha ? "yuva420p" : Property("pix_fmt")!;
        ColorTags color = ReadColor();
        (int width, int height) = source.Tiles?.Size ?? (Side("width"), Side("height"));
        FrameFormat format = PixelFormats.Describe(stored, width, height);
        format = format with
        {
            FullRange = format.Model == ColorModel.Rgb || (color.Range is null ? format.FullRange : color.Range == "pc"),
            Matrix = format.Model == ColorModel.Yuv ? color.FrameMatrix : ColorMatrix.Unspecified,
            FieldOrder = ReadFieldOrder(),
        };
        format.Validate();
        Rational? aspect = Rational.Parse(Property("sample_aspect_ratio"));
        Watcher = new ChangeWatcher(source, format, aspect, deinterlace);
        _filters.Add(source.Tiles?.Filters ?? ChangeWatcher.Filter);
        (format, aspect) = Cropped(format, aspect);
        Orientation orientation = source.Turn is [var a, var b, var c, var d] ? Orientation.FromMatrix(a, b, c, d) : default;
        MergesFields = deinterlace && orientation.Transpose;
        if (MergesFields)
        {
            _filters.Add(Deinterlacer(format.FieldOrder));
            format = format with { FieldOrder = FieldOrder.Progressive };
        }

        format = Turned(format, orientation);
        string wanted = stored.StartsWith("yuvj", StringComparison.Ordinal)
            ? PixelFormats.NameOf(format).Replace("yuv", "yuvj", StringComparison.Ordinal)
            : PixelFormats.NameOf(format);
        if (wanted != stored)
            _filters.Add(Repacking(format, stored, wanted));
        _filters.AddRange(TurningFilters(orientation));

        size ??= source.IsFrameTypical ? (format.Width, format.Height) : null;
        IsRounded = stored.Contains("f32", StringComparison.Ordinal) || stored.Contains("f16", StringComparison.Ordinal);
        Info = new VideoInfo(format, source.ForcedRate ?? ReadRate())
        {
            TimeBase = source.ForcedRate?.Inverse
                ?? (Rational.Parse(source.Video["time_base"]) is { Value: >= 1e-6 } timeBase ? timeBase : new Rational(1, 1_000_000)),
            End = source.End,
            Duration = source.Seconds is > 0 and < 1e9 and var seconds ? TimeSpan.FromSeconds(seconds) : null,
            PixelAspect = orientation.Transpose ? aspect?.Inverse : aspect,
            Color = color,
            Origin = source,
        };
        Input = ["-noautorotate", .. separateAlpha ? new[] { "-c:v", decoder } : [], .. source.InputOptions];
        Output =
        [
            .. source.Tiles is null ? ["-map", FormattableString.Invariant($"0:{source.Video.Index}"), "-vf"] : new[] { "-filter_complex" },
            string.Join(',', _filters), .. source.OutputOptions, "-pix_fmt", wanted,
            .. size is var (w, h) ? ["-s", FormattableString.Invariant($"{w}x{h}")] : Array.Empty<string>(),
        ];
    }

    public VideoInfo Info { get; }

    public ChangeWatcher Watcher { get; }

    /// <summary>FFmpeg deinterlaces, since it then turns the picture on its side, and the fields would be columns.</summary>
    public bool MergesFields { get; }

    /// <summary>The samples are stored as floating point.</summary>
    public bool IsRounded { get; }

    /// <summary>The container hides edges of the picture, which are cut off.</summary>
    public bool IsCropped { get; private set; }

    public string[] Input { get; }

    public string[] Output { get; }

    // Combed video is often not marked as interlaced, so with no known order it is measured frame by frame.
    private static string Deinterlacer(FieldOrder order) => order switch
    {
        FieldOrder.TopFirst => "bwdif=mode=send_frame:parity=tff:deint=all",
        FieldOrder.BottomFirst => "bwdif=mode=send_frame:parity=bff:deint=all",
        _ => "idet,bwdif=mode=send_frame:deint=all",
    };

    // Left to itself, FFmpeg would squeeze full-range samples, and pass RGB with alpha or a palette through YUV.
    private static string Repacking(FrameFormat format, string stored, string wanted)
    {
        string range = format.FullRange ? "pc" : "tv";
        return (wanted, stored) switch
        {
            ("gbrap", _) => "format=rgba,extractplanes=r+g+b+a[r][g][b][a];[g][b][r][a]mergeplanes=0x00102030:gbrap",
            ("gbrp", _) => "format=rgb24,format=gbrp",
            _ => $"scale=in_range={range}:out_range={range},format={wanted}",
        };
    }

    private static IEnumerable<string> TurningFilters(Orientation orientation) =>
        new[] { (orientation.Transpose, "transpose=cclock_flip"), (orientation.FlipColumns, "hflip"), (orientation.FlipRows, "vflip") }
            .Where(step => step.Item1).Select(step => step.Item2);

    private static FrameFormat Turned(FrameFormat format, Orientation orientation)
    {
        if (orientation.Transpose)
        {
            // Fields become columns, and only chroma that is subsampled alike both ways can be transposed.
            int shift = Math.Min(format.ChromaShiftX, format.ChromaShiftY);
            return format with
            {
                Width = format.Height,
                Height = format.Width,
                ChromaShiftX = shift,
                ChromaShiftY = shift,
                FieldOrder = FieldOrder.Progressive,
            };
        }

        return orientation.FlipRows && format.Height % 2 == 0 && format.FieldOrder != FieldOrder.Progressive
            ? format with { FieldOrder = format.FieldOrder == FieldOrder.TopFirst ? FieldOrder.BottomFirst : FieldOrder.TopFirst }
            : format;
    }

    private string? Property(string name) => _source.IsFrameTypical ? _source.Frame[name] : _source.Video[name] ?? _source.Frame[name];

    private int Side(string name) => int.TryParse(Property(name), CultureInfo.InvariantCulture, out int side) ? side : 0;

    private ColorTags ReadColor()
    {
        (Probed display, Probed light) = (_source.SideData("Mastering display"), _source.SideData("Content light level"));
        string[] coordinates = ["green_x", "green_y", "blue_x", "blue_y", "red_x", "red_y", "white_point_x", "white_point_y"];
        return new ColorTags
        {
            Range = Property("color_range"),
            Matrix = Property("color_space"),
            Primaries = Property("color_primaries"),
            Transfer = Property("color_transfer"),
            ChromaLocation = Property("chroma_location"),
            Mastering = display.Exists
                ? new MasteringDisplay([.. coordinates.Select(Read)], Read("max_luminance"), Read("min_luminance"))
                : null,
            LightLevel = light.Exists ? ((int)(light.Number("max_content") ?? 0), (int)(light.Number("max_average") ?? 0)) : null,
        };

        double Read(string key) => display.Number(key) ?? 0;
    }

    private FieldOrder ReadFieldOrder()
    {
        Probed frame = _source.Frame;
        if (frame["interlaced_frame"] == "1")
            return frame["top_field_first"] == "1" ? FieldOrder.TopFirst : FieldOrder.BottomFirst;
        return frame.Exists && CodecsThatMarkFields.Contains(_source.Video.Codec)
            ? FieldOrder.Progressive
            : _source.Video["field_order"] switch
            {
                "tt" or "tb" => FieldOrder.TopFirst,
                "bb" or "bt" => FieldOrder.BottomFirst,
                _ => FieldOrder.Progressive,
            };
    }

    private (FrameFormat, Rational?) Cropped(FrameFormat format, Rational? aspect)
    {
        HiddenEdges edges = _source.Header.Crop;
        (long width, long height) = (format.Width - edges.Left - edges.Right, format.Height - edges.Top - edges.Bottom);
        IsCropped = edges != default && edges is { Left: >= 0, Right: >= 0, Top: >= 0, Bottom: >= 0 }
            && width > 0 && width <= format.Width && height > 0 && height <= format.Height;
        if (!IsCropped || FfmpegInstallation.Find()!.AppliesCrop)
            return (format, aspect);

        // The corner moves to a whole chroma sample and a whole pair of fields, so that neither shifts.
        int rows = (format.FieldOrder == FieldOrder.Progressive ? 1 : 2) << format.ChromaShiftY;
        (long left, long top) = (edges.Left >> format.ChromaShiftX << format.ChromaShiftX, edges.Top / rows * rows);
        _filters.Add(FormattableString.Invariant($"crop='min(iw,{width})':'min(ih,{height})':{left}:{top}:exact=1"));
        double? shape = _source.Header.CroppedShape * height / width;
        aspect = shape is > 0.1 and < 10 ? Rational.FromRate(shape.Value) : aspect;
        return (format with { Width = (int)width, Height = (int)height }, aspect);
    }

    // The base rate is exact for constant-rate video, but counts fields or ticks in some files; the average is then nearer the truth.
    private Rational ReadRate()
    {
        (Rational? basic, Rational? average) = (Plausible("r_frame_rate"), Plausible("avg_frame_rate"));

        // The average may have been worked out from a length that is wrong.
        average = _source.MeasuredSeconds is not null && average?.Value < 1 ? null : average;
        return (basic?.Value > 1.1 * average?.Value ? average : basic ?? average) ?? VideoInfo.DefaultRate;

        Rational? Plausible(string key) => Rational.Parse(_source.Video[key]) is { Value: < 1000 } rate ? rate : null;
    }
}
