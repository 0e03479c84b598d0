using System.Text.RegularExpressions;
using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>What an encoding loses. A higher bit matters more.</summary>
[Flags]
internal enum Losses
{
    None = 0,
    FieldOrder = 1,
    HdrMetadata = 2,
    Chroma = 4,
    Depth = 8,
    Alpha = 16,
}

/// <summary>The encoder and the pixel format that keep the most of a video in a container.</summary>
internal sealed partial record EncoderChoice(VideoEncoder Encoder, string PixelFormat, FrameFormat Stored, Losses Losses)
{
    /// <summary>What the encoder keeps of <see cref="Stored"/>, which it is fed. Hardware may keep less.</summary>
    public FrameFormat Written { get; private init; } = Stored;

    /// <param name="ffmpeg">The installation.</param>
    /// <param name="container">Where the video goes.</param>
    /// <param name="info">The video.</param>
    /// <param name="options">What is asked.</param>
    /// <param name="tried">What a named encoder was seen to write for each pixel format so far, or null where it failed.</param>
    /// <exception cref="LiveRestoreException">No installed encoder can do what is asked.</exception>
    public static EncoderChoice Make(
        FfmpegInstallation ffmpeg, Container container, VideoInfo info, VideoWriterOptions options, Dictionary<string, FrameFormat?> tried)
    {
        // Televisions and phones play HDR as HEVC, and not as H.264.
        VideoEncoder[] suitable =
            [.. container.Encoders(options).OrderBy(encoder => !(info.Color.IsHdr && !options.Lossless && encoder.Codec == "hevc"))];
        VideoEncoder[] installed = Array.FindAll(suitable, encoder => ffmpeg.HasEncoder(encoder.Name));
        if (installed.Length == 0)
            throw new LiveRestoreException(
                $"This FFmpeg has no {suitable[0].Name} encoder. Choose another codec or format, or install a full build.");

        EncoderChoice? best = null;
        foreach (VideoEncoder encoder in installed)
        {
            if (Nearest(ffmpeg, encoder, container, info, options, tried) is { } choice && !(best?.Losses <= choice.Losses))
                best = choice;
            if (best?.Losses == Losses.None)
                break;
        }

        FrameFormat format = info.Format;
        string holder = options.Encoder ?? options.Codec ?? container.Name;
        return best ?? throw new LiveRestoreException(
            $"{holder} cannot hold {format.Width}x{format.Height} {PixelFormats.InWords(format)}"
            + $"{(options.Lossless ? " without loss" : "")}. Write a lossless .mkv and name no codec, or numbered .png pictures.")
        {
            Cause = FailureCause.Encoding,
        };
    }

    /// <summary>How much of what an encoder was fed is in the stream that it wrote. VP8 and VP9 keep alpha beside their frames.</summary>
    public static FrameFormat Surviving(FrameFormat fed, Probed video)
    {
        FrameFormat found = video["pix_fmt"] is { } name ? PixelFormats.Describe(name, fed.Width, fed.Height) : fed;
        bool isYuv = fed.Model == ColorModel.Yuv;
        return fed with
        {
            BitDepth = Math.Min(fed.BitDepth, found.BitDepth),
            ChromaShiftX = isYuv ? Math.Max(fed.ChromaShiftX, found.ChromaShiftX) : 0,
            ChromaShiftY = isYuv ? Math.Max(fed.ChromaShiftY, found.ChromaShiftY) : 0,
            HasAlpha = fed.HasAlpha && (found.HasAlpha || video.Tag("alpha_mode") == "1" || video["pix_fmt"] == "pal8"),
        };
    }

