using static System.FormattableString;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>
/// The FFmpeg options that bring everything but the picture over from the source file: copied where the container holds it,
/// converted where it can be, and otherwise dropped with a warning. The restored picture is input 0 and output stream 0.
/// </summary>
internal sealed class CarriedStreams : IDisposable
{
    // FFmpeg reads a file up to its next subtitle, however far ahead. So subtitles get a reader of their own, and sound keeps in step.
    private const int SoundInput = 1, SubtitleInput = 2;
    private const int Mp3LeadIn = 1105, Ac3LeadIn = 256;
    private const double NoticeableDelay = 0.025, NoticeableGap = 0.04, TimeRounding = 0.003;

    private static readonly string[] BitmapSubtitles = ["dvd_subtitle", "dvb_subtitle", "hdmv_pgs_subtitle", "xsub", "dvb_teletext"];

    private readonly FfmpegInstallation _ffmpeg;
    private readonly SourceFile _source;
    private readonly Container _container;
    private readonly VideoWriterOptions _options;
    private readonly List<string> _attachments = [];
    private readonly List<(Probed Stream, int Output, string Encoder)> _copiedWithoutTimes = [];
    private readonly int[] _readers;
    private DirectoryInfo? _covers;
    private int _inputs;
    private int _streams = 1;

    public CarriedStreams(FfmpegInstallation ffmpeg, SourceFile source, Container container, VideoWriterOptions options)
    {
        (_ffmpeg, _source, _container, _options) = (ffmpeg, source, container, options);
        Tags = new SourceTags(source, container);
        string[] reading = [.. source.Shifted(ffmpeg), .. source.InputOptions];
        AddInput(["-fflags", "+genpts", .. reading]);
        Probed[] others = [.. source.OtherStreams.OrderBy(stream => stream.IsCoverArt || stream.Kind == "attachment")];
        if (others.Any(stream => stream.Kind == "subtitle"))
            AddInput([.. others.Any(ConvertsBitmaps) ? ["-fix_sub_duration"] : Array.Empty<string>(), .. reading]);
        _readers = [.. Enumerable.Range(SoundInput, _inputs)];
        foreach (Probed stream in others.Where(stream => !stream.IsCoverArt))
            Carry(stream);
        foreach (Probed cover in others.Where(stream => stream.IsCoverArt))
            CarryCover(cover);
        if (source.Chapters > 0 && !container.HoldsChapters)
            Drop("the chapters");
        foreach (string extra in source.PictureExtras)
            options.Warn($"The {extra} cannot be carried over, and the output has none.");

        Outputs.AddRange([.. Tags.Arguments(SoundInput), .. _attachments]);
        Outputs.AddRange(["-map_chapters", container.HoldsChapters ? Invariant($"{SoundInput}") : "-1"]);

        // A seek lands on a key frame before the part, and an edit list may hide sound: copied streams would begin there.
        if (source.Start > TimeSpan.Zero || (!container.IsMp4Family && Streams.Count > 0 && source.HidesSound(ffmpeg)))
            Outputs.AddRange(["-copypriorss", "0", "-copypriorss:0", "1"]);
    }

    public List<string> Inputs { get; } = [];

    public List<string> Outputs { get; } = [];

    /// <summary>The source's streams that the output is to hold, in its order.</summary>
    public List<Probed> Streams { get; } = [];

    public SourceTags Tags { get; }

    public static bool IsBitmap(Probed subtitles) => BitmapSubtitles.Contains(subtitles.Codec);

    /// <summary>It follows the real output; see <see cref="SourceFile.HasLooseTimes"/>.</summary>
    public string[] SecondOutput(TimeSpan? end) =>
        _source.HasLooseTimes && Streams.Count > 0 ? _source.Discarding(_ffmpeg, SourceFile.Until(end), _readers) : [];

