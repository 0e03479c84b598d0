using System.Numerics;
using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>Measures the change of light from each frame to the next, in small copies, once the motion is taken out.</summary>
internal sealed class FlickerMeter<V, P> where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private const int Rounds = 4, FastRounds = 2;

    // The error at a frequency is averaged over this many on each side of it.
    private const int ErrorReach = 2;

    private readonly FrameFormat _format;
    private readonly PlaneReducer<V, P> _reducer;
    private readonly MotionTracker<V, P> _tracker;
    private readonly GainFit<V> _fit;
    private readonly MarginPlane<short> _steadied, _aligned;
    private readonly Vector4[] _flicker;
    private readonly Vector4[][] _light;
    private readonly Vector3[] _factors;
    private readonly float[] _change, _errors;
    private MarginPlane<short> _current, _previous;

    /// <param name="context">Of the filter.</param>
    /// <param name="remembered">For how many frames <see cref="LightAt"/> answers.</param>
    public FlickerMeter(FilterContext context, int remembered)
    {
        var weights = new DeflickerWeights(context.Host.Weights);
        _format = context.Format;
        Scale = WordPlanes.WorkingScale(_format);
        _reducer = new(_format, Scale, context.Workers);
        int width = _reducer.Width;
        _tracker = new(width, Rows, context.Workers);
        _fit = new(width, Rows, weights, context.Workers);
        (_current, _previous) = (new(width, Rows), new(width, Rows));
        (_steadied, _aligned) = (new(width, Rows), new(width, Rows));
        Basis = new(Rows);
        History = new(Basis, weights);
        (_flicker, _factors) = (new Vector4[Rows], new Vector3[Rows]);
        (_change, _errors) = (new float[Basis.Count], new float[Basis.Count]);
        _light = [.. Enumerable.Range(0, remembered + 1).Select(_ => new Vector4[Rows])];
    }

    /// <summary>One row of the small copies is 2^n rows of the frame.</summary>
    public int Scale { get; }

    public int Rows => _reducer.Height;

    public GainBasis<V> Basis { get; }

    public FlickerHistory<V> History { get; }

    /// <summary>The brightest level of the last frame's small copy.</summary>
    public float Peak => History.Count > 1 ? _fit.Peak : 0;

    /// <summary>Each row's log gain, flicker and real change together, summed from the start up to one of the last frames.</summary>
    public Vector4[] LightAt(long frame) => _light[frame % _light.Length];

    public void Add(Frame frame, bool fast)
    {
        (_current, _previous) = (_previous, _current);
        _reducer.Reduce(frame[_format.MainPlane()], _current);
        Vector4[] light = LightAt(History.Count);
        if (History.Count > 0 && frame.Facts is { IsCut: false, Motion: MotionField motion })
        {
            Compare(motion, fast);
            Vector4[] before = LightAt(History.Count - 1);
            for (int y = 0; y < Rows; y++)
                light[y] = before[y] + _fit.Gains[y];
            History.Add(_change, _errors);
        }
        else
        {
            Array.Clear(light);
            History.AddCut();
        }
    }

    public void Reset() => History.Clear();

    private void Compare(MotionField motion, bool fast)
    {
        // Flicker stays where it is while the scene moves, so what is known of it is taken out before the earlier frame is warped.
        History.Estimate(History.Count - 1, _change);
        Basis.Synthesize(_change, _flicker);
        for (int y = 0; y < Rows; y++)
            _factors[y] = GainBasis<V>.Undoing(_flicker[y]);
        float black = _format.BlackLevel(0);
        _fit.Scale(_previous, _steadied, _factors, black);
        _tracker.Warp(_steadied, _aligned, new Subsampling(Scale, Scale), motion, overlap: !fast);
        _fit.Fit(_current, _factors, _aligned, black, _format.WhiteLevel(), fast ? FastRounds : Rounds);

        MeasureErrors();
        for (int order = 0; order < GainBasis<V>.Orders; order++)
            Basis.Analyze(_fit.Gains, order, _change.AsSpan(order * Basis.Cosines));
    }

    // The power of the cubic and quartic terms about each vertical frequency.
    private void MeasureErrors()
    {
        int cosines = Basis.Cosines;
        Basis.Analyze(_fit.HigherOrders, 0, _change);
        Basis.Analyze(_fit.HigherOrders, 1, _change.AsSpan(cosines));
        for (int k = 0; k < cosines; k++)
        {
            (int from, int to, float sum) = (Math.Max(0, k - ErrorReach), Math.Min(cosines - 1, k + ErrorReach), 0);
            for (int i = from; i <= to; i++)
                sum += (_change[i] * _change[i]) + (_change[cosines + i] * _change[cosines + i]);
            _errors[k] = _errors[cosines + k] = _errors[(2 * cosines) + k] = sum / (2 * (to - from + 1));
        }
    }
}
