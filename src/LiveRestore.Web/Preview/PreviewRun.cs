using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Pipeline;

namespace LiveRestore.Web.Preview;

/// <summary>What a frame's restored form depends on: the chain, and where the export that holds it starts and ends, in seconds.</summary>
internal sealed record ExportScope(IReadOnlyList<Stage> Stages, double Start, double End)
{
    public bool IsSameAs(ExportScope other) => Stages.SequenceEqual(other.Stages) && this == other with { Stages = Stages };
}

/// <summary>Restores a file from some frame on, as an export does, but only as far as it is asked to. For one thread.</summary>
internal sealed class PreviewRun : IDisposable
{
    private readonly Clip _clip;
    private readonly FrameCache _frames;
    private readonly RangeRestorer _range;
    private readonly List<FramePair> _results = [];
    private readonly int _resultsKept;
    private readonly double _readFrom, _warmUp;
    private double _next;
    private bool _hasFailed;

    /// <param name="clip">The file.</param>
    /// <param name="frames">Its frames.</param>
    /// <param name="chain">One that no other run is using. Its scratch outlives the run.</param>
    /// <param name="scope">What to do.</param>
    /// <param name="from">The time of the first source frame whose results are wanted.</param>
    /// <param name="mostHistory">The most seconds before that to feed. Infinity feeds as much as the stages declare.</param>
    /// <param name="resultsKept">How many results stay at hand, for a step back.</param>
    public PreviewRun(Clip clip, FrameCache frames, StageChain chain, ExportScope scope, double from, double mostHistory, int resultsKept)
    {
        (_clip, _frames, Scope, _resultsKept) = (clip, frames, scope, resultsKept);
        chain.Stages = scope.Stages;
        var start = TimeSpan.FromSeconds(from - clip.Tolerance);
        _range = new RangeRestorer(chain, clip.Stream, start) { Origin = TimeSpan.FromSeconds(scope.Start) };
        _warmUp = (start - _range.WarmUpStart).TotalSeconds;
        _next = _readFrom = Math.Max(scope.Start, from - Math.Min(mostHistory, _warmUp));
    }

    public ExportScope Scope { get; }

    public static double TimeOf(FramePair result) => result.Stamp.MediaTime.TotalSeconds;

    /// <summary>Whether the chain had seen all that matters before this result: the export's start, or its stages' history.</summary>
    public bool HasSettled(FramePair result) =>
        _readFrom <= Math.Max(Scope.Start, FrameCache.TimeOf(result.Before) - _warmUp) + (2 * _clip.Tolerance);

    /// <summary>Whether the result at this time is at hand, or at most so many frames on.</summary>
    public bool Reaches(double time, int frames) =>
        !_hasFailed && _results.Count > 0 && time >= TimeOf(_results[0]) - _clip.Tolerance
        && time <= TimeOf(_results[^1]) + (frames * _clip.Interval) + _clip.Tolerance;

    /// <summary>The first result at or after a time, or else the last, borrowed until the next call. If cancelled, it can go on.</summary>
    public FramePair From(double time, CancellationToken stop)
    {
        while (true)
        {
            int found = _results.FindIndex(result => TimeOf(result) >= time - _clip.Tolerance);
            int stale = Math.Max(0, (found < 0 ? _results.Count : found + 1) - _resultsKept);
            _results[..stale].ForEach(result => result.Dispose());
            _results.RemoveRange(0, stale);
            if (found >= 0)
                return _results[found - stale];
            if (_range.IsComplete)
                return _results.LastOrDefault() ?? throw new LiveRestoreException($"'{_clip.Path}' has changed. Open it again.");
            Feed(stop);
        }
    }

    /// <summary>The result that is showing at a time, borrowed until the next call.</summary>
    public FramePair At(double time, CancellationToken stop)
    {
        FramePair next = From(time + (2 * _clip.Tolerance), stop);
        return _results.FindLast(result => TimeOf(result) <= time + _clip.Tolerance) ?? next;
    }

    public void Dispose()
    {
        _range.Dispose();
        _results.ForEach(result => result.Dispose());
    }

    private void Feed(CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        using Frame? frame = _frames.From(_next, stop);
        double time = frame is null ? double.PositiveInfinity : FrameCache.TimeOf(frame);
        _next = time + (2 * _clip.Tolerance);

        // A stage that throws has lost its history.
        _hasFailed = true;
        _results.AddRange(frame is null || time >= Scope.End - _clip.Tolerance ? _range.Finish() : _range.Push(frame));
        _hasFailed = false;
    }
}
