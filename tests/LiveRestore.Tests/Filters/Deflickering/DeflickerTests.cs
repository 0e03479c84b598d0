using LiveRestore.Frames;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Support.TestClips;

namespace LiveRestore.Tests.Filters;

public sealed class DeflickerTests
{
    private static readonly Frame[] Clean = Pan(Small, 20);

    [Theory]
    [MemberData(nameof(Formats), MemberType = typeof(TestClips))]
    public void FlickerAndBandsGoInEveryFormat(FrameFormat format)
    {
        Frame[] clean = Pan(format, 14), damaged = clean.Flickering().Banded();

        Assert.InRange(Psnr(clean, damaged.Through("deflicker")) - Psnr(clean, damaged), 6, 99);
    }

    [Theory]
    [InlineData("deflicker", 0, 12)]
    [InlineData("deflicker", 1, 12)]
    [InlineData("deflicker:lookahead=0", 0, 9)]
    public void BandsGoUnderGrainAtEveryLevelAndWithoutLookingAhead(string stage, int level, double gain)
    {
        Frame[] clean = Clean.Grainy(4), damaged = clean.Banded();

        Assert.InRange(Psnr(clean[8..], damaged.Through(stage, level: level)[8..]) - Psnr(clean, damaged), gain, 99);
    }

    [Fact]
    public void BandsOfLessThanHalfALevelAreNotLostToRounding()
    {
        Frame[] clean = Pan(TestFrames.Gray(256, 96), 16, speed: 0).Changed((_, _, _, _, _) => 120);
        Frame[] damaged =
            clean.Changed((_, x, y, time, level) => level + (x % 16 / 16.0) - 0.47 + (0.45 * Math.Sin((y / 5.0) + (2 * time))));

        Assert.InRange(RowSwing(damaged.Through("deflicker")), 0, 0.7 * RowSwing(damaged));

        static double RowSwing(Frame[] clip) => clip.Average(frame =>
            Enumerable.Range(0, 96).Average(y => Math.Abs(frame[0].Row<byte>(y).ToArray().Average(sample => sample) - 120)));
    }

    [Theory]
    [InlineData("steady")]
    [InlineData("fade")]
    [InlineData("lamp")]
    [InlineData("flash")]
    [InlineData("cut")]
    [InlineData("bright object")]
    public void RealChangesOfLightSurvive(string change)
    {
        Frame[] clip = Scene(change);

        Assert.InRange(Psnr(clip, clip.Through("deflicker")), 52, double.PositiveInfinity);
        Assert.InRange(Psnr(clip, clip.Through("deflicker:lookahead=0")), 50, double.PositiveInfinity);
    }

    [Theory]
    [InlineData("fade", 0)]
    [InlineData("lamp", 3)]
    [InlineData("cut", 4)]
    [InlineData("bright object", 4)]
    public void TheySurviveAmongFlickerToo(string change, double gain)
    {
        Frame[] clip = Scene(change), damaged = clip.Flickering();

        Assert.InRange(Psnr(clip, damaged.Through("deflicker")) - Psnr(clip, damaged), gain, 99);
    }

    [Fact]
    public void ClippedHighlightsDoNotBeginToFlicker()
    {
        Frame[] damaged =
            Clean.Flickering().Changed((plane, x, y, _, level) => plane == 0 && x < 30 && y < 30 ? 235 : Math.Min(235, level));

        Assert.All(damaged.Through("deflicker"), frame => Assert.InRange(frame[0][10, 10], 234, 236));
    }

    private static Frame[] Scene(string change) => change switch
    {
        "fade" => Clean.Lit((_, _, time) => 1 - (time / 21.0)),
        "lamp" => Clean.Lit((x, _, time) => time < 10 ? 0.4 + (x / 600.0) : 1),
        "flash" => Clean.Lit((_, _, time) => time == 10 ? 1 : 0.6),
        "cut" => Clean.Changed((plane, x, y, time, level) => time < 10 ? level : 0.7 * TestFrames.Scene(plane, 900 - y, 2 * x)),
        "bright object" =>
            Clean.Changed((plane, x, y, time, level) => plane == 0 && Math.Abs(x - (7 * time)) < 22 && y is > 20 and < 70 ? 215 : level),
        _ => Clean,
    };
}
