using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg.Nut;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>How a video's picture is encoded. Every segment of it follows the same plan.</summary>
internal sealed class EncodingPlan
{
    /// <exception cref="LiveRestoreException">No installed encoder can do what is asked.</exception>
    public EncodingPlan(Container container, VideoInfo info, VideoWriterOptions options)
    {
        if (info.Format is { Model: ColorModel.Gray, HasAlpha: true })
        {
            FrameFormat opaque = info.Format with { HasAlpha = false };
            options.NoteConversion("Video", info.Format, opaque, "Numbered .png pictures keep it as it is.");
            info = info with { Format = opaque };
        }

        (Container, Info) = (container, info);
        Choice = EncoderChoice.Make(Ffmpeg, container, info, options);
        Picture = new PictureArguments(Choice, container, info, options);
        Tick = ChooseTick();
        Arguments =
        [
            .. Choice.Encoder.Device, .. NutWriter.FfmpegInput, "-map", "0:0", .. Picture.ToArray(),
            .. Ffmpeg.KeepFrameTimes, "-enc_time_base:v:0", Tick.ToString(), "-f", container.Muxer,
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

    /// <summary>"h264 in MP4".</summary>
    public string Holder => $"{Choice.Encoder.Codec} in {Container.Name}";

    public FrameClock NewClock(TimeSpan origin) => new(Tick, allowsGaps: true, origin);

    /// <summary>Encodes one frame and throws it away. That FFmpeg lists an encoder does not mean that its hardware is there.</summary>
    /// <exception cref="LiveRestoreException">It fails.</exception>
    public void Try(string scratch)
    {
        using Frame black = new FramePool().Rent(Info.Format);
        for (int i = 0; i < Info.Format.PlaneCount; i++)
            black[i].Memory.Span.Clear();
        using var encoder = new PictureEncoder(this, scratch, TimeSpan.Zero, [], scratch);
        try
        {
            encoder.Write(black);
            encoder.Finish();
        }
        catch (LiveRestoreException failure)
        {
            string video = $"{Info.Format.Width}x{Info.Format.Height} {PixelFormats.InWords(Choice.Stored)} in {Container.Name}";
            throw new LiveRestoreException(
                $"The encoder {Choice.Encoder.Name} cannot be used for {video}: {encoder.Cause}. {Choice.Encoder.Needs}"
                + "Choose another, or leave out --encoder.",
                failure);
        }
    }

    private Rational ChooseTick()
    {
        // The base rate has a place for every frame of a video whose rate varies.
        if (Container.HasFixedRate && Info.Source is { ForcedRate: null } source
            && Rational.Parse(source.Video["r_frame_rate"]) * source.RateFactor is { Value: <= 120 } basic
            && basic.Value > Info.FrameRate.Value)
            return basic.Inverse;
        Rational tick = Container.HasFixedRate || Choice.Encoder.HasFixedRate ? Info.FrameRate.Inverse : Info.TimeBase;
        return Choice.Encoder.Codec == "mpeg4" && tick.Denominator > ushort.MaxValue ? new Rational(1, 60_000) : tick;
    }
}
