using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>Holds a picture on a grid that wraps around, and convolves it again and again, changing its rows in between.</summary>
internal abstract class ChainedConvolution<V> where V : struct, ILanes<V>
{
    /// <summary>Direct sums for a small kernel, the transform for any other blur.</summary>
    public static ChainedConvolution<V> Create(BlurGrid<V> grid) =>
        grid.Blur is KernelBlur { Kernel: var kernel } && DirectConvolution<V>.Suits(kernel, grid.Fft.Width, grid.Fft.Height)
            ? new DirectConvolution<V>(kernel, grid.Fft.Width, grid.Fft.Height, grid.Workers)
            : new ByTransform(grid);

    public abstract void Start(RowWork fill);

    public abstract void Convolve(bool flipped, RowWork change);

    private sealed class ByTransform(BlurGrid<V> grid) : ChainedConvolution<V>
    {
        public override void Start(RowWork fill) => grid.Fft.ForwardRows(fill, grid.Scratch);

        public override void Convolve(bool flipped, RowWork change)
        {
            grid.Fft.FilterColumns(grid.Scratch, flipped
                ? (block, bins, _) => Bins.MultiplyByConjugate<V>(bins, grid.Transfer.Block(block))
                : (block, bins, _) => Bins.Multiply<V>(bins, grid.Transfer.Block(block)));
            grid.Fft.ChangeRows(grid.Scratch, change);
        }
    }
}
