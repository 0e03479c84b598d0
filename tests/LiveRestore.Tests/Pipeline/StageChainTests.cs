using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Pipeline;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Pipeline;

public sealed class StageChainTests : IDisposable
{
    private readonly PipelineRig _rig = new();
    private readonly StageChain _chain;

    public StageChainTests() => _chain = new StageChain([new CountFrames()], _rig.Options);

    public void Dispose()
    {
        _chain.Dispose();
        _rig.Dispose();
    }

    [Fact]
    public void AddingMovingAndRemovingOtherStagesKeepsAStagesHistory()
    {
        Assert.Equal(1, Next());
        _chain.Stages = [new Affine(1, 100), new CountFrames()];
        Assert.Equal(102, Next());
        _chain.Stages = [new CountFrames(), new Affine(10, 0)];
        Assert.Equal(30, Next());
        _chain.Stages = [new CountFrames()];
        Assert.Equal(4, Next());
    }

    [Fact]
    public void ANewStageOfTheSameTypeDoesNotTakeTheHistoryOfOneLeftAlone()
    {
        Next();
        Next();
        _chain.Stages = [new CountFrames { Step = 10 }, new CountFrames()];

        Assert.Equal(10 + 3, Next());
        Assert.Equal(["count", "count#2"], _rig.Records[^1].Stages.Select(stage => stage.Label));
    }

    [Fact]
    public void RetuningKeepsHistoryAndRemovingLosesIt()
    {
        Next();
        _chain.Stages = [new CountFrames { Step = 10 }];
        Assert.Equal(20, Next());
        _chain.Stages = [];
        Assert.Equal(0, Next());
        _chain.Stages = [new CountFrames { Step = 10 }];
        Assert.Equal(10, Next());
    }

    [Fact]
    public void AnInvalidEditChangesNothing()
    {
        Assert.Throws<InvalidStageException>(() => _chain.Stages = [new Affine(1, 9), new CountFrames { Step = -1 }]);
        Assert.Equal(1, Next());
    }

    [Fact]
    public void ADiscontinuityResetsHistoryEvenWhileBypassed()
    {
        Next();
        _chain.Bypassed = true;
        Assert.Equal(0, Next(discontinuity: true));
        Assert.Equal("bypass", _rig.Records[^1].Stages[0].Level);
        _chain.Bypassed = false;
        Assert.Equal(1, Next());
    }

    [Fact]
    public void WarmingUpLeavesNoHistoryAndNoRecord()
    {
        _chain.WarmUp(PipelineRig.Format);

        Assert.Empty(_rig.Records);
        Assert.Equal(1, Next());
    }

    [Fact]
    public void WarmingUpNeverRepeatsAFrameWhichAFilterMightSkip()
    {
        List<int[]> seen = [];
        _chain.Stages = [new Work((frame, _) => seen.Add([.. frame.Samples()])) { LevelNames = ["dear", "cheap"] }];

        _chain.Budget = TimeSpan.FromSeconds(1);
        _chain.WarmUp(FrameFormat.Yuv420(16, 16));

        Assert.True(seen.Count > 4);
        Assert.All(seen.Zip(seen.Skip(1)), pair => Assert.NotEqual(pair.First, pair.Second));
    }

    [Fact]
    public void AFrameThatIsNotLoggedStillGivesHistory()
    {
        using var chain = new StageChain([new CountFrames()], _rig.Options with { IsLogged = stamp => stamp.Sequence >= 2 });
        List<int> seen = [];
        _rig.Camera(4).Through(chain).DeliverTo(new Sink("file"), DeliveryPolicy.Blocking(), Note, _rig.Clock.Scheduler);
        _rig.Run();

        Assert.Equal([1, 3, 5, 7], seen);
        Assert.Equal([2, 3], _rig.Records.Select(record => record.Stamp.Sequence));

        void Note(FramePair frames) => seen.Add(frames.After[0][0, 0]);
    }

    private int Next(bool discontinuity = false)
    {
        using Frame frame = _rig.Rent(0, discontinuity);
        using FramePair result = _chain.Process(frame);
        return result.After[0][0, 0];
    }
}
