using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Transforms;

/// <summary>
/// The eight-point cosine transform in fixed point, with one line in each lane. Either way it is √2 times the orthonormal
/// one, so samples in 16ths of a level give a block's coefficients in 32nds, and those give samples in 64ths.
/// </summary>
internal static class FixedDct
{
    /// <summary>
    /// Vectors from one row of a block to the next. The spare one stays zero, so that every coefficient has four neighbours.
    /// </summary>
    public const int Pitch = BlockDct.Side + 1;

    // Just under a half, so that halves round towards zero and leave no bias.
    private const short Half = 16383;

    // cos(nπ/16)/2 for odd n, and cos(nπ/16)/√2 for even n.
    private const short C1 = 16069, C2 = 21407, C3 = 13623, C5 = 9102, C6 = 8867, C7 = 3196;
    private const short RootTwoLessOne = 13573;

    /// <summary>Transforms each run of eight vectors in a block of 64, in place.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void ForwardRows<W>(Words<W> block) where W : struct, IWords<W>
    {
        for (nint at = 0; at < BlockDct.Side * Pitch * W.Count; at += Pitch * W.Count)
        {
            Forward(
                block[at], block[at + W.Count], block[at + (2 * W.Count)], block[at + (3 * W.Count)],
                block[at + (4 * W.Count)], block[at + (5 * W.Count)], block[at + (6 * W.Count)], block[at + (7 * W.Count)],
                block, at, W.Count);
        }
    }

    [MethodImpl(Kernel.Hot)]
    public static void InverseRows<W>(Words<W> block) where W : struct, IWords<W>
    {
        for (nint at = 0; at < BlockDct.Side * Pitch * W.Count; at += Pitch * W.Count)
        {
            Words<W> row = block.From(at);
            Inverse(
                row, 1, out row.Vector(0), out row.Vector(1), out row.Vector(2), out row.Vector(3),
                out row.Vector(4), out row.Vector(5), out row.Vector(6), out row.Vector(7));
        }
    }

    [MethodImpl(Kernel.Inline)]
    public static void Forward<W>(W a, W b, W c, W d, W e, W f, W g, W h, Words<W> result, nint at, nint step) where W : struct, IWords<W>
    {
        Forward4(a + h, b + g, c + f, d + e, result, at, 2 * step);
        OddHalf(a - h, b - g, c - f, d - e, out W odd1, out W odd3, out W odd5, out W odd7);
        result[at + step] = odd1;
        result[at + (3 * step)] = odd3;
        result[at + (5 * step)] = odd5;
        result[at + (7 * step)] = odd7;
    }

    /// <summary>The orthonormal four-point transform, which is also the even half of the eight-point one.</summary>
    [MethodImpl(Kernel.Inline)]
    public static void Forward4<W>(W a, W b, W c, W d, Words<W> result, nint at, nint step) where W : struct, IWords<W>
    {
        W outerMean = (a + d) * Half, innerMean = (b + c) * Half, outer = a - d, inner = b - c;
        result[at] = outerMean + innerMean;
        result[at + step] = (outer * C2) + (inner * C6);
        result[at + (2 * step)] = outerMean - innerMean;
        result[at + (3 * step)] = (outer * C6) - (inner * C2);
    }

    /// <summary>Transforms back the eight vectors that lie <paramref name="step"/> vectors apart.</summary>
    [MethodImpl(Kernel.Inline)]
    public static void Inverse<W>(Words<W> line, nint step, out W a, out W b, out W c, out W d, out W e, out W f, out W g, out W h)
        where W : struct, IWords<W>
    {
        OddHalf(line.Vector(step), line.Vector(3 * step), line.Vector(5 * step), line.Vector(7 * step), out W p, out W q, out W r, out W s);
        W x0 = line.Vector(0) * Half, x2 = line.Vector(2 * step), x4 = line.Vector(4 * step) * Half, x6 = line.Vector(6 * step);
        W outerMean = x0 + x4, innerMean = x0 - x4, outer = (x2 * C2) + (x6 * C6), inner = (x2 * C6) - (x6 * C2);
        Butterfly(outerMean + outer, p, out a, out h);
        Butterfly(innerMean + inner, q, out b, out g);
        Butterfly(innerMean - inner, r, out c, out f);
        Butterfly(outerMean - outer, s, out d, out e);
    }

    [MethodImpl(Kernel.Inline)]
    private static void Butterfly<W>(W a, W b, out W sum, out W difference) where W : struct, IWords<W>
    {
        sum = a + b;
        difference = a - b;
    }

    // The matrix of the odd cosines as two rotations and their butterflies. It is symmetric, so it serves both directions.
    [MethodImpl(Kernel.Inline)]
    private static void OddHalf<W>(W a, W b, W c, W d, out W first, out W second, out W third, out W fourth) where W : struct, IWords<W>
    {
        W p = (a * C3) - (d * C5), q = (a * C5) + (d * C3), r = (b * C7) + (c * C1), s = (b * C1) - (c * C7);
        Butterfly(p + r, q + s, out first, out fourth);
        W pr = p - r, qs = q - s;
        second = pr + (pr * RootTwoLessOne);
        third = qs + (qs * RootTwoLessOne);
    }
}
