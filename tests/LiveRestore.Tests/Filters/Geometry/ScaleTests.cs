using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Filters;

public sealed class ScaleTests
{
    [Theory]
    [InlineData("scale:height=1080", 720, 480, "8/9", 1440, 1080, "1/1")]
    [InlineData("scale:width=1280", 720, 576, "64/45", 1280, 720, "1/1")]
    [InlineData("scale:height=480", 1920, 1080, "1/1", 854, 480, "1/1")]
    [InlineData("scale:width=854,height=480", 1920, 1080, "1/1", 854, 480, "1/1")]
    [InlineData("scale:width=720,height=480", 1920, 1080, "1/1", 720, 480, "32/27")]
    [InlineData("scale", 720, 576, "16/15", 768, 576, "1/1")]
    [InlineData("scale", 641, 361, "1/1", 641, 361, "1/1")]
    [InlineData("scale:width=641", 641, 361, "1/1", 641, 361, "1/1")]
    [InlineData("scale:width=1", 4000, 2, "1/1", 1, 2, "1/1")]
    public void TheShapeOnTheScreenStays(string stage, int width, int height, string aspect, int newWidth, int newHeight, string newAspect)
    {
        StreamFormat output = Describe(stage, new(FrameFormat.Yuv420(width, height)) { PixelAspect = Rational.Parse(aspect).Value });

        Assert.Equal((newWidth, newHeight, newAspect), (output.Frame.Width, output.Frame.Height, output.PixelAspect.ToString()));
    }

    [Theory]
    [InlineData(480, 1080, ColorMatrix.Bt601)]
    [InlineData(1080, 480, ColorMatrix.Bt709)]
    [InlineData(480, 576, ColorMatrix.Unspecified)]
    public void AMatrixThatPlayersWouldGuessDifferentlyIsStated(int from, int to, ColorMatrix matrix) =>
        Assert.Equal(matrix, Describe($"scale:height={to}", new(FrameFormat.Yuv420(640, from))).Frame.Matrix);

    [Fact]
    public void AResultPastTheLimitsIsRefused()
    {
        using Frame source = TestFrames.Random(TestFrames.Gray(400, 2), 1);

        Assert.Contains(
            "past the limit", Assert.Throws<LiveRestoreException>(() => new ScaleStage { Height = 30000 }.Apply(source)).Message);
    }

    [Theory]
    [MemberData(nameof(TestClips.Formats), MemberType = typeof(TestClips))]
    public void UpAndDownAgainLosesLittleAtEveryLevel(FrameFormat format)
    {
        using Frame source = TestFrames.Create(format, (plane, x, y) => TestFrames.Scene(plane, x / 2.0, y / 4.0));
        var (up, down) = (new ScaleStage { Width = 200, Height = 212 }, new ScaleStage { Width = format.Width, Height = format.Height });

        double[] psnr =
            [.. up.Levels.Select((_, level) => TestFrames.Psnr(source, down.Apply(up.Apply(source, level: level), level: level)))];

        Assert.True(psnr[0] > 50 && psnr[1] > psnr[2] && psnr[2] > 38, string.Join(", ", psnr));
    }

    private static StreamFormat Describe(string stage, StreamFormat input) =>
        StageCatalog.BuiltIn.Parse(stage).Describe(new StageInput(input)).Output;
}
