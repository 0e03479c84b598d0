using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Analysis;

/// <summary>
/// Finds the jitter from line to line within one picture, by matching each row with the mean of its two neighbours. A straight edge of
/// any slant lies on that mean. So does a slow wobble, nearly, which only other frames can tell from the scene.
/// </summary>
internal sealed class LineStraightener<V> where V : struct, ILanes<V>
{
    private const int StripRows = 32;

    // In squared pixels. Less than this is not worth another round.
    private const float LeastVariance = 0.002f;

    // Matching by the gradient needs rows without their finest detail.
    private static readonly float[] Smoothing = [0.25f, 0.5f, 0.25f];

    private readonly WorkerPool _workers;
    private readonly FloatPlane _smooth;
    private readonly Scratch[] _scratch;
    private readonly Measured[] _curvature;
    private readonly double[] _solver;

    public LineStraightener(int width, int height, WorkerPool workers)
    {
        (_workers, _smooth, Straight) = (workers, new(width, height), new(width, height));
        _scratch = workers.PerWorker(() => new Scratch(new(width), new(width), new float[_smooth.Stride]));
        _curvature = new Measured[height];
        _solver = new double[SecondDifferences.ScratchPerValue * height];
    }

    /// <summary>The last picture in levels, a little smoothed, with its rows moved back.</summary>
    public FloatPlane Straight { get; }

    /// <summary>Finds how far to the right each row lies, and fills <see cref="Straight"/>.</summary>
    public void Straighten(Plane picture, float[] shifts, int rounds)
    {
        _workers.ForStrips(picture.Height, StripRows, (top, bottom, worker) =>
        {
            RowShifter<V> shifter = _scratch[worker].Shifter;
            for (int y = top; y < bottom; y++)
            {
                picture.ReadRow<V>(y, shifter.Row);
                shifter.Filter(Smoothing, _smooth.Row(y));
                _smooth.Row(y).CopyTo(Straight.Row(y));
            }
        });

        Array.Clear(shifts);
        for (int round = 0; round < rounds; round++)
        {
            _workers.ForStrips(picture.Height, StripRows, (top, bottom, worker) => MeasureCurvature(shifts, top, bottom, _scratch[worker]));
            float variance = SecondDifferences.Variance(_curvature);
            if (variance < LeastVariance)
                break;
            SecondDifferences.Solve(_curvature, variance, shifts, _solver);
            _workers.ForStrips(picture.Height, StripRows, (top, bottom, worker) =>
            {
                RowShifter<V> shifter = _scratch[worker].Shifter;
                for (int y = top; y < bottom; y++)
                {
                    _smooth.Row(y).CopyTo(shifter.Row);
                    shifter.Sample(shifts[y], Straight.Row(y));
                }
            });
        }
    }

    // The second difference of the shifts: that of what has been undone, and what is still seen.
    [MethodImpl(Kernel.Hot)]
    private void MeasureCurvature(float[] shifts, int top, int bottom, Scratch scratch)
    {
        Vectors<V> between = scratch.Between.AsSpan();
        for (int y = Math.Max(1, top); y < Math.Min(bottom, shifts.Length - 1); y++)
        {
            Vectors<V> above = Straight.Row(y - 1), below = Straight.Row(y + 1);
            for (nint x = 0; x < Straight.Width; x += V.Count)
                between[x] = (above[x] + below[x]) * 0.5f;
            scratch.Matcher.Match(Straight.Row(y), scratch.Between);
            Measured seen = scratch.Matcher.Consensus();
            _curvature[y] = new(shifts[y - 1] - (2 * shifts[y]) + shifts[y + 1] + (2 * seen.Value), seen.Precision / 4);
        }
    }

    private sealed record Scratch(RowShifter<V> Shifter, RowMatcher<V> Matcher, float[] Between);
}
