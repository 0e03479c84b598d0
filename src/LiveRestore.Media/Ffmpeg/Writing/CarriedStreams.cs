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
    private const double NoticeableDelay = 0.025;

    private static readonly string[] BitmapSubtitles = ["dvd_subtitle", "dvb_subtitle", "hdmv_pgs_subtitle", "xsub", "dvb_teletext"];

    private readonly FfmpegInstallation _ffmpeg;
    private readonly SourceFile _source;
    private readonly Container _container;
    private readonly VideoWriterOptions _options;
    private readonly List<string> _attachments = [];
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

    /// <summary>It follows the real output; see <see cref="SourceFile.HasLooseTimes"/>.</summary>
    public string[] SecondOutput(TimeSpan? end) =>
        _source.HasLooseTimes && Streams.Count > 0 ? _source.Discarding(_ffmpeg, SourceFile.Until(end), _readers) : [];

    public void Dispose() => _covers?.Delete(recursive: true);

    private int AddInput(string[] arguments)
    {
        Inputs.AddRange(arguments);
        return ++_inputs;
    }

    private bool ConvertsBitmaps(Probed stream) => BitmapSubtitles.Contains(stream.Codec) && !_container.Bitmaps.Copies(stream.Codec!);

    private bool HasRoomForSound(Probed stream) =>
        _source.Sound.Take(_container.HoldsOneSoundStream ? 1 : int.MaxValue).Any(sound => sound.Index == stream.Index);

    private void Carry(Probed stream)
    {
        switch (stream.Kind)
        {
            case "audio" when HasRoomForSound(stream):
                CarrySound(stream);
                break;
            case "subtitle" when stream.Codec is not null:
                CarrySubtitles(stream);
                break;
            case "attachment" when _container.Muxer == "matroska":
                Map(stream, SoundInput, "copy");
                break;
            case "video" when _source.Start == TimeSpan.Zero && _container.Codecs.Concat(_container.OtherCodecs).Contains(stream.Codec):
                Map(stream, SoundInput, "copy");
                _options.Warn($"Only the first video stream is restored; {stream.InWords} is copied as it is.");
                break;
            default:
                Drop(stream.InWords);
                break;
        }
    }

    private void CarrySubtitles(Probed stream)
    {
        Acceptance subtitles = BitmapSubtitles.Contains(stream.Codec) ? _container.Bitmaps : _container.Text;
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
        IEnumerable<string> fitting = sound.Encoders.Split(' ')
            .Where(name => name.StartsWith("pcm", StringComparison.Ordinal) || channels <= (name == "libmp3lame" ? 2 : 8));
        sound = new Acceptance(padded || isTrimmed ? "" : sound.Copied, string.Join(' ', fitting));
        int output = _streams;
        string? encoder = CopyOrConvert(stream, SoundInput, sound);
        if (_container.IsMp4Family && sound.Encoders == "flac")
            Outputs.AddRange(["-strict", "experimental"]);
        if (encoder is null)
            return;
        if (encoder is "aac" or "ac3" or "libmp3lame" or "libopus" or "wmav2")
            Outputs.AddRange([Invariant($"-b:{output}"), Invariant($"{Math.Min(96 * channels, 640)}k")]);
        if (encoder is "libvorbis")
            Outputs.AddRange([Invariant($"-q:{output}"), "6"]);

        // An encoder counts samples, so gaps and overlaps in their times, as at the joint of two recordings, are mended first.
        List<string> filters = _source.Start > TimeSpan.Zero ? ["atrim=start=0"] : [];
        filters.Add($"aresample=async=1:min_hard_comp=0.01{(padded ? ":first_pts=0" : "")}");
        if (encoder is "libopus" or "aac" && channels > 2)
            filters.Add("aformat=channel_layouts=3.0|quad|5.0|5.1|7.1");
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

    // Returns the encoder, if one is used.
    private string? CopyOrConvert(Probed stream, int input, Acceptance acceptance)
    {
        if (acceptance.Copies(stream.Codec!))
        {
            Map(stream, input, "copy");
            return null;
        }

        // Teletext is a whole magazine of pages, not one line of subtitles.
        if (acceptance.Encoders.Split(' ').FirstOrDefault(_ffmpeg.HasEncoder) is not { } encoder
            || stream.Codec == "dvb_teletext" || !_ffmpeg.CanDecode(stream.Codec!))
        {
            Drop(stream.InWords);
            return null;
        }

        Map(stream, input, encoder);
        string codec = encoder.Replace("lib", "").Replace("lame", "");
        _options.Warn($"{_container.Name} does not take {stream.InWords} as it is, so it is converted to {codec}.");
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
            Drop(cover.InWords);
            return;
        }

        _covers ??= Directory.CreateTempSubdirectory("liverestore-");
        string file = FfmpegInstallation.FileUrl(Path.Join(_covers.FullName, Invariant($"{cover.Index}.{extension}")));
        string[] extraction = ["-map", Invariant($"0:{cover.Index}"), "-c", "copy", "-frames:v", "1", "-f", "image2pipe", file];
        if (!_ffmpeg.TryRun(["-i", FfmpegInstallation.FileUrl(_source.Path), .. extraction]))
        {
            Drop(cover.InWords);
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

    private void Drop(string what) => _options.Warn($"Left out, since it cannot be written to {_container.Name}: {what}.");
}
