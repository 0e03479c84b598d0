using System.Reactive.Subjects;
using System.Runtime.ExceptionServices;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Pipeline;

namespace LiveRestore.Web.Preview;

/// <summary>What a frame's restored form depends on: the chain, how the file is read, and the ends of the part that is exported.</summary>
internal sealed record Recipe(IReadOnlyList<Stage> Stages, bool Deinterlace, double First, double Last)
{
    public bool IsSameAs(Recipe other) => Stages.SequenceEqual(other.Stages) && this == other with { Stages = Stages };
}

/// <summary>A restored frame, and how many frames the chain had seen before it.</summary>
internal sealed record Restored(Frame Frame, double Time, int History);

/// <summary>Restores a file from some frame on, as an export does, but only as far as it is asked to. For one thread.</summary>
internal sealed class PreviewRun : IDisposable
{
    private readonly Clip _clip;
    private readonly FrameCache _frames;
    private readonly Subject<Frame> _input = new();
    private readonly IDisposable _subscription;
    private readonly List<Restored> _results = [];
    private readonly int _resultsKept;
    private double _next;
    private int _restored;
    private bool _hasEnded;
    private ExceptionDispatchInfo? _failure;

    /// <param name="clip">The file.</param>
    /// <param name="frames">Its frames.</param>
    /// <param name="chain">One that no other run is using. Its scratch outlives the run.</param>
    /// <param name="recipe">What to do.</param>
    /// <param name="from">The time of the first frame to feed.</param>
    /// <param name="resultsKept">How many results stay at hand, for a step back.</param>
    public PreviewRun(Clip clip, FrameCache frames, StageChain chain, Recipe recipe, double from, int resultsKept)
    {
        (_clip, _frames, Recipe, _next, _resultsKept) = (clip, frames, recipe, Math.Max(from, recipe.First), resultsKept);
        BeginsWithTheExport = from <= recipe.First + clip.Tolerance;
        chain.Stages = recipe.Stages;
        _subscription = _input.Through(chain).Subscribe(
            pair => _results.Add(new Restored(pair.After.Lease(), recipe.First + pair.Stamp.MediaTime.TotalSeconds, _restored++)),
            failure => _failure = ExceptionDispatchInfo.Capture(failure));
    }

    public Recipe Recipe { get; }

    /// <summary>Then its results are the export's in every sample.</summary>
    public bool BeginsWithTheExport { get; }

    /// <summary>Whether the frame at this time is at hand, or at most so many frames on.</summary>
    public bool Reaches(double time, int frames) =>
        _failure is null && _results is [var first, ..] && time >= first.Time - _clip.Tolerance
        && time <= _results[^1].Time + (frames * _clip.Interval) + _clip.Tolerance;

    /// <summary>The restored frame at a time, borrowed until the next call. If it is cancelled, the run can still go on.</summary>
    public Restored At(double time, CancellationToken stop)
    {
        while (true)
        {
            _failure?.Throw();
            int found = _results.FindIndex(result => result.Time >= time - _clip.Tolerance);
            int stale = Math.Max(0, (found < 0 ? _results.Count : found + 1) - _resultsKept);
            _results[..stale].ForEach(result => result.Frame.Dispose());
            _results.RemoveRange(0, stale);
            if (found >= 0)
                return _results[found - stale];
            if (_hasEnded)
                throw new LiveRestoreException($"'{_clip.Path}' has changed. Open it again.");
            Feed(stop);
        }
    }

    public void Dispose()
    {
        _subscription.Dispose();
        _input.Dispose();
        _results.ForEach(result => result.Frame.Dispose());
    }

    private void Feed(CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        using Frame? frame = _frames.From(_next, stop);
        if (frame is null || FrameCache.TimeOf(frame) > Recipe.Last + _clip.Tolerance)
        {
            _hasEnded = true;
            _input.OnCompleted();
            return;
        }

        // An export counts its frames and their times from its own start.
        double time = FrameCache.TimeOf(frame), elapsed = time - Recipe.First;
        using Frame stamped = frame.Lease(new FrameStamp((long)Math.Round(elapsed * _clip.FrameRate), TimeSpan.FromSeconds(elapsed)));
        _next = time + (2 * _clip.Tolerance);
        _input.OnNext(stamped);
    }
}
