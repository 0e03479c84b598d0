using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Pipeline;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Pipeline;

public sealed class BudgetGovernorTests : IDisposable
{
    private const int Fps = 30;

    private readonly PipelineRig _rig = new();
    private readonly StageChain _chain;
    private readonly Random _random = new(1);

    // What the machine makes of work that takes so many milliseconds when it is quiet.
    private Func<double, double> _machine = milliseconds => milliseconds;

    public BudgetGovernorTests() => _chain = new StageChain([Denoiser(20)], _rig.Options with { Budget = TimeSpan.FromMilliseconds(25) });

    public void Dispose()
    {
        _chain.Dispose();
        _rig.Dispose();
    }

    [Fact]
    public void ASingleLateFrameNowAndThenChangesNothing()
    {
        int frame = 0;
        _machine = time => frame++ % 20 == 7 ? 500 : time;

        Assert.Equal(["best"], Run(seconds: 60));
        Assert.Empty(_rig.Notices);
    }

    [Fact]
    public void LastingOverloadStepsDownWithinThreeFramesAndTellsTheUser()
    {
        Run(5);
        _machine = time => 2 * time;

        Assert.Equal(["best", "balanced"], Run(600));
        Assert.Equal(3, LateFrames());
        Assert.Equal(
            ["work: quality lowered from best to balanced, since 40.0 ms a frame is too much for a budget of 25.0 ms."], _rig.Notices);
    }

    [Fact]
    public void FrequentLatenessStepsDownWithinASecond()
    {
        Run(5);
        int frame = 0;
        _machine = time => frame++ % 4 == 0 ? 2 * time : time;

        Assert.Equal(["best", "balanced"], Run(1));
    }

    [Fact]
    public void APassingMildOverrunCostsOneLevelThoughTheNextIsNearlyAsDear()
    {
        _machine = time => time is > 3 and < 10 ? 19 : time;
        Run(5);
        int frame = 0;
        _machine = time => frame++ < 3 ? 27 : time is > 3 and < 10 ? 19 : time;

        Assert.Equal(["best", "balanced"], Run(0.5));
    }

    [Fact]
    public void HeavyOverloadSkipsALevelThatWouldNotFit()
    {
        _chain.WarmUp(PipelineRig.Format);
        _machine = time => 8 * time;

        Assert.Equal(["best", "fast"], Run(10));
    }

