using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Analysis;

/// <summary>Finds the motion from each frame to the one before. It searches a small copy, and refines in one twice as large.</summary>
internal sealed class MotionFinder<V, P> where V : struct, ILanes<V> where P : struct, IWords<P>
{
    // The noise is a floor, in squared levels, plus a share of the median mismatch at a grid of nodes. The rest of that is real change.
    private const int NoiseProbesAcross = 6;
    private const float NoiseFloor = 0.5f, NoiseShare = 0.3f;

    private readonly PlaneReducer<V, P> _reducer;
    private readonly MotionTracker<V, P> _tracker;
    private readonly float[] _mismatches = new float[NoiseProbesAcross * NoiseProbesAcross];
    private readonly int _finestScale;
    private MarginPlane<short>[] _current, _earlier;
    private float _noise;

    /// <param name="format">Of the frames.</param>
    /// <param name="scale">That of the fields, at least 1.</param>
    /// <param name="workers">The threads.</param>
    public MotionFinder(FrameFormat format, int scale, WorkerPool workers)
    {
        _finestScale = scale - 1;
        _reducer = new(format, _finestScale, workers);
        _tracker = new(_reducer.Width, _reducer.Height, workers);
        (_current, _earlier) = (_tracker.NewPyramid(), _tracker.NewPyramid());
        Still = new MotionField(_current[1].Width, _current[1].Height, scale);
    }

    /// <summary>A field without motion. Nobody may change it.</summary>
    public MotionField Still { get; }

    /// <summary>Takes a frame that has no motion to find: the first of a shot.</summary>
    public MotionField Start(Plane brightness)
    {
        Load(brightness);
        _tracker.Reset();
        _noise = 0;
        return Still;
    }

    /// <summary>Takes the next frame.</summary>
    /// <param name="brightness">Its main plane.</param>
    /// <param name="hurried">Search at the next coarser scale.</param>
    public MotionField Follow(Plane brightness, bool hurried)
    {
        Load(brightness);
        int scale = hurried ? 2 : 1;
        MotionField field = _tracker.Search(_current, _earlier, isLater: false, scale, refine: true, NoiseFloor + (NoiseShare * _noise));
        _noise = MedianMismatch(field, scale);
        return field.Copy(_finestScale + scale);
    }

    private void Load(Plane brightness)
    {
        (_current, _earlier) = (_earlier, _current);
        _reducer.Reduce(brightness, _current[0]);
        WordPlanes.Descend<P>(_current, firstScale: 1);
    }

    private float MedianMismatch(MotionField field, int scale)
    {
        var matcher = new PatchMatcher<P>(_current[scale], _earlier[scale]);
        for (int i = 0; i < _mismatches.Length; i++)
        {
            int column = ((2 * (i % NoiseProbesAcross)) + 1) * field.Columns / (2 * NoiseProbesAcross);
            int row = ((2 * (i / NoiseProbesAcross)) + 1) * field.Rows / (2 * NoiseProbesAcross);
            _mismatches[i] = matcher.Mismatch(column, row, field.At(column, row));
        }

        Array.Sort(_mismatches);
        return Math.Max(0, _mismatches[_mismatches.Length / 2]);
    }
}
