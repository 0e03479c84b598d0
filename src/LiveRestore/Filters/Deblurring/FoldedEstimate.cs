using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>
/// The estimate for a small symmetric kernel. Whole planes would not stay in the cache, so a step's second convolution follows its first
/// down each strip, through a ring of rows.
/// </summary>
internal sealed class FoldedEstimate<V> : LucyEstimate<V> where V : struct, ILanes<V>
{
    private const int StripsPerThread = 2, Reach = FoldedKernel<V>.Reach, Left = FoldedKernel<V>.Left;

    private readonly BlurGrid<V> _grid;
    private readonly FoldedKernel<V> _kernel;
    private readonly (FloatPlane Ring, ArraySegment<float> Sums)[] _scratch;
    private readonly int _width, _height;
    private FloatPlane _current, _next;

    public FoldedEstimate(BlurGrid<V> grid, FoldedKernel<V> kernel)
    {
        (_grid, _kernel, _width, _height) = (grid, kernel, grid.Fft.Width, grid.Fft.Height);
        (_current, _next) = (WithSides(_height), WithSides(_height));
        _scratch = grid.Workers.PerWorker(() => (WithSides((2 * Reach) + 1), kernel.NewScratch()));

        FloatPlane WithSides(int rows) => new((2 * Left) + _width + Aligned.Floats, rows);
    }

    public override void Start() => Sweep(_grid.ReadRow, isFirst: true);

    public override void Step(RowWork divide) => Sweep((y, row, worker) =>
    {
        _kernel.Convolve(_current, y, row, _width, _scratch[worker].Sums);
        divide(y, row, worker);
    }, isFirst: false);

    public override Span<float> Row(int y) => _current.Row(y)[Left..];

    private void Sweep(RowWork ratio, bool isFirst)
    {
        _grid.Workers.ForStrips(_height, Aligned.DivideUp(_height, StripsPerThread * _grid.Workers.ThreadCount), (top, bottom, worker) =>
        {
            (FloatPlane ring, ArraySegment<float> sums) = _scratch[worker];
            for (int y = top - (2 * Reach); y < bottom; y++)
            {
                Span<float> newest = ring.Row((y + Reach + ring.Height) % ring.Height);
                ratio((y + Reach + _height) % _height, newest[Left..], worker);
                WrapSides(newest);
                if (y < top)
                    continue;
                _kernel.Convolve(ring, y % ring.Height, _next.Row(y)[Left..], _width, sums);
                Correct(isFirst ? [] : Row(y), _next.Row(y)[Left..], _width);
                WrapSides(_next.Row(y));
            }
        });
        (_current, _next) = (_next, _current);
    }

    [MethodImpl(Kernel.Inline)]
    private void WrapSides(Span<float> row)
    {
        row.Slice(Left, Reach).CopyTo(row[(Left + _width)..]);
        row.Slice(Left + _width - Reach, Reach).CopyTo(row[(Left - Reach)..]);
    }
}