    [Fact]
    public void QualityComesBackWithinTwoSecondsOfASlowSpellEnding()
    {
        _chain.WarmUp(PipelineRig.Format);
        _machine = time => 8 * time;
        Run(120);
        _machine = time => time;

        Assert.Equal(["fast", "best"], Run(2));
        Assert.Equal("work: quality raised from fast to best.", _rig.Notices[^1]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ALoadThatTheCheapestLevelSlipsThroughIsSeldomProbedAndItsEndIsSeenAtOnce(bool fromTheStart)
    {
        Run(fromTheStart ? 0 : 5);
        (_rig.Load, _machine) = (0.9, time => time > 3 ? time + 25 : time);
        Run(120);
        Assert.InRange(LateFrames(), 0, _rig.Records.Count / 100);
        Assert.EndsWith("while other programs are busy.", _rig.Notices[^1]);

        (_rig.Load, _machine) = (0, time => time);
        Assert.Equal(["fast", "best"], Run(2));
    }

    [Fact]
    public void AStageThatIsOnlyKeptWaitingIsNeverBypassed()
    {
        Run(5);
        (_rig.Load, _machine) = (0.9, time => time + 40);

        Assert.Equal(["best", "fast"], Run(60).Where(level => level != "balanced"));
    }

    [Fact]
    public void BurstsOfStallsThatNoLoadExplainsBypassNothing()
    {
        _chain.Stages = [Plain(5)];
        Run(5);
        int frame = 0;
        _machine = time => frame++ % 3 == 0 ? time : 100;

        Assert.Equal(["full"], Run(60));
    }

    [Fact]
    public void AStageThatIsSlowItselfIsBypassedOnABusyMachineToo()
    {
        _rig.Load = 1;
        _chain.Stages = [Plain(90)];

        Assert.Equal("bypass", Run(5)[^1]);
    }

    [Fact]
    public void AStageThatIsSlowOnlyWhenColdComesBackFromBypass()
    {
        _chain.Stages = [Plain(60)];
        Assert.Equal(["bypass"], Run(0.5));
        double lastRunMs = 0;
        _machine = _ =>
        {
            (bool isCold, lastRunMs) = (_rig.Clock.NowMs - lastRunMs > 200, _rig.Clock.NowMs);
            return isCold ? 60 : 10;
        };

        Assert.Equal(["bypass", "full"], Run(8));
    }

    [Fact]
    public void TheLoadIsThatOfTheProcessorsWhichThisProgramMayUse()
    {
        string[] stat = ["cpu  9 9 9 9 9 9 9 9 0 0", "cpu0 1 1 1 1 1 1 1 1 0 0", "cpu1 100 1 20 300 2 0 3 4 50 0", "intr 5 5"];

        Assert.Equal(new ProcessorMeter.Ticks(Idle: 303, Total: 430, Processors: 1), ProcessorMeter.Parse(stat, affinity: 0b10));
    }

    [Fact]
    public void AChainWithABudgetChoosesItsLevelBeforeTheFirstFrame()
    {
        _chain.Stages = [Denoiser(60)];

        Assert.Equal(["balanced"], Run(600));
        Assert.Equal(0, LateFrames());
    }

    [Fact]
    public void TheDearFirstFramesOfAHistoryDoNotCostQuality()
    {
        int frame = 0;
        _machine = time => frame++ < 4 ? 2 * time : time;
        _chain.WarmUp(PipelineRig.Format);

        for (int loop = 0; loop < 3; loop++)
        {
            frame = 0;
            Assert.Equal(["best"], Run(2, breakEvery: int.MaxValue));
        }
    }

    [Fact]
    public void AStreamOfBreaksIsStillGoverned()
    {
        _chain.WarmUp(PipelineRig.Format);
        _machine = time => 2 * time;

        Assert.Equal(["best", "balanced"], Run(1, breakEvery: 1));
    }

    [Fact]
    public void ALoadDuringWarmUpDoesNotCostQualityForEver()
    {
        _machine = time => 3 * time;
        _chain.WarmUp(PipelineRig.Format);
        _machine = time => time;

        Assert.Equal(["balanced", "best"], Run(4));
    }

    [Theory]
    [InlineData(21)]
    [InlineData(23)]
    [InlineData(24)]
    [InlineData(25)]
    [InlineData(27)]
    public void ACostAtTheEdgeOfTheBudgetSettles(double bestMs)
    {
        _chain.Stages = [Denoiser(bestMs)];
        _machine = time => time * (1 + (0.08 * _random.Gaussian()));
        Run(240);

        Assert.InRange(Run(300).Count, 1, 4);
        Assert.InRange(LateFrames(), 0, _rig.Records.Count / 50);
    }

    [Fact]
    public void ALoadThatShowsOnlyAtTheHigherLevelIsRetriedEverMoreRarely()
    {
        _chain.WarmUp(PipelineRig.Format);
        _machine = time => time > 10 ? 2 * time : time;

        Assert.InRange(Run(90).Count, 2, 10);
        Assert.InRange(Run(600).Count, 1, 3);
        _machine = time => time;
        Assert.Equal("best", Run(600)[^1]);
    }

    [Fact]
    public void ALoadThatComesAndGoesIsNotChased()
    {
        _machine = time => _rig.Clock.NowMs % 8000 < 4000 ? time : 2 * time;
        Run(120);

        Assert.InRange(Run(240).Count, 1, 3);
    }

    [Fact]
    public void AStageThatCannotFitIsBypassedAndComesBackWhenItCan()
    {
        _chain.Stages = [Plain(10)];
        Run(2);
        _machine = time => 4 * time;
        Assert.Equal(["full", "bypass"], Run(60));
        Assert.InRange(LateFrames(), 5, 30);

        _machine = time => time;
        Assert.Equal(["bypass", "full"], Run(11));
    }

    [Fact]
    public void AMildOverrunBypassesAStageOnlyIfItLasts()
    {
        _chain.Stages = [Plain(20)];
        int frame = 0;
        _machine = time => frame++ % 60 < 8 ? 30 : time;
        Assert.Equal(["full"], Run(20));

        _machine = _ => 30;
        Assert.Equal(["full", "bypass"], Run(1));
    }

    [Fact]
    public void AShortStallDoesNotBypassAStage()
    {
        _chain.Stages = [Plain(10)];
        int frame = 0;
        _machine = time => frame++ % 100 < 4 ? 80 : time;

        Assert.Equal(["full"], Run(20));
    }

    [Fact]
    public void LoweringOneStageIsPreferredToBypassingAnother()
    {
        _chain.Stages = [Denoiser(20), Plain(21)];
        _chain.WarmUp(PipelineRig.Format);

        Assert.Equal(["fast full"], Run(60));
    }

    [Fact]
    public void AStageThatNeverFitsDoesNotKeepTheOthersDown()
    {
        _chain.Stages = [Denoiser(20), Plain(90)];

        Assert.Equal(["best bypass"], Run(60));
    }

    [Fact]
    public void APinnedStageKeepsToItsOwnBudgetAndTheOthersShareTheRest()
    {
        _chain.Stages = [Denoiser(10) with { Budget = 8 }, Denoiser(9), Plain(3)];

        Assert.Equal("balanced best full", Run(30)[^1]);
        Assert.Equal([8, 17 * 0.75, 17 * 0.25], _rig.Records[^1].Stages.Select(stage => Math.Round(stage.ShareMs.Value, 2)));
    }

    [Fact]
    public void APinCannotExceedTheChainsBudget()
    {
        _chain.Stages = [Denoiser(40) with { Budget = 100 }];

        Assert.Equal("balanced", Run(5)[^1]);
    }

    [Fact]
    public void WithoutABudgetQualityIsFixedWhateverIsPinned()
    {
        _chain.Stages = [Denoiser(90) with { Budget = 1 }];
        Run(5);
        _chain.Budget = null;

        Assert.Equal(["best"], Run(5));
    }

    [Fact]
    public void ALargerBudgetTakesEffectAtOnce()
    {
        _chain.Stages = [Denoiser(30)];
        Run(5);
        _chain.Budget = TimeSpan.FromMilliseconds(33);

        Assert.Equal(["best"], Run(1));
    }

    [Fact]
    public void RetuningDoesNotSendAStageBackToALevelThatDidNotFit()
    {
        _chain.Stages = [Denoiser(40)];
        Run(5);
        _chain.Stages = [Denoiser(41)];

        Assert.Equal(["balanced"], Run(5));
    }

    [Fact]
    public void AChangeOfLevelKeepsTheFilterAndItsHistory()
    {
        int created = 0;
        _chain.Stages = [new Watched(Denoiser(20), () => created++)];
        _chain.WarmUp(PipelineRig.Format);
        (created, _machine) = (0, time => 2 * time);

        Assert.Equal(["best", "balanced"], Run(1));
        Assert.Equal(0, created);
    }

    private Work Denoiser(double bestMs) =>
        new((_, level) => _rig.Clock.Spend(_machine(bestMs * level switch { 0 => 1, 1 => 0.23, _ => 0.1 })))
        {
            LevelNames = ["best", "balanced", "fast"],
        };

    private Work Plain(double timeMs) => new((_, _) => _rig.Clock.Spend(_machine(timeMs)));

    private int LateFrames() => _rig.Records.Count(record => record.OverBudget);

    /// <summary>The stages' levels at first and after each change.</summary>
    private List<string> Run(double seconds, int? breakEvery = null)
    {
        List<string> levels = [];
        int frames = 0;
        for (double endMs = _rig.Clock.NowMs + (seconds * 1000); _rig.Clock.NowMs < endMs;)
        {
            using (Frame frame = _rig.Rent(0, discontinuity: frames++ % breakEvery == 0))
                _chain.Process(frame).Dispose();
            FrameRecord record = _rig.Records[^1];
            _rig.Clock.Spend(Math.Max(0, (1000.0 / Fps) - record.ChainMs));
            string present = string.Join(' ', record.Stages.Select(stage => stage.Level));
            if (levels.LastOrDefault() != present)
                levels.Add(present);
        }

        return levels;
    }

    private sealed record Watched(Work Inner, Action OnFreshStart) : Stage
    {
        private Watched() : this(null, null)
        {
        }

        public override IReadOnlyList<string> Levels => Inner.Levels;

        protected internal override FrameFilter CreateFilter(FilterContext context)
        {
            OnFreshStart();
            return new Filter(this);
        }

        private sealed class Filter(Watched stage) : FrameFilter
        {
            public override void Process(Frame source, Frame destination, int level) => stage.Inner.OnFrame(source, level);

            public override void Reset() => stage.OnFreshStart();
        }
    }
}