    /// <summary>
    /// Has sound converted, not copied, if it has gaps that the container cannot hold. Finding them reads the whole source, so this is
    /// left until the picture is done.
    /// </summary>
    public void FillGaps(CancellationToken stop)
    {
        foreach ((Probed stream, int output, string encoder) in _copiedWithoutTimes)
        {
            if (FirstGap(stream, stop) is not { } time)
                continue;
            Outputs[Outputs.IndexOf(Invariant($"-c:{output}")) + 1] = encoder;
            Convert(stream, output, encoder, padded: false);
            string conversion = IsPcm(encoder) ? "" : $", and it is encoded again as {CodecOf(encoder)}";
            _options.Warn(Invariant($"{_container.Name} cannot hold the gap or overlap at {time:0.##} s in {stream.InWords}. ")
                + $"Silence is added or cut to keep it in step{conversion}.");
        }

        _copiedWithoutTimes.Clear();
    }

    public void Dispose() => _covers?.Delete(recursive: true);

    private static bool IsPcm(string codec) => codec.StartsWith("pcm_", StringComparison.Ordinal);

    private static string CodecOf(string encoder) => encoder.Replace("lib", "").Replace("lame", "");

    // Steps that cancel each other are a capture's jitter.
    private double? FirstGap(Probed stream, CancellationToken stop)
    {
        (double? due, double shift, double first) = (null, 0, _source.Zero + _source.Start.TotalSeconds);
        string[] selection = [.. _source.DeepSearch, "-select_streams", Invariant($"{stream.Index}")];
        foreach (Packet packet in Packets.Read(_source.Path, selection, stop))
        {
            if (!_source.ClockJumps && due > first + _source.Length?.TotalSeconds)
                break;
            if (packet.Time - due is { } step && Math.Abs(step) > TimeRounding && (due > first || _source.ClockJumps))
                shift += step;
            if (Math.Abs(shift) > NoticeableGap)
                return due - _source.Zero;
            due = packet.Duration > 0 ? packet.Time + packet.Duration : null;
        }

        return null;
    }

    private int AddInput(string[] arguments)
    {
        Inputs.AddRange(arguments);
        return ++_inputs;
    }

    private bool ConvertsBitmaps(Probed stream) => IsBitmap(stream) && !_container.Bitmaps.Copies(stream.Codec!);

    private bool HasRoomForSound(Probed stream) =>
        _source.Sound.Take(_container.HoldsOneSoundStream ? 1 : int.MaxValue).Any(sound => sound.Index == stream.Index);

    private bool HoldsPicture(Probed stream) =>
        _container.Codecs.Concat(_container.OtherCodecs).Contains(VideoEncoder.CodecNamed(stream.Codec ?? ""));

    private void Carry(Probed stream)
    {
        switch (stream.Kind)
        {
            case "audio" when HasRoomForSound(stream):
                CarrySound(stream);
                break;
            case "audio" or "subtitle" when stream.Codec is null:
                Drop(stream.InWords, "FFmpeg does not know its codec");
                break;
            case "audio":
                Drop(stream.InWords, stream.Number("channels") > 0 ? $"{_container.Name} holds one sound track" : "it is empty");
                break;
            case "subtitle":
                CarrySubtitles(stream);
                break;
            case "attachment" when _container.Muxer == "matroska":
                Map(stream, SoundInput, "copy");
                break;
            case "video" when !_container.HoldsSeveralVideos:
                Drop(stream.InWords, $"{_container.Name} holds one video");
                break;
            case "video" when HoldsPicture(stream) && _source.Start > TimeSpan.Zero:
                Drop(stream.InWords, "only one video is restored, and a copy of another can begin only at its start");
                break;
            case "video" when HoldsPicture(stream):
                Map(stream, SoundInput, "copy");
                _options.Warn($"Only {_source.Video.InWords} is restored; {stream.InWords} is copied as it is.");
                break;
            case "video":
                Drop(stream.InWords, $"only {_source.Video.InWords} is restored, and {_container.Name} does not take this one as it is");
                break;
            case not "attachment":
                Drop(stream.InWords, "data streams are not carried over");
                break;
            default:
                Drop(stream.InWords);
                break;
        }
    }

    private void CarrySubtitles(Probed stream)
    {
        Acceptance subtitles = IsBitmap(stream) ? _container.Bitmaps : _container.Text;
        if (CopyOrConvert(stream, SubtitleInput, subtitles) is not null && _source.Start > TimeSpan.Zero && _ffmpeg.DropsPackets)
            Outputs.AddRange([Invariant($"-bsf:{_streams - 1}"), "noise=amount=0:drop='lt(pts,0)'"]);
    }

