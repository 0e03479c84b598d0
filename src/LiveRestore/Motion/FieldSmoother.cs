using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Motion;

/// <summary>
/// Settles a field between what each patch saw, its neighbours' vectors and standing still. A patch counts as far as its
/// detail stands above the noise, so flat regions move with their surroundings and do not follow blobs of noise.
/// </summary>
internal sealed class FieldSmoother<V>(MotionField field, MotionWeights fitted) where V : struct, ILanes<V>
{
    private const int SweepPairs = 2;
    private const float Damping = 0.005f;

    // A patch's evidence: the symmetric matrix A, and A times the vector that it prefers.
    private readonly MarginPlane<float> _xx = field.NewPlane(), _xy = field.NewPlane(), _yy = field.NewPlane();
    private readonly MarginPlane<float> _pullX = field.NewPlane(), _pullY = field.NewPlane();
    private readonly MarginPlane<float> _x = field.NewPlane(), _y = field.NewPlane();

    [MethodImpl(Kernel.Inline)]
    public void Observe(int column, int row, Vector2 vector, Evidence seen, float noise)
    {
        // The equations hold for a fraction of a sample only; the damping keeps the correction there.
        float trust = 1 / noise, xx = (seen.XX * trust) + Damping, xy = seen.XY * trust, yy = (seen.YY * trust) + Damping;
        (_xx[column, row], _xy[column, row], _yy[column, row]) = (xx, xy, yy);
        _pullX[column, row] = (xx * vector.X) + (xy * vector.Y) + (seen.PullX * trust);
        _pullY[column, row] = (xy * vector.X) + (yy * vector.Y) + (seen.PullY * trust);
        (_x[column, row], _y[column, row]) = (vector.X, vector.Y);
    }

    /// <summary>What a node's patch changes by for each sample that it moves, in standard deviations of the noise.</summary>
    [MethodImpl(Kernel.Inline)]
    public float Slope(int column, int row) => MathF.Sqrt(Math.Max(0, _xx[column, row] + _yy[column, row] - (2 * Damping)));

    /// <param name="detail">How many times finer than the field's own scale the patches were.</param>
    public void Smooth(float detail)
    {
        Sweep(_x, _y, field.X, field.Y, detail);
        for (int i = 0; i < SweepPairs; i++)
        {
            Sweep(field.X, field.Y, _x, _y, detail);
            Sweep(_x, _y, field.X, field.Y, detail);
        }
    }

    // A vector that differs by much more than the scale belongs to something else, and hardly pulls.
    [MethodImpl(Kernel.Inline)]
    private static void Pull(V x, V y, V towardX, V towardY, V strength, V inverseScale, ref V weights, ref V sumX, ref V sumY)
    {
        V dx = towardX - x, dy = towardY - y;
        V weight = strength / V.MultiplyAdd(V.MultiplyAdd(dx, dx, dy * dy), inverseScale, V.All(1f));
        (weights, sumX, sumY) = (weights + weight, V.MultiplyAdd(weight, towardX, sumX), V.MultiplyAdd(weight, towardY, sumY));
    }

    // One Jacobi step: each node solves its own 2×2 system with its neighbours held.
    [MethodImpl(Kernel.Hot)]
    private void Sweep(MarginPlane<float> fromX, MarginPlane<float> fromY, MarginPlane<float> toX, MarginPlane<float> toY, float detail)
    {
        fromX.Mirror(1);
        fromY.Mirror(1);
        Vectors<V> xs = fromX.Samples, ys = fromY.Samples, newX = toX.Samples, newY = toY.Samples;
        Vectors<V> xx = _xx.Samples, xy = _xy.Samples, yy = _yy.Samples, pullX = _pullX.Samples, pullY = _pullY.Samples;
        float area = detail * detail;
        V coherence = V.All(fitted.Coherence * area), inverseScale = V.All(area / fitted.CoherenceScale);
        V stillness = V.All(fitted.Stillness * area), inverseStill = V.All(area / fitted.StillnessScale);
        nint stride = fromX.Stride;
        for (int row = 0; row < field.Rows; row++)
        {
            for (nint at = fromX.IndexOf(0, row), end = at + field.Columns; at < end; at += V.Count)
            {
                V x = xs[at], y = ys[at], weights = V.Zero, sumX = pullX[at], sumY = pullY[at];
                Pull(x, y, xs[at - 1], ys[at - 1], coherence, inverseScale, ref weights, ref sumX, ref sumY);
                Pull(x, y, xs[at + 1], ys[at + 1], coherence, inverseScale, ref weights, ref sumX, ref sumY);
                Pull(x, y, xs[at - stride], ys[at - stride], coherence, inverseScale, ref weights, ref sumX, ref sumY);
                Pull(x, y, xs[at + stride], ys[at + stride], coherence, inverseScale, ref weights, ref sumX, ref sumY);
                Pull(x, y, V.Zero, V.Zero, stillness, inverseStill, ref weights, ref sumX, ref sumY);
                V a = xx[at] + weights, b = xy[at], c = yy[at] + weights;
                // Rounding can lose the determinant of a single straight edge; it is never below this.
                V inverse = V.All(1f) / V.Max((a * c) - (b * b), V.MultiplyAdd(weights, a + c - weights, V.All(1e-12f)));
                newX[at] = ((c * sumX) - (b * sumY)) * inverse;
                newY[at] = ((a * sumY) - (b * sumX)) * inverse;
            }
        }
    }
}
