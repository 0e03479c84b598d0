using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Pictures;
using LiveRestore.Web.Storage;

namespace LiveRestore.Web.Preview;

/// <summary>What is known of an open file. Times are in seconds from its start.</summary>
internal sealed record Clip(string Path, StreamFormat Stream, bool IsStill, double? Length, SourceColors Colors, Soundtrack? Sound)
{
    public FrameFormat Format => Stream.Frame;

    public double FrameRate => Stream.AssumedFrameRate.Value;

    public double Interval => 1 / FrameRate;

    /// <summary>Two times this close are one frame's. Containers round to milliseconds, and so does the page.</summary>
    public double Tolerance => Math.Min(0.002, 0.15 * Interval);

    /// <exception cref="LiveRestoreException">It cannot be read, or cannot be read twice.</exception>
    public static Clip Open(string path, Action<string> warn)
    {
        RefuseIfEmpty(path);
        using VideoReader reader = VideoReader.Open(path, new VideoReaderOptions { Warn = warn });
        var colors = new SourceColors(reader.Primaries, reader.ColorProfile);
        return new Clip(path, reader.Stream, reader.IsStill, reader.Duration?.TotalSeconds, colors, reader.Soundtrack);
    }

    /// <summary>A pipe has no length either, and would keep its reader waiting for ever.</summary>
    public static void RefuseIfEmpty(string path)
    {
        if (FileStamp.Of(path) is { Bytes: 0 })
            throw new LiveRestoreException($"'{path}' is empty, or is a device or a pipe. Open a video or a picture.");
    }

    public static LiveRestoreException HasNoFrame(string path) => new($"No frame of '{path}' can be read. Check that it plays.");

    /// <summary>Reads the marked frames, and no others.</summary>
    public VideoReaderOptions Part(Marks marks)
    {
        double start = Math.Round(Math.Max(0, (marks.In ?? 0) - Tolerance), 4);
        return new VideoReaderOptions
        {
            Start = TimeSpan.FromSeconds(start),
            Duration = marks.End is { } end ? TimeSpan.FromSeconds(Math.Round(end - Tolerance - start, 4)) : null,
        };
    }
}
