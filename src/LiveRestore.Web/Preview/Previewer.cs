using LiveRestore.Frames;
using LiveRestore.Media.Stills;
using LiveRestore.Pipeline;
using LiveRestore.Web.Editing;

namespace LiveRestore.Web.Preview;

/// <summary>The frame that a page wants to see.</summary>
/// <param name="Id">Comes back with the answers.</param>
/// <param name="Time">In seconds.</param>
/// <param name="Step">Frames to go on from there, or back.</param>
/// <param name="IsPlaying">One quick answer is wanted, with whatever history there is.</param>
internal sealed record PreviewRequest(int Id, double Time, int Step = 0, bool IsPlaying = false);

/// <summary>One answer, with borrowed frames.</summary>
/// <param name="Time">That of the frame that was found.</param>
/// <param name="Before">The source frame.</param>
/// <param name="After">Null while it is being restored.</param>
/// <param name="IsSettled">It is what the export will hold, and no better answer follows.</param>
internal readonly record struct Shown(double Time, Frame Before, Frame? After, bool IsSettled);

/// <summary>
/// Answers one page's requests for frames. A restored frame depends on the seconds before it, which take a while to go through,
/// so it is shown first with no history, then with some, then with all that matters. For one thread.
/// </summary>
internal sealed class Previewer(Clip clip, Precedence precedence, CancellationToken closing) : IDisposable
{
    /// <summary>The frames after which a stage hardly shows where it began.</summary>
    public const int SettledHistory = 56;

    private const int MostStep = 100, ResultsKept = 8, MostFramesKept = 100;
    private const long MostBytesKept = 320 << 20;

    // The last leaves room to step back through the results that are kept.
    private static readonly int[] Histories = [0, 8, SettledHistory + ResultsKept];

    private readonly StageChain _chain = new([], new() { LookAhead = true, ReadImage = StillImage.Read, IsLogged = _ => false });
    private readonly int _capacity = (int)Math.Clamp(MostBytesKept / BytesOf(clip.Format), 2, MostFramesKept);
    private FrameCache? _frames;

    // While the chain is fed deinterlaced frames, the original is still shown as it is.
    private FrameCache? _interlaced;
    private PreviewRun? _run;

    // The run's history made no difference, so its chain has no memory.
    private bool _isRunForgetful;

    /// <exception cref="LiveRestoreException">The file cannot be read, or a stage cannot work on it.</exception>
    public void Answer(PreviewRequest request, Edits edits, Action<Shown> show, CancellationToken stop)
    {
        using IDisposable? claim = request.IsPlaying ? null : precedence.Claim();
        FrameCache frames = FramesFor(edits);
        using Frame input = Locate(frames, request, stop);
        double time = FrameCache.TimeOf(input);
        using Frame before = _interlaced?.From(time, stop) ?? input.Lease();
        Recipe recipe = RecipeAt(time, edits);
        if (recipe.Stages.Count == 0)
        {
            show(new Shown(time, before, input, IsSettled: true));
            return;
        }

        if (_run is { } run && run.Recipe.IsSameAs(recipe) && run.Reaches(time, frames: request.IsPlaying ? MostStep : ResultsKept))
        {
            Restored next = run.At(time, stop);
            if (Show(next) || request.IsPlaying)
                return;
            claim?.Dispose();
            Show(Start(recipe, time, Histories[^1], stop), isLast: true);
        }
        else if (request.IsPlaying)
        {
            Show(Start(recipe, time, Histories[0], stop));
        }
        else
        {
            show(new Shown(time, before, After: null, IsSettled: false));
            Refine();
        }

        void Refine()
        {
            Restored first = Start(recipe, time, Histories[0], stop);
            using Frame unaided = first.Frame.Lease();
            if (Show(first))
                return;
            Restored second = Start(recipe, time, Histories[1], stop);
            _isRunForgetful = second.History > 0 && AreEqual(unaided, second.Frame);
            if (Show(second))
                return;
            claim?.Dispose();
            Show(Start(recipe, time, Histories[2], stop), isLast: true);
        }

        bool Show(Restored restored, bool isLast = false)
        {
            bool isSettled = isLast || _isRunForgetful || _run!.BeginsWithTheExport || restored.History >= SettledHistory;
            show(new Shown(time, before, restored.Frame, isSettled));
            return isSettled;
        }
    }

    public void Dispose()
    {
        _run?.Dispose();
        _frames?.Dispose();
        _interlaced?.Dispose();
        _chain.Dispose();
    }

    private static long BytesOf(FrameFormat format) =>
        Enumerable.Range(0, format.PlaneCount).Sum(i => (long)format.PlaneWidth(i) * format.PlaneHeight(i) * format.BytesPerSample);

    private static bool AreEqual(Frame a, Frame b) => Enumerable.Range(0, a.Format.PlaneCount).All(plane =>
        Enumerable.Range(0, a[plane].Height).All(y => a.Format.BytesPerSample == 1
            ? a[plane].Row<byte>(y).SequenceEqual(b[plane].Row<byte>(y))
            : a[plane].Row<ushort>(y).SequenceEqual(b[plane].Row<ushort>(y))));

    private FrameCache FramesFor(Edits edits)
    {
        if (_frames is null || _frames.Deinterlaces != edits.Deinterlace)
        {
            EndRun();
            _frames?.Dispose();
            _interlaced?.Dispose();
            _frames = new FrameCache(clip, edits.Deinterlace, _capacity, closing);
            _interlaced = edits.Deinterlace ? new FrameCache(clip, deinterlace: false, Math.Min(ResultsKept, _capacity), closing) : null;
        }

        return _frames;
    }

    private Frame Locate(FrameCache frames, PreviewRequest request, CancellationToken stop)
    {
        double time = clip.IsStill ? 0 : Math.Clamp(request.Time, 0, Clip.MostSeconds);
        Frame frame = frames.From(time, stop) ?? frames.Before(time, stop)
            ?? throw new LiveRestoreException($"No frame of '{clip.Path}' can be read. Check that it plays.");
        for (int left = Math.Abs(Math.Clamp(request.Step, -MostStep, MostStep)); left > 0; left--)
        {
            using Frame here = frame;
            time = FrameCache.TimeOf(here);
            frame = (request.Step > 0 ? frames.After(time, stop) : frames.Before(time, stop)) ?? here.Lease();
        }

        return frame;
    }

    /// <summary>A frame outside the marks is shown as an export of the whole file would hold it.</summary>
    private Recipe RecipeAt(double time, Edits edits)
    {
        (double first, double last) = (edits.In ?? 0, edits.Out ?? double.PositiveInfinity);
        return time >= first - clip.Tolerance && time <= last + clip.Tolerance
            ? new Recipe(edits.Stages, edits.Deinterlace, first, last)
            : new Recipe(edits.Stages, edits.Deinterlace, 0, double.PositiveInfinity);
    }

    private Restored Start(Recipe recipe, double time, int history, CancellationToken stop)
    {
        EndRun();
        _run = new PreviewRun(clip, _frames!, _chain, recipe, time - (history * clip.Interval), Math.Min(ResultsKept, _capacity / 2));
        return _run.At(time, stop);
    }

    private void EndRun()
    {
        _run?.Dispose();
        (_run, _isRunForgetful) = (null, false);
    }
}
