using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Support.TestFrames;

namespace LiveRestore.Tests.Analysis;

public class NoiseEstimatorTests
{
    [Theory]
    [InlineData(2, 8)]
    [InlineData(5, 10)]
    [InlineData(15, 16)]
    [InlineData(30, 8)]
    public void MeasuresWhiteNoiseOverAScene(double sigma, int depth)
    {
        Plane noisy = Scene(Gray(320, 240, depth)).WithNoise(sigma, seed: 1)[0];

        Assert.Equal(sigma, NoiseEstimator.Sigma(noisy), sigma * 0.07);
        Assert.InRange(NoiseEstimator.Measure(noisy).Smear, 0.9, 1.1);
    }

    [Fact]
    public void MeasuresSmearedNoiseInFull()
    {
        var random = new Random(2);
        double[][] white = [.. Enumerable.Range(0, 241).Select(_ => Enumerable.Range(0, 321).Select(_ => random.Gaussian()).ToArray())];
        Frame frame = Create(Gray(320, 240), (_, x, y) =>
            Scene(0, x, y) + (5 * (white[y][x] + white[y][x + 1] + white[y + 1][x] + white[y + 1][x + 1])));

        NoiseModel noise = NoiseEstimator.Measure(frame[0]);

        Assert.Equal(10, noise.Sigma, 1.5);
        Assert.True(noise.Smear > 2);
    }

    [Fact]
    public void IgnoresLetterboxBars()
    {
        var random = new Random(3);
        Frame frame = Create(Gray(320, 240), (_, x, y) => y is < 50 or >= 190 ? 16 : Scene(0, x, y) + (10 * random.Gaussian()));

        Assert.Equal(10, NoiseEstimator.Sigma(frame[0]), 1.0);
    }

    [Fact]
    public void FindsNoneInAFlatOrATinyPicture()
    {
        Assert.Equal(0, NoiseEstimator.Sigma(Create(Gray(64, 64), (_, _, _) => 90)[0]));
        Assert.Equal(0, NoiseEstimator.Sigma(TestFrames.Random(Gray(7, 40), seed: 1)[0]));
    }
}
