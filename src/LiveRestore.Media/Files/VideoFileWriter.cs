using LiveRestore.Frames;
using LiveRestore.Media.Files;
using LiveRestore.Media.Video;

namespace LiveRestore.Media;

/// <summary>
/// Writes frames of one format, each at its own time, as a video, a still or numbered pictures. The output takes its name at
/// <see cref="Finish"/>; disposing the writer before that leaves no file.
/// </summary>
public sealed class VideoFileWriter : IDisposable
{
    private readonly IVideoWriter _writer;
    private readonly FrameFormat _format;
    private readonly TimeSpan _interval;
    private VideoReader? _source;
    private TimeSpan _lastTime;
    private bool _isClosed;

    private VideoFileWriter(string path, VideoInfo info, VideoWriterOptions options) =>
        (_writer, _format, _interval) = (Outputs.Create(path, info, options), info.Format, info.FrameRate.Inverse.Times(1));

    /// <summary>The frames written so far.</summary>
    public long Frames { get; private set; }

    /// <summary>For frames from <paramref name="source"/>, whose sound, subtitles, chapters, tags and colours the output keeps.</summary>
    /// <exception cref="LiveRestoreException">The name is taken or cannot be written, or the options do not suit it.</exception>
    public static VideoFileWriter Create(string path, VideoReader source, VideoWriterOptions? options = null) =>
        CreateFor(path, source, source.Stream, options);

    /// <summary>The same for frames from <paramref name="source"/> whose size or rate a chain has changed.</summary>
    /// <param name="path">The output.</param>
    /// <param name="source">The input.</param>
    /// <param name="output">The chain's <see cref="Filters.ChainDescription.Output"/>.</param>
    /// <param name="options">The codec and the quality, and whether an output may be replaced.</param>
    /// <exception cref="LiveRestoreException">The name is taken or cannot be written, or the options do not suit it.</exception>
    public static VideoFileWriter CreateFor(string path, VideoReader source, StreamFormat output, VideoWriterOptions? options = null)
    {
        options ??= new VideoWriterOptions();
        options = source.OpenedPath is { } input ? options with { Inputs = [input, .. options.Inputs] } : options;
        return new(path, source.Info.Becoming(output), options) { _source = source };
    }

    /// <summary>For frames from anywhere. Those that all have the same time, as fresh ones do, follow each other at the rate.</summary>
    /// <exception cref="LiveRestoreException">The name is taken or cannot be written, or the options do not suit it.</exception>
    public static VideoFileWriter CreateSilent(string path, FrameFormat format, double frameRate, VideoWriterOptions? options = null)
    {
        if (frameRate is not (>= 0.01 and <= 1000))
            throw new ArgumentOutOfRangeException(nameof(frameRate), frameRate, "The frame rate must be from 0.01 to 1000.");
        return new(path, new VideoInfo(format, Rational.FromRate(frameRate)), options ?? new VideoWriterOptions());
    }

    /// <summary>Takes a borrowed frame.</summary>
    /// <exception cref="LiveRestoreException">It has another size or layout than the output, or cannot be written.</exception>
    public void Write(Frame frame)
    {
        ObjectDisposedException.ThrowIf(_isClosed, this);
        if (frame.Format != _format && InWords(frame.Format) != InWords(_format))
            throw new LiveRestoreException($"A frame of {InWords(frame.Format)} cannot go into a video of {InWords(_format)}.");
        _writer.Write(frame);
        (Frames, _lastTime) = (Frames + 1, frame.Stamp.MediaTime);

        static string InWords(FrameFormat format) => $"{format.Width}x{format.Height} {PixelFormats.InWords(format)}";
    }

    /// <summary>Completes the output and gives it its name.</summary>
    /// <exception cref="LiveRestoreException">There was no frame, or the output cannot be written.</exception>
    public void Finish()
    {
        ObjectDisposedException.ThrowIf(_isClosed, this);
        _isClosed = true;
        if (Frames == 0)
            throw new LiveRestoreException("There was no frame to write, so no file was made.");
        bool endsWithSource = _lastTime + _interval > _source?.LastFrame?.Time;
        TimeSpan? lastFrame = endsWithSource && _source?.LastFrame is var (time, length) ? time + length - _lastTime : null;
        _writer.Finish(lastFrame > TimeSpan.Zero ? lastFrame : null, CancellationToken.None);
    }

    /// <summary>Ends the encoder, and removes an output that was not finished.</summary>
    public void Dispose()
    {
        _isClosed = true;
        _writer.Dispose();
    }
}
