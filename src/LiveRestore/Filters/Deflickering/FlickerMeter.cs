using System.Numerics;
using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>Measures the change of light from each frame to the next, in small copies, once the motion is taken out.</summary>
internal sealed class FlickerMeter<V, P> where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private const int LongestShortSide = 280, Rounds = 4, FastRounds = 2, ErrorReach = 2;

    // At a cut the misfit is so many times the usual one, and so many levels more.
    private const float CutOverUsual = 2.5f, CutLevels = 3, UsualMemory = 0.7f;

    private readonly FilterContext _context;
    private readonly MotionTracker<V, P> _tracker;
    private readonly GainFit<V> _fit;
    private readonly MarginPlane<short> _steadied, _aligned;
    private readonly Vector4[] _gains;
    private readonly Vector3[] _factors;
    private readonly float[] _change, _errors;
    private MarginPlane<short>[] _current, _previous;
    private FrameStamp _previousStamp;
    private float _usualMisfit, _noise;

    public FlickerMeter(FilterContext context)
    {
        var weights = new DeflickerWeights(context.Host.Weights);
        _tracker = new(context.Format.Width, context.Format.Height, context.Workers);
        (_context, _current, _previous) = (context, _tracker.NewPyramid(), _tracker.NewPyramid());
        Scale = _tracker.ScaleFor(LongestShortSide);
        Rows = _current[Scale].Height;
        int width = _current[Scale].Width;
        (_fit, _steadied, _aligned) = (new(width, Rows, weights, context.Workers), new(width, Rows), new(width, Rows));
        (Basis, _gains, _factors) = (new(Rows), new Vector4[Rows], new Vector3[Rows]);
        (History, _change, _errors) = (new(Basis, weights), new float[Basis.Count], new float[Basis.Count]);
        Reset();
    }

    /// <summary>One row of the small copies is 2^n rows of the frame.</summary>
    public int Scale { get; }

    public int Rows { get; }

    public GainBasis<V> Basis { get; }

    public FlickerHistory<V> History { get; }

    /// <summary>The brightest level of the last frame's small copy.</summary>
    public float Peak => History.Count > 1 ? _fit.Peak : 0;

    public void Add(Frame frame, bool fast)
    {
        (_current, _previous) = (_previous, _current);
        _tracker.Load(frame[frame.Format.MainPlane()], _current);
        bool isCut = History.Count == 0 || !Compare(frame.Stamp, fast);
        History.Add(_change, _errors, isCut);
        _previousStamp = frame.Stamp;
    }

    public void Reset()
    {
        History.Clear();
        _tracker.Reset();
        (_usualMisfit, _noise) = (float.PositiveInfinity, 1);
    }

    // False at a cut.
    private bool Compare(FrameStamp stamp, bool fast)
    {
        MotionField motion = _context.Host.Motion.Find(_context.Field, stamp, _previousStamp)
            ?? _tracker.Search(_current, _previous, isLater: false, Scale + 1, refine: !fast, _noise);

        // Flicker stays where it is while the scene moves, so what is known of it is taken out before the earlier frame is moved.
        History.Estimate(History.Count - 1, _change);
        Basis.Synthesize(_change, _gains);
        for (int y = 0; y < Rows; y++)
            _factors[y] = GainBasis<V>.Undoing(_gains[y]);
        float black = _context.Format.BlackLevel(0);
        _fit.Scale(_previous[Scale], _steadied, _factors, black);
        _tracker.Warp(_steadied, _aligned, new Subsampling(Scale, Scale), motion, overlap: !fast);
        _fit.Fit(_current[Scale], _factors, _aligned, black, _context.Format.WhiteLevel(), fast ? FastRounds : Rounds);

        MeasureErrors();
        for (int order = 0; order < GainBasis<V>.Orders; order++)
            Basis.Analyze(_fit.Gains, order, _change.AsSpan(order * Basis.Cosines));
        bool isCut = _fit.Misfit > (CutOverUsual * _usualMisfit) + CutLevels;
        _usualMisfit = float.IsFinite(_usualMisfit) ? float.Lerp(_fit.Misfit, _usualMisfit, UsualMemory) : _fit.Misfit;
        _noise = isCut ? _noise : _fit.Variance;
        return !isCut;
    }

    // The power of the leftovers about each frequency.
    private void MeasureErrors()
    {
        int cosines = Basis.Cosines;
        Basis.Analyze(_fit.Leftovers, 0, _change);
        Basis.Analyze(_fit.Leftovers, 1, _change.AsSpan(cosines));
        for (int k = 0; k < cosines; k++)
        {
            (int from, int to, float sum) = (Math.Max(0, k - ErrorReach), Math.Min(cosines - 1, k + ErrorReach), 0);
            for (int i = from; i <= to; i++)
                sum += (_change[i] * _change[i]) + (_change[cosines + i] * _change[cosines + i]);
            _errors[k] = _errors[cosines + k] = _errors[(2 * cosines) + k] = sum / (2 * (to - from + 1));
        }
    }
}
