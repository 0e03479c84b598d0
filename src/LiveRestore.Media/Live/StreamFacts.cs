using System.Globalization;
using System.Text.RegularExpressions;
using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Live;

/// <summary>What FFmpeg says of a stream as it opens it. ffprobe would take a second connection, which cameras may refuse.</summary>
internal sealed partial class StreamFacts
{
    private readonly TaskCompletionSource _complete = new();

    /// <summary>Ends once the input has been described.</summary>
    public Task Complete => _complete.Task;

    /// <summary>Null for a live stream; a file on a server has a length.</summary>
    public TimeSpan? Length { get; private set; }

    /// <summary>Whether it comes in segments of several seconds, as HLS does.</summary>
    public bool IsSegmented { get; private set; }

    /// <summary>False for bare JPEG pictures, whose rate FFmpeg makes up.</summary>
    public bool TellsRate { get; private set; } = true;

    public bool HasSound { get; private set; }

    public ColorMatrix Matrix { get; private set; }

    /// <summary>Takes one informative line of the log.</summary>
    public void Add(string line)
    {
        if (Complete.IsCompleted)
            return;
        if (line.Contains("Stream mapping:", StringComparison.Ordinal))
            _complete.SetResult();
        else if (line.Contains(": Audio: ", StringComparison.Ordinal))
            HasSound = true;
        else if (Segmented().IsMatch(line))
            IsSegmented = true;
        else if (BarePictures().IsMatch(line))
            TellsRate = false;
        else if (Duration().Match(line) is { Success: true } duration)
            Length = ParseLength(duration.Groups[1].Value);
        else if (Matrix == ColorMatrix.Unspecified && VideoMatrix().Match(line) is { Success: true } matrix)
            Matrix = new ColorTags { Matrix = matrix.Groups[1].Value }.FrameMatrix;
    }

    private static TimeSpan? ParseLength(string text) =>
        TimeSpan.TryParse(text, CultureInfo.InvariantCulture, out TimeSpan length) && length > TimeSpan.Zero ? length : null;

    [GeneratedRegex("Input #0, (?:hls|dash),")]
    private static partial Regex Segmented();

    [GeneratedRegex("Input #0, (?:mpjpeg|mjpeg|jpeg_pipe),")]
    private static partial Regex BarePictures();

    [GeneratedRegex(@" Duration: ([\d:.]+),")]
    private static partial Regex Duration();

    // Stream #0:0: Video: mjpeg (Baseline), yuvj420p(pc, bt470bg/unknown/unknown), 1280x720
    [GeneratedRegex(@": Video: .*\((?:(?:tv|pc), )?(bt709|bt470bg|smpte170m|bt2020nc)")]
    private static partial Regex VideoMatrix();
}
