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
        P xx = P.Zero, xy = P.Zero, yy = P.Zero, xd = P.Zero, yd = P.Zero, dd = P.Zero;
        P sumsX = P.Zero, sumsY = P.Zero, sumsD = P.Zero;
        for (nint x = 0; x < Patch; x += P.Count)
        {
            P upper = Fixed.Between(previous[there + x], previous[there + x + 1], right), sumX = P.Zero, sumY = P.Zero, sumD = P.Zero;
            for (nint at = x; at < Patch * stride; at += stride)
            {
                P lower = Fixed.Between(previous[there + stride + at], previous[there + stride + at + 1], right);
                // Twice the gradient.
                P gx = (previous[nearest + at + 1] - previous[nearest + at - 1]) * ToEighths;
                P gy = (previous[nearest + at + stride] - previous[nearest + at - stride]) * ToEighths;
                P d = (current[here + at] - Fixed.Between(upper, lower, down)) * ToEighths;
                xx = P.AddProducts(xx, gx, gx);
                xy = P.AddProducts(xy, gx, gy);
                yy = P.AddProducts(yy, gy, gy);
                xd = P.AddProducts(xd, gx, d);
                yd = P.AddProducts(yd, gy, d);
                dd = P.AddProducts(dd, d, d);
                sumX += gx;
                sumY += gy;
                sumD += d;
                upper = lower;
            }

            sumsX = P.AddProducts(sumsX, sumX, P.All(1));
            sumsY = P.AddProducts(sumsY, sumY, P.All(1));
            sumsD = P.AddProducts(sumsD, sumD, P.All(1));
        }

        float meanX = MeanOf(sumsX), meanY = MeanOf(sumsY), meanD = MeanOf(sumsD);
        return new Evidence(
            Covariance(xx, meanX * meanX) / 4, Covariance(xy, meanX * meanY) / 4, Covariance(yy, meanY * meanY) / 4,
            Covariance(xd, meanX * meanD) / 2, Covariance(yd, meanY * meanD) / 2, Covariance(dd, meanD * meanD));
    }

    [MethodImpl(Kernel.Inline)]
    private static float MeanOf(P sums) => P.TotalOfProducts(sums) * MeanOfEighths;

    [MethodImpl(Kernel.Inline)]
    private static float Covariance(P products, float productOfMeans) => (P.TotalOfProducts(products) * MeanOfProducts) - productOfMeans;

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
