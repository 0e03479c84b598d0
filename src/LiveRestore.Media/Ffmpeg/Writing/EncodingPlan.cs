using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg.Nut;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>How a video's picture is encoded. Every segment of it follows the same plan.</summary>
internal sealed class EncodingPlan
{
    /// <inheritdoc cref="EncoderChoice.Make"/>
    public EncodingPlan(Container container, VideoInfo info, VideoWriterOptions options, Dictionary<string, FrameFormat?>? tried = null)
    {
        if (info.Format is { Model: ColorModel.Gray, HasAlpha: true })
        {
            FrameFormat opaque = info.Format with { HasAlpha = false };
            options.NoteConversion("Video", info.Format, opaque, "Numbered .png pictures keep it as it is.");
            info = info with { Format = opaque };
        }

        (Container, Info) = (container, info);
        Choice = EncoderChoice.Make(Ffmpeg, container, info, options, tried ?? []);
        Picture = new PictureArguments(Choice, container, info, options);
        Tick = ChooseTick();
        Arguments =
        [
            .. Choice.Encoder.Device, .. NutWriter.FfmpegInput, "-map", "0:0", .. Picture.ToArray(),
            .. Ffmpeg.KeepFrameTimes, "-enc_time_base:v:0", Tick.ToString(), "-f", Interim.Muxer,
        ];
    }

    public FfmpegInstallation Ffmpeg { get; } = FfmpegInstallation.Require("Encoding");

    public Container Container { get; }

    public VideoInfo Info { get; }

    public EncoderChoice Choice { get; }

    public PictureArguments Picture { get; }

    /// <summary>The seconds in a tick of the encoder.</summary>
    public Rational Tick { get; }

    /// <summary>All of FFmpeg's arguments but the file.</summary>
    public string[] Arguments { get; }

    /// <summary>Ogg counts frames in place of timing them, so one that lasts longer must be repeated.</summary>
    public bool RepeatsFrames => Container.Muxer == "ogg";

    /// <summary>
    /// What holds the picture until it is joined. Theora's repeats are empty packets, which FFmpeg loses when it copies them out of Ogg,
    /// and the next picture is then shown in their place.
    /// </summary>
    public (string Muxer, string Extension) Interim =>
        Choice.Encoder.Codec == "theora" ? ("nut", ".nut") : (Container.Muxer, Container.Extensions[0]);

    /// <summary>"h264 in MP4".</summary>
    public string Holder => $"{Choice.Encoder.Codec} in {Container.Name}";

    public FrameClock NewClock(TimeSpan origin) => new(Tick, allowsGaps: true, origin);

    private Rational ChooseTick()
    {
        bool countsFrames = Container.HasFixedRate || RepeatsFrames;

        // The base rate has a place for every frame of a video whose rate varies.
        if (countsFrames && Info.Source is { ForcedRate: null } source
            && Rational.Parse(source.Video["r_frame_rate"]) * source.RateFactor is { Value: <= 120 } basic
            && basic.Value > Info.FrameRate.Value)
            return basic.Inverse;
        Rational tick = countsFrames || Choice.Encoder.HasFixedRate ? Info.FrameRate.Inverse : Info.TimeBase;
        return Choice.Encoder.Codec == "mpeg4" && tick.Denominator > ushort.MaxValue ? new Rational(1, 60_000) : tick;
    }
}
