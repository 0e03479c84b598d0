using System.Drawing;
using System.Numerics;
using System.Reactive.Linq;
using System.Reactive.Subjects;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Pipeline;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Pipeline;

public sealed class StageContractTests : IDisposable
{
    private static readonly StreamFormat Pal = new(PipelineRig.Format) { FrameRate = new(25, 1) };

    private readonly PipelineRig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void DoubledFramesHaveTheirOwnNumbersAndTimesAndShareASource()
    {
        var results = Run(3, _rig.Options, new DoubleFrames());

        Assert.Equal([0, 1, 2, 3, 4, 5], results.Select(result => result.Stamp.Sequence));
        Assert.Equal([0, 20, 40, 60, 80, 100], results.Select(result => result.Stamp.MediaTime.TotalMilliseconds));
        Assert.Equal([0, 0, 1, 1, 2, 2], results.Select(result => result.Source));
        Assert.Equal([0, 255, 1, 254, 2, 253], results.Select(result => result.Sample));
    }

    [Fact]
    public void DroppedFramesLeaveEvenTimesWithTheSourceThatWasShowing()
    {
        var results = Run(10, _rig.Options, new DropFrames());

        Assert.Equal([0, 1, 2, 3, 4, 5, 6, 7], results.Select(result => result.Stamp.Sequence));
        Assert.Equal([0, 50, 100, 150, 200, 250, 300, 350], results.Select(result => result.Stamp.MediaTime.TotalMilliseconds));
        Assert.Equal([0, 1, 3, 4, 5, 6, 8, 9], results.Select(result => result.Sample));
        Assert.Equal([0, 1, 2, 3, 5, 6, 7, 8], results.Select(result => result.Source));
    }

    [Fact]
    public void AReportHasARowForEachResultAndAllTheTime()
    {
        Run(
            11, _rig.Options, _rig.Taking(4), new DropFrames { OnFrame = () => _rig.Clock.Spend(1) },
            new DoubleFrames { OnFrame = () => _rig.Clock.Spend(2) }, new DoubleFrames(), _rig.Taking(3));

        Assert.Equal(Enumerable.Range(0, 36), _rig.Records.Select(record => (int)record.Stamp.Sequence));
        Assert.Equal(0, _rig.Log.Summarize().Frames.Dropped);
        Assert.Equal(
            [11 * 4, 11 * 1, 9 * 2, 0, 36 * 3],
            Enumerable.Range(0, 5).Select(stage => Math.Round(_rig.Records.Sum(record => record.Stages[stage].TimeMs), 6)));
    }

    [Fact]
    public void ABreakIsMarkedOnTheFirstResultAfterIt()
    {
        List<bool> breaks = [];
        using var chain = new StageChain([new DropFrames(), new DoubleFrames()], _rig.Options);
        _rig.Camera(7, breakAt: 4).Through(chain).Subscribe(pair => breaks.Add(pair.Stamp.Discontinuity));
        _rig.Run();

        Assert.Equal([8], breaks.Index().Where(entry => entry.Item).Select(entry => entry.Index));
    }

    [Fact]
    public void LiveTheSecondResultOfAFrameIsHeldBackUntilItsTime()
    {
        List<double> shownMs = [];
        long start = _rig.Clock.GetTimestamp();
        using var chain = new StageChain([new DoubleFrames()], _rig.Options);
        _rig.Camera(3, intervalMs: 100 / 3.0).Through(chain).AtTheirTimes(_rig.Clock.Scheduler).DeliverTo(
            new Sink("screen"), DeliveryPolicy.NewestWins, _ => shownMs.Add(_rig.Clock.GetElapsedTime(start).TotalMilliseconds),
            _rig.Clock.Scheduler);
        _rig.Run();

        Assert.Equal([2, 3, 4, 5, 6, 7], shownMs.Select(time => Math.Round(time * 60 / 1000, 2)));
    }

    [Fact]
    public void AChainAddsUpWhatItsStagesDeclare()
    {
        var chain = new ChainDescription(
            [new KeepQuarter(), new DoubleFrames(), new Declaring(Delay: 4, History: 10), new DropFrames(), new KeepQuarter()],
            new StageInput(Pal with { Frame = TestFrames.Gray(80, 40) }));

        Assert.Equal(Pal with { Frame = TestFrames.Gray(20, 10), FrameRate = new(40, 1) }, chain.Output);
        Assert.Equal((3, 5), (chain.Delay, chain.History));
        Assert.Equal(new RectangleF(60, 30, 20, 10), chain.InputArea);
    }

