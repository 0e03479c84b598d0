using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Motion;

/// <summary>
/// Compares the patch about one node of the current frame with the reference. Differences of mean brightness do not count.
/// </summary>
internal readonly ref struct PatchMatcher<P>(MarginPlane<short> now, MarginPlane<short> before) where P : struct, IWords<P>
{
    private const int Patch = MotionField.Patch;

    // Differences are taken down to eighths of a level, so that their squares add up in 32 bits.
    private const short ToEighths = 32768 * 8 / WordPlanes.Level;
    private const float MeanOfProducts = 1f / (Patch * Patch * 8 * 8), MeanOfEighths = 1f / (Patch * Patch * 8);

    private readonly Words<P> _now = now.Samples, _before = before.Samples;

    /// <summary>The variance of the difference, with the reference read between samples.</summary>
    [MethodImpl(Kernel.Hot)]
    public float Mismatch(int column, int row, Vector2 vector)
    {
        Words<P> current = _now, previous = _before;
        Locate(column, row, vector, out nint here, out nint there, out P right, out P down);
        nint stride = now.Stride;
        P sums = P.Zero, squares = P.Zero;
        for (nint x = 0; x < Patch; x += P.Count)
        {
            P upper = Fixed.Between(previous[there + x], previous[there + x + 1], right), sum = P.Zero;
            for (nint at = x; at < Patch * stride; at += stride)
            {
                P lower = Fixed.Between(previous[there + stride + at], previous[there + stride + at + 1], right);
                P difference = (current[here + at] - Fixed.Between(upper, lower, down)) * ToEighths;
                sum += difference;
                squares = P.AddProducts(squares, difference, difference);
                upper = lower;
            }

            sums = P.AddProducts(sums, sum, P.All(1));
        }

        float mean = P.TotalOfProducts(sums) * MeanOfEighths;
        return (P.TotalOfProducts(squares) * MeanOfProducts) - (mean * mean);
    }

    /// <summary>The normal equations of Lucas and Kanade at a vector.</summary>
    [MethodImpl(Kernel.Hot)]
    public Evidence Linearize(int column, int row, Vector2 vector)
    {
        Words<P> current = _now, previous = _before;
        Locate(column, row, vector, out nint here, out nint there, out P right, out P down);
        Vector2 whole = Vector2.Round(MotionField.Source(column, row, vector, before));
        nint stride = now.Stride;
        nint nearest = before.IndexOf(float.ConvertToIntegerNative<int>(whole.X), float.ConvertToIntegerNative<int>(whole.Y));
        Words<P> differences = stackalloc short[Patch * Patch];

        // Two loops, since the sums of one would not fit sixteen registers.
        P dd = P.Zero, sumsD = P.Zero;
        for (nint x = 0; x < Patch; x += P.Count)
        {
            Words<P> own = current.From(here + x), moved = previous.From(there + x);
            P upper = Fixed.Between(moved[0], moved[1], right), sum = P.Zero;
            for (nint at = 0, to = x; to < Patch * Patch; to += Patch)
            {
                P lower = Fixed.Between(moved[at + stride], moved[at + stride + 1], right);
                P d = differences[to] = (own[at] - Fixed.Between(upper, lower, down)) * ToEighths;
                dd = P.AddProducts(dd, d, d);
                sum += d;
                upper = lower;
                at += stride;
            }

            sumsD = P.AddProducts(sumsD, sum, P.All(1));
        }

        P xx = P.Zero, xy = P.Zero, yy = P.Zero, xd = P.Zero, yd = P.Zero, sumsX = P.Zero, sumsY = P.Zero;
        for (nint x = 0; x < Patch; x += P.Count)
        {
            Words<P> above = previous.From(nearest + x - stride);
            P sumX = P.Zero, sumY = P.Zero;
            for (nint at = x; at < Patch * Patch; at += Patch)
            {
                // Twice the gradient.
                P gx = (above[stride + 1] - above[stride - 1]) * ToEighths, gy = (above[2 * stride] - above[0]) * ToEighths;
                xx = P.AddProducts(xx, gx, gx);
                xy = P.AddProducts(xy, gx, gy);
                yy = P.AddProducts(yy, gy, gy);
                xd = P.AddProducts(xd, gx, differences[at]);
                yd = P.AddProducts(yd, gy, differences[at]);
                sumX += gx;
                sumY += gy;
                above = above.From(stride);
            }

            sumsX = P.AddProducts(sumsX, sumX, P.All(1));
            sumsY = P.AddProducts(sumsY, sumY, P.All(1));
        }

        Vector4 first = P.TotalsOfProducts(xx, xy, yy, xd) * MeanOfProducts;
        Vector4 second = P.TotalsOfProducts(yd, sumsX, sumsY, sumsD) * new Vector4(MeanOfEighths) with { X = MeanOfProducts };
        (float meanX, float meanY, float meanD) = (second.Y, second.Z, second.W);
        return new Evidence(
            (first.X - (meanX * meanX)) / 4, (first.Y - (meanX * meanY)) / 4, (first.Z - (meanY * meanY)) / 4,
            (first.W - (meanX * meanD)) / 2, (second.X - (meanY * meanD)) / 2, (P.TotalOfProducts(dd) * MeanOfProducts) - (meanD * meanD));
    }

    [MethodImpl(Kernel.Inline)]
    private void Locate(int column, int row, Vector2 vector, out nint here, out nint there, out P right, out P down)
    {
        Vector2 source = MotionField.Source(column, row, vector, before) * 256;
        (int x, int y) = (float.ConvertToIntegerNative<int>(source.X), float.ConvertToIntegerNative<int>(source.Y));
        here = now.IndexOf((column - 1) * MotionField.Spacing, (row - 1) * MotionField.Spacing);
        there = before.IndexOf(x >> 8, y >> 8);
        right = P.All((short)((x & 255) << 7));
        down = P.All((short)((y & 255) << 7));
    }
}

/// <summary>What a patch says about a correction c to its vector: [XX XY; XY YY]·c = [PullX; PullY]. Also how badly it fits.</summary>
internal readonly record struct Evidence(float XX, float XY, float YY, float PullX, float PullY, float Mismatch)
{
    /// <summary>The same for vectors that are counted in samples twice as large.</summary>
    public Evidence AtHalfSize() => new(4 * XX, 4 * XY, 4 * YY, 2 * PullX, 2 * PullY, Mismatch);
}
