using LiveRestore.Frames;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Support.TestClips;

namespace LiveRestore.Tests.Filters.Denoising;

/// <summary>Detail that looks like noise, and is not.</summary>
public class LookalikeTests
{
    [Theory]
    [InlineData("denoise", 1)]
    [InlineData("denoise:quality=best", 1)]
    [InlineData("denoise", 6)]
    [InlineData("denoise:lookahead=0", 6)]
    public void TextOnAScreenIsLeftAlone(string stage, int length)
    {
        Frame[] screen = TestLettering.Screen(Small, length, scroll: 2);

        Assert.InRange(Psnr(screen, screen.Through(stage)), 45, double.PositiveInfinity);
    }

    [Theory]
    [InlineData("denoise")]
    [InlineData("denoise:lookahead=0")]
    public void ARunningCounterLeavesNoGhost(string stage)
    {
        static bool IsInk(int x, int y, int time) => x < 64 && y is >= 16 and < 30 && TestLettering.IsInk(x, y - 16, seed: time);
        Frame[] scene = Pan(Small, 10, speed: 0).Changed((plane, _, _, _, level) => plane == 0 ? 40 + (level / 3) : level);
        Frame[] result =
            scene.Grainy(6).Changed((plane, x, y, time, level) => plane == 0 && IsInk(x, y, time) ? 235 : level).Through(stage);

        // Where a stroke was just before, or will be next, and is not now.
        IEnumerable<double> ghosts =
            from time in Enumerable.Range(1, 8)
            from x in Enumerable.Range(0, 64)
            from y in Enumerable.Range(16, 14)
            where !IsInk(x, y, time) && (IsInk(x, y, time - 1) || IsInk(x, y, time + 1))
            select (double)result[time][0][x, y] - scene[time][0][x, y];
        Assert.Equal(0, ghosts.Average(), 1.5);
    }
}
