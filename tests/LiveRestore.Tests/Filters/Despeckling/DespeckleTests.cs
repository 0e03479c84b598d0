using LiveRestore.Frames;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Support.TestClips;

namespace LiveRestore.Tests.Filters;

public sealed class DespeckleTests
{
    private static readonly Frame[] Clean = Pan(Small, 12);

    [Theory]
    [MemberData(nameof(Formats), MemberType = typeof(TestClips))]
    public void DirtGoesInEveryFormat(FrameFormat format)
    {
        Frame[] clean = Pan(format, 8), damaged = clean.Dirty();

        Assert.InRange(Psnr(clean, damaged.Through("despeckle")) - Psnr(clean, damaged), 6, 99);
    }

    [Theory]
    [InlineData("despeckle", 0, 7)]
    [InlineData("despeckle", 1, 7)]
    [InlineData("despeckle:lookahead=0", 0, 5)]
    public void DirtGoesUnderGrainAndFlicker(string stage, int level, double gain)
    {
        Frame[] clean = Clean.Grainy(4).Flickering(), damaged = clean.Dirty();

        Assert.InRange(Psnr(clean[1..], damaged.Through(stage, level: level)[1..]) - Psnr(clean[1..], damaged[1..]), gain, 99);
    }

    [Fact]
    public void AStainOfColourAloneGoes()
    {
        Frame[] damaged = Clean.Changed((plane, x, y, time, level) =>
            plane == 1 + (time % 2) && Math.Abs(x - (20 + (time * time * 37 % 90))) < 5 + (time % 5)
                && Math.Abs(y - (10 + (time * 53 % 70))) < 4
                ? 30 + (time / 2 % 2 * 195) : level);

        Assert.InRange(Psnr(Clean, damaged.Through("despeckle")) - Psnr(Clean, damaged), 8, 99);
    }

    [Theory]
    [InlineData(2, 9, 3)]
    [InlineData(3, 10, -1)]
    [InlineData(6, 10, 5)]
    public void ABallSurvivesAmongDirt(int radius, int across, int down)
    {
        (int X, int Y) At(int time) => (10 + (across * time), 30 + (down * time));
        Frame[] clip = Clean.Dirty().Changed((plane, x, y, time, level) =>
            plane == 0 && double.Hypot(x - At(time).X, y - At(time).Y) <= radius ? 245 : level);

        Assert.All(clip.Through("despeckle").Index(), result => Assert.Equal(245, result.Item[0][At(result.Index).X, At(result.Index).Y]));
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("blink")]
    [InlineData("sparkle")]
    [InlineData("cut")]
    public void CleanFootageIsLeftAlone(string scene)
    {
        var random = new Random(3);
        Frame[] clip = Clean.Changed((plane, x, y, time, level) => scene switch
        {
            "blink" when plane == 0 && time is 5 or 6 && double.Hypot((x - 60) / 2.0, y - 40) < 3 => 30,
            "sparkle" when plane == 0 && y > 60 && random.NextDouble() < 0.02 => 240,
            "cut" when time > 5 => TestFrames.Scene(plane, 900 - y, 2 * x),
            _ => level,
        });

        Assert.InRange(Psnr(clip, clip.Through("despeckle")), 50, double.PositiveInfinity);
    }

    [Theory]
    [InlineData(14, 0)]
    [InlineData(-70, 0)]
    [InlineData(60, 0.02)]
    public void AScratchThatStaysGoes(double contrast, double slant)
    {
        Frame[] clean = Clean.Grainy(2), damaged = clean.Changed((plane, x, y, time, level) =>
            level + (plane == 0 ? contrast * Math.Exp(-Math.Pow(x - 50 - (0.3 * time) - (slant * y), 2)) : 0));

        Assert.InRange(Psnr(clean, damaged.Through("despeckle:scratches=true")) - Psnr(clean, damaged), contrast == 14 ? 3 : 8, 99);
    }

    [Fact]
    public void APoleThatMovesWithTheSceneIsNoScratch()
    {
        Frame[] clip = Clean.Changed((plane, x, y, time, level) =>
            level - (plane == 0 && y < 64 ? 60 * Math.Exp(-Math.Pow(x - 70 + (1.7 * time), 2)) : 0));

        Assert.InRange(Psnr(clip, clip.Through("despeckle:scratches=true")), 55, double.PositiveInfinity);
    }
}
