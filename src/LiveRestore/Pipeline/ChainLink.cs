using LiveRestore.Filters;
using LiveRestore.Frames;

namespace LiveRestore.Pipeline;

/// <summary>One stage's place in a running chain. It outlasts edits that leave the stage alone or only retune it.</summary>
internal sealed class ChainLink(Stage stage, FilterHost host, TimeProvider time) : IDisposable
{
    public const string BypassName = "bypass";

    /// <summary>A filter with a history works harder on so many frames at its start, while it learns the noise.</summary>
    public const int SettlingFrames = 4;

    // A bypassed stage is tried ever more rarely, and never for more than a twentieth of the time.
    private const double ShortestTrialGapMs = 1000, LongestTrialGapMs = 8000, TrialGapPerCost = 20;
    private const int TimedRuns = 2;

    // A trial's first frame finds cold caches, sleeping workers and a stale history, so the next one is timed too.
    private const int TrialFrames = 2;
    private const double LongestWarmUpMs = 1500;

    private readonly StageRunner _runner = new(stage, host);
    private readonly Queue<FrameInFlight> _waiting = new();
    private readonly List<double> _trialMs = [];
    private FrameInFlight? _withoutResult;
    private StreamFormat _input = new(new FrameFormat(1, 1, ColorModel.Gray));
    private double _framesPerInput = 1;
    private bool _reshapes, _keepsRunning, _isWide, _narrows;
    private double _movedMs;
    private double _triedMs;

    public Stage Stage => _runner.Stage;

    /// <summary>The stage's name, numbered from its second use in the chain: median, median#2.</summary>
    public string Label { get; private set; } = stage.Definition.Name;

    /// <summary>The stage's quality levels, then bypass.</summary>
    public string[] LevelNames { get; private set; } = [.. stage.Levels, BypassName];

    public StageCosts Costs { get; set; } = new(stage.Levels.Count);

    /// <summary>An index into <see cref="LevelNames"/>.</summary>
    public int Level { get; private set; }

    public int BypassLevel => LevelNames.Length - 1;

    public int CheapestLevel => BypassLevel - 1;

    /// <summary>The furthest that the governor may lower it.</summary>
    public int LowestLevel => _reshapes || _keepsRunning ? CheapestLevel : BypassLevel;

    public bool IsBypassed => Level == BypassLevel;

    /// <summary>Its part of the chain's budget, if there is one.</summary>
    public double? ShareMs { get; set; }

    /// <summary>What the last frame to enter the chain made the stage spend.</summary>
    public double LastTimeMs { get; set; }

    /// <summary>Links for <paramref name="stages"/>, reusing first the links of equal stages and then those of the same type.</summary>
    public static ChainLink[] Relink(IEnumerable<ChainLink> former, IReadOnlyList<Stage> stages, Func<Stage, ChainLink> create)
    {
        List<ChainLink> spare = [.. former];
        ChainLink?[] unchanged = [.. stages.Select(stage => Claim(link => link.Stage == stage))];
        var links = new ChainLink[stages.Count];
        for (int i = 0; i < links.Length; i++)
        {
            Stage stage = stages[i];
            ChainLink link = links[i] = unchanged[i] ?? Claim(other => other.Stage.GetType() == stage.GetType()) ?? create(stage);
            link.Retune(stage);
            int earlier = stages.Take(i).Count(other => other.Definition.Name == stage.Definition.Name);
            link.Label = earlier == 0 ? stage.Definition.Name : $"{stage.Definition.Name}#{earlier + 1}";
        }

        return links;

        ChainLink? Claim(Predicate<ChainLink> suits)
        {
            ChainLink? link = spare.Find(suits);
            return link is not null && spare.Remove(link) ? link : null;
        }
    }

    /// <summary>Learns what its stage declared, as the one at <paramref name="index"/> of a chain.</summary>
    public void TakePlace(ChainDescription chain, int index)
    {
        StageSetup setup = chain.Setups[index];
        (_reshapes, _keepsRunning) = (setup.Reshapes, setup.Description.KeepsRunning);
        _isWide = chain.IsWide(index);
        _narrows = _isWide && !chain.IsWide(index + 1);
        _input = _isWide ? Precision.Widened(setup.Input) : setup.Input;
        _framesPerInput = Math.Max(1, setup.Input.AssumedFrameRate.Value / chain.Input.AssumedFrameRate.Value);
        Level = Math.Min(Level, LowestLevel);
    }

    public void MoveTo(int level, double nowMs)
    {
        (Level, _movedMs, _triedMs) = (level, nowMs, nowMs);
        _trialMs.Clear();
    }

    /// <summary>Has a bypassed stage tried from the next frame on.</summary>
    public void TrySoon() => _triedMs = double.NegativeInfinity;

