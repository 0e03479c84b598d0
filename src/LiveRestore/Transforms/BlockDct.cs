using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Transforms;

/// <summary>
/// The cosine transform of 8×8 blocks with one block in each lane, so that nothing is transposed. Each pass is √8 times
/// the orthonormal transform, which saves multiplications: a block's coefficients are <see cref="Gain"/> times too large.
/// </summary>
internal static class BlockDct
{
    public const int Side = 8;
    public const int Size = Side * Side;
    public const float Gain = 8;

    // √2·cos(nπ/16)
    private const float C1 = 1.3870398f, C2 = 1.3065630f, C3 = 1.1758756f, C5 = 0.7856950f, C6 = 0.5411961f, C7 = 0.2758994f;

    /// <summary>Transforms the eight vectors that lie <paramref name="step"/> apart, in place.</summary>
    [MethodImpl(Kernel.Inline)]
    public static void Forward<V>(Vectors<V> line, nint at, nint step) where V : struct, ILanes<V> => Forward(
        line[at], line[at + step], line[at + (2 * step)], line[at + (3 * step)],
        line[at + (4 * step)], line[at + (5 * step)], line[at + (6 * step)], line[at + (7 * step)], line, at, step);

    [MethodImpl(Kernel.Inline)]
    private static void Forward<V>(V a, V b, V c, V d, V e, V f, V g, V h, Vectors<V> result, nint at, nint step)
        where V : struct, ILanes<V>
    {
        Forward4(a + h, b + g, c + f, d + e, result, at, 2 * step);
        OddHalf(a - h, b - g, c - f, d - e, out V odd1, out V odd3, out V odd5, out V odd7);
        result[at + step] = odd1;
        result[at + (3 * step)] = odd3;
        result[at + (5 * step)] = odd5;
        result[at + (7 * step)] = odd7;
    }

    /// <summary>The four-point transform, twice the orthonormal one. It is also the even half of the eight-point transform.</summary>
    [MethodImpl(Kernel.Inline)]
    private static void Forward4<V>(V a, V b, V c, V d, Vectors<V> result, nint at, nint step) where V : struct, ILanes<V>
    {
        V outerSum = a + d, innerSum = b + c, outer = a - d, inner = b - c;
        result[at] = outerSum + innerSum;
        result[at + step] = V.MultiplyAdd(outer, V.All(C2), inner * C6);
        result[at + (2 * step)] = outerSum - innerSum;
        result[at + (3 * step)] = V.MultiplyAdd(inner, V.All(-C2), outer * C6);
    }

    [MethodImpl(Kernel.Inline)]
    private static void OddHalf<V>(V a, V b, V c, V d, out V first, out V second, out V third, out V fourth) where V : struct, ILanes<V>
    {
        first = V.MultiplyAdd(a, V.All(C1), V.MultiplyAdd(b, V.All(C3), V.MultiplyAdd(c, V.All(C5), d * C7)));
        second = V.MultiplyAdd(a, V.All(C3), V.MultiplyAdd(b, V.All(-C7), V.MultiplyAdd(c, V.All(-C1), d * -C5)));
        third = V.MultiplyAdd(a, V.All(C5), V.MultiplyAdd(b, V.All(-C1), V.MultiplyAdd(c, V.All(C7), d * C3)));
        fourth = V.MultiplyAdd(a, V.All(C7), V.MultiplyAdd(b, V.All(-C5), V.MultiplyAdd(c, V.All(C3), d * -C1)));
    }
}
