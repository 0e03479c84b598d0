using LiveRestore.Frames;
using LiveRestore.Pipeline;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Pipeline;

public sealed class LatencyLogTests : IDisposable
{
    private readonly PipelineRig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void ProcessorTimeIsCountedFromTheFirstFrameAndLiveOverTheLastSecond()
    {
        TimeSpan used = TimeSpan.FromSeconds(5);
        var log = new LatencyLog(_rig.Clock, () => used);
        using var chain = new StageChain([_rig.Taking(100)], _rig.Options with { Log = log });
        for (int i = 0; i < 20; i++)
        {
            using Frame frame = _rig.Rent(i);
            using FramePair result = chain.Process(frame);
            used += TimeSpan.FromMilliseconds(i < 10 ? 150 : 50);
        }

        Assert.Equal((2000, 1), (log.Summarize().ProcessorMs, log.Summarize().ProcessorCores));
        Assert.Equal(0.5, log.Snapshot().ProcessorCores, 0.001);
    }

    [Fact]
    public void ARecordSplitsLatencyIntoWaitingStagesAndSinks()
    {
        using var chain = new StageChain([_rig.Taking(5), _rig.Taking(2)], _rig.Options);
        using Frame frame = _rig.Rent(0);
        _rig.Clock.Spend(3);
        using (FramePair result = chain.Process(frame))
        {
            _rig.Clock.Spend(1);
            result.MarkDelivered(new Sink("window"));
            _rig.Clock.Spend(40);
            result.MarkDelivered(new Sink("window"));
            result.MarkDelivered(new Sink("recorder", InBackground: true));
        }

        FrameRecord record = Assert.Single(_rig.Records);
        Assert.Equal((3, 7, 11), (record.WaitMs, record.ChainMs, record.LatencyMs));
        Assert.Equal([5, 2], record.Stages.Select(stage => stage.TimeMs));
        Assert.Equal([1, 41], record.Sinks.Select(sink => sink.TimeMs));
    }

    [Fact]
    public void PercentilesAreRightToThreeDigits()
    {
        var stage = new Work((frame, _) => _rig.Clock.Spend(1 + (frame.Stamp.Sequence * 37 % 100)));
        _rig.Camera(100, intervalMs: 200).Restore(_rig.Options, stage).Subscribe();
        _rig.Run();

        Percentiles time = _rig.Log.Summarize().Stages[0].TimeMs;
        Assert.Equal([50, 95, 99, 100, 50.5], [time.P50, time.P95, time.P99, time.Max, time.Mean], (a, b) => Math.Abs(a - b) <= a / 1000);
    }

    [Fact]
    public void ACaptureTimeInTheFutureGivesNoNegativeLatency()
    {
        using var chain = new StageChain([_rig.Taking(5)], _rig.Options);
        using Frame frame = _rig.Rent(0, captured: _rig.Clock.GetTimestamp() + TimeSpan.TicksPerSecond);
        chain.Process(frame).Dispose();

        Assert.Equal(5, _rig.Records[0].LatencyMs);
    }

    [Fact]
    public void AFrameThatIsKeptForEverDoesNotHoldBackTheLog()
    {
        FramePair kept = null;
        _rig.Camera(2000).RestorePairs(_rig.Options).Subscribe(pair => kept ??= pair.Lease());
        _rig.Run();

        Assert.Equal(2000, _rig.Records.Count);
        kept.Dispose();
        Assert.Equal(2000, _rig.Log.Summarize().Frames.Captured);
    }

    [Fact]
    public void TheSnapshotShowsTheLastSecondAndThenAStall()
    {
        var stage = new Work((frame, _) => _rig.Clock.Spend(frame.Stamp.Sequence < 50 ? 20 : 4));
        _rig.Camera(100, intervalMs: 40).Restore(_rig.Options, stage).Subscribe();
        _rig.Run();

        LiveSnapshot now = _rig.Log.Snapshot();
        Assert.Equal((25, 4, 4, 100), (now.Fps, now.LatencyMs, now.Stages[0].TimeMs, now.Frames.Processed));
        _rig.Clock.Spend(3000);
        Assert.Equal(0, _rig.Log.Snapshot().Fps);
    }
}
