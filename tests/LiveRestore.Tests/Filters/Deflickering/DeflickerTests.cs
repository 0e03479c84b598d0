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
    public void SunThroughLeavesIsHardlyTouched()
    {
        // Each patch swings by 15%, in a phase of its own.
        Frame[] clip = Clean.Lit((x, y, time) => 0.85 + (0.15 * Math.Sin(time + (4000 * Math.Sin((x / 12 * 12.9) + (y / 12 * 78.2))))));

        Assert.InRange(Psnr(clip, clip.Through("deflicker")), 46, double.PositiveInfinity);
    }

    [Fact]
    public void ClippedHighlightsDoNotBeginToFlicker()
    {
        Frame[] damaged =
            Clean.Flickering().Changed((plane, x, y, _, level) => plane == 0 && x < 30 && y < 30 ? 235 : Math.Min(235, level));

        Assert.All(damaged.Through("deflicker"), frame => Assert.InRange(frame[0][10, 10], 234, 236));
    }

    [Theory]
    [InlineData("deflicker", 8)]
    [InlineData("deflicker", 10)]
    [InlineData("deflicker:lookahead=0", 8)]
    public void ABurnedInTitleDoesNotBeginToFlickerAndTheSceneBehindItStops(string stage, int depth)
    {
        // Yellow strokes, dimmer than the scene's highlights, over most of the width. They come on at the fourth frame.
        static bool IsInk(int x, int y, int time) => time >= 3 && y is >= 70 and < 82 && x is >= 8 and < 120 && x / 2 % 3 == 0;
        static Frame[] Titled(Frame[] clip) =>
            clip.Changed((plane, x, y, time, level) => IsInk(x, y, time) ? ((int[])[190, 40, 140])[plane] : level);
        Frame[] scene = Pan(FrameFormat.Yuv420(128, 96, depth), 20), clean = Titled(scene)[8..];
        Frame[] mended = Titled(scene.Flickering()).Through(stage)[8..];

        Assert.All(mended, frame => Assert.InRange(Math.Abs(frame[0][60, 76] - clean[0][0][60, 76]), 0, frame[0].LevelSize));
        Assert.All(mended, frame => Assert.InRange(Math.Abs(frame[1][30, 38] - clean[0][1][30, 38]), 0, frame[0].LevelSize));
        Assert.InRange(Psnr(clean, mended), Psnr(scene[8..], scene.Flickering().Through(stage)[8..]) - 1, 99);
    }

    [Fact]
    public void ARepeatedFrameGetsTheSameGainAndDoesNotHideTheFlicker()
    {
        Frame[] damaged = Clean.Flickering();
        Frame[] mended = damaged.SelectMany(frame => new[] { frame, frame }).ToArray().Through("deflicker");
        Frame[] firsts = [.. mended.Where((_, i) => i % 2 == 0)], seconds = [.. mended.Where((_, i) => i % 2 == 1)];

        Assert.InRange(Psnr(firsts, seconds), 65, double.PositiveInfinity);
        Assert.InRange(Psnr(Clean, firsts), Psnr(Clean, damaged.Through("deflicker:lookahead=6")) - 0.5, 99);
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
