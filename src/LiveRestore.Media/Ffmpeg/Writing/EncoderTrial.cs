using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Ffmpeg.Writing;

/// <summary>
/// Finds out what a named encoder really does, by encoding one frame and reading it back. FFmpeg lists an encoder whether or not its
/// hardware is there, and one set of pixel formats for all cards, some of which are refused and some cut down without a word.
/// </summary>
/// <param name="container">Where the video goes.</param>
/// <param name="scratch">A file to write the frame to.</param>
internal sealed class EncoderTrial(Container container, string scratch)
{
    /// <summary>The plan that keeps the most of a video, among those that work.</summary>
    /// <exception cref="LiveRestoreException">The encoder does not work, or cannot do what is asked.</exception>
    public EncodingPlan Plan(VideoInfo info, VideoWriterOptions options)
    {
        VideoWriterOptions quiet = options with { Warn = _ => { } };
        Dictionary<string, FrameFormat?> tried = [];
        while (new EncodingPlan(container, info, quiet, tried) is var plan && !tried.ContainsKey(plan.Choice.PixelFormat))
        {
            string? failure = Encode(plan);
            if (failure is not null && tried.Count == 0 && !WorksOnPlainVideo(plan, quiet))
            {
                FrameFormat fed = plan.Choice.Stored;
                throw new LiveRestoreException(
                    $"The encoder {plan.Choice.Encoder.Name} cannot be used for {fed.Width}x{fed.Height} {PixelFormats.InWords(fed)} in "
                    + $"{container.Name}: {failure}. {plan.Choice.Encoder.Needs}Choose another, or name no encoder.")
                {
                    Cause = FailureCause.Encoding,
                };
            }

            tried[plan.Choice.PixelFormat] = failure is null ? Written(plan) : null;
        }

        return new EncodingPlan(container, info, options, tried);
    }

    private bool WorksOnPlainVideo(EncodingPlan failed, VideoWriterOptions options)
    {
        VideoInfo plain = failed.Info with { Format = FrameFormat.Yuv420(failed.Info.Format.Width, failed.Info.Format.Height) };
        var plan = new EncodingPlan(container, plain, options with { Lossless = false });
        return (options.Lossless || plan.Choice.PixelFormat != failed.Choice.PixelFormat) && Encode(plan) is null;
    }

    // Returns why it fails, if it does.
    private string? Encode(EncodingPlan plan)
    {
        using Frame black = new FramePool().Rent(plan.Info.Format);
        for (int i = 0; i < black.Format.PlaneCount; i++)
            black[i].Memory.Span.Clear();
        using var encoder = new PictureEncoder(plan, scratch, TimeSpan.Zero, [], scratch);
        try
        {
            encoder.Write(black);
            encoder.Finish();
            return null;
        }
        catch (LiveRestoreException)
        {
            return encoder.Cause;
        }
    }

    // Null where the encoder turns RGB into YUV by a matrix of its own, which nothing would then name.
    private FrameFormat? Written(EncodingPlan plan)
    {
        Probed file = plan.Ffmpeg.Probe(scratch, ["-show_streams"], log: null, CancellationToken.None).Answer;
        Probed video = file.List("streams").FirstOrDefault();
        FrameFormat fed = plan.Choice.Stored;
        return fed.Model == ColorModel.Rgb && video["pix_fmt"]?.StartsWith("yuv", StringComparison.Ordinal) == true
            ? null
            : EncoderChoice.Surviving(fed, video);
    }
}
