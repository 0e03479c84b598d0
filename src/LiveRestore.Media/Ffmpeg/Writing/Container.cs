namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>What a container takes of one kind of stream.</summary>
/// <param name="Copied">The codecs that go in as they are.</param>
/// <param name="Encoders">What others are converted with: the first that is installed.</param>
internal sealed record Acceptance(string Copied = "", string Encoders = "")
{
    public bool Copies(string codec) => Copied.Split(' ').Contains(codec);
}

/// <summary>A video file format that FFmpeg writes, and what players expect to find in it.</summary>
/// <param name="Name">For people.</param>
/// <param name="Muxer">For FFmpeg.</param>
/// <param name="Extensions">In lower case.</param>
/// <param name="Codecs">The codecs that are chosen without being asked for, best first.</param>
/// <param name="OtherCodecs">Those that it also holds.</param>
internal sealed record Container(string Name, string Muxer, string[] Extensions, string[] Codecs, string[] OtherCodecs)
{
    private const string CommonSound = "aac mp3 ac3 eac3 ";

    public static IReadOnlyList<Container> All { get; } =
    [
        new("MP4", "mp4", [".mp4", ".m4v"], ["h264", "hevc", "mpeg4"], ["vp9", "av1"])
        {
            Sound = new(CommonSound + "alac opus dts", "aac"),
            LosslessSound = "alac",
            Text = new("mov_text", "mov_text"),
            Bitmaps = new("dvd_subtitle", "dvdsub"),
            HoldsChapters = true,
        },
        new("Matroska", "matroska", [".mkv"], ["h264", "hevc", "ffv1"], ["vp9", "av1", "prores", "mpeg4", "mpeg2", "mjpeg"])
        {
            Sound = new(
                CommonSound + "mp1 mp2 alac opus vorbis flac dts truehd tta wavpack pcm_u8 pcm_s16le pcm_s16be pcm_s24le pcm_s24be "
                + "pcm_s32le pcm_s32be pcm_f32le pcm_f64le pcm_alaw pcm_mulaw adpcm_ms adpcm_ima_wav wmav1 wmav2 wmapro",
                "flac"),
            Text = new("subrip ass webvtt", "srt"),
            Bitmaps = new("dvd_subtitle dvb_subtitle hdmv_pgs_subtitle", "dvdsub"),
            HoldsChapters = true,
            MarksFields = true,
        },
        new("QuickTime", "mov", [".mov"], ["h264", "hevc", "prores"], ["ffv1", "mpeg4", "mjpeg"])
        {
            Sound = new(CommonSound + "alac pcm_u8 pcm_s16le pcm_s16be pcm_s24le pcm_s24be pcm_s32le pcm_s32be pcm_f32le pcm_f32be", "aac"),
            LosslessSound = "alac",
            Text = new("mov_text", "mov_text"),
            HoldsChapters = true,
            MarksFields = true,
        },
        new("WebM", "webm", [".webm"], ["vp9", "av1"], [])
        {
            Sound = new("opus vorbis", "libopus libvorbis"),
            Text = new("webvtt", "webvtt"),
            HoldsChapters = true,
        },
        new("AVI", "avi", [".avi"], ["mpeg4", "ffv1"], ["h264", "mjpeg"])
        {
            Sound = new("mp3 mp2 ac3 pcm_u8 pcm_s16le pcm_s24le", "libmp3lame ac3"),
            LosslessSound = "pcm_s24le",
            HasFixedRate = true,
        },
        new("MPEG-TS", "mpegts", [".ts", ".m2ts", ".mts"], ["h264", "hevc", "mpeg2"], [])
        {
            Sound = new(CommonSound + "mp2 aac_latm dts", "ac3"),
            Bitmaps = new("dvb_subtitle dvb_teletext", "dvbsub"),
        },
        new("MPEG-PS", "vob", [".mpg", ".mpeg", ".vob"], ["mpeg2"], [])
        {
            Sound = new("mp2 mp3 ac3", "ac3"),
            Bitmaps = new("dvd_subtitle"),
        },
        new("FLV", "flv", [".flv"], ["h264"], []) { Sound = new("aac", "aac") },
        new("3GP", "3gp", [".3gp"], ["h264", "mpeg4"], []) { Sound = new("aac amr_nb amr_wb", "aac"), Text = new("mov_text", "mov_text") },
        new("Windows Media", "asf", [".wmv"], ["wmv2"], []) { Sound = new("wmav1 wmav2 wmapro mp3", "wmav2"), HoldsChapters = true },
        new("Ogg", "ogg", [".ogv"], ["theora"], []) { Sound = new("vorbis opus flac", "libvorbis flac") },
        new("GIF", "gif", [".gif"], ["gif"], []),
    ];

