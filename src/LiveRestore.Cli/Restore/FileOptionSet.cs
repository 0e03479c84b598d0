using System.CommandLine;
using System.Globalization;
using LiveRestore.Media;

namespace LiveRestore.Cli.Restore;

/// <summary>The options of <c>restore</c> that say what to read and how to write it.</summary>
internal sealed class FileOptionSet
{
    private const double MostSeconds = 30 * 24 * 3600;

    private readonly Option<string> _codec = new("--codec")
    {
        HelpName = "NAME",
        Description = $"{string.Join(", ", MediaFormats.Codecs)}. By default the format's usual one, or the first that holds the picture",
    };

    private readonly Option<string> _encoder = new("--encoder")
    {
        HelpName = "NAME",
        Description = "Any of FFmpeg's encoders in place of a codec, such as h264_nvenc, hevc_qsv or h264_videotoolbox",
    };

    private readonly Option<string> _segment = new("--segment")
    {
        HelpName = "SECONDS",
        Description = "The length of the pieces that a long job is kept in, so that a rerun goes on where it stopped; 60 by default",
    };

    private readonly Option<string> _part = new("--part")
    {
        HelpName = "K/N",
        Description = "Do the K-th of N shares of the segments, from 1. The last part to finish joins them",
    };

    private readonly Option<string> _crf = new("--crf")
    {
        HelpName = "N",
        Description = "The quality of h264, hevc, vp9 or av1; lower is better",
    };
    private readonly Option<bool> _lossless = new("--lossless") { Description = "Keep every restored sample exactly" };
    private readonly Option<string> _start = new("--start")
    {
        HelpName = "TIME",
        Description = "Begin here: seconds, or 1:30, or 1:02:30.5",
    };
    private readonly Option<string> _duration = new("--duration") { HelpName = "TIME", Description = "Restore only this much" };
    private readonly Option<bool> _sideBySide = new("--side-by-side") { Description = "Write before and after next to each other" };
    private readonly Option<bool> _deinterlace = new("--deinterlace") { Description = "Deinterlace first, and keep the frame rate" };
    private readonly Option<string> _rate = new("--fps")
    {
        HelpName = "N",
        Description = "The frame rate of numbered pictures or of a raw stream; 25 by default",
    };

    public FileOptionSet(Command command)
    {
        Option[] all = [_codec, _encoder, _crf, _lossless, _start, _duration, _sideBySide, _deinterlace, _rate, _segment, _part];
        Array.ForEach(all, command.Options.Add);
    }

    /// <summary>The job that the options describe, still without its chain.</summary>
    public FileJob Read(ParseResult result, string input, string output)
    {
        var job = new FileJob(input, output)
        {
            Reading = Reading(result),
            Writing = Writing(result),
            SideBySide = result.GetValue(_sideBySide),
            Part = Part(result),
        };
        return job with { Segment = ReadTime(result, _segment, least: 0.1) ?? job.Segment };
    }

    private JobPart? Part(ParseResult result) => result.GetValue(_part) switch
    {
        null => null,
        var text when text.Split('/') is [var above, var below] && int.TryParse(above, out int number) && int.TryParse(below, out int count)
            && number >= 1 && number <= count => new JobPart(number, count),
        var text => throw new UsageException($"--part must be K/N with K from 1 to N, such as 2/8, not '{text}'."),
    };

    private VideoReaderOptions Reading(ParseResult result) => new()
    {
        Start = ReadTime(result, _start, least: 0) ?? TimeSpan.Zero,
        Duration = ReadTime(result, _duration, least: 0.001),
        Deinterlace = result.GetValue(_deinterlace),
        FrameRate = result.GetValue(_rate) switch
        {
            null => null,
            var text when Ratio(text) is >= 0.01 and <= 1000 and var rate => rate,
            var text => throw new UsageException($"--fps must be from 0.01 to 1000, such as 24, 29.97 or 30000/1001, not '{text}'."),
        },
    };

    private VideoWriterOptions Writing(ParseResult result) => new()
    {
        Codec = result.GetValue(_codec),
        Encoder = result.GetValue(_encoder),
        Lossless = result.GetValue(_lossless),
        Crf = result.GetValue(_crf) switch
        {
            null => null,
            var text when Number(text) is >= 0 and var crf => crf,
            var text => throw new UsageException($"--crf must be a number from 0 to 63, not '{text}'."),
        },
    };

    private static double Ratio(string text) =>
        text.Split('/', ':') is [var above, var below] ? Number(above) / Number(below) : Number(text);

    private static double Number(string text) =>
        double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : double.NaN;

    private static TimeSpan? ReadTime(ParseResult result, Option<string> option, double least)
    {
        if (result.GetValue(option) is not { } text)
            return null;
        double[] parts = [.. text.Split(':').Select(Number)];
        double seconds = parts.Length <= 3 && parts.Skip(1).All(part => part < 60)
            ? parts.Aggregate((sum, part) => (60 * sum) + part)
            : double.NaN;
        return seconds >= least && seconds <= MostSeconds
            ? TimeSpan.FromMicroseconds(Math.Round(seconds * 1e6))
            : throw new UsageException($"{option.Name} must be a time from {least} s to 30 days, such as 12.5 or 1:30, not '{text}'.");
    }
}
