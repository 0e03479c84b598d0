using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg.Nut;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Ffmpeg;

/// <summary>Passes another reader's frames through FFmpeg's deinterlacer, for inputs that FFmpeg does not open itself.</summary>
internal sealed class DeinterlacedReader : VideoReader
{
    private readonly VideoReader _interlaced;
    private readonly FfmpegReader _progressive;
    private volatile string? _feedingFailure;

    /// <summary>Takes over <paramref name="interlaced"/>.</summary>
    public DeinterlacedReader(VideoReader interlaced, VideoReaderOptions options, CancellationToken stop)
        : base(options)
    {
        _interlaced = interlaced;
        try
        {
            FfmpegInstallation.Require("Deinterlacing");
            FrameFormat format = interlaced.Format;
            if (format is { Model: ColorModel.Gray, HasAlpha: true })
                throw new LiveRestoreException("Grey with alpha cannot be deinterlaced. Save it as colour, or leave out --deinterlace.");
            _progressive = new FfmpegReader(
                "the input",
                interlaced.Info with { Format = format with { FieldOrder = FieldOrder.Progressive } },
                [.. NutWriter.FfmpegInput, "-vf", DecodingPlan.Deinterlacer(format.FieldOrder), "-pix_fmt", PixelFormats.NameOf(format)],
                options,
                pipe => new Thread(() => Feed(pipe)) { IsBackground = true, Name = "deinterlace" }.Start(),
                stop);
        }
        catch
        {
            interlaced.Dispose();
            throw;
        }
    }

    internal override VideoInfo Info => _progressive.Info;

    internal override string? DamageSoFar => _interlaced.DamageSoFar;

    private protected override Frame? ReadNext(CancellationToken stop)
    {
        Frame? frame = _progressive.Read(stop);
        Damage = frame is null ? _interlaced.Damage ?? _progressive.Damage ?? _feedingFailure : null;
        return frame;
    }

    private protected override void Close()
    {
        _progressive.Dispose();
        _interlaced.Dispose();
    }

    private void Feed(Stream pipe)
    {
        VideoInfo info = _interlaced.Info;
        var nut = new NutWriter(pipe, info.Format, info.TimeBase, info.FrameRate);
        try
        {
            foreach (Frame frame in _interlaced.ReadAll())
            {
                using (frame)
                    nut.Write(frame, info.TimeBase.TicksIn(frame.Stamp.MediaTime));
            }
        }
        catch (Exception failure) when (failure is IOException or ObjectDisposedException or LiveRestoreException)
        {
            _feedingFailure = failure.Message;
        }
        finally
        {
            pipe.Dispose();
        }
    }
}
