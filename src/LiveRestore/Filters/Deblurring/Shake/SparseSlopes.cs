using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>
/// The sharp picture's slopes in one direction, as a Gaussian belief: a mean x and a variance c for each. Each slope has a prior variance
/// of its own, x² + c, so that few stay large. Keeping the variances, as variational Bayes does, is what stops the kernel from
/// collapsing to no blur (Levin and others, 2011; Wipf and Zhang, 2014).
/// </summary>
internal sealed class SparseSlopes<V> where V : struct, ILanes<V>
{
    // Taking a slope amplifies the finest noise. Both sides of the model are smoothed along the slope by this tap, which evens that out.
    private const double Whitening = 0.2;

    // Variances that are taken one by one overstate what they add up to, and would blur the kernel.
    private const double UncertaintyShare = 0.7;

    private const float LeastVariance = 0.01f;

    private readonly PeriodicGrid<V> _grid;
    private readonly Spectrum _transfer, _meanSpectrum;

    // _seen is 1 where the blurred slope is known. Elsewhere, beyond the edges too, _blurred holds what the estimate predicts.
    private readonly float[] _blurred, _seen, _mean, _variance;
    private readonly float[] _penalty, _residual, _direction, _product;
    private readonly int _dx, _dy;
    private float _kernelEnergy, _uncertainty, _misfitOfMeans;
    private bool _isFirst = true;

    public SparseSlopes(Patch picture, int reach, bool down)
    {
        (_dx, _dy) = down ? (0, 1) : (1, 0);
        _grid = new PeriodicGrid<V>(picture.Width + (2 * reach), picture.Height + (2 * reach));
        (_transfer, _meanSpectrum) = (_grid.NewSpectrum(), _grid.NewSpectrum());
        (_blurred, _seen, _mean, _variance) = (_grid.NewPicture(), _grid.NewPicture(), _grid.NewPicture(), _grid.NewPicture());
        (_penalty, _residual, _direction, _product) = (_grid.NewPicture(), _grid.NewPicture(), _grid.NewPicture(), _grid.NewPicture());
        Func<int, int, double> slope = (x, y) => picture[x + _dx, y + _dy] - picture[x, y];
        for (int y = 1; y < picture.Height - 2; y++)
        {
            for (int x = 1; x < picture.Width - 2; x++)
            {
                int at = _grid.IndexOf(x, y);
                _blurred[at] = (float)Whitened(slope, x, y);
                _seen[at] = Math.Max(picture[x, y], picture[x + _dx, y + _dy]) < DetailedPart.Clipped ? 1 : 0;
                SeenCount += _seen[at];
                Energy += _seen[at] * _blurred[at] * _blurred[at];
            }
        }
    }

    public double SeenCount { get; }

    /// <summary>The sum of the squares of the blurred slopes.</summary>
    public double Energy { get; }

    /// <summary>The expected sum of the squares of what the last estimate leaves unexplained.</summary>
    public double Misfit => _misfitOfMeans + (_uncertainty * _kernelEnergy);

    /// <summary>The slopes' expected correlation with themselves at an offset, after <see cref="Improve"/>.</summary>
    public double SelfCorrelation(int dx, int dy)
    {
        double Plain(int x, int y) => _product[_grid.IndexOf(x, y)] + (x == 0 && y == 0 ? UncertaintyShare * _uncertainty : 0);
        return Whitened((x, y) => Whitened(Plain, x, y), dx, dy);
    }

    /// <summary>The blurred slopes' correlation with the means at an offset, after <see cref="Improve"/>.</summary>
    public double CrossCorrelation(int dx, int dy) => Whitened((x, y) => _residual[_grid.IndexOf(x, y)], dx, dy);

    /// <summary>Twice the negative logarithm of the picture's probability under the last kernel, up to a constant.</summary>
    public double Cost(float noise) => (_misfitOfMeans / noise) + Enumerable.Range(0, _mean.Length).Where(at => _seen[at] > 0)
        .Sum(at => (_mean[at] * _mean[at] * _penalty[at] / noise) + Math.Log(1 + (_kernelEnergy / _penalty[at])));

