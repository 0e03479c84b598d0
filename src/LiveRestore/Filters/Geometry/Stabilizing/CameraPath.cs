using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Analysis;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// Turns the camera's motion into a view for each frame. For every frame it plans the smoothest path that stays inside the picture,
/// through the frames that wait and a forecast beyond them, and takes that plan's first step. So news changes only the acceleration.
/// </summary>
internal sealed class CameraPath
{
    // Below this margin, a hundredth of a pixel or so, the frame is left as it is.
    private const float NoMargin = 1e-5f;

    private const int GridSide = 5;

    // Each term takes its share of the room that those before it have left.
    private static readonly CameraTerm[] Order =
    [
        CameraTerm.Zoom, .. Enum.GetValues<CameraTerm>().Where(term => term > CameraTerm.Zoom),
        CameraTerm.Roll, CameraTerm.Across, CameraTerm.Down,
    ];

    private readonly StabilizerPlan _plan;
    private readonly CameraModel _model;
    private readonly MarginControl _margins;
    private readonly PathSolver _solver;
    private readonly TermFit _fit = new();
    private readonly Vector2[] _grid;
    private readonly PlannedFrame[] _horizon;
    private readonly PathStart[] _starts = new PathStart[CameraTerms.Count];

    // The present shot's last frames and all that wait, of which the first _shown have been shown.
    private readonly List<Step> _steps = [];
    private readonly List<CameraMotion> _measured = [];
    private int _shown;

    public CameraPath(StabilizerPlan plan, CameraModel model)
    {
        (_plan, _model, _margins) = (plan, model, new MarginControl(plan));
        _solver = new PathSolver(plan.Delay + 1 + plan.Forecast);
        Vector2[] lattice = [.. Enumerable.Range(0, GridSide * GridSide)
            .Select(i => (new Vector2(i % GridSide, i / GridSide) * 2 / (GridSide - 1)) - Vector2.One)];
        _grid = [.. lattice.Select(point => point * 0.8f)];
        Vector2[] outline = [.. lattice.Where(point => Math.Max(Math.Abs(point.X), Math.Abs(point.Y)) == 1)];
        _horizon = [.. _solver.Motion.Select(_ => new PlannedFrame(model, outline))];
    }

    /// <summary>Takes the next frame's step. Where the motion is not known, the view glides on.</summary>
    public void Add(CameraStep step)
    {
        CameraTerms motion = step.Motion?.Terms ?? (step.ShotAge == 0 ? default : Course(_steps.Count));
        foreach (Step hidden in _steps.TakeLast(step.Bridged))
            motion.Add(hidden.Motion, -1);
        _steps.Add(new Step(motion, step.Bridged == 0 ? step.Motion : null));

        // A cut that is told after its frame was shown is glided over too.
        if (_steps.Count - 1 - step.ShotAge is int first && first >= _shown)
            _steps[first].StartsShot = true;
    }

    /// <summary>The view for the oldest frame that has none.</summary>
    public View Next()
    {
        bool startsShot = _steps[_shown].StartsShot;
        int forgotten = startsShot ? _shown : Math.Max(0, _shown - _plan.Memory);
        _steps.RemoveRange(0, forgotten);
        _shown -= forgotten;
        int cut = _steps.FindIndex(_shown + 1, step => step.StartsShot), end = cut < 0 ? _steps.Count : cut;
        _measured.Clear();
        _measured.AddRange(_steps.Take(end).Select(step => step.Measured).OfType<CameraMotion>());
        _margins.Advance(Shake.Of(CollectionsMarshal.AsSpan(_measured), _model), startsShot);

        int known = end - _shown, count = cut < 0 ? known + _plan.Forecast : known;
        float margin = _margins.After(0);
        if (margin < NoMargin)
        {
            CameraTerms speed = _steps[_shown++].Motion;
            for (int term = 0; term < CameraTerms.Count; term++)
                _starts[term] = new PathStart(0, speed[term]);
            return new View(_model, 0, default);
        }

        // The motion is read where the corrections put the view, so a shot's first plan is made twice.
        for (int round = startsShot ? 2 : 1; round > 0; round--)
            Plan(known, count, startsShot);
        PlannedFrame now = _horizon[0];
        for (int term = 0; term < CameraTerms.Count; term++)
        {
            // A shot's first frame has no speed of its own, and takes the second's.
            double speed = startsShot
                ? _horizon[1].Correction[term] - now.Correction[term] + _horizon[1].Motion[term]
                : now.Correction[term] - _starts[term].Correction + now.Motion[term];
            _starts[term] = new PathStart(now.Correction[term], speed);
        }

        _shown++;
        return new View(_model, margin, now.Correction);
    }

    public void Reset()
    {
        _steps.Clear();
        _shown = 0;
    }

    private void Plan(int known, int count, bool startsShot)
    {
        CameraTerms course = Course(_shown + known);
        for (int t = 0; t < count; t++)
        {
            PlannedFrame frame = _horizon[t];
            frame.Begin(Math.Max(NoMargin, _margins.After(t)));
            frame.Motion = t < known ? AsSeenFrom(_steps[_shown + t].Planned, _steps[_shown + t].Motion) : course;
            if (t >= known)
                frame.Motion.MoveTowards(_horizon[t - 1].Motion, _plan.Persistence);
        }

        foreach (CameraTerm term in Order)
        {
            for (int t = 0; t < count; t++)
            {
                (double low, double high) = _horizon[t].Bounds(term, _plan.Keep);
                double heldBack = _plan.Caution(Math.Max(0, t + 1 - known)) * (high - low) / 2;
                (_solver.Motion[t], _solver.Low[t], _solver.High[t]) = (_horizon[t].Motion[(int)term], low + heldBack, high - heldBack);
            }

            PathCosts costs = _plan.CostsOf(term, lastKnown: count > known ? known - 1 : count);
            _solver.Solve(count, startsShot ? null : _starts[(int)term], course[(int)term], costs);
            for (int t = 0; t < count; t++)
                _horizon[t].Correction[(int)term] = (float)_solver.Corrections[t];
        }

        for (int t = 0; t < known; t++)
            _steps[_shown + t].Planned = _horizon[t].Correction;
    }

    // The running mean of the motion, up to a step.
    private CameraTerms Course(int end)
    {
        CameraTerms course = default;
        foreach (Step step in CollectionsMarshal.AsSpan(_steps)[..end])
        {
            if (step.StartsShot)
                course = default;
            else
                course.MoveTowards(step.Motion, _plan.CourseRenewal);
        }

        return course;
    }

    // A roll about the source's middle is also a shift to a view that lies off that middle.
    [MethodImpl(Kernel.Hot)]
    private CameraTerms AsSeenFrom(in CameraTerms correction, in CameraTerms motion)
    {
        _fit.Clear();
        foreach (Vector2 point in _grid)
        {
            TermsAtPoint terms = _model.At(point);
            _fit.Add(terms, _model.At(point + terms.Displacement(correction)).Displacement(motion), new Certainty(1, 0, 1));
        }

        return _fit.Solve(default);
    }

    /// <param name="Motion">Measured, or else guessed.</param>
    /// <param name="Measured">Null if it is not the measurement of this one step.</param>
    private sealed record Step(CameraTerms Motion, CameraMotion? Measured)
    {
        public bool StartsShot { get; set; }

        /// <summary>Its correction in the last plan.</summary>
        public CameraTerms Planned { get; set; }
    }
}
