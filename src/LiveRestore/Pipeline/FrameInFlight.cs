using System.Drawing;
using LiveRestore.Filters;
using LiveRestore.Frames;

namespace LiveRestore.Pipeline;

/// <summary>One frame on its way through a chain: its source, its picture so far, and what each stage has spent on it.</summary>
internal sealed class FrameInFlight : IDisposable
{
    private readonly FramePair _captured;
    private RectangleF _sourceArea;
    private double? _budgetMs;

    /// <summary>Facts are found afresh: those of another chain may speak of a frame that was dropped since.</summary>
    public FrameInFlight(FramePair captured, double? budgetMs)
        : this(captured.Lease(), captured.Before.Lease(FrameFacts.None), Areas.AllOf(captured.Before.Format), budgetMs, [])
    {
    }

    private FrameInFlight(FramePair captured, Frame picture, RectangleF sourceArea, double? budgetMs, List<StageTiming> timings) =>
        (_captured, Picture, _sourceArea, _budgetMs, Timings) = (captured, picture, sourceArea, budgetMs, timings);

    public Frame Picture { get; private set; }

    public List<StageTiming> Timings { get; }

    /// <summary>Counts more time for the stage that it is in.</summary>
    public void Spend(double timeMs) => Timings[^1] = Timings[^1] with { TimeMs = Timings[^1].TimeMs + timeMs };

    /// <summary>Takes over the results of the stage that it is in, and becomes one frame for each. They share its times evenly.</summary>
    public void Advance(List<StageResult> results, List<FrameInFlight> finished)
    {
        _budgetMs /= results.Count;
        for (int i = 0; i < Timings.Count; i++)
            Timings[i] = Timings[i] with { TimeMs = Timings[i].TimeMs / results.Count, ShareMs = Timings[i].ShareMs / results.Count };

        (FrameFormat input, RectangleF shown) = (Picture.Format, _sourceArea);
        Picture.Dispose();
        (Picture, _sourceArea) = (results[0].Frame, results[0].InputArea.InSource(input, shown));
        finished.Add(this);
        foreach (StageResult result in results.Skip(1))
        {
            RectangleF area = result.InputArea.InSource(input, shown);
            finished.Add(new FrameInFlight(finished[^1]._captured.Fork(), result.Frame, area, _budgetMs, [.. Timings]));
        }
    }

    /// <summary>Takes on the times of an earlier frame that gave no result.</summary>
    public void Absorb(FrameInFlight earlier)
    {
        _budgetMs += earlier._budgetMs;
        for (int i = 0; i < Math.Min(Timings.Count, earlier.Timings.Count); i++)
        {
            StageTiming more = earlier.Timings[i];
            Timings[i] = Timings[i] with { TimeMs = Timings[i].TimeMs + more.TimeMs, ShareMs = Timings[i].ShareMs + more.ShareMs };
        }
    }

    /// <summary>Lets go of a frame that gave no result. It is no dropped frame, and has no row in a report.</summary>
    public void Withdraw()
    {
        _captured.Record?.Withdraw();
        Dispose();
    }

    /// <summary>Logs the frame as processed, and becomes a pair for the caller to dispose.</summary>
    public FramePair Finish()
    {
        _captured.Record?.MarkProcessed(Picture.Stamp, [.. Timings], _budgetMs);
        var result = new FramePair(_captured.Before.Lease(), Picture.Lease(), _captured.Record) { SourceArea = _sourceArea };
        Dispose();
        return result;
    }

    public void Dispose()
    {
        Picture.Dispose();
        _captured.Dispose();
    }
}
