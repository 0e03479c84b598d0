using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Filters.ReferenceCheck;

namespace LiveRestore.Tests.Filters;

public class RankTests
{
    private static readonly Frame Noise = TestFrames.Random(TestFrames.Gray(67, 41), 1);

    [Theory]
    [InlineData(1, 2)]
    [InlineData(3, 5)]
    [InlineData(6, 7)]
    public void MedianIsExact(int leastRadius, int greatestRadius) => EachPlane(
        random => new MedianStage { Radius = random.Next(leastRadius, greatestRadius + 1), Iterations = random.Next(1, 3) },
        (stage, g) => g.OverWindows(stage.Radius, Median), Tolerance.Exact);

    [Fact]
    public void MinIsExact() => EachPlane(
        random => new MinStage { Radius = random.Next(1, 9) }, (stage, g) => g.OverWindows(stage.Radius, Enumerable.Min), Tolerance.Exact);

    [Fact]
    public void MaxIsExact() => EachPlane(
        random => new MaxStage { Radius = random.Next(1, 9) }, (stage, g) => g.OverWindows(stage.Radius, Enumerable.Max), Tolerance.Exact);

    [Fact]
    public void MidpointIsExact() => EachPlane(
        random => new MidpointStage { Radius = random.Next(1, 6) },
        (stage, g) => g.OverWindows(stage.Radius, window => (window.Min() + window.Max()) / 2), Tolerance.Exact);

    [Fact]
    public void TrimmedMeanIsExact() => EachPlane(
        random =>
        {
            int radius = random.Next(1, 4);
            return new TrimmedMeanStage { Radius = radius, Trim = 2 * random.Next((2 * radius * (radius + 1)) + 1) };
        },
        (stage, g) => g.OverWindows(stage.Radius, window =>
            window.Order().Skip(stage.Trim.Value / 2).SkipLast(stage.Trim.Value / 2).Average()),
        Tolerance.Exact);

    [Fact]
    public void AdaptiveMedianIsExact() => EachPlane(
        random => new AdaptiveMedianStage
        {
            Radius = random.Next(1, 5),
            Threshold = random.Next(2) * 40.3,
            KeepLines = random.Next(2) == 0,
        },
        (stage, g) => (x, y) =>
        {
            for (int radius = 1; ; radius++)
            {
                double[] window = [.. Fields.Square(radius).Select(place => g(x + place.Dx, y + place.Dy))];
                double median = Median(window);
                bool IsImpulse(double value) => value == window.Min() || value == window.Max();
                if (IsImpulse(median) && radius < stage.Radius)
                    continue;
                int alike = Fields.Square(1).Count(at => (g(x + at.Dx, y + at.Dy) - median) / (g(x, y) - median) > 0.333334) - 1;
                if (stage.KeepLines && alike >= 2)
                    return g(x, y);
                return (IsImpulse(median) || IsImpulse(g(x, y))) && Math.Abs(median - g(x, y)) > stage.Threshold ? median : g(x, y);
            }
        },
        Tolerance.Exact);

    [Fact]
    public void TheTextbookMedianIsThree()
    {
        int[] samples = [9, 0, 8, 1, 7, 2, 0, 9, 3];
        Assert.Equal(3, new MedianStage().Apply(TestFrames.Create(TestFrames.Gray(3, 3), (_, x, y) => samples[(3 * y) + x]))[0][1, 1]);
    }

    [Fact]
    public void TrimmingNothingGivesTheMean() =>
        Assert.Equal(
            new MeanStage { Radius = 2 }.Apply(Noise).Samples(), new TrimmedMeanStage { Radius = 2, Trim = 0 }.Apply(Noise).Samples());

    [Fact]
    public void TrimmingAllButOneGivesTheMedian() =>
        Assert.Equal(
            new MedianStage { Radius = 2 }.Apply(Noise).Samples(), new TrimmedMeanStage { Radius = 2, Trim = 24 }.Apply(Noise).Samples());

    [Theory]
    [InlineData("trimmed-mean:trim=3")]
    [InlineData("trimmed-mean:trim=10")]
    public void AnOddOrTotalTrimIsRefused(string text) =>
        Assert.Contains("even number from 0 to 8", Assert.Throws<InvalidStageException>(() => StageCatalog.BuiltIn.Parse(text)).Message);

    [Fact]
    public void AdaptiveMedianBeatsEveryFixedWindowOnDenseImpulses()
    {
        var random = new Random(3);
        Frame clean = TestFrames.Scene(TestFrames.Gray(160, 120));
        Frame damaged = TestFrames.Create(clean.Format, (_, x, y) => random.NextDouble() < 0.5 ? 255 * random.Next(2) : clean[0][x, y]);

        double fixedWindow = Enumerable.Range(1, 3)
            .Max(radius => TestFrames.Psnr(clean, new MedianStage { Radius = radius }.Apply(damaged)));
        Assert.InRange(TestFrames.Psnr(clean, new AdaptiveMedianStage().Apply(damaged)), fixedWindow + 2, 60);
    }

    [Fact]
    public void TheOldTapePresetRemovesImpulsesAndLeavesThinLinesWhole()
    {
        static double Drawing(int x, int y) => 70 + (y == 15 ? 120 : 130 * Math.Max(0, 1 - Math.Abs(y - 30 - (0.3 * x))));
        Frame clean = TestFrames.Create(TestFrames.Gray(96, 72), (_, x, y) => Drawing(x, y)).WithNoise(3, seed: 1);
        Frame damaged = TestFrames.Create(clean.Format, (_, x, y) => x % 9 == 5 && y == 5 ? 255 * (x % 2) : clean[0][x, y]);

        Assert.InRange(TestFrames.MaxDifference(clean, LiveRestore.Presets.Preset.Find("old-tape")!.Stages[0].Apply(damaged)), 0, 40);
    }

    private static double Median(double[] window) => window.Order().ElementAt(window.Length / 2);
}