    private void CarrySound(Probed stream)
    {
        int channels = (int)stream.Number("channels")!;
        Acceptance sound = _container.Sound;
        if ((_options.Lossless || stream.Codec == "flac") && LosslessEncoder(stream) is { } exact)
            sound = new Acceptance(exact == stream.Codec ? $"{sound.Copied} {exact}" : sound.Copied, exact);

        // Without times, sound that begins late must be given silence in front.
        double delay = (stream.Number("start_time") - _source.Container.Number("start_time") ?? 0) - _source.Start.TotalSeconds;
        bool padded = _container.HasFixedRate && delay > NoticeableDelay;

        // Recent versions take the sound that an edit list hides for a lead-in, and a copy without it would lose as much again.
        bool isTrimmed = stream.Number("initial_padding") / stream.Number("sample_rate") > SourceFile.LongestLeadIn
            && (!_container.IsMp4Family || _source.Start > TimeSpan.Zero);

        // MP3 takes stereo at most, and only PCM more than eight channels; FFmpeg would mix down without a word.
        IEnumerable<string> fitting = sound.Encoders.Split(' ').Where(name => IsPcm(name) || channels <= (name == "libmp3lame" ? 2 : 8));
        bool isPlain = sound.Copies(stream.Codec!) && IsPcm(stream.Codec!);
        string? bar = !sound.Copies(stream.Codec!) ? null
            : padded ? $"{_container.Name} cannot say that {stream.InWords} begins late"
            : isTrimmed ? $"An edit list hides the start of {stream.InWords}" : null;
        sound = new Acceptance(bar is null ? sound.Copied : "", isPlain ? stream.Codec! : string.Join(' ', fitting));
        int output = _streams;
        string? encoder = CopyOrConvert(stream, SoundInput, sound, bar);
        if (_container.IsMp4Family && sound.Encoders == "flac")
            Outputs.AddRange(["-strict", "experimental"]);
        if (encoder is not null)
            Convert(stream, output, encoder, padded);
        else if (sound.Copies(stream.Codec!) && _container.CountsSamples(stream.Codec!) && _source.Container["format_name"] != "avi"
            && sound.Encoders.Split(' ').OrderBy(name => CodecOf(name) != stream.Codec).FirstOrDefault(_ffmpeg.HasEncoder) is { } filler)
            _copiedWithoutTimes.Add((stream, output, filler));
    }

    private void Convert(Probed stream, int output, string encoder, bool padded)
    {
        int channels = (int)stream.Number("channels")!;
        if (encoder is "aac" or "ac3" or "libmp3lame" or "libopus" or "wmav2")
            Outputs.AddRange([Invariant($"-b:{output}"), Invariant($"{Math.Min(96 * channels, 640)}k")]);
        if (encoder is "libvorbis")
            Outputs.AddRange([Invariant($"-q:{output}"), "6"]);

        // An encoder counts samples, so gaps and overlaps in their times, as at the joint of two recordings, are mended first.
        List<string> filters = _source.Start > TimeSpan.Zero ? ["atrim=start=0"] : [];
        filters.Add($"aresample=async=1:min_hard_comp=0.01{(padded ? ":first_pts=0" : "")}");
        if (encoder is "libopus" or "aac" && channels > 2)
            filters.Add("aformat=channel_layouts=3.0|quad|5.0|5.1|7.1");

        // Without times, nothing would make up for the samples that the encoder puts in front.
        if (_container.HasFixedRate && encoder is "libmp3lame" or "ac3")
            filters.Add(Invariant($"atrim=start_sample={(encoder == "ac3" ? Ac3LeadIn : Mp3LeadIn)}"));
        if (encoder is "wmav2")
            filters.Add("aformat=channel_layouts=mono|stereo:sample_rates=44100|48000");
        Outputs.AddRange([Invariant($"-filter:{output}"), string.Join(',', filters)]);
    }