    [Fact]
    public void AStageThatDeclaresNothingIsGivenTwoSeconds() =>
        Assert.Equal(50, new ChainDescription([new CountFrames()], new StageInput(Pal)).History);

    [Fact]
    public void AStageThatChangesTheSizeIsNeverBypassed()
    {
        List<(int Width, RectangleF Area, string Levels)> seen = [];
        using var chain = new StageChain(
            [new KeepQuarter(), new DoubleFrames { OnFrame = () => _rig.Clock.Spend(30) }, _rig.Taking(30)],
            _rig.Options with { Budget = TimeSpan.FromMilliseconds(5) });
        _rig.Camera(40, intervalMs: 100).Through(chain).Subscribe(pair =>
        {
            seen.Add((pair.After.Format.Width, pair.SourceArea, string.Join(' ', pair.Record.Stages.Select(stage => stage.Level))));
            chain.Bypassed = seen.Count > 60;
        });
        _rig.Run();

        Assert.Equal(Enumerable.Repeat((2, new RectangleF(2, 2, 2, 2), "full full bypass"), 80), seen);
    }

    [Fact]
    public void TheGovernorCountsAStageOnceForEachFrameThatItGets()
    {
        Stage slow = new Work((_, level) => _rig.Clock.Spend(level == 0 ? 6 : 2)) { LevelNames = ["full", "fast"] };

        Run(20, _rig.Options with { Budget = TimeSpan.FromMilliseconds(10) }, new DoubleFrames(), slow);

        Assert.All(_rig.Records, record =>
            Assert.Equal(("fast", 5.0, false), (record.Stages[1].Level, record.BudgetMs, record.OverBudget)));
    }

    [Fact]
    public void FiltersAreDisposedWhenTheyAreReplacedRemovedOrTheChainEnds()
    {
        int alive = 0;
        var stage = new Declaring(0, 0) { OnCreated = () => alive++, OnDisposed = () => alive-- };
        using Frame small = _rig.Rent(0), interlaced = _rig.Pool.Rent(TestFrames.Gray(8, 8) with { FieldOrder = FieldOrder.TopFirst });
        using (var chain = new StageChain([stage, stage], _rig.Options))
        {
            chain.Process(small).Dispose();
            Assert.Equal(2, alive);
            chain.Process(interlaced).Dispose();
            Assert.Equal(4, alive);
            chain.Stages = [stage with { Delay = 1 }];
            chain.Process(small).Dispose();
            Assert.Equal(1, alive);
        }

        Assert.Equal(0, alive);
    }

    [Fact]
    public void FactsAreFoundOnceAndTravelWithTheFrame()
    {
        Frame[] pan = TestClips.Pan(TestClips.Small, 4);
        Frame other = TestFrames.Create(TestClips.Small, (plane, x, y) => TestFrames.Scene(plane, 900 - y, 400 + x));
        List<FrameFacts> first = [], second = [];
        const FactKinds All = FactKinds.Cuts | FactKinds.Repeats | FactKinds.Motion | FactKinds.Noise;

        pan.Append(pan[^1]).Append(other).ToObservable().Restore(
            new Declaring(0, 0) { Needs = All, OnFrame = frame => first.Add(frame.Facts) }, new GaussianStage(),
            new Declaring(0, 0) { Needs = FactKinds.Motion, OnFrame = frame => second.Add(frame.Facts) }).Subscribe();

        Assert.Equal([true, false, false, false, false, true], first.Select(facts => facts.IsCut.Value));
        Assert.Equal([false, false, false, false, true, false], first.Select(facts => facts.IsRepeat.Value));
        Assert.InRange(Vector2.Distance(first[3].Motion.ToEarlier(new(64, 48)), new(1.7f, 0.6f)), 0, 0.5);
        Assert.All(first, facts => Assert.NotNull(facts.Noise));
        Assert.Same(first[3].Motion, second[3].Motion);
        Assert.Null(second[3].Noise);
    }

    [Fact]
    public void AnUndecidedStageSeesTheFootageAsItWouldGetIt()
    {
        IReadOnlyList<Stage> decided = new Stage[] { new KeepQuarter(), new DoubleFrames(), new Measuring() }
            .DecidedFrom(Enumerable.Range(0, 3).Select(i => _rig.Rent(i)));

        Assert.Equal(new Measuring { Pixels = 6 * 2 * 2 }, decided[2]);
    }

