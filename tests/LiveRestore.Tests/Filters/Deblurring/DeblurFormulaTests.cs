using System.Numerics;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Support.TestBlurs;

namespace LiveRestore.Tests.Filters.Deblurring;

/// <summary>With periodic borders and every setting given, each stage is its formula.</summary>
public sealed class DeblurFormulaTests : IDisposable
{
    private const int Width = 45, Height = 35;

    private static readonly Func<int, int, double> Scene = Leaves(Width, Height);

    private readonly TemporaryKernel _file = new(Shake);
    private readonly Frame _blurred =
        Photograph((x, y) => Scene((x + Width) % Width, (y + Height) % Height), Shake, Width, Height, sigma: 2);

    public void Dispose() => _file.Dispose();

    [Theory]
    [InlineData("wiener:k=0.02", 0, 0.02, 0, 1e9)]
    [InlineData("geometric:k=0.02,alpha=0.3,beta=2", 0.3, 0.04, 0, 1e9)]
    [InlineData("geometric:k=0.02,alpha=0", 0, 0.02, 0, 1e9)]
    [InlineData("least-squares:gamma=0.01", 0, 0, 0.01, 1e9)]
    [InlineData("inverse:radius=6.5", 0, 0, 0, 6.5)]
    public void ALinearStageMultipliesTheSpectrum(string stage, double alpha, double k, double gamma, double radius)
    {
        Frame expected = Filter(_blurred, (u, v) =>
        {
            Complex h = Shake.Transfer((double)u / Height, (double)v / Width);
            double power = h.Magnitude * h.Magnitude, p = 4 - (2 * Math.Cos(Math.Tau * u / Height)) - (2 * Math.Cos(Math.Tau * v / Width));
            return double.Hypot(u, v) > radius
                ? 0
                : Complex.Conjugate(h) / Math.Pow(power, alpha) / Math.Pow(power + k + (gamma * p * p), 1 - alpha);
        });

        Assert.All(
            TestFrames.Widths, width => Assert.InRange(TestFrames.MaxDifference(expected, Periodic(stage).Apply(_blurred, width)), 0, 1));
    }

    // The larger kernel goes through the transform, and the smaller is summed directly.
    [Theory]
    [InlineData("shake", 5)]
    [InlineData("shake", 9)]
    [InlineData("bell", 3)]
    [InlineData("cone", 4)]
    public void RichardsonLucyMultipliesByTheCorrelatedRatio(string shape, int reach)
    {
        KernelMatrix kernel = KernelMatrix.Centered(reach, (x, y) => shape switch
        {
            "bell" => Math.Pow(2, -(x * x) - Math.Abs(y)),
            "cone" => Math.Max(0, 4.5 - double.Hypot(x, 1.1 * y)),
            _ => Shake.FromCenter(x, y) + 1e-4,
        }).Normalized();
        KernelMatrix flipped = KernelMatrix.Centered(reach, (x, y) => kernel.FromCenter(-x, -y));
        using var file = new TemporaryKernel(kernel);
        Func<int, int, double> estimate = (_, _) => 100;
        for (int i = 0; i < 6; i++)
        {
            Func<int, int, double> ratio = Tabulate((x, y) => _blurred[0][x, y] / kernel.Convolve(estimate, x, y));
            estimate = Tabulate((x, y) => estimate(x, y) * flipped.Convolve(ratio, x, y));
        }

        var stage = new RichardsonLucyStage { Psf = file.Path, Iterations = 6, Border = SceneBorder.Periodic };
        Assert.All(TestFrames.Widths, width =>
            Assert.InRange(TestFrames.MaxDifference(Gray(Width, Height, estimate), stage.Apply(_blurred, width, threads: 2)), 0, 1));
    }