    // ALAC has whole samples of up to 24 bits, and places no more than six channels as others do.
    private string? LosslessEncoder(Probed stream)
    {
        bool isWide = stream.Codec!.StartsWith("pcm_f", StringComparison.Ordinal) || stream.Number("bits_per_sample") > 24;
        bool fitsAlac = stream.Number("channels") is <= 2 || stream["channel_layout"]?.Split('(')[0] is "3.0" or "4.0" or "5.0" or "5.1";
        return _container.LosslessSound switch
        {
            "alac" when _container.Muxer == "mov" && (isWide || !fitsAlac) => isWide ? "pcm_f32le" : "pcm_s24le",
            "alac" when !fitsAlac => "flac",
            var usual => usual,
        };
    }

    // Returns the encoder, if one is used. The bar is what prevents a copy, if that is not the codec.
    private string? CopyOrConvert(Probed stream, int input, Acceptance acceptance, string? bar = null)
    {
        if (acceptance.Copies(stream.Codec!))
        {
            Map(stream, input, "copy");
            return null;
        }

        // Teletext is a whole magazine of pages, not one line of subtitles.
        if (acceptance.Encoders.Length == 0 || stream.Codec == "dvb_teletext")
        {
            Drop(stream.InWords);
            return null;
        }

        if (acceptance.Encoders.Split(' ').FirstOrDefault(_ffmpeg.HasEncoder) is not { } encoder || !_ffmpeg.CanDecode(stream.Codec!))
        {
            string lack = _ffmpeg.CanDecode(stream.Codec!) ? $"has no {acceptance.Encoders.Split(' ')[0]} encoder" : "cannot decode it";
            Drop(stream.InWords, $"it must be converted for {_container.Name}, and this FFmpeg {lack}");
            return null;
        }

        Map(stream, input, encoder);
        bar ??= $"{_container.Name} does not take {stream.InWords} as it is";
        if (encoder != stream.Codec || !IsPcm(encoder))
            _options.Warn($"{bar}, so it is converted to {CodecOf(encoder)}.");
        return encoder;
    }

    private void Map(Probed stream, int input, string encoder)
    {
        int output = _streams++;
        Streams.Add(stream);
        Outputs.AddRange(["-map", Invariant($"{input}:{stream.Index}"), Invariant($"-c:{output}"), encoder]);
        Outputs.AddRange(Tags.OfStream(stream, input, output, reencoded: encoder != "copy"));
    }

    // Taken straight from the source, a cover would become a video track in Matroska, and would be cut off by a seek.
    private void CarryCover(Probed cover)
    {
        (string? extension, string type) = cover.Codec switch { "mjpeg" => ("jpg", "jpeg"), "png" => ("png", "png"), _ => (null, "") };
        if (extension is null || _container.Muxer is not ("mp4" or "matroska"))
        {
            Drop(cover.InWords, extension is null ? "only covers in JPEG or PNG are carried over" : null);
            return;
        }

        _covers ??= Directory.CreateTempSubdirectory("liverestore-");
        string file = FfmpegInstallation.FileUrl(Path.Join(_covers.FullName, Invariant($"{cover.Index}.{extension}")));
        string[] extraction = ["-map", Invariant($"0:{cover.Index}"), "-c", "copy", "-frames:v", "1", "-f", "image2pipe", file];
        if (!_ffmpeg.TryRun(["-i", FfmpegInstallation.FileUrl(_source.Path), .. extraction]))
        {
            Drop(cover.InWords, "it cannot be read");
            return;
        }

        int output = _streams++;
        if (_container.Muxer == "mp4")
        {
            int input = AddInput(["-i", file]);
            Outputs.AddRange(
                ["-map", Invariant($"{input}:0"), Invariant($"-c:{output}"), "copy", Invariant($"-disposition:{output}"), "attached_pic"]);
        }
        else
        {
            string tag = Invariant($"-metadata:s:{output}");
            _attachments.AddRange(
                ["-attach", file, tag, $"mimetype=image/{type}", tag, $"filename={cover.Tag("filename") ?? $"cover.{extension}"}"]);
        }
    }

    private void Drop(string what, string? reason = null) =>
        _options.Warn($"Left out, since {reason ?? $"it cannot be written to {_container.Name}"}: {what}.");
}
