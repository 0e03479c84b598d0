using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Pipeline;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Filters;

/// <summary>Holds every stage to what it declares, since segments, parts and previews rely on that.</summary>
public sealed class SeamTests
{
    private const int Early = 23, Compared = 5;
    private const double InvisibleDb = 50;

    public static TheoryData<string> Stages => WornClip.StageNames;

    [Theory]
    [MemberData(nameof(Stages))]
    public void ARangeThatStartsItsDeclaredHistoryEarlyJoinsAnUnbrokenRun(string name)
    {
        (Stage stage, Frame[] clip) = WornClip.For(name);
        using StageChain used = ChainOf(stage), fresh = ChainOf(stage);
        int seam = used.Describe(clip[0].Stream).History + Early;

        Frame[] unbroken = Restore(used, clip, from: 0, seam), late = Restore(used, clip, from: seam, seam);

        Assert.NotEmpty(late);
        Assert.Equal(unbroken.Select(frame => frame.Stamp), late.Select(frame => frame.Stamp));
        Assert.InRange(TestClips.Psnr(unbroken, late), InvisibleDb, double.PositiveInfinity);
        Assert.Equal(unbroken[0][0].Samples().Average(), late[0][0].Samples().Average(), 0.5);

        // One chain serves a run's segments in turn, and a resumed job must give the same frames.
        Assert.Equal(double.PositiveInfinity, TestClips.Psnr(late, Restore(fresh, clip, from: seam, seam)));
    }

    [Theory]
    [InlineData("denoise")]
    [InlineData("deflicker")]
    [InlineData("relight")]
    public void WithoutThatHistoryTheSeamWouldShow(string name)
    {
        (Stage stage, Frame[] clip) = WornClip.For(name);
        using StageChain chain = ChainOf(stage);
        const int Seam = 40;

        Assert.InRange(TestFrames.Psnr(Restore(chain, clip, 0, Seam)[0], Restore(chain, clip[Seam..], Seam, Seam)[0]), 0, InvisibleDb);
    }

    [Theory]
    [MemberData(nameof(Stages))]
    public void AStageWaitsForAsManyFramesAsItDeclares(string name)
    {
        (Stage stage, Frame[] clip) = WornClip.For(name);
        Assert.All((bool[])[false, true], mayLookAhead =>
        {
            using var host = new FilterHost(1) { MayLookAhead = mayLookAhead };
            using var runner = new StageRunner(stage, host);
            Assert.Equal(new ChainDescription([stage], new(clip[0].Stream, mayLookAhead)).Delay, runner.DelayFor(clip[0].Stream));
        });
    }

    private static StageChain ChainOf(Stage stage) => new([stage], new RestoreOptions { Threads = 1, LookAhead = true });

    // The results for a few frames after the seam, of a range that begins there or earlier.
    private static Frame[] Restore(StageChain chain, Frame[] clip, int from, int seam)
    {
        TimeSpan interval = clip[0].Stream.AssumedFrameRate.Inverse.Times(1);
        using var range = new RangeRestorer(chain, clip[0].Stream, (from - 0.1) * interval, (seam + Compared - 0.1) * interval);
        return [.. range.Restore(clip).Where(pair => pair.Before.Stamp.Sequence >= seam).Select(pair => pair.After)];
    }
}
