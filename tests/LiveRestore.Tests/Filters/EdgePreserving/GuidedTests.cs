using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Filters.ReferenceCheck;

namespace LiveRestore.Tests.Filters;

public class GuidedTests
{
    private static readonly GuidedStage FromFile = new() { Guide = "guide.png", Radius = 3, Epsilon = 20 };

    [Fact]
    public void GuidedByItself() => EachPlane(
        RandomSettings, (stage, g) => References.Guided(g, g, stage.Radius, stage.Epsilon.Value), Tolerance.Close);

    [Fact]
    public void GuidedByLuma() => Run(
        random => RandomSettings(random) with { ByLuma = true }, (stage, source, result) => Check(stage, source, source, result));

    [Theory]
    [InlineData(ColorModel.Gray, 8, 128)]
    [InlineData(ColorModel.Rgb, 16, 512)]
    public void GuidedByAFile(ColorModel model, int depth, int vectorBits)
    {
        Frame source = TestFrames.Random(FrameFormat.Yuv420(37, 45), 1), guide = TestFrames.Scene(new FrameFormat(37, 45, model, depth));
        Check(FromFile, source, guide, Apply(source, guide, (VectorWidth)vectorBits));
    }

    [Fact]
    public void ACleanGuideBeatsNone()
    {
        Frame clean = TestFrames.Scene(TestFrames.Gray(96, 64)), noisy = clean.WithNoise(25, 1);
        Assert.InRange(TestFrames.Psnr(clean, Apply(noisy, clean)), TestFrames.Psnr(clean, new GuidedStage().Apply(noisy)) + 4, 60);
    }

    [Fact]
    public void InterlacedVideoTakesAGuideOfTheWholeFrame()
    {
        Frame stripes = TestFrames.Create(TestFrames.Gray(32, 31), (_, x, _) => x / 4 % 2 * 200);
        Frame video = TestFrames.Create(stripes.Format with { FieldOrder = FieldOrder.TopFirst }, (_, x, y) => stripes[0][x, y]);
        Assert.InRange(TestFrames.MaxDifference(stripes, Apply(video, stripes)), 0, 1);
    }

    [Theory]
    [InlineData(21, 10)]
    [InlineData(20, 20)]
    public void AGuideOfAnotherSizeIsRefused(int width, int height)
    {
        Frame source = TestFrames.Scene(TestFrames.Gray(20, 10)), guide = TestFrames.Scene(TestFrames.Gray(width, height));
        Assert.Contains(
            $"is {width}x{height}, but the frames are 20x10", Assert.Throws<LiveRestoreException>(() => Apply(source, guide)).Message);
    }

    private static GuidedStage RandomSettings(Random random) =>
        new() { Radius = random.Next(1, 5), Epsilon = Math.Pow(10, 4 * random.NextDouble()) };

    private static Frame Apply(Frame source, Frame guide, VectorWidth width = VectorWidth.Bits256)
    {
        using var host = new FilterHost(2) { ReadImage = _ => guide.Lease(), VectorWidth = width };
        return new StageRunner(FromFile, host).Process(source);
    }

    private static void Check(GuidedStage stage, Frame source, Frame guide, Frame result)
    {
        Field brightness = guide.Format.Model != ColorModel.Rgb
            ? guide[0].Levels()
            : (x, y) => (0.299 * guide[0].Levels()(x, y)) + (0.587 * guide[1].Levels()(x, y)) + (0.114 * guide[2].Levels()(x, y));
        Field clamped = (x, y) => brightness(Math.Min(x, guide.Format.Width - 1), Math.Min(y, guide.Format.Height - 1));
        Field halved = (x, y) =>
            (clamped(2 * x, 2 * y) + clamped((2 * x) + 1, 2 * y) + clamped(2 * x, (2 * y) + 1) + clamped((2 * x) + 1, (2 * y) + 1)) / 4;
        for (int i = 0; i < source.Format.ColorPlaneCount; i++)
        {
            (int width, int height) = (source[i].Width, source[i].Height);
            // Luma that guides itself has its own black beyond the border.
            double beyond = guide == source && i == 0 ? source.BlackOf(0) : 0;
            Field expected = References.Guided(
                source.Extended(i, stage.Border),
                (source.Format.IsChroma(i) ? halved : brightness).Extended(width, height, stage.Border, beyond),
                stage.Radius,
                stage.Epsilon.Value);
            Compare(stage, result, [i], References.Only([expected]), Tolerance.Close);
        }
    }
}
