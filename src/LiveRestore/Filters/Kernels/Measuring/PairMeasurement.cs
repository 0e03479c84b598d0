using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Transforms;
using MathNet.Numerics.LinearAlgebra;

namespace LiveRestore.Filters;

/// <summary>
/// The kernel that best turns a sharp picture into its blurred twin. H = G/F would take both to wrap around, so that
/// division only guides conjugate gradients on the pixels whose whole neighbourhood is in view.
/// </summary>
internal sealed class PairMeasurement
{
    public const int DefaultSize = 63;

    private const int LongestSide = 512;
    private const int Steps = 40;
    private const double LeastExplained = 0.8;

    // The weights of a blur are positive but for noise; those that sharpen are negative half of the time.
    private const double MostRinging = 2.5;

    // The noise's variance over that of a typical weight.
    private const float Ridge = 1e4f;

    private readonly Patch _sharp;
    private readonly int _reach;
    private readonly RealFft<Lanes128> _fft;
    private readonly Spectrum _spectrum, _scratch;
    private readonly RealSpectrum _inversePower;

    private PairMeasurement(Patch sharp, int reach, WorkerPool workers)
    {
        (_sharp, _reach, _fft) = (sharp, reach, new(LineFft.FastLength(sharp.Width), LineFft.FastLength(sharp.Height), workers));
        (_spectrum, _scratch) = (new(_fft.Layout), new(_fft.Layout));
        float mean = sharp.Levels.Average();
        _fft.Forward(Rows((x, y) => sharp.Contains(x, y) ? sharp[x, y] - mean : 0), _spectrum);
        _inversePower = _fft.Tabulate((down, across) =>
            1 / (Ridge + Enumerable.Range(0, 9).Average(i => Math.Pow(_spectrum[down + (i / 3) - 1, across + (i % 3) - 1].Magnitude, 2))));
    }

    private int Side => (2 * _reach) + 1;

    /// <param name="blurred">The blurred picture.</param>
    /// <param name="sharp">The same view, of the same size. Its exposure may differ.</param>
    /// <param name="size">The side of the square in which the kernel is sought; null suits it to the pictures.</param>
    public static KernelMatrix Measure(Patch blurred, Patch sharp, int? size = null)
    {
        int shortest = Math.Min(sharp.Width, sharp.Height), reach = (size ?? Math.Clamp(shortest / 3, 9, DefaultSize)) / 2;
        if (shortest < 5 * reach)
            throw new LiveRestoreException(
                $"A kernel of {(2 * reach) + 1} pixels needs pictures of at least {5 * reach} a side. Use more of them.");
        using var workers = new WorkerPool(1);
        int side = Math.Max(LongestSide, 6 * reach);
        return new PairMeasurement(sharp.Middle(side), reach, workers).Measure(blurred.Middle(side));
    }

    private KernelMatrix Measure(Patch blurred)
    {
        Patch seen = Centered(blurred);
        Vector<float> target = Correlate(seen), weights = Solve(target, Vector<float>.Build.Dense(target.Count, 1));
        if (!(weights.DotProduct(target) > LeastExplained * seen.Levels.Sum(level => (double)level * level)) || weights.Sum() <= 0)
            throw new LiveRestoreException(
                "No blur turns the sharp picture into the blurred one. They must show the same detailed view, lined up.");
        if (Spot.Find(new Patch(Side, Side, (x, y) => weights[(y * Side) + x])) is not { TouchesRim: false } spot)
        {
            throw new LiveRestoreException(
                $"The blur does not fit in {Side} pixels. Seek a larger size, or check that the blurred picture is named first.");
        }

        // Solved again with only the weights that stand out of the noise, and again without those that come out negative.
        Vector<float> support = Vector<float>.Build.Dense(target.Count, i => spot.Light.ContainsKey((i % Side, i / Side)) ? 1 : 0);
        weights = Solve(target, support);
        if (weights.L1Norm() > MostRinging * weights.Sum())
            throw new LiveRestoreException("The first picture is sharper than the second. The blurred picture must be named first.");
        weights = Solve(target, weights.Map(weight => weight > 0 ? 1f : 0f));
        return new KernelMatrix(Side, Side, (x, y) => Math.Max(0, weights[(y * Side) + x])).Trimmed().Normalized();
    }

    private Vector<float> Solve(Vector<float> target, Vector<float> support)
    {
        Vector<float> weights = target * 0, residual = target.PointwiseMultiply(support), direction = weights;
        for ((int step, float previous) = (0, 1); step < Steps; step++)
        {
            Vector<float> guided =
                AsWeights(Filter(AsPicture(residual), (block, bins, _) => Bins.Scale<Lanes128>(bins, _inversePower.Block(block))))
                .PointwiseMultiply(support);
            float progress = guided.DotProduct(residual);
            if (!(progress > 1e-3f))
                break;
            direction = guided + (direction * (progress / previous));
            Patch blurred = Filter(AsPicture(direction), (block, bins, _) => Bins.Multiply<Lanes128>(bins, _spectrum.Block(block)));
            Vector<float> change = Correlate(Centered(blurred)).PointwiseMultiply(support) + (direction * Ridge);
            float length = progress / direction.DotProduct(change);
            (weights, residual, previous) = (weights + (direction * length), residual - (change * length), progress);
        }

        return weights;
    }

    // The pixels that count, less their mean, so that a change of black level does no harm.
    private Patch Centered(Patch picture)
    {
        var inner = new Patch(_sharp.Width - (2 * _reach), _sharp.Height - (2 * _reach), (x, y) => picture[x + _reach, y + _reach]);
        float mean = inner.Levels.Average();
        return new Patch(_fft.Width, _fft.Height, (x, y) => inner.Contains(x - _reach, y - _reach) ? picture[x, y] - mean : 0);
    }

    private Vector<float> Correlate(Patch picture) =>
        AsWeights(Filter((x, y) => picture[x, y], (block, bins, _) => Bins.MultiplyByConjugate<Lanes128>(bins, _spectrum.Block(block))));

    private Func<int, int, float> AsPicture(Vector<float> weights) => (x, y) =>
        ((x + _reach) % _fft.Width, (y + _reach) % _fft.Height) is var (column, row) && column < Side && row < Side
            ? weights[(row * Side) + column]
            : 0;

    private Vector<float> AsWeights(Patch picture) => Vector<float>.Build.Dense(
        Side * Side, i => picture[((i % Side) - _reach + _fft.Width) % _fft.Width, ((i / Side) - _reach + _fft.Height) % _fft.Height]);

    private Patch Filter(Func<int, int, float> picture, BlockWork change)
    {
        float[][] rows = new float[_fft.Height][];
        _fft.Filter(Rows(picture), _scratch, change, (y, row, _) => rows[y] = row.ToArray());
        return new Patch(_fft.Width, _fft.Height, (x, y) => rows[y][x]);
    }

    private RowWork Rows(Func<int, int, float> picture) => (y, row, _) =>
    {
        for (int x = 0; x < _fft.Width; x++)
            row[x] = picture(x, y);
    };
}