    /// <summary>Tells the user what changes, and how to keep it.</summary>
    public void Report(Container container, VideoInfo info, VideoWriterOptions options)
    {
        (string before, string after) = (PixelFormats.InWords(info.Format), PixelFormats.InWords(Written));
        string holder = $"{(Encoder.IsForeign ? Encoder.Name : Encoder.Codec)} in {container.Name}";
        bool isCut = (Stored.Width, Stored.Height) != (info.Format.Width, info.Format.Height);
        if (IsForEveryPlayer(Encoder, options) && (before != after || isCut))
            options.Warn($"So that it plays everywhere, {info.Format.Width}x{info.Format.Height} {before} is written as "
                + $"{Stored.Width}x{Stored.Height} {after}.");
        else if (Losses >= Losses.Chroma)
            options.Warn($"{holder} cannot hold {before}, so it is written as {after}. A lossless .mkv keeps it as it is.");
        else if (!Divides(info.Format, Encoder))
            options.Warn(
                $"{holder} cannot hold {before} at {Stored.Width}x{Stored.Height}, so it is written as {after}, which some players lack.");
        else if (info.Format.Model == ColorModel.Rgb && Stored.ChromaShiftX > 0)
            options.Warn($"RGB is written as {after}, as players expect. A lossless file keeps it as it is.");
        else if (info.Format.Model == ColorModel.Rgb && Stored.Model == ColorModel.Yuv && Encoder.Codec != "prores")
            options.Warn($"RGB is written as {after}, which some players lack. A lossless file keeps it as it is.");
        else if (Encoder.Codec is "ffv1" or "prores" && options is { Codec: null, Encoder: null, Lossless: false })
            options.Warn(
                $"{before} is kept by writing {Encoder.Codec}, which makes a large file; {container.Codecs[0]} makes a small one.");
        else if (before != after && Encoder.Codec != "gif")
            options.Warn($"{before} is written as {after}. A lossless .mkv keeps it as it is.");
        if (Encoder.Codec == "gif" && info.Source?.Video.Codec != "gif")
            options.Warn("GIF holds 256 colours a frame, so the picture is dithered.");
        if (Losses.HasFlag(Losses.HdrMetadata))
            options.Warn($"{holder} is written without the HDR mastering and light levels. HEVC in a .mp4 or a .mkv keeps them.");
        if (Losses.HasFlag(Losses.FieldOrder))
            options.Warn($"{holder} cannot say that the video is interlaced. Deinterlace it, or write a .mkv.");
    }

    private static bool IsForEveryPlayer(VideoEncoder encoder, VideoWriterOptions options) =>
        options is { PlaysEverywhere: true, Lossless: false } && encoder.MarksColor;

    // Players take 4:2:0 of an even size, in which each field has whole rows of chroma.
    private static FrameFormat ForEveryPlayer(VideoInfo info)
    {
        (FrameFormat format, int rows) = (info.Format, info.Format.FieldOrder == FieldOrder.Progressive ? 2 : 4);
        FrameFormat plain = FrameFormat.Yuv420(format.Width & ~1, format.Height / rows * rows, info.Color.IsHdr ? 10 : 8);
        return plain.Width > 0 && plain.Height > 0 ? plain with { FieldOrder = format.FieldOrder } : format;
    }