    [Fact]
    public void TvDeblurReachesTheMinimumThatAPrimalDualMethodFinds()
    {
        const double Lambda = 1, PrimalStep = 1, DualStep = 0.06;
        KernelMatrix flipped = KernelMatrix.Centered(Shake.CenterX, (x, y) => Shake.FromCenter(-x, -y));
        Func<int, int, double> f = Tabulate((x, y) => _blurred[0][x, y]), across = (_, _) => 0, down = (_, _) => 0;
        for (int i = 0; i < 400; i++)
        {
            Func<int, int, double> residual = Tabulate((x, y) => Shake.Convolve(f, x, y) - _blurred[0][x, y]);
            Func<int, int, double> next = Tabulate((x, y) =>
                f(x, y) - (PrimalStep * (flipped.Convolve(residual, x, y) + across(x - 1, y) - across(x, y) + down(x, y - 1) - down(
                    x, y))));
            Func<int, int, double> ahead = Tabulate((x, y) => (2 * next(x, y)) - f(x, y));
            Func<int, int, double> p = Tabulate((x, y) => across(x, y) + (DualStep * (ahead(x + 1, y) - ahead(x, y))));
            Func<int, int, double> q = Tabulate((x, y) => down(x, y) + (DualStep * (ahead(x, y + 1) - ahead(x, y))));
            Func<int, int, double> excess = Tabulate((x, y) => Math.Max(1, double.Hypot(p(x, y), q(x, y)) / Lambda));
            (f, across, down) = (next, (x, y) => p(x, y) / excess(x, y), (x, y) => q(x, y) / excess(x, y));
        }

        Assert.All(TestFrames.Widths, width =>
            Assert.InRange(TestFrames.Psnr(
                Gray(Width, Height, f), Periodic("tv-deblur:lambda=1,iterations=80").Apply(_blurred, width)), 50, double.PositiveInfinity));
    }

    [Theory]
    [InlineData(3, 0)]
    [InlineData(3, 4)]
    public void LeastSquaresFindsTheGammaWhoseResidualIsTheNoise(double sigma, double mean)
    {
        Frame noisy = Run("blur:defocus=2,border=periodic", Gray(128, 128, Leaves(128, 128), bitDepth: 16)).WithNoise(sigma, 1);

        Frame restored = Run($"least-squares:defocus=2,border=periodic,sigma={sigma},mean={mean}", noisy);

        double residual = 255 * 255 / Math.Pow(10, TestFrames.Psnr(noisy, Run("blur:defocus=2,border=periodic", restored)) / 10);
        Assert.Equal(1, residual / ((sigma * sigma) + (mean * mean)), 0.06);
    }

    [Fact]
    public void LevinsonSolvesAHermitianSystemInEveryLane()
    {
        const int Order = 7, Lanes = 4;
        var random = new Random(1);
        Complex[][] a = [.. Enumerable.Range(0, Lanes).Select(lane =>
            Enumerable.Range(0, Order).Select(k => Complex.FromPolarCoordinates(3 * Math.Pow(0.8, k * k / 2.0), 0.4 * k * lane))
                .ToArray())];
        Complex[][] x = [.. a.Select(lane => lane.Select(_ => new Complex(random.Gaussian(), random.Gaussian())).ToArray())];
        Complex[][] y = [.. a.Select((column, lane) => Enumerable.Range(0, Order).Select(i => Enumerable.Range(0, Order)
            .Aggregate(Complex.Zero, (sum, j) => sum + ((i >= j ? column[i - j] : Complex.Conjugate(column[j - i])) * x[lane][j])))
                .ToArray())];
        float[] solved = new float[2 * Order * Lanes];

        Toeplitz.Solve<Lanes128>(Pack(a), Pack(y), solved, new float[solved.Length]);

        Assert.Equal(Pack(x), solved, (p, q) => Math.Abs(p - q) < 0.02);

        static float[] Pack(Complex[][] lanes) => [..
            from i in Enumerable.Range(0, 2 * Order)
            from lane in lanes
            select (float)(i % 2 == 0 ? lane[i / 2].Real : lane[i / 2].Imaginary)];
    }

    private static Func<int, int, double> Tabulate(Func<int, int, double> valueAt)
    {
        double[] values = [.. Enumerable.Range(0, Width * Height).Select(i => valueAt(i % Width, i / Width))];
        return (x, y) => values[((y + Height) % Height * Width) + ((x + Width) % Width)];
    }

    private Stage Periodic(string stage) =>
        (DeblurStage)StageCatalog.BuiltIn.Parse($"{stage},psf={_file.Path}") with { Border = SceneBorder.Periodic };
}