    public Acceptance Sound { get; private init; } = new();

    /// <summary>The encoder for sound that must be converted without loss, where the usual one is lossy.</summary>
    public string? LosslessSound { get; private init; }

    /// <summary>Subtitles that are text.</summary>
    public Acceptance Text { get; private init; } = new();

    /// <summary>Subtitles that are pictures.</summary>
    public Acceptance Bitmaps { get; private init; } = new();

    public bool HoldsChapters { get; private init; }

    /// <summary>It can say that video is interlaced when the codec does not.</summary>
    public bool MarksFields { get; private init; }

    /// <summary>It has no times: frames and samples just follow each other from the start.</summary>
    public bool HasFixedRate { get; private init; }

    /// <summary>It can say what range and matrix a picture has when the codec does not.</summary>
    public bool MarksColor => Muxer is "matroska" or "webm";

    /// <summary>A frame has a length of its own, so the last can be held.</summary>
    public bool HoldsDurations => MarksColor || IsMp4Family;

    public bool HoldsOneSoundStream => Muxer == "flv";

    public bool HoldsSeveralVideos => Muxer is not ("flv" or "gif");

    public bool IsMp4Family => Muxer is "mp4" or "mov" or "3gp";

    public static Container? ForPath(string path) =>
        All.FirstOrDefault(container => container.Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase));

    /// <summary>Whether such sound has no times in it, so that all that follows a gap would come early.</summary>
    public bool CountsSamples(string codec) => HasFixedRate || (IsMp4Family && codec.StartsWith("pcm_", StringComparison.Ordinal));

    /// <summary>The encoders that could do what is asked in this container, best first.</summary>
    public IEnumerable<VideoEncoder> Encoders(VideoWriterOptions options)
    {
        if (options.Encoder is { } named)
            return VideoEncoder.Named(named, options.Lossless) is { } encoder && Suits(encoder) ? [encoder] : [];
        IEnumerable<string> codecs = options switch
        {
            { Codec: { } name } => Codecs.Concat(OtherCodecs).Where(codec => codec == VideoEncoder.CodecNamed(name)),
            { Lossless: true } => Codecs.OrderBy(codec => codec != "ffv1").Concat(OtherCodecs),
            { Crf: not null } => Codecs.Concat(OtherCodecs.Intersect(["h264"])),
            _ => Codecs,
        };
        return codecs.SelectMany(codec => VideoEncoder.All.Where(encoder => encoder.Codec == codec)).Where(Suits);

        bool Suits(VideoEncoder encoder) =>
            (options.Lossless ? encoder.Lossless : encoder.Usual) is not null && (options.Crf is null || options.Crf <= encoder.Crf?.Worst);
    }

    /// <summary>Why these options cannot be met in this container, or null.</summary>
    public string? Problem(VideoWriterOptions options)
    {
        string? codec = options.Encoder is { } named ? VideoEncoder.Named(named, options.Lossless)?.Codec
            : options.Codec is { } name ? VideoEncoder.CodecNamed(name) : null;

        // Whether a codec that we do not know fits shows when it is tried.
        if (VideoEncoder.Codecs.Contains(codec) && !Codecs.Concat(OtherCodecs).Contains(codec))
            return $"{Name} cannot hold {codec}. Choose from {string.Join(", ", [.. Codecs, .. OtherCodecs])}, or write a .mkv.";
        if (Encoders(options).Any())
            return null;
        if (options.Lossless)
            return options.Encoder is null
                ? $"{codec ?? Name} cannot be lossless. Write a .mkv, and name no codec."
                : $"{options.Encoder} cannot be lossless. Name no encoder.";
        return Encoders(options with { Crf = 0 }).FirstOrDefault() is { Crf.Worst: var worst } encoder
            ? $"The CRF goes from 0 to {worst} for {options.Encoder ?? encoder.Codec}. Lower is better."
            : $"A CRF does not apply to {options.Encoder ?? codec ?? Name}. Leave it out.";
    }
}
