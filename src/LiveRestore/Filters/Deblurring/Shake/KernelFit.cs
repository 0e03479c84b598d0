using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>
/// The kernel without negative weights that best turns the sharp slopes into the blurred ones, given their uncertainty. It minimises
/// ½·kᵀAk - bᵀk by accelerated projected gradients, where A convolves with the slopes' correlation.
/// </summary>
internal sealed class KernelFit<V> where V : struct, ILanes<V>
{
    private const int Steps = 30;

    // The weight of the kernel's squared gradient, and the share of the peak below which a weight is faint.
    private const double Smoothness = 0.03, Faint = 0.1;

    private readonly int _reach;
    private readonly PeriodicGrid<V> _grid;
    private readonly Spectrum _correlation;
    private readonly float[] _ahead, _product;

    public KernelFit(int reach)
    {
        (_reach, _grid) = (reach, new PeriodicGrid<V>((4 * reach) + 1, (4 * reach) + 1));
        (_correlation, _ahead, _product) = (_grid.NewSpectrum(), _grid.NewPicture(), _grid.NewPicture());
    }

    /// <param name="kernel">Of the reach that this was made for.</param>
    /// <param name="slopes">Improved with that kernel.</param>
    /// <param name="sparsity">How hard faint weights are pushed to zero, as a share of the peak. A path is thin.</param>
    [MethodImpl(Kernel.Hot)]
    public KernelMatrix Improve(KernelMatrix kernel, SparseSlopes<V>[] slopes, double sparsity)
    {
        (double scale, double peak, int side) = (slopes.Sum(slope => slope.SelfCorrelation(0, 0)), kernel.Weights.Max(), kernel.Width);
        KernelMatrix correlation = KernelMatrix.Centered(2 * _reach, (dx, dy) => slopes.Sum(slope => slope.SelfCorrelation(dx, dy))
            + (Smoothness * scale * (Math.Abs(dx) + Math.Abs(dy)) switch { 0 => 4, 1 => -1, _ => 0 }));
        _grid.Forward(correlation, _correlation);
        int[] places = [.. Enumerable.Range(0, side * side).Select(i => _grid.IndexOf((i % side) - _reach, (i / side) - _reach))];
        IReadOnlyList<double> target = KernelMatrix.Centered(_reach, (dx, dy) => slopes.Sum(slope => slope.CrossCorrelation(dx, dy))
            - (sparsity * scale * peak * Faint / (Faint + (kernel.FromCenter(dx, dy) / peak)))).Weights;
        double[] weights = [.. kernel.Weights];
        double stepSize = 1 / LargestEigenvalue(places);
        for (int i = 0; i < places.Length; i++)
            _ahead[places[i]] = (float)weights[i];
        for (int step = 0; step < Steps; step++)
        {
            _grid.Convolve(_ahead, _correlation, _product);
            for (int i = 0; i < places.Length; i++)
            {
                double next = Math.Max(0, _ahead[places[i]] + (stepSize * (target[i] - _product[places[i]])));
                _ahead[places[i]] = (float)(next + (step / (step + 3.0) * (next - weights[i])));
                weights[i] = next;
            }
        }

        double sum = weights.Sum();
        return sum > 0 ? new KernelMatrix(side, side, (x, y) => weights[(y * side) + x] / sum) : kernel;
    }

    // By the power method, with some room since that approaches it from below.
    private double LargestEigenvalue(int[] places)
    {
        double length = 1;
        Array.Fill(_product, 1);
        for (int step = 0; step < 6; step++)
        {
            foreach (int place in places)
                _ahead[place] = (float)(_product[place] / length);
            _grid.Convolve(_ahead, _correlation, _product);
            length = Math.Sqrt(places.Sum(place => (double)_product[place] * _product[place])) + 1e-9;
        }

        return 1.3 * length;
    }
}
