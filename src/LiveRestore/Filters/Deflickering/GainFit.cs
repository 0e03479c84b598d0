using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters;

/// <summary>
/// The log gain between two aligned pictures, a parabola for each row, by iteratively reweighted least squares. Cauchy's weights
/// narrow from round to round, so whatever moved, appeared or was clipped drops out.
/// </summary>
internal sealed class GainFit<V> where V : struct, ILanes<V>
{
    private const int StripRows = 32, Polynomials = 5;

    // The residual's variance before the first round, in squared levels. Samples within so many levels of white may be clipped.
    private const float FirstVariance = 200, NearWhite = 4;

    // Keeps the equations of a row without usable samples solvable.
    private const float Ridge = 1e-4f;

    private readonly DeflickerWeights _weights;
    private readonly WorkerPool _workers;
    private readonly FloatPlane _difference, _brightness, _edgeVariance, _polynomials;
    private readonly RowSums[] _sums;
    private readonly Matrix4x4[] _inverses;
    private readonly float[] _peaks;
    private readonly int _width, _height;

    public GainFit(int width, int height, DeflickerWeights weights, WorkerPool workers)
    {
        (_width, _height) = (width, height);
        (_weights, _workers) = (weights, workers);
        _difference = new(width, height);
        _brightness = new(width, height);
        _edgeVariance = new(width, height);
        _sums = new RowSums[height];
        _inverses = new Matrix4x4[height];
        _peaks = new float[height];
        (Gains, HigherOrders) = (new Vector4[height], new Vector4[height]);
        _polynomials = new(width, Polynomials);
        for (int i = 0; i < Polynomials * width; i++)
            _polynomials.Row(i / width)[i % width] = GainBasis<V>.Across(i / width, (((2 * (i % width)) + 1f) / width) - 1);
    }

    /// <summary>Each row's level, slope and curvature.</summary>
    public Vector4[] Gains { get; }

    /// <summary>Each row's cubic and quartic parts. Flicker has none, so they show how large the errors of the others are.</summary>
    public Vector4[] HigherOrders { get; }

    /// <summary>The variance of the difference where the pictures match.</summary>
    public float Variance { get; private set; }

    /// <summary>The brightest level of the current picture.</summary>
    public float Peak => _peaks.Max();

    /// <summary>Multiplies what lies above black by each row's factor.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Scale(MarginPlane<short> from, MarginPlane<short> to, Vector3[] factors, float black)
    {
        Vectors<V> slope = _polynomials.Row(1);
        V floor = V.All(black * WordPlanes.Level), white = V.All<float>(WordPlanes.White);
        for (int y = 0; y < _height; y++)
        {
            ReadOnlySpan<ushort> source = Unsigned(from.Row(y));
            Span<ushort> result = Unsigned(to.Row(y));
            for (nint x = 0; x < _width; x += V.Count)
                V.Min(V.MultiplyAdd(V.LoadAsFloats(source, x) - floor, Factor(factors[y], slope[x]), floor), white).StoreRounded(result, x);
        }

        to.Mirror(WordPlanes.Reach);
    }

