namespace LiveRestore.Pipeline;

/// <summary>
/// Sets each stage's quality level so that the chain keeps to its budget. A stage with a budget of its own is held to that,
/// and the others share what is left.
/// </summary>
internal sealed class BudgetGovernor(MachineLoad load, Action<string>? notify)
{
    private BudgetShare[] _shares = [];
    private (ChainLink Link, StageCosts Costs, double? PinnedMs, int LowestLevel)[] _governed = [];
    private ChainLink[]? _links;
    private double? _budgetMs;
    private long _framesSinceBreak;

    /// <summary>Learns what every level of every stage costs.</summary>
    public void TimeLevels(ChainLink[] links)
    {
        double[][] timesMs = [];
        load.MeasureDuring(() => timesMs = Array.ConvertAll(links, link => link.TimeLevels()));
        foreach ((ChainLink link, double[] levelsMs) in links.Zip(timesMs))
            link.Costs = StageCosts.Measured(levelsMs, load.Share);
    }

    /// <summary>Call before each frame. It plans afresh when the stages or the budget have changed, but not for a mere retuning.</summary>
    public void Govern(ChainLink[] links, double? budgetMs, double nowMs)
    {
        if (links != _links || budgetMs != _budgetMs)
            Replan(links, budgetMs, nowMs);
    }

    /// <summary>For links that are the same but may have learned their costs anew.</summary>
    public void Replan(ChainLink[] links, double? budgetMs, double nowMs)
    {
        var governed = Array.ConvertAll(links, link => (link, link.Costs, link.Stage.Budget, link.LowestLevel));
        if (budgetMs != _budgetMs || !governed.SequenceEqual(_governed))
            _shares = budgetMs is { } budget ? Divide(links, budget, nowMs) : Release(links, nowMs);
        (_links, _governed, _budgetMs) = (links, governed, budgetMs);
    }

    /// <summary>Call after each frame, once every link has noted its time.</summary>
    public void Observe(double nowMs, bool discontinuity)
    {
        if (_shares.Length > 0 && load.Update(nowMs))
            Array.ForEach(_shares, share => share.ForgetLoad());

        // Filters that are settling say nothing of the time that they will take. Breaks in quick succession are the rule, and count.
        if (discontinuity && _framesSinceBreak >= 3 * ChainLink.SettlingFrames)
            _framesSinceBreak = 0;
        if (_framesSinceBreak++ < ChainLink.SettlingFrames)
            return;
        foreach (BudgetShare share in _shares)
            share.Observe(nowMs);
    }

    private static BudgetShare[] Release(ChainLink[] links, double nowMs)
    {
        foreach (ChainLink link in links)
        {
            link.MoveTo(0, nowMs);
            link.ShareMs = null;
        }

        return [];
    }

    private BudgetShare[] Divide(ChainLink[] links, double budgetMs, double nowMs)
    {
        // Pins that add up to more than the chain has are all cut in proportion.
        double pinnedMs = links.Sum(link => link.Stage.Budget ?? 0), cut = Math.Min(1, budgetMs / pinnedMs);
        ChainLink[] sharing = Array.FindAll(links, link => link.Stage.Budget is null);
        return
        [
            .. links.Except(sharing).Select(link => new BudgetShare([link], link.Stage.Budget!.Value * cut, load, nowMs, notify)),
            new BudgetShare(sharing, Math.Max(0, budgetMs - pinnedMs), load, nowMs, notify),
        ];
    }
}
