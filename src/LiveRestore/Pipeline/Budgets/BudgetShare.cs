namespace LiveRestore.Pipeline;

/// <summary>
/// Keeps some stages within the time that they have together: quickly down when they overrun it, slowly up when there is room.
/// </summary>
internal sealed class BudgetShare
{
    private const int WindowFrames = 30, FewestToJudge = 5;
    private const double ReviewEveryMs = 250, RoomMustLastMs = 750, RoomMustLastUnderLoadMs = 3000;
    private const double Headroom = 0.95, FarTooLate = 1.5, LateEnoughToShow = 1.2;

    // So many late frames among the last so many. Bypass is the one change that shows plainly, so it takes more evidence.
    private static readonly (int Late, int Among) Overload = (3, 5), FrequentLateness = (6, WindowFrames);
    private static readonly (int Late, int Among) OverloadForBypass = (5, 8), LastingLateness = (15, WindowFrames);

    // On a busy machine a late frame is no accident: the level takes more than its turn, and is made to wait for the next.
    private static readonly (int Late, int Among) LatenessUnderLoad = (2, WindowFrames);

    private readonly ChainLink[] _links;
    private readonly MachineLoad _load;
    private readonly double _allowedMs;
    private readonly Action<string>? _notify;
    private readonly ClimbBackoff _backoff = new();

    // Each stage's time in the latest frames, all at the present levels.
    private readonly Queue<double[]> _window = new();
    private double _reviewedMs = double.NegativeInfinity;
    private double? _roomSinceMs;

    public BudgetShare(ChainLink[] links, double allowedMs, MachineLoad load, double nowMs, Action<string>? notify)
    {
        (_links, _allowedMs, _load, _notify) = (links, allowedMs, load, notify);
        int[] levels = LevelPlan.Best(links, allowedMs * Headroom, _ => 0).Levels;
        double cheapestMs = links.Sum(link => link.Costs.OwnMs(link.CheapestLevel, link.Costs.PredictMs(link.CheapestLevel), load.Share));
        // A warm-up is too short to bypass a stage on, unless it was far too slow.
        if (cheapestMs <= allowedMs * FarTooLate)
            levels = [.. links.Zip(levels, (link, level) => Math.Min(level, link.CheapestLevel))];
        Adopt(levels, nowMs);
    }

    /// <summary>Takes the times that the links have just noted for a frame.</summary>
    public void Observe(double nowMs)
    {
        if (_window.Count == WindowFrames)
            _window.Dequeue();
        double[] times = Array.ConvertAll(_links, link => link.IsBypassed ? 0 : link.LastTimeMs);
        _window.Enqueue(times);
        if (IsLate(times) && (Shows(Overload) || Shows(FrequentLateness) || (_load.IsBusy && Shows(LatenessUnderLoad, LateEnoughToShow))))
            StepDown(nowMs);
        else if (_window.Count >= FewestToJudge && nowMs - _reviewedMs >= ReviewEveryMs)
            Review(nowMs);
    }

    /// <summary>What was learned while other programs were busy no longer holds.</summary>
    public void ForgetLoad()
    {
        _backoff.Forget();
        _window.Clear();
        foreach (ChainLink link in _links)
        {
            link.Costs.ForgetLoad();
            link.TrySoon();
        }
    }

    private bool IsLate(double[] times) => times.Sum() > _allowedMs;

    private bool Shows((int Late, int Among) rule, double factor = 1) =>
        _window.TakeLast(rule.Among).Count(times => times.Sum() > _allowedMs * factor) >= rule.Late;

