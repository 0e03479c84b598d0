using System.Reactive.Linq;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Pipeline;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Pipeline;

public sealed class LookaheadTests : IDisposable
{
    private readonly PipelineRig _rig = new();
    private readonly List<(long Sequence, int Before, int After)> _seen = [];
    private Exception _failure;

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EachResultKeepsItsOwnStampAndSource(bool handedOff)
    {
        Watch(_rig.Camera(5), _rig.Options with { Delivery = handedOff ? DeliveryPolicy.Blocking(2) : null }, new Latest(2));

        Assert.Equal([(0, 0, 2), (1, 1, 3), (2, 2, 4), (3, 3, 4), (4, 4, 4)], _seen);
    }

    [Fact]
    public void DelaysAddUpAlongAChain()
    {
        Watch(_rig.Camera(6), _rig.Options, new Latest(2), new Affine(10, 0), new Latest(1));

        Assert.Equal([30, 40, 50, 50, 50, 50], _seen.Select(seen => seen.After));
    }

    [Fact]
    public void AClipShorterThanTheDelayComesOutWhole()
    {
        Watch(_rig.Camera(2), _rig.Options, new Latest(9));

        Assert.Equal([(0, 0, 1), (1, 1, 1)], _seen);
    }

    [Fact]
    public void NoFilterSeesAcrossADiscontinuity()
    {
        Watch(_rig.Camera(6, breakAt: 3), _rig.Options, new Latest(2));

        Assert.Equal([2, 2, 2, 5, 5, 5], _seen.Select(seen => seen.After));
    }

    [Fact]
    public void NoFilterSeesAcrossAChangeOfFormat()
    {
        Frame[] frames = [.. Enumerable.Range(0, 5).Select(i => TestFrames.Create(TestFrames.Gray(i < 2 ? 4 : 6, 4), (_, _, _) => i))];
        Watch(frames.ToObservable(), _rig.Options, new Latest(3));

        Assert.Equal([1, 1, 4, 4, 4], _seen.Select(seen => seen.After));
    }

    [Fact]
    public void EachFieldLooksAheadAtItsOwnKind()
    {
        FrameFormat format = TestFrames.Gray(4, 4) with { FieldOrder = FieldOrder.TopFirst };
        List<(int, int)> rows = [];
        Enumerable.Range(0, 3).Select(i => TestFrames.Create(format, (_, _, y) => i + (y % 2 * 100))).ToObservable()
            .Restore(_rig.Options, new Latest(1)).Subscribe(frame => rows.Add((frame[0][0, 0], frame[0][0, 1])));

        Assert.Equal([(1, 101), (2, 102), (2, 102)], rows);
    }

    [Fact]
    public void FramesBeforeAFailureOfTheSourceStillComeOut()
    {
        Watch(_rig.Camera(3, failure: new IOException("cut short")), _rig.Options, new Latest(5));

        Assert.Equal((3, "cut short"), (_seen.Count, _failure.Message));
    }

    [Fact]
    public void AFailingStageAndAnEarlyUnsubscriptionLeaveNoFrameHeld()
    {
        Watch(_rig.Camera(9), _rig.Options, new Latest(3), new Work((frame, _) => Assert.True(frame.Stamp.Sequence < 2)), new Latest(1));
        Assert.Equal((1, 0), (_seen.Count, _rig.Pool.Outstanding));
        Assert.NotNull(_failure);

        _rig.Camera(9).Restore(_rig.Options, new Latest(3)).Take(2).Subscribe();
        _rig.Run();
        Assert.Equal(0, _rig.Pool.Outstanding);
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 4)]
    public void AStageChoosesADelayOnlyWhereTheOptionsAllowOne(bool allowed, int expected)
    {
        Watch(_rig.Camera(6), _rig.Options with { LookAhead = allowed }, new Latest(null));

        Assert.Equal(expected, _seen[0].After);
    }

    [Fact]
    public void AReportCountsTheDelayAsWaitingAndAllOfTheWork()
    {
        Watch(_rig.Camera(5, intervalMs: 10), _rig.Options, new Latest(2) { Spend = _rig.Clock.Spend });

        Assert.All(_rig.Records, record => Assert.Equal(Latest.AdmitMs + Latest.ProcessMs, record.Stages[0].TimeMs, 0.01));
        Assert.Equal(20 + Latest.AdmitMs + Latest.ProcessMs, _rig.Records[0].LatencyMs, 0.01);
        Assert.Equal(20, _rig.Records[0].WaitMs, 0.01);
    }

    [Fact]
    public void ABypassAndAnEditLoseNoFrameAndKeepTheOrder()
    {
        using var chain = new StageChain([new Latest(2)], _rig.Options);
        _rig.Camera(12).Do(frame =>
        {
            chain.Bypassed = frame.Stamp.Sequence == 4;
            if (frame.Stamp.Sequence == 8)
                chain.Stages = [new Latest(1)];
        }).Through(chain).Subscribe(See);
        _rig.Run();

        Assert.Equal(Enumerable.Range(0, 12), _seen.Select(seen => seen.Before));
        Assert.Equal([2, 3, 3, 3, 4, 7, 7, 7, 9, 10, 11, 11], _seen.Select(seen => seen.After));
    }

    private void Watch(IObservable<Frame> frames, RestoreOptions options, params Stage[] stages)
    {
        frames.RestorePairs(options, stages).Subscribe(See, failure => _failure = failure);
        _rig.Run();
    }

    private void See(FramePair pair) => _seen.Add((pair.After.Stamp.Sequence, pair.Before[0][0, 0], pair.After[0][0, 0]));

    /// <summary>Gives the latest frame that it can see.</summary>
    [Stage("latest", "Looks ahead")]
    private sealed record Latest(int? Frames) : Stage
    {
        public const double AdmitMs = 1, ProcessMs = 2;

        private Latest() : this(0)
        {
        }

        public Action<double> Spend { get; init; } = _ => { };

        protected internal override FrameFilter CreateFilter(FilterContext context) =>
            new Filter(Frames ?? (context.MayLookAhead ? 4 : 0), Spend);

        private sealed class Filter(int delay, Action<double> spend) : LookaheadFilter
        {
            public override int Delay => delay;

            public override void Admit(Frame frame, int level) => spend(AdmitMs);

            public override void Process(Frame source, IReadOnlyList<Frame> later, Frame destination, int level)
            {
                (later.Count > 0 ? later[^1] : source).CopyTo(destination);
                spend(ProcessMs);
            }
        }
    }
}
