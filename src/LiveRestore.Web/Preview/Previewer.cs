using System.Drawing;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media.Stills;
using LiveRestore.Pipeline;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Hosting;

namespace LiveRestore.Web.Preview;

/// <summary>The frame that a page wants to see.</summary>
/// <param name="Id">Comes back with the answers.</param>
/// <param name="Time">In seconds.</param>
/// <param name="Step">Frames of the result to go on from there, or back.</param>
/// <param name="IsPlaying">One quick answer is wanted, with whatever history there is.</param>
internal sealed record PreviewRequest(int Id, double Time, int Step = 0, bool IsPlaying = false);

/// <summary>One answer, with borrowed frames.</summary>
/// <param name="Time">That of the frame that was found.</param>
/// <param name="Before">The source frame, lined up with the result.</param>
/// <param name="After">Null while it is being restored.</param>
/// <param name="IsSettled">It is what the export will hold, and no better answer follows.</param>
/// <param name="SourceArea">The part of the source that both show.</param>
internal readonly record struct PreviewAnswer(double Time, Frame Before, Frame? After, bool IsSettled, RectangleF SourceArea);

/// <summary>
/// Answers one page's requests for frames. A restored frame depends on the frames before it, which take a while to go through,
/// so it is shown first with no history, then with a little, then with all that its stages declare. For one thread.
/// </summary>
internal sealed class Previewer : IDisposable
{
    private const int ShortHistory = 8, MostStep = 100, ResultsKept = 8, MostFramesKept = 160;
    private const long MostBytesKept = 320 << 20;

    private readonly StageChain _chain = new([], new() { LookAhead = true, ReadImage = StillImage.Read, IsLogged = _ => false });
    private readonly BeforeAligner _aligner = new();
    private readonly Clip _clip;
    private readonly PreviewPriority _priority;
    private readonly FrameCache _frames;
    private PreviewRun? _run;
    private bool _hasShown;

    public Previewer(Clip clip, PreviewPriority priority, CancellationToken closing)
    {
        (_clip, _priority) = (clip, priority);
        _frames = new FrameCache(clip, FramesThatFit(clip.Format, MostBytesKept, MostFramesKept), closing);
    }

    /// <exception cref="LiveRestoreException">The file cannot be read, or a stage cannot work on it.</exception>
    public void Answer(PreviewRequest request, Edits edits, Action<PreviewAnswer> show, CancellationToken stop)
    {
        using IDisposable? hold = request.IsPlaying ? null : _priority.Hold();
        var chain = new ChainDescription(edits.Stages, new StageInput(_clip.Stream, MayLookAhead: true));
        bool changesRate = chain.Output.FrameRate != _clip.Stream.FrameRate;
        double asked = _clip.IsStill ? 0 : Math.Clamp(request.Time, 0, Marks.MostSeconds);
        int steps = Math.Clamp(request.Step, -MostStep, MostStep);
        double time = changesRate ? StepResults(asked, steps, chain.Output.AssumedFrameRate) : StepSource(asked, steps, stop);
        ExportScope scope = ScopeAt(time, edits);
        int resultsKept = FramesThatFit(chain.Output.Frame, MostBytesKept / 2, ResultsKept);
        if (scope.Stages.Count == 0)
        {
            ShowSource(isResult: true);
            return;
        }

        bool isWarm = _run is { } run && run.Scope.IsSameAs(scope)
            && run.Reaches(time, frames: request.IsPlaying ? MostStep : ResultsKept);
        if (!isWarm)
        {
            // The source alone, in another shape than the result's, would make the picture jump.
            if (!request.IsPlaying && (!_hasShown || (!changesRate && HasSameShape(chain.Output, _clip.Stream))))
                ShowSource(isResult: false);
            Restart(mostHistory: 0);
        }

        if (ShowResult() || request.IsPlaying)
            return;
        if (!isWarm && chain.History > 2 * ShortHistory)
        {
            Restart(ShortHistory * _clip.Interval);
            if (ShowResult())
                return;
        }

        hold?.Dispose();
        Restart(double.PositiveInfinity, framesBack: resultsKept - 1);
        ShowResult(isLast: true);

        void ShowSource(bool isResult)
        {
            using Frame source = _frames.At(time, stop);
            _hasShown = true;
            var all = new RectangleF(0, 0, source.Format.Width, source.Format.Height);
            show(new PreviewAnswer(FrameCache.TimeOf(source), source, After: isResult ? source : null, IsSettled: isResult, all));
        }

        // Where the rate changes, the result at a time may come of an earlier source frame.
        void Restart(double mostHistory, int framesBack = 0)
        {
            _run?.Dispose();
            _run = null;
            double from = (changesRate ? StepSource(time, -1, stop) : time) - (framesBack * _clip.Interval);
            _run = new PreviewRun(_clip, _frames, _chain, scope, from, mostHistory, resultsKept);
        }

        bool ShowResult(bool isLast = false)
        {
            FramePair result = changesRate && steps <= 0 ? _run!.At(time, stop) : _run!.From(time, stop);
            using Frame before = _aligner.Align(result);
            bool isSettled = isLast || _run.HasSettled(result);
            _hasShown = true;
            show(new PreviewAnswer(PreviewRun.TimeOf(result), before, result.After, isSettled, result.SourceArea));
            return isSettled;
        }
    }

    public void Dispose()
    {
        _run?.Dispose();
        _frames.Dispose();
        _chain.Dispose();
    }

    private static int FramesThatFit(FrameFormat format, long bytes, int most) => (int)Math.Clamp(
        bytes / Enumerable.Range(0, format.PlaneCount).Sum(i => (long)format.PlaneWidth(i) * format.PlaneHeight(i) * format.BytesPerSample),
        2,
        most);

    private static bool HasSameShape(StreamFormat a, StreamFormat b) =>
        (a.Frame.Width, a.Frame.Height, a.PixelAspect) == (b.Frame.Width, b.Frame.Height, b.PixelAspect);

    private static double TimeOf(Frame? frame, double otherwise)
    {
        using (frame)
            return frame is null ? otherwise : FrameCache.TimeOf(frame);
    }

    /// <summary>The time of the source frame that is so many steps from the one showing at a time.</summary>
    private double StepSource(double time, int steps, CancellationToken stop)
    {
        double source = TimeOf(_frames.At(time, stop), otherwise: 0);
        for (int left = Math.Abs(steps); left > 0; left--)
            source = TimeOf(steps > 0 ? _frames.After(source, stop) : _frames.Before(source, stop), otherwise: source);
        return source;
    }

    /// <summary>A time just past a result, or just before it. Further steps go by the nominal rate.</summary>
    private double StepResults(double time, int steps, Rational rate) =>
        Math.Max(0, time + (Math.Sign(steps) * ((2 * _clip.Tolerance) + (Math.Max(0, Math.Abs(steps) - 1) / rate.Value))));

    /// <summary>A frame outside the marks is shown as an export of the whole file would hold it.</summary>
    private ExportScope ScopeAt(double time, Edits edits)
    {
        (double start, double end) = (edits.Marks.In ?? 0, edits.Marks.End ?? double.PositiveInfinity);
        return time >= start - _clip.Tolerance && time < end - _clip.Tolerance
            ? new ExportScope(edits.Stages, start, end)
            : new ExportScope(edits.Stages, 0, double.PositiveInfinity);
    }
}
