using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>The estimate f of Richardson and Lucy, on a grid that wraps around.</summary>
internal abstract class LucyEstimate<V> where V : struct, ILanes<V>
{
    /// <summary>Guards the division, and keeps the estimate from zero, which it could never leave.</summary>
    public const float Faint = 0.01f;

    private const float Brightest = 1e5f;

    public static LucyEstimate<V> Create(BlurGrid<V> grid) =>
        grid.Blur is KernelBlur { Kernel: var kernel } && FoldedKernel<V>.For(kernel, grid.Fft.Width, grid.Fft.Height) is { } folded
            ? new FoldedEstimate<V>(grid, folded)
            : new Chained(grid);

    /// <summary>From an even grey, the first step gives flip(h) ∗ g.</summary>
    public abstract void Start();

    /// <summary>f ← f·(flip(h) ∗ divide(h∗f)). A row may be divided more than once.</summary>
    public abstract void Step(RowWork divide);

    public abstract Span<float> Row(int y);

    /// <summary>The correction becomes the corrected estimate. An empty estimate is all ones.</summary>
    [MethodImpl(Kernel.Hot)]
    protected static void Correct(ReadOnlySpan<float> estimate, Span<float> correction, nint width)
    {
        V faint = V.All(Faint), brightest = V.All(Brightest);
        for (nint x = 0; x < width; x += V.Count)
        {
            V corrected = estimate.IsEmpty ? V.Load<float>(correction, x) : V.Load(estimate, x) * V.Load<float>(correction, x);
            V.Min(V.Max(corrected, faint), brightest).Store(correction, x);
        }
    }

    private sealed class Chained(BlurGrid<V> grid) : LucyEstimate<V>
    {
        private readonly ChainedConvolution<V> _convolution = ChainedConvolution<V>.Create(grid);
        private readonly FloatPlane _estimate = new(grid.Fft.Width, grid.Fft.Height);

        public override void Start()
        {
            _convolution.Start(grid.ReadRow);
            _convolution.Convolve(flipped: true, (y, row, _) => Update([], y, row));
        }

        public override void Step(RowWork divide)
        {
            _convolution.Convolve(flipped: false, divide);
            _convolution.Convolve(flipped: true, (y, row, _) => Update(Row(y), y, row));
        }

        public override Span<float> Row(int y) => _estimate.Row(y);

        private void Update(ReadOnlySpan<float> estimate, int y, Span<float> row)
        {
            Correct(estimate, row, _estimate.Width);
            row[.._estimate.Width].CopyTo(Row(y));
        }
    }
}
