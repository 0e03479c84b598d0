using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using LiveRestore.Threading;

namespace LiveRestore.Tests.Filters;

public sealed class ShakeFinderTests
{
    private const int Side = 160;

    private static readonly WorkerPool OneThread = new(1);

    // Overlapping discs, which have edges in every direction.
    private static readonly Patch Discs = MakeDiscs();

    // A hook: along to the right, then down.
    private static readonly KernelMatrix Hook =
        KernelMatrix.Centered(6, (x, y) => (y == -1 && x is >= -6 and <= 2) || (x == 2 && y is >= 0 and <= 4) ? 1 : 0).Normalized();

    [Fact]
    public void APathIsFoundTheRightWayRound()
    {
        using Frame shaken = Photograph(Hook);
        var meter = new BlurMeter();
        meter.Add(shaken);

        MeasuredKernel found = meter.FromPhotograph();

        // The kernel's centre cannot be known, so it may lie a pixel off.
        var kernel = new KernelMatrix(found.Width, found.Height, (x, y) => found[x, y]);
        double likeness = Enumerable.Range(0, 9).Max(i => KernelMatrix.Centered(6, (x, y) =>
            Hook.FromCenter(x, y) * kernel.FromCenter(x + (i % 3) - 1, y + (i / 3) - 1)).Sum) * Math.Sqrt(Hook.Spread() * kernel.Spread());
        Assert.InRange(likeness, 0.8, 1);
        Assert.Equal(1, kernel.Sum, 1e-9);
    }

    [Theory]
    [InlineData("hook", BlurVerdict.Shake)]
    [InlineData("lens", BlurVerdict.Round)]
    [InlineData("none", BlurVerdict.Sharp)]
    internal void ShakeIsToldFromSoftnessAndSharpness(string blur, BlurVerdict verdict)
    {
        double sigma = blur == "lens" ? 2 : 0.4;
        using Frame picture = Photograph(
            blur == "hook" ? Hook : KernelMatrix.Centered(6, (x, y) => Math.Exp(-((x * x) + (y * y)) / (2 * sigma * sigma))).Normalized());

        Assert.Equal(verdict, ShakeFinder.Find<Lanes128>(Patch.Of(picture), OneThread).Verdict);
    }

    [Theory]
    [InlineData(100, 128, 0)]
    [InlineData(100, 255, 0)]
    [InlineData(100, 128, 10)]
    [InlineData(20, 128, 10)]
    public void APictureWithNothingToGoByHasNoBlur(int side, double level, double noise)
    {
        var meter = new BlurMeter();
        meter.Add(TestFrames.Create(TestFrames.Gray(side, side), (_, _, _) => level).WithNoise(noise, seed: 1));

        Assert.Throws<LiveRestoreException>(meter.FromPhotograph);
    }

    [Fact]
    public void ThePartWithEdgesOfEveryDirectionIsChosen()
    {
        using Frame picture = TestFrames.Create(TestFrames.Gray(3 * Side, Side), (_, x, y) =>
            x < Side ? x / 4 % 2 * 240 : x < 2 * Side ? 100 : Discs[x - (2 * Side), y]);

        Assert.Equal(2 * Side, DetailedPart.Choose(picture[0], new(0, 0, 3 * Side, Side), Side).X, tolerance: 16.0);
    }

    private static Frame Photograph(KernelMatrix blur)
    {
        var taps = blur.Weights
            .Select((weight, i) => (Weight: weight, X: (i % blur.Width) - blur.CenterX, Y: (i / blur.Width) - blur.CenterY))
            .Where(tap => tap.Weight > 1e-4).ToArray();
        return TestFrames.Create(TestFrames.Gray(Side, Side), (_, x, y) =>
            taps.Sum(tap => tap.Weight * Discs[x + 8 - tap.X, y + 8 - tap.Y]))
            .WithNoise(2, seed: 1);
    }

    private static Patch MakeDiscs()
    {
        var random = new Random(1);
        (int X, int Y, int Radius, int Level)[] discs = [.. Enumerable.Range(0, 90)
            .Select(_ => (random.Next(Side + 16), random.Next(Side + 16), random.Next(4, 22), random.Next(20, 235)))];
        return new Patch(Side + 16, Side + 16, (x, y) => discs.Aggregate(128.0, (level, disc) =>
            double.Lerp(level, disc.Level, Math.Clamp(disc.Radius - double.Hypot(x - disc.X, y - disc.Y), 0, 1))));
    }
}