    private static EncoderChoice? Nearest(
        FfmpegInstallation ffmpeg, VideoEncoder encoder, Container container, VideoInfo info, VideoWriterOptions options,
        Dictionary<string, FrameFormat?> tried)
    {
        (FrameFormat format, bool lossless) = (IsForEveryPlayer(encoder, options) ? ForEveryPlayer(info) : info.Format, options.Lossless);
        if (Math.Min(format.Width, format.Height) < encoder.Sides.Least || Math.Max(format.Width, format.Height) > encoder.Sides.Most)
            return null;
        bool marksFields = encoder.MarksFields || container.MarksFields;
        Losses losses = (info.Color.HasHdrMetadata && !encoder.HoldsHdrMetadata ? Losses.HdrMetadata : Losses.None)
            | (format.FieldOrder != FieldOrder.Progressive && !marksFields ? Losses.FieldOrder : Losses.None);
        string own = PixelFormats.NameOf(format);
        string[] names = encoder.Codec == "gif" ? [format.HasAlpha ? "bgra" : "rgb24"]
            : own == "yuv420p" && encoder.TakesYuv420 && Divides(format, encoder) ? [own]
            : encoder.Device.Length > 0 ? encoder.Codec == "h264" ? ["nv12"] : ["nv12", "p010le"]
            : ffmpeg.PixelFormatsOf(encoder.Name) is [_, ..] listed ? listed : [own];

        // Only Matroska and WebM have room for the alpha that VP9 keeps beside each frame, and players take it only with 4:2:0.
        bool allowsAlpha = encoder.Codec != "vp9" || !container.IsMp4Family;
        (string Name, FrameFormat Layout)[] offered =
        [
            .. names.Where(name => WholeSamples().IsMatch(name) || (encoder.IsForeign && PackedSamples().IsMatch(name)))
                .Where(name => name.StartsWith("yuvj", StringComparison.Ordinal) == (encoder.Name == "mjpeg"))
                .Select(name => (Name: name, Layout: PixelFormats.Describe(name, format.Width, format.Height)))
                .Select(candidate => candidate with { Layout = candidate.Layout with { FieldOrder = format.FieldOrder } })
                .Where(candidate => Divides(candidate.Layout, encoder) && (allowsAlpha || !candidate.Layout.HasAlpha))
                .Where(candidate => encoder.Codec != "vp9" || !candidate.Layout.HasAlpha || candidate.Name == "yuva420p")
                .Where(candidate => candidate.Layout.Model != ColorModel.Gray || format.Model == ColorModel.Gray),
        ];

        // Pictures are made into a video to be played anywhere; a video that is RGB already keeps its full colour.
        int shift = info.Origin is { IsPicture: true } && encoder.Codec != "prores" ? 1 : 0;
        FrameFormat wanted = format.Model == ColorModel.Rgb && !lossless && encoder.Codec is not ("ffv1" or "gif")
            ? format with { Model = ColorModel.Yuv, ChromaShiftX = shift, ChromaShiftY = shift }
            : format;

        // Little plays the 4:2:2 that would hold all of DV's 4:1:1.
        bool isQuartered = format is { Model: ColorModel.Yuv, ChromaShiftX: 2 } && !lossless && encoder.MarksColor;
        wanted = isQuartered ? wanted with { ChromaShiftX = 1, ChromaShiftY = 1 } : wanted;
        IEnumerable<EncoderChoice> choices =
            from candidate in offered
            let written = tried.GetValueOrDefault(candidate.Name, candidate.Layout)
            where written is not null && (!lossless || PixelFormats.InWords(written) == PixelFormats.InWords(format))
            select new EncoderChoice(encoder, candidate.Name, candidate.Layout, losses | LossesOf(wanted, written)) { Written = written };
        return choices.MinBy(
            choice => (choice.Losses, Distance(wanted, choice.Written), Distance(wanted, choice.Stored), choice.PixelFormat != own));
    }

    private static bool Divides(FrameFormat format, VideoEncoder encoder)
    {
        int fields = encoder.Codec == "h264" && format.FieldOrder != FieldOrder.Progressive ? 2 : 1;
        return !encoder.NeedsWholeChroma
            || (format.Width % (1 << format.ChromaShiftX) == 0 && format.Height % (fields << format.ChromaShiftY) == 0);
    }

    private static Losses LossesOf(FrameFormat wanted, FrameFormat stored)
    {
        bool lessColor = stored.ChromaShiftX > wanted.ChromaShiftX || stored.ChromaShiftY > wanted.ChromaShiftY;
        return (wanted.HasAlpha && !stored.HasAlpha ? Losses.Alpha : Losses.None)
            | (stored.BitDepth < wanted.BitDepth ? Losses.Depth : Losses.None)
            | (wanted.Model != ColorModel.Gray && lessColor ? Losses.Chroma : Losses.None);
    }

    private static (bool, bool, int, int) Distance(FrameFormat wanted, FrameFormat stored) => (
        stored.Model != wanted.Model && !(wanted.Model == ColorModel.Gray && stored.ChromaShiftY == 1),
        stored.HasAlpha != wanted.HasAlpha,
        Math.Abs(stored.BitDepth - wanted.BitDepth),
        Math.Abs(stored.ChromaShiftX - wanted.ChromaShiftX) + Math.Abs(stored.ChromaShiftY - wanted.ChromaShiftY));

    // Planar integers, and the packed RGB that some encoders insist on.
    [GeneratedRegex(@"^(?:(?:yuv[aj]?4\d\dp|gbra?p|gray)(?:\d+le)?|bgr0|bgra|rgb24)$")]
    private static partial Regex WholeSamples();

    // What hardware and the codecs of editing programs take.
    [GeneratedRegex("^(?:nv12|nv16|nv24|p[024]1[06]le|yuyv422|uyvy422|bgr24|rgba|argb|rgb48[lb]e|rgba64[lb]e)$")]
    private static partial Regex PackedSamples();
}