    [Fact]
    public void AChainDecidesOnItsFirstFrameAndKeepsThatThroughEdits()
    {
        using var chain = new StageChain([new Measuring()], _rig.Options);
        using Frame frame = _rig.Rent(0);
        chain.WarmUp(frame.Format);
        chain.Process(frame).Dispose();
        chain.Stages = [.. chain.Stages, new CountFrames()];
        chain.Process(frame).Dispose();

        Assert.Equal(16, ((Measuring)_rig.Records[0].Stages[0].Stage).Pixels);
        Assert.Same(_rig.Records[0].Stages[0].Stage, _rig.Records[1].Stages[0].Stage);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WideningAndNarrowingChangeNothing(bool fullRange)
    {
        Frame frame = TestFrames.Random(FrameFormat.Yuv420(77, 41) with { HasAlpha = true, FullRange = fullRange }, 1);
        Assert.All(TestFrames.Widths, width =>
        {
            using var host = new FilterHost(2) { VectorWidth = width };
            Frame wide = Precision.Widen(frame, host), narrow = Precision.Narrow(wide, host);

            Assert.Equal((frame[0][5, 5] * (fullRange ? 257 : 256), frame[1][5, 5] * 256), (wide[0][5, 5], wide[1][5, 5]));
            Assert.Equal(frame.Stream, narrow.Stream);
            Assert.Equal(frame.Samples(), narrow.Samples());
        });
    }

    [Fact]
    public void AGradientThatIsDenoisedAndBrightenedHasNoSteps()
    {
        FrameFormat format = TestFrames.Gray(256, 64);
        Frame ramp = TestFrames.Create(format with { BitDepth = 16 }, (_, x, _) => 10 + (12.0 * x / 256));
        var random = new Random(1);
        IEnumerable<Frame> noisy = Enumerable.Range(0, 16)
            .Select(_ => TestFrames.Create(format, (_, x, y) => (ramp[0][x, y] / 257.0) + (2 * random.Gaussian())));

        Frame last = noisy.ToObservable().Restore(StageCatalog.BuiltIn.Parse("denoise"), new RelightStage()).Select(f => f.Lease()).Wait();

        int[] samples = [.. last.Samples()];
        Assert.Equal(format, last.Format);
        Assert.InRange(samples.Max() - samples.Min(), 24, 255);
        Assert.InRange(samples.Distinct().Count(), 0.9 * (samples.Max() - samples.Min()), 256);
    }

    private List<(FrameStamp Stamp, int Sample, int Source)> Run(int frames, RestoreOptions options, params Stage[] stages)
    {
        List<(FrameStamp, int, int)> results = [];
        using var input = new Subject<Frame>();
        input.RestorePairs(options, stages).Subscribe(pair => results.Add((pair.Stamp, pair.After[0][0, 0], pair.Before[0][0, 0])));
        for (int i = 0; i < frames; i++)
        {
            using Frame bare = _rig.Rent(i), frame = bare.Lease(Pal, new FrameStamp(i, i * TimeSpan.FromMilliseconds(40)), bare.Facts);
            input.OnNext(frame);
        }

        input.OnCompleted();
        return results;
    }

    private sealed record Measuring : Stage
    {
        public int? Pixels { get; init; }

        public override bool IsUndecided => Pixels is null;

        public override Stage DecideFrom(IEnumerable<Frame> sample) => this with { Pixels = sample.Sum(frame => frame.Samples().Count()) };

        protected internal override FrameFilter CreateFilter(FilterContext context) => new LambdaFilter((from, to, _) => from.CopyTo(to));
    }

    private sealed record Declaring(int Delay, int History) : Stage
    {
        private Declaring() : this(0, 0)
        {
        }

        public FactKinds Needs { get; init; }

        public Action OnCreated { get; init; }

        public Action OnDisposed { get; init; }

        public Action<Frame> OnFrame { get; init; }

        public override StageDescription Describe(StageInput input) =>
            new(input.Stream) { Delay = Delay, History = History, Needs = Needs, Keeps = Needs };

        protected internal override FrameFilter CreateFilter(FilterContext context)
        {
            OnCreated?.Invoke();
            return new Filter(this);
        }

        private sealed class Filter(Declaring stage) : StreamFilter, IDisposable
        {
            public override void Process(Frame source, IReadOnlyList<Frame> later, FrameResults results, int level)
            {
                stage.OnFrame?.Invoke(source);
                results.Pass(source);
            }

            public void Dispose() => stage.OnDisposed?.Invoke();
        }
    }
}
