using System.CommandLine;
using System.Globalization;
using LiveRestore.Cli.Chains;
using LiveRestore.Frames;
using LiveRestore.Media.Live;
using LiveRestore.Pipeline;

namespace LiveRestore.Cli.Live;

/// <summary>What the command line asks of a live source and its chain.</summary>
internal sealed record SessionRequest(LiveSourceOptions Source, RestoreOptions Options, TimeSpan? Duration, ChainRequest Chain)
{
    /// <summary>Has the chain compiled while the source and the window open. Any budget makes it run every level.</summary>
    public void Rehearse() =>
        StageChain.Rehearse(Chain.Stages, new RestoreOptions { Budget = TimeSpan.FromSeconds(1), Delivery = DeliveryPolicy.NewestWins });
}

/// <summary>The options of every command that runs a chain on a live source.</summary>
internal sealed class SessionOptions
{
    private const double MostSeconds = 30 * 24 * 3600;

    private readonly Option<string> _size = new("--size")
    {
        HelpName = "WxH",
        Description = "The size to ask of a camera; by default the nearest to 1280x720. A file or a stream is scaled to it",
    };

    private readonly Option<string> _rate = new("--fps")
    {
        HelpName = "N",
        Description = "The rate to ask of a camera; by default 30. A file is played at it",
    };

    private readonly Option<string> _budget = new("--budget")
    {
        HelpName = "MS",
        Description = "The time that the chain may take for a frame; by default most of the frame interval",
    };

    private readonly Option<string> _duration = new("--duration") { HelpName = "S", Description = "Stop after so many seconds" };
    private readonly ChainOptions _chain;

    public SessionOptions(Command command)
    {
        foreach (Option option in new[] { _size, _rate, _budget, _duration })
            command.Options.Add(option);
        _chain = new ChainOptions(command);
    }

    /// <summary>Checks all that can be checked before a camera is turned on. No report may replace one of the other files.</summary>
    public SessionRequest Read(ParseResult result, params IEnumerable<string?> otherFiles) => new(
        new LiveSourceOptions { Size = ReadSize(result.GetValue(_size)), FrameRate = ReadNumber(result, _rate, 0.1, 1000) },
        new RestoreOptions { Budget = ReadNumber(result, _budget, 0.01, 10_000) is { } ms ? TimeSpan.FromMilliseconds(ms) : null },
        ReadNumber(result, _duration, 0.001, MostSeconds) is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
        _chain.Read(result, otherFiles));

    private static double? ReadNumber(ParseResult result, Option<string> option, double min, double max) => result.GetValue(option) switch
    {
        null => null,
        var text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && value >= min && value <= max => value,
        var text => throw new UsageException($"{option.Name} must be a number from {min} to {max}, not '{text}'."),
    };

    private static (int, int)? ReadSize(string? text) => text?.Split('x', 'X', '×') switch
    {
        null => null,
        [var first, var second] when Side(first) is { } width && Side(second) is { } height
            && (long)width * height <= FrameFormat.MaxPixels => (width, height),
        _ => throw new UsageException(
            $"--size must be WIDTHxHEIGHT, such as 1280x720, up to {FrameFormat.MaxSide} a side "
            + $"and {FrameFormat.MaxPixels / 1_000_000} megapixels, not '{text}'."),
    };

    private static int? Side(string text) => int.TryParse(text, out int side) && side is >= 1 and <= FrameFormat.MaxSide ? side : null;
}
