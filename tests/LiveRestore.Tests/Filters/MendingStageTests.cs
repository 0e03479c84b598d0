using LiveRestore.Frames;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Support.TestClips;

namespace LiveRestore.Tests.Filters;

/// <summary>What despeckle, deflicker and relight have in common.</summary>
public sealed class MendingStageTests
{
    private static readonly Frame[] Damaged = Pan(FrameFormat.Yuv420(131, 93), 8).Lit((_, _, _) => 0.6).Flickering().Dirty();

    [Theory]
    [InlineData("despeckle:scratches=true")]
    [InlineData("deflicker")]
    [InlineData("relight")]
    public void TheResultIsTheSameAtEveryWidthOnAnyThreadsAndAfterAReset(string stage)
    {
        Frame[] expected = Damaged.Through(stage);
        Frame[] twice = [.. Damaged.Reverse(), Damaged[0].Lease(Damaged[0].Stamp with { Discontinuity = true }), .. Damaged[1..]];

        Assert.Equal(double.PositiveInfinity, Psnr(expected, twice.Through(stage, threads: 3)[Damaged.Length..]));
        Assert.All(TestFrames.Widths, width => Assert.InRange(Psnr(expected, Damaged.Through(stage, width)), 55, double.PositiveInfinity));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 300)]
    [InlineData(300, 3)]
    [InlineData(33, 65)]
    public void AnySizeIsFilteredAtEveryLevel(int width, int height)
    {
        Frame[] flat = Pan(FrameFormat.Yuv420(width, height), 7).Changed((plane, _, _, _, _) => plane == 0 ? 225 : 128);
        Frame[] chaos = [.. Enumerable.Range(0, 7).Select(seed => TestFrames.Random(flat[0].Format, seed))];

        Assert.All([0, 1], level =>
        {
            Assert.Equal(double.PositiveInfinity, Psnr(flat, flat.Through("despeckle:scratches=true deflicker relight", level: level)));
            Assert.Equal(7, chaos.Through("despeckle:scratches=true,strength=4 deflicker relight", level: level).Length);
        });
    }

    [Fact]
    public void StrengthZeroChangesNothing() =>
        Assert.Equal(double.PositiveInfinity, Psnr(Damaged, Damaged.Through("despeckle:strength=0 deflicker:strength=0")));

    [Fact]
    public void TheMotionIsFoundOnceAndPassesThroughAllThree()
    {
        Frame[] despeckled = Damaged.Through("despeckle"), relit = despeckled.Through("deflicker relight");

        Assert.Equal(1.7, despeckled[2].Facts.Motion!.ToEarlier(new(64, 48)).X, 0.4);
        Assert.Equal(despeckled.Select(frame => frame.Facts.Motion), relit.Select(frame => frame.Facts.Motion));
    }
}