    private void StepDown(double nowMs)
    {
        double[][] late = [.. _window.Where(IsLate).OrderBy(times => times.Sum())];
        Learn(stage => late[late.Length / 2][stage]);
        int[] levels = LevelPlan.Best(_links, _allowedMs * Headroom, link => link.Level).Levels;

        // A mild overrun may be a passing one, which makes every level look dearer than it is. It costs one level at a time.
        if (late[late.Length / 2].Sum() <= _allowedMs * LateEnoughToShow)
            levels = [.. _links.Zip(levels, (link, level) => Math.Min(level, link.Level + 1))];
        int[] losing = [.. Enumerable.Range(0, levels.Length).Where(i => !_links[i].IsBypassed && levels[i] == _links[i].BypassLevel)];

        // Stages that are only kept waiting stay on, though frames drop. None is bypassed on an estimate: its cheapest level comes first.
        if (losing.Length > 0 && OwnMs() <= _allowedMs)
            levels = Array.ConvertAll(_links, link => Math.Max(link.Level, link.CheapestLevel));
        bool isLasting = Shows(OverloadForBypass, FarTooLate) || Shows(LastingLateness);
        foreach (int i in losing.Where(i => !isLasting || _links[i].Level < _links[i].CheapestLevel))
            levels[i] = _links[i].CheapestLevel;

        _roomSinceMs = null;
        if (levels.SequenceEqual(_links.Select(link => link.Level)))
            return;
        _backoff.SteppedDown(nowMs);
        Adopt(levels, nowMs);
    }

    // Being kept waiting comes in bursts and being slow does not, so it is the quicker frames that show the stages' own time.
    private double OwnMs()
    {
        double[] quick = _window.TakeLast(OverloadForBypass.Among).OrderBy(times => times.Sum()).ElementAt(Math.Min(1, _window.Count - 1));
        return _links.Zip(quick, (link, timeMs) => link.IsBypassed ? 0 : link.Costs.OwnMs(link.Level, timeMs, _load.Share)).Sum();
    }

    private void Review(double nowMs)
    {
        _reviewedMs = nowMs;

        // The upper quartile shows a busy machine sooner than the median does, and still ignores the odd stall.
        Learn(stage => _window.Select(times => times[stage]).Order().ElementAt((_window.Count - 1) * 3 / 4));
        Divide();
        if (Array.TrueForAll(_links, link => link.Level == 0))
            return;

        // Under load, a level's time says little of those above it, so they are tried one by one.
        LevelPlan next = LevelPlan.Best(_links, _allowedMs * Headroom, _ => 0);
        if (_load.IsBusy || !_backoff.Allows(next, nowMs))
            next = LevelPlan.Best(_links, _allowedMs * Headroom, link => link.Level - 1);
        bool hasRoom = next.Loss < LevelPlan.Current(_links).Loss && _window.Count(IsLate) <= 1;
        _roomSinceMs = hasRoom ? _roomSinceMs ?? nowMs : null;
        if (nowMs - _roomSinceMs >= (_load.IsBusy ? RoomMustLastUnderLoadMs : RoomMustLastMs) && _backoff.Allows(next, nowMs))
        {
            _backoff.Climbed(next, nowMs);
            Adopt(next.Levels, nowMs);
        }
    }

    private void Learn(Func<int, double> timeOfStage)
    {
        for (int i = 0; i < _links.Length; i++)
        {
            if (!_links[i].IsBypassed)
                _links[i].Costs.Observe(_links[i].Level, timeOfStage(i), _load.Share);
        }
    }

    private void Adopt(int[] levels, double nowMs)
    {
        double neededMs = LevelPlan.Current(_links).CostMs;
        foreach ((ChainLink link, int level) in _links.Zip(levels))
        {
            if (level == link.Level)
                continue;
            _notify?.Invoke(Describe(link, level, neededMs));
            link.MoveTo(level, nowMs);
        }

        _window.Clear();
        _roomSinceMs = null;
        Divide();
    }

    private void Divide()
    {
        double totalMs = _links.Sum(link => link.Costs.PredictMs(link.Level));
        foreach (ChainLink link in _links)
            link.ShareMs = _allowedMs * (totalMs > 0 ? link.Costs.PredictMs(link.Level) / totalMs : 1.0 / _links.Length);
    }

    private string Describe(ChainLink link, int level, double neededMs)
    {
        (string from, string to) = (link.LevelNames[link.Level], link.LevelNames[level]);
        if (level < link.Level)
            return $"{link.Label}: quality raised from {from} to {to}.";
        string cause = neededMs > _allowedMs * Headroom
            ? $"{neededMs:0.0#} ms a frame is too much for a budget of {_allowedMs:0.0#} ms"
            : "another stage needs the time";
        cause += _load.IsBusy ? " while other programs are busy" : "";
        string remedy = level == link.BypassLevel ? " A smaller picture or a larger budget brings it back." : "";
        return $"{link.Label}: quality lowered from {from} to {to}, since {cause}.{remedy}";
    }
}
