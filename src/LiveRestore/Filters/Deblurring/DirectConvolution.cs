using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>Sums two rows of five vectors at a time, so that each load serves two products. Weights of zero cost nothing.</summary>
internal sealed class DirectConvolution<V> : ChainedConvolution<V> where V : struct, ILanes<V>
{
    // Past this many weights the transform is faster.
    private const int MostWeights = 200;
    private const int TileVectors = 5;
    private const int StripHeight = 16;

    private readonly int _width, _height, _reachX, _reachY, _left;
    private readonly WorkerPool _workers;
    private readonly Weight[][] _passes, _flippedPasses;
    private FloatPlane _current, _next;

    public DirectConvolution(KernelMatrix kernel, int width, int height, WorkerPool workers)
    {
        (_width, _height, _reachX, _reachY, _workers) = (width, height, kernel.CenterX, kernel.CenterY, workers);
        _left = Aligned.RoundUp(_reachX, Aligned.Floats);
        (_current, _next) = (WithHalo(), WithHalo());
        KernelMatrix[] factors = Factors(kernel);
        _passes = [.. factors.Select(factor => ListWeights(factor, -1))];
        _flippedPasses = [.. factors.Select(factor => ListWeights(factor, 1))];

        FloatPlane WithHalo() => new(_left + width + (TileVectors * V.Count) + _reachX, height + (2 * _reachY) + 1);

        Weight[] ListWeights(KernelMatrix factor, int sign) => [..
            from dy in Enumerable.Range(-_reachY, kernel.Height + 1)
            from dx in Enumerable.Range(-_reachX, kernel.Width)
            let upper = Flushed(factor.FromCenter(sign * dx, sign * dy))
            let lower = Flushed(factor.FromCenter(sign * dx, sign * (dy - 1)))
            where upper != 0 || lower != 0
            select new Weight((dy * _current.Stride) + dx, upper, lower)];
    }

    public static bool Suits(KernelMatrix kernel, int width, int height) => kernel.Width <= width && kernel.Height <= height
        && Factors(kernel).Sum(factor => factor.Weights.Count(weight => Flushed(weight) != 0)) <= MostWeights;

    public override void Start(RowWork fill) => Pass([], fill);

    public override void Convolve(bool flipped, RowWork change)
    {
        Weight[][] passes = flipped ? _flippedPasses : _passes;
        for (int i = 0; i < passes.Length; i++)
            Pass(passes[i], i + 1 < passes.Length ? null : change);
    }

    // A row and a column, if the kernel is their product, as a Gaussian is. It sums to one, so they are its sums each way.
    private static KernelMatrix[] Factors(KernelMatrix kernel)
    {
        var row = new KernelMatrix(kernel.Width, 1, (x, _) => Enumerable.Range(0, kernel.Height).Sum(y => kernel[x, y]));
        var column = new KernelMatrix(1, kernel.Height, (_, y) => Enumerable.Range(0, kernel.Width).Sum(x => kernel[x, y]));
        double misfit =
            kernel.Weights.Select((weight, i) => Math.Abs(weight - (row[i % kernel.Width, 0] * column[0, i / kernel.Width]))).Sum();
        return misfit < 1e-5 && Math.Min(kernel.Width, kernel.Height) > 5 ? [row, column] : [kernel];
    }

    private static float Flushed(double weight) => Math.Abs(weight) < 1e-7 ? 0 : (float)weight;

    private void Pass(Weight[] weights, RowWork? change)
    {
        _workers.ForStrips(_height, StripHeight, (top, bottom, worker) =>
        {
            for (int y = top; y < bottom; y++)
            {
                if (y % 2 == 0)
                    SumTwoRows(weights, y);
                Span<float> row = _next.Row(_reachY + y);
                change?.Invoke(y, row[_left..], worker);
                row.Slice(_left, _reachX).CopyTo(row[(_left + _width)..]);
                row.Slice(_left + _width - _reachX, _reachX).CopyTo(row[(_left - _reachX)..]);
            }
        });
        for (int y = 0; y < _reachY; y++)
        {
            _next.Row(_height + y).CopyTo(_next.Row(y));
            _next.Row(_reachY + y).CopyTo(_next.Row(_reachY + _height + y));
        }

        (_current, _next) = (_next, _current);
    }

    [MethodImpl(Kernel.Hot)]
    private void SumTwoRows(ReadOnlySpan<Weight> weights, int y)
    {
        ReadOnlySpan<float> source = _current.Samples;
        Span<float> sums = _next.Samples;
        nint stride = _current.Stride, start = ((_reachY + y) * stride) + _left;
        for (nint at = start, end = start + _width; at < end; at += TileVectors * V.Count)
        {
            V a0 = V.Zero, a1 = V.Zero, a2 = V.Zero, a3 = V.Zero, a4 = V.Zero;
            V b0 = V.Zero, b1 = V.Zero, b2 = V.Zero, b3 = V.Zero, b4 = V.Zero;
            foreach (ref readonly Weight weight in weights)
            {
                nint from = at + weight.Offset;
                V upper = V.All(weight.Upper), lower = V.All(weight.Lower), sample = V.Load(source, from);
                (a0, b0) = (V.MultiplyAdd(sample, upper, a0), V.MultiplyAdd(sample, lower, b0));
                sample = V.Load(source, from + V.Count);
                (a1, b1) = (V.MultiplyAdd(sample, upper, a1), V.MultiplyAdd(sample, lower, b1));
                sample = V.Load(source, from + (2 * V.Count));
                (a2, b2) = (V.MultiplyAdd(sample, upper, a2), V.MultiplyAdd(sample, lower, b2));
                sample = V.Load(source, from + (3 * V.Count));
                (a3, b3) = (V.MultiplyAdd(sample, upper, a3), V.MultiplyAdd(sample, lower, b3));
                sample = V.Load(source, from + (4 * V.Count));
                (a4, b4) = (V.MultiplyAdd(sample, upper, a4), V.MultiplyAdd(sample, lower, b4));
            }

            Store(sums, at, a0, a1, a2, a3, a4);
            Store(sums, at + stride, b0, b1, b2, b3, b4);
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static void Store(Span<float> sums, nint at, V first, V second, V third, V fourth, V fifth)
    {
        first.Store(sums, at);
        second.Store(sums, at + V.Count);
        third.Store(sums, at + (2 * V.Count));
        fourth.Store(sums, at + (3 * V.Count));
        fifth.Store(sums, at + (4 * V.Count));
    }

    // What the sample at an offset from the upper row's gives to each of the two rows.
    private readonly record struct Weight(nint Offset, float Upper, float Lower);
}
