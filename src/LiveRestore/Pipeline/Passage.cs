using LiveRestore.Frames;

namespace LiveRestore.Pipeline;

/// <summary>One frame on its way through a chain: its source, its picture so far, and what each stage has spent on it.</summary>
internal sealed class Passage(FramePair captured, double? budgetMs) : IDisposable
{
    private readonly FramePair _captured = captured.Lease();

    public Frame Picture { get; private set; } = captured.Before.Lease();

    public List<StageTiming> Timings { get; } = [];

    /// <summary>Takes over the result of the stage that it is in, which spent this much more on it.</summary>
    public void Advance(Frame result, double timeMs)
    {
        Picture.Dispose();
        Picture = result;
        Timings[^1] = Timings[^1] with { TimeMs = Timings[^1].TimeMs + timeMs };
    }

    /// <summary>Logs the frame as processed, and becomes a pair for the caller to dispose.</summary>
    public FramePair Finish()
    {
        _captured.Record?.MarkProcessed([.. Timings], budgetMs);
        var result = new FramePair(_captured.Before.Lease(), Picture.Lease(), _captured.Record);
        Dispose();
        return result;
    }

    public void Dispose()
    {
        Picture.Dispose();
        _captured.Dispose();
    }
}