    /// <param name="kernel">The blur as it is thought to be.</param>
    /// <param name="noise">The variance of what the model does not explain.</param>
    /// <param name="steps">Of the conjugate gradient method.</param>
    public void Improve(KernelMatrix kernel, float noise, int steps)
    {
        KernelMatrix whitened = KernelMatrix.Centered(kernel.CenterX + 1, (x, y) => Whitened(kernel.FromCenter, x, y));
        _grid.Forward(whitened, _transfer);
        _kernelEnergy = (float)(1 / whitened.Spread());
        if (_isFirst)
            Array.Fill(_variance, (float)(4 * Energy / Math.Max(1, SeenCount)) + 1);
        _isFirst = false;
        SetPenalties(noise, _kernelEnergy);
        Solve(_kernelEnergy, steps);
        _grid.Convolve(_mean, _transfer, _product);
        Predict();
        _grid.Forward(_mean, _meanSpectrum);
        _grid.Correlate(_mean, _meanSpectrum, _product);
        _grid.Correlate(_blurred, _meanSpectrum, _residual);
    }

    private double Whitened(Func<int, int, double> at, int x, int y) =>
        ((1 - (2 * Whitening)) * at(x, y)) + (Whitening * (at(x - _dx, y - _dy) + at(x + _dx, y + _dy)));

    [MethodImpl(Kernel.Hot)]
    private void SetPenalties(float noise, float energy)
    {
        Vectors<V> mean = _mean.AsSpan(), variance = _variance.AsSpan(), penalty = _penalty.AsSpan(), seen = _seen.AsSpan();
        V total = V.Zero, floor = V.All(LeastVariance);
        for (nint at = 0; at < _mean.Length; at += V.Count)
        {
            penalty[at] = V.All(noise) / (V.MultiplyAdd(mean[at], mean[at], variance[at]) + floor);
            variance[at] = V.All(noise) / (V.All(energy) + penalty[at]);
            total = V.MultiplyAdd(variance[at], seen[at], total);
        }

        _uncertainty = total.Sum();
    }

    // (HᵀH + penalties)·mean = Hᵀ·blurred, preconditioned by the matrix's diagonal.
    [MethodImpl(Kernel.Hot)]
    private void Solve(float energy, int steps)
    {
        Vectors<V> mean = _mean.AsSpan(), penalty = _penalty.AsSpan();
        Vectors<V> residual = _residual.AsSpan(), direction = _direction.AsSpan(), product = _product.AsSpan();
        _grid.Correlate(_blurred, _transfer, _residual);
        _grid.ConvolveThenCorrelate(_mean, _transfer, _product);
        for (nint at = 0; at < _mean.Length; at += V.Count)
            residual[at] -= V.MultiplyAdd(penalty[at], mean[at], product[at]);
        float before = float.PositiveInfinity;
        for (int step = 0; step < steps; step++)
        {
            V sum = V.Zero;
            for (nint at = 0; at < _mean.Length; at += V.Count)
            {
                product[at] = residual[at] / (V.All(energy) + penalty[at]);
                sum = V.MultiplyAdd(product[at], residual[at], sum);
            }

            float size = sum.Sum();
            if (size < 1e-6f)
                return;
            V turn = V.All(size / before);
            for (nint at = 0; at < _mean.Length; at += V.Count)
                direction[at] = V.MultiplyAdd(direction[at], turn, product[at]);
            _grid.ConvolveThenCorrelate(_direction, _transfer, _product);
            Advance(size);
            before = size;
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Advance(float size)
    {
        Vectors<V> mean = _mean.AsSpan(), penalty = _penalty.AsSpan();
        Vectors<V> residual = _residual.AsSpan(), direction = _direction.AsSpan(), product = _product.AsSpan();
        V curvature = V.Zero;
        for (nint at = 0; at < _mean.Length; at += V.Count)
        {
            product[at] = V.MultiplyAdd(penalty[at], direction[at], product[at]);
            curvature = V.MultiplyAdd(product[at], direction[at], curvature);
        }

        V length = V.All(size / curvature.Sum());
        for (nint at = 0; at < _mean.Length; at += V.Count)
        {
            mean[at] = V.MultiplyAdd(direction[at], length, mean[at]);
            residual[at] -= product[at] * length;
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Predict()
    {
        Vectors<V> blurred = _blurred.AsSpan(), predicted = _product.AsSpan(), seen = _seen.AsSpan();
        V squares = V.Zero;
        for (nint at = 0; at < _mean.Length; at += V.Count)
        {
            V error = (blurred[at] - predicted[at]) * seen[at];
            squares = V.MultiplyAdd(error, error, squares);
            blurred[at] = predicted[at] + error;
        }

        _misfitOfMeans = squares.Sum();
    }
}