    /// <summary>Applies the stage at its present level, or as little as it can, and adds the frames that are finished to a list.</summary>
    public void Process(FrameInFlight frame, bool skip, double nowMs, List<FrameInFlight> finished)
    {
        int level = !skip ? Level : _reshapes ? CheapestLevel : BypassLevel;
        bool isTrial = !skip && IsBypassed && IsTrialDue(nowMs);
        long started = time.GetTimestamp();
        using Frame picture = _isWide && (isTrial || level < BypassLevel) ? Precision.Widen(frame.Picture, host) : frame.Picture.Lease();
        double timeMs = time.GetElapsedTime(started).TotalMilliseconds;
        if (_runner.MustDrainFor(picture, level))
            Drain(finished);
        timeMs += isTrial ? Try(picture, nowMs) : 0;
        started = time.GetTimestamp();
        _runner.Push(level < BypassLevel ? picture : frame.Picture, level);
        timeMs += time.GetElapsedTime(started).TotalMilliseconds;
        frame.Timings.Add(new StageTiming(Label, Stage, LevelNames[level], timeMs, ShareMs / _framesPerInput));
        _waiting.Enqueue(frame);
        LastTimeMs += timeMs + (_runner.IsDue ? FinishOldest(finished) : 0);

        // Outside its range a stage keeps its share of the budget, so that it fits when the range begins.
        LastTimeMs += skip && !IsBypassed ? Costs.PredictMs(Level) : 0;
    }

    /// <summary>Finishes the frames that wait for later ones, without those.</summary>
    public void Drain(List<FrameInFlight> finished)
    {
        while (_waiting.Count > 0)
            FinishOldest(finished);
    }

    /// <summary>Lets go of the frames that wait, and of the history.</summary>
    public void Reset()
    {
        _runner.Reset();
        _withoutResult = null;
        while (_waiting.TryDequeue(out FrameInFlight? frame))
            frame.Dispose();
    }

    public void Dispose()
    {
        Reset();
        _runner.Dispose();
    }

    /// <summary>Runs its own level, and leaves no history. A temporal filter meets most of its code in a second frame.</summary>
    public void Rehearse()
    {
        using Frame first = WarmUpFrame.Create(_input, host.Pool), second = WarmUpFrame.Create(_input, host.Pool, variant: 1);
        foreach (Frame result in _runner.Process([first, second]))
            result.Dispose();
        _runner.Reset();
    }

    /// <summary>Runs every level and returns their times for each frame that enters the chain. It leaves no history.</summary>
    public double[] TimeLevels()
    {
        using Frame first = WarmUpFrame.Create(_input, host.Pool), second = WarmUpFrame.Create(_input, host.Pool, variant: 1);
        double[] levelsMs = new double[BypassLevel];
        for (int level = CheapestLevel, frames = 0; level >= 0; level--)
        {
            // The filter settles at its cheapest level. At the others, the first run compiles and allocates.
            int runs = (level == CheapestLevel ? SettlingFrames : 1) + TimedRuns;
            List<double> timesMs = [];
            while (timesMs.Count < runs && timesMs.Sum() < LongestWarmUpMs)
                timesMs.Add(Time(frames++ % 2 == 0 ? first : second, level));
            levelsMs[level] = timesMs.TakeLast(TimedRuns).Min() * _framesPerInput;
        }

        _runner.Reset();
        return levelsMs;
    }

    // The result is thrown away, so the governor learns whether the stage would fit again and the picture does not flicker.
    private double Try(Frame source, double nowMs)
    {
        double timeMs = Time(source, CheapestLevel);
        _trialMs.Add(timeMs);
        if (_trialMs.Count == TrialFrames)
        {
            Costs.Observe(CheapestLevel, _trialMs.Min() * _framesPerInput, load: 0);
            _trialMs.Clear();
            _triedMs = nowMs;
        }

        return timeMs;
    }

    private double Time(Frame source, int level)
    {
        long started = time.GetTimestamp();
        _runner.Push(source, level);
        _runner.Take().ForEach(result => result.Frame.Dispose());
        return time.GetElapsedTime(started).TotalMilliseconds;
    }

    private double FinishOldest(List<FrameInFlight> finished)
    {
        long started = time.GetTimestamp();
        List<StageResult> results = _runner.Take();
        for (int i = 0; _narrows && i < results.Count; i++)
        {
            using Frame wide = results[i].Frame;
            results[i] = results[i] with { Frame = Precision.Narrow(wide, host) };
        }

        double timeMs = time.GetElapsedTime(started).TotalMilliseconds;
        FrameInFlight frame = _waiting.Dequeue();
        frame.Spend(timeMs);
        if (_withoutResult is not null)
            frame.Absorb(_withoutResult);
        _withoutResult = results.Count == 0 ? frame : null;
        if (results.Count == 0)
            frame.Withdraw();
        else
            frame.Advance(results, finished);
        return timeMs;
    }

    private bool IsTrialDue(double nowMs)
    {
        double gapMs = Math.Clamp((nowMs - _movedMs) / 2, ShortestTrialGapMs, LongestTrialGapMs);
        return nowMs - _triedMs >= Math.Max(gapMs, Costs.PredictMs(CheapestLevel) * TrialFrames * TrialGapPerCost);
    }

    private void Retune(Stage settings)
    {
        if (settings == Stage)
            return;

        // New settings may cost anything. A running stage shows that soon enough; a bypassed one starts again.
        bool startsAgain = IsBypassed || !settings.Levels.SequenceEqual(Stage.Levels);
        _runner.Retune(settings);
        if (startsAgain)
            (LevelNames, Costs, Level) = ([.. settings.Levels, BypassName], new StageCosts(settings.Levels.Count), 0);
    }
}
