using System.Numerics;
using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Transforms;
using MathNet.Numerics.IntegralTransforms;

namespace LiveRestore.Tests.Transforms;

public class RealFftTests
{
    public static TheoryData<int, int> Sizes => new()
    {
        { 1, 1 }, { 1, 9 }, { 9, 1 }, { 2, 2 }, { 3, 5 }, { 16, 32 }, { 30, 45 }, { 64, 50 }, { 33, 31 }, { 97, 14 }, { 158, 43 },
        { 1920, 6 }, { 5, 1080 }, { 1031, 3 },
    };

    [Theory]
    [MemberData(nameof(Sizes))]
    public void MatchesMathNetAndComesBack(int width, int height)
    {
        var random = new Random(width + height);
        float[][] picture =
            [.. Enumerable.Range(0, height).Select(_ => Enumerable.Range(0, width).Select(_ => random.NextSingle() - 0.3f).ToArray())];
        Complex[][] rows = [.. picture.Select(row => Transform(row.Select(sample => new Complex(sample, 0))))];
        Complex[][] columns = [.. Enumerable.Range(0, width).Select(across => Transform(rows.Select(row => row[across])))];

        Check<Lanes128>(picture, columns, threads: 1);
        Check<Lanes256>(picture, columns, threads: 3);
        Check<Lanes512>(picture, columns, threads: 2);
    }

    [Fact]
    public void ATabulatedPhaseRampShiftsThePicture()
    {
        using var workers = new WorkerPool(1);
        var fft = new RealFft<Lanes256>(21, 15, workers);
        Spectrum ramp =
            fft.TabulateComplex((down, across) => Complex.FromPolarCoordinates(1, -Math.Tau * ((2.0 * down / 15) + (3.0 * across / 21))));

        fft.Filter(
            (y, row, _) =>
            {
                row.Clear();
                row[4] = y == 1 ? 1 : 0;
            },
            new Spectrum(fft.Layout),
            (block, bins, _) => Bins.Multiply<Lanes256>(bins, ramp.Block(block)),
            (y, row, _) => Assert.All(row[..21].ToArray(), (sample, x) => Assert.Equal((x, y) == (7, 3) ? 1 : 0, sample, 1e-5)));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(7, 8)]
    [InlineData(1081, 1125)]
    [InlineData(1920, 1920)]
    public void FastLengthsHaveOnlySmallFactors(int atLeast, int expected) => Assert.Equal(expected, LineFft.FastLength(atLeast));

    private static Complex[] Transform(IEnumerable<Complex> samples)
    {
        Complex[] line = [.. samples];
        Fourier.Forward(line, FourierOptions.Matlab);
        return line;
    }

    private static void Check<V>(float[][] picture, Complex[][] expected, int threads) where V : struct, ILanes<V>
    {
        (int width, int height) = (picture[0].Length, picture.Length);
        using var workers = new WorkerPool(threads);
        var fft = new RealFft<V>(width, height, workers);
        var spectrum = new Spectrum(fft.Layout);
        fft.Forward((y, row, _) =>
        {
            row.Fill(float.NaN);
            picture[y].CopyTo(row);
        }, spectrum);

        double error =
            Enumerable.Range(0, width * height).Max(i => (spectrum[i / width, i % width] - expected[i % width][i / width]).Magnitude);
        Assert.InRange(error, 0, 1e-6 + (2e-7 * width * height));

        float[][] back = new float[height][];
        fft.Inverse(spectrum, (y, row, _) => back[y] = row[..width].ToArray());
        Assert.All(picture.SelectMany(row => row).Zip(back.SelectMany(row => row)), pair => Assert.Equal(pair.First, pair.Second, 1e-5));
    }
}
