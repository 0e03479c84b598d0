using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// The shapes that flicker can have: Legendre polynomials across the picture times cosines down it, so that a gain is smooth along
/// a row and still follows narrow bands. Each has a mean square of one. A row's gain is a vector of level, slope and curvature.
/// </summary>
internal sealed class GainBasis<V> where V : struct, ILanes<V>
{
    /// <summary>Level, slope and curvature.</summary>
    public const int Orders = 3;

    private const int MostCosines = 80;

    private readonly FloatPlane _cosines;

    public GainBasis(int rows)
    {
        int count = Math.Clamp(rows / 2, 1, MostCosines);
        (Cosines, _cosines) = (Aligned.RoundUp(count, Aligned.Floats), new FloatPlane(count, rows));
        for (int y = 0; y < rows; y++)
        {
            for (int k = 0; k < count; k++)
                _cosines.Row(y)[k] = k == 0 ? 1 : MathF.Sqrt(2) * float.CosPi(k * (y + 0.5f) / rows);
        }
    }

    /// <summary>The number of coefficients of one order, padded to whole vectors.</summary>
    public int Cosines { get; }

    public int Count => Orders * Cosines;

    /// <summary>The first five polynomials, from −1 at the left to 1 at the right.</summary>
    public static float Across(int order, float x) => MathF.Sqrt((2 * order) + 1) * order switch
    {
        0 => 1,
        1 => x,
        2 => ((3 * x * x) - 1) / 2,
        3 => x * ((5 * x * x) - 3) / 2,
        _ => ((((35 * x * x) - 30) * x * x) + 3) / 8,
    };

    public static float At(Vector4 gain, float x) => gain.X + (gain.Y * Across(1, x)) + (gain.Z * Across(2, x));

    /// <summary>A row's gain at its left edge, its middle and its right edge.</summary>
    [MethodImpl(Kernel.Inline)]
    public static Vector3 AtEdgesAndMiddle(Vector4 gain) =>
        new Vector3(gain.X) + (gain.Y * MathF.Sqrt(3) * new Vector3(-1, 0, 1)) + (gain.Z * MathF.Sqrt(5) * new Vector3(1, -0.5f, 1));

    /// <summary>The a + bx + cx² that has these values at −1, 0 and 1.</summary>
    [MethodImpl(Kernel.Inline)]
    public static Vector3 ParabolaThrough(Vector3 values) =>
        new(values.Y, (values.Z - values.X) / 2, ((values.X + values.Z) / 2) - values.Y);

    /// <summary>The factor exp(−gain) along a row, as a + bx + cx².</summary>
    public static Vector3 Undoing(Vector4 gain) => ParabolaThrough(Vector3.Exp(-AtEdgesAndMiddle(gain)));

    /// <summary>The cosine transform of one component of every row.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Analyze(ReadOnlySpan<Vector4> rows, int component, Span<float> coefficients)
    {
        Vectors<V> sums = coefficients;
        coefficients[..Cosines].Clear();
        for (int y = 0; y < rows.Length; y++)
        {
            Vectors<V> cosines = _cosines.Row(y);
            V value = V.All(rows[y][component] / rows.Length);
            for (nint k = 0; k < Cosines; k += V.Count)
                sums[k] = V.MultiplyAdd(cosines[k], value, sums[k]);
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Synthesize(Span<float> coefficients, Span<Vector4> rows)
    {
        Vectors<V> all = coefficients;
        for (int y = 0; y < rows.Length; y++)
        {
            Vectors<V> cosines = _cosines.Row(y);
            V level = V.Zero, slope = V.Zero, curve = V.Zero;
            for (nint k = 0; k < Cosines; k += V.Count)
            {
                level = V.MultiplyAdd(cosines[k], all[k], level);
                slope = V.MultiplyAdd(cosines[k], all[k + Cosines], slope);
                curve = V.MultiplyAdd(cosines[k], all[k + (2 * Cosines)], curve);
            }

            rows[y] = new Vector4(level.Sum(), slope.Sum(), curve.Sum(), 0);
        }
    }
}
