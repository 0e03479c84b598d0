using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>
/// The lines of margin between a picture's last line and its first. Any that no blurred scene could have made would ring
/// far into the result, so they are given their most likely values.
/// </summary>
internal sealed class Seam<V> where V : struct, ILanes<V>
{
    private const double LargestTail = 0.02;

    private readonly Blur _blur;
    private readonly int _known;
    private readonly WorkerPool _workers;
    private readonly FloatPlane _edges;
    private SeamSolver<V> _solver;
    private double _checkedPenalty = double.PositiveInfinity;

    /// <param name="blur">With its x along the lines.</param>
    /// <param name="lineLength">Samples in a line.</param>
    /// <param name="known">The picture's lines.</param>
    /// <param name="total">Those and the margin's.</param>
    /// <param name="workers">The threads to use.</param>
    public Seam(Blur blur, int lineLength, int known, int total, WorkerPool workers)
    {
        (_blur, _known, _workers) = (blur, known, workers);
        (Lines, _edges) = (new FloatPlane(lineLength, total - known), new FloatPlane(lineLength, 2));
        _solver = CreateSolver(Lines.Height + (6 * blur.ReachY) + 16);
    }

    public FloatPlane Lines { get; }

    /// <summary>Whether every line of the picture has a say.</summary>
    public bool SpansPicture => _solver.Height == _known + Lines.Height;

    /// <summary>Fills <see cref="Lines"/> with a ramp and, given the ratio of noise to signal, corrects it.</summary>
    public void Fill(RowWork readLine, Penalty? noiseToSignal)
    {
        readLine(_known - 1, _edges.Row(0), 0);
        readLine(0, _edges.Row(1), 0);
        for (int i = 0; i < Lines.Height; i++)
        {
            float share = (i + 1f) / (Lines.Height + 1);
            _edges.Row(0).CopyTo(Lines.Row(i));
            SeamSolver<V>.Mix(Lines.Row(i), 1 - share, _edges.Row(1), share);
        }

        if (noiseToSignal is not { } penalty)
            return;

        // The less noise there is, the farther a blur with zeros carries the border's influence.
        if (penalty.At(1, 1) < _checkedPenalty / 2)
        {
            _checkedPenalty = penalty.At(1, 1);
            while (!SpansPicture && _solver.Tail(penalty) > LargestTail)
                _solver = CreateSolver(3 * _solver.Height / 2);
        }

        _solver.Correct(readLine, penalty);
    }

    private SeamSolver<V> CreateSolver(int height) =>
        new(_blur, Lines, _known, Math.Min(_known + Lines.Height, LineFft.FastLength(height)), _workers);
}