    /// <summary>Fits the gain from <paramref name="reference"/> to <paramref name="current"/> times its rows' factors.</summary>
    public void Fit(MarginPlane<short> current, Vector3[] factors, MarginPlane<short> reference, float black, float white, int rounds)
    {
        Array.Clear(Gains);
        Variance = FirstVariance;
        for (int round = 0; round < rounds; round++)
        {
            float variance = _weights.LeastVariance + (_weights.MisfitShare * Variance);
            _workers.ForStrips(_height, StripRows, (top, bottom, _) =>
            {
                for (int y = top; y < bottom; y++)
                {
                    if (round == 0)
                        Compare(current, factors[y], reference, y, black, white - NearWhite);
                    Weigh(y, variance);
                }
            });
            Solve();
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static Span<ushort> Unsigned(Span<short> words) => MemoryMarshal.Cast<short, ushort>(words);

    [MethodImpl(Kernel.Inline)]
    private static V Factor(Vector3 factor, V slope)
    {
        V x = slope * (1 / MathF.Sqrt(3));
        return V.MultiplyAdd(V.MultiplyAdd(V.All(factor.Z), x, V.All(factor.Y)), x, V.All(factor.X));
    }

    [MethodImpl(Kernel.Hot)]
    private void Compare(MarginPlane<short> current, Vector3 factor, MarginPlane<short> reference, int y, float black, float clipped)
    {
        ReadOnlySpan<ushort> now = Unsigned(current.Row(y)), before = Unsigned(reference.Samples);
        Vectors<V> difference = _difference.Row(y), brightness = _brightness.Row(y), edgeVariance = _edgeVariance.Row(y);
        Vectors<V> inside = _polynomials.Row(0), slope = _polynomials.Row(1);
        V toLevels = V.All(1f / WordPlanes.Level), floor = V.All(black), ceiling = V.All(clipped), peak = V.Zero;
        V gradientShare = V.All(_weights.GradientShare / (4 * WordPlanes.Level * WordPlanes.Level));
        for (nint x = 0, at = reference.IndexOf(0, y), stride = reference.Stride; x < _width; x += V.Count, at += V.Count)
        {
            V raw = V.LoadAsFloats(now, x) * toLevels * inside[x], old = V.LoadAsFloats(before, at) * toLevels;
            V across = V.LoadAsFloats(before, at + 1) - V.LoadAsFloats(before, at - 1);
            V down = V.LoadAsFloats(before, at + stride) - V.LoadAsFloats(before, at - stride);
            V a = (raw - floor) * Factor(factor, slope[x]), b = old - floor, usable = V.LessThan(V.Max(raw, old), ceiling) & inside[x];
            difference[x] = (a - b) * usable;
            brightness[x] = V.Max(a + b, V.Zero) * 0.5f * usable;
            edgeVariance[x] = V.MultiplyAdd(across, across, down * down) * gradientShare;
            peak = V.Max(peak, raw);
        }

        Span<float> lanes = stackalloc float[V.Count];
        peak.Store(lanes, 0);
        _peaks[y] = 0;
        foreach (float lane in lanes)
            _peaks[y] = Math.Max(_peaks[y], lane);
    }

    // The model is difference = gain·brightness, since 2(a − b)/(a + b) is very nearly log(a/b). With Cauchy's weight
    // c = v/(v + edge variance + residual²), w_ij = Σ c·brightness²·p_i·p_j and r_i = Σ c·brightness·residual·p_i for the polynomials p.
    [MethodImpl(Kernel.Hot)]
    private void Weigh(int y, float variance)
    {
        Vectors<V> difference = _difference.Row(y), brightness = _brightness.Row(y), edgeVariance = _edgeVariance.Row(y);
        Vectors<V> p1 = _polynomials.Row(1), p2 = _polynomials.Row(2), p3 = _polynomials.Row(3), p4 = _polynomials.Row(4);
        V level = V.All(Gains[y].X), slope = V.All(Gains[y].Y), curve = V.All(Gains[y].Z), least = V.All(variance);
        V w00 = V.Zero, w01 = V.Zero, w02 = V.Zero, w11 = V.Zero, w12 = V.Zero, w22 = V.Zero;
        V r0 = V.Zero, r1 = V.Zero, r2 = V.Zero, r3 = V.Zero, r4 = V.Zero, inliers = V.Zero, squares = V.Zero;
        for (nint x = 0; x < _width; x += V.Count)
        {
            V s = brightness[x], a = p1[x], b = p2[x];
            V residual = difference[x] - (s * V.MultiplyAdd(curve, b, V.MultiplyAdd(slope, a, level)));
            V share = least * s / V.MultiplyAdd(residual, residual, least + edgeVariance[x]);
            V weight = share * s, pull = share * residual, inlier = share * share;
            (w00, w01, w02) = (w00 + weight, V.MultiplyAdd(weight, a, w01), V.MultiplyAdd(weight, b, w02));
            (w11, w12, w22) = (V.MultiplyAdd(weight * a, a, w11), V.MultiplyAdd(weight * a, b, w12), V.MultiplyAdd(weight * b, b, w22));
            (r0, r1, r2) = (r0 + pull, V.MultiplyAdd(pull, a, r1), V.MultiplyAdd(pull, b, r2));
            (r3, r4) = (V.MultiplyAdd(pull, p3[x], r3), V.MultiplyAdd(pull, p4[x], r4));
            (inliers, squares) = (inliers + inlier, V.MultiplyAdd(pull, pull, squares));
        }

        (float s01, float s02, float s12) = (w01.Sum(), w02.Sum(), w12.Sum());
        _sums[y] = new RowSums(
            new Matrix4x4(w00.Sum(), s01, s02, 0, s01, w11.Sum(), s12, 0, s02, s12, w22.Sum(), 0, 0, 0, 0, 0),
            new Vector4(r0.Sum(), r1.Sum(), r2.Sum(), 0), new Vector2(r3.Sum(), r4.Sum()), inliers.Sum(), squares.Sum());
    }

    // Each row is tied to the next, so the normal equations are block tridiagonal: Thomas's algorithm.
    [MethodImpl(Kernel.Hot)]
    private void Solve()
    {
        (float weight, float inliers, float squares) = (1, 1, 0);
        foreach (ref readonly RowSums row in _sums.AsSpan())
        {
            weight += row.Normal.M11;
            inliers += row.Inliers;
            squares += row.Squares;
        }

        Variance = squares / inliers;

        float scale = _height / weight;
        var stiffness = new Vector4(_weights.LevelStiffness, _weights.SlopeStiffness, _weights.CurveStiffness, 1);
        Matrix4x4 tie = Matrix4x4.CreateScale(stiffness.AsVector3()), carried = default;
        for (int y = 0; y < _height; y++)
        {
            Matrix4x4 normal = _sums[y].Normal * scale;
            Vector4 rightSide = Vector4.Transform(Gains[y], normal) + (_sums[y].RightSide * scale)
                + (y > 0 ? stiffness * Gains[y - 1] : default);
            Matrix4x4 own = normal + carried + (Matrix4x4.Identity * Ridge);
            own.M44 = 1;
            if (!Matrix4x4.Invert(y < _height - 1 ? own + tie : own, out _inverses[y]))
                _inverses[y] = default;
            carried = tie * _inverses[y] * own;
            Gains[y] = Vector4.Transform(rightSide, _inverses[y]);
            HigherOrders[y] = new Vector4(_sums[y].HigherOrders * scale / (normal.M11 + stiffness.X), 0, 0);
        }

        for (int y = _height - 2; y >= 0; y--)
            Gains[y] += Vector4.Transform(stiffness * Gains[y + 1], _inverses[y]);
    }

    /// <summary>One row's normal equations, and the sums that give the variance of its residuals.</summary>
    private readonly record struct RowSums(Matrix4x4 Normal, Vector4 RightSide, Vector2 HigherOrders, float Inliers, float Squares);
}
