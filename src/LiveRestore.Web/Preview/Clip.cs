using LiveRestore.Frames;
using LiveRestore.Media;

namespace LiveRestore.Web.Preview;

/// <summary>What is known of an open file. Times are in seconds from its start.</summary>
internal sealed record Clip(string Path, FrameFormat Format, double FrameRate, double PixelAspect, bool IsStill, double? Length)
{
    /// <summary>The only bound on a time, since a file may go on past the length that it states.</summary>
    public const double MostSeconds = 365 * 24 * 3600;

    public double Interval => 1 / FrameRate;

    /// <summary>Two times this close are one frame's. Containers round to milliseconds, and so does the page.</summary>
    public double Tolerance => Math.Min(0.002, 0.3 * Interval);

    /// <exception cref="LiveRestoreException">It cannot be read, or cannot be read twice.</exception>
    public static Clip Open(string path, Action<string> warn)
    {
        // A pipe has no length either, and would keep its reader waiting for ever.
        FileSystemInfo? file = File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path) : null;
        if (file is FileInfo { Exists: true, Length: 0 })
            throw new LiveRestoreException($"'{path}' is empty, or is a device or a pipe. Open a video or a picture.");
        using VideoReader reader = VideoReader.Open(path, new VideoReaderOptions { Warn = warn });
        return new Clip(path, reader.Format, reader.FrameRate, reader.PixelAspect, reader.IsStill, reader.Duration?.TotalSeconds);
    }

    /// <summary>Reads the frames from the one at <paramref name="first"/> to the one at <paramref name="last"/>.</summary>
    public VideoReaderOptions Part(double? first, double? last)
    {
        double start = Math.Round(Math.Max(0, (first ?? 0) - Tolerance), 4);
        return new VideoReaderOptions
        {
            Start = TimeSpan.FromSeconds(start),
            Duration = last is { } end ? TimeSpan.FromSeconds(Math.Round(end + Interval - Tolerance - start, 4)) : null,
        };
    }
}
