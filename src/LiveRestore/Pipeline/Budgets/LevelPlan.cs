using LiveRestore.Filters;

namespace LiveRestore.Pipeline;

/// <summary>A quality level for each of some stages, with the quality that it gives up and the time that it should take.</summary>
internal sealed record LevelPlan(int[] Levels, int Loss, double CostMs)
{
    // Any number of steps down is better than losing a stage, and sharpening is missed less than restoring.
    private const int BypassLoss = 1000, SharpenerBypassLoss = 600;

    public static LevelPlan Current(IReadOnlyList<ChainLink> links) =>
        links.Aggregate(new LevelPlan([], 0, 0), (plan, link) => plan.Then(link, link.Level));

    /// <summary>
    /// The plan that loses least within <paramref name="limitMs"/>, with no stage above its <paramref name="highest"/> level.
    /// </summary>
    public static LevelPlan Best(IReadOnlyList<ChainLink> links, double limitMs, Func<ChainLink, int> highest)
    {
        // A knapsack: of the partial plans with the same loss, only the cheapest can be part of the answer.
        LevelPlan[] plans = [new([], 0, 0)];
        foreach (ChainLink link in links)
        {
            int first = Math.Clamp(highest(link), 0, link.LowestLevel);
            plans = [.. plans
                .SelectMany(plan => Enumerable.Range(first, link.LowestLevel - first + 1).Select(level => plan.Then(link, level)))
                .Where(plan => plan.CostMs <= limitMs)
                .OrderBy(plan => plan.Loss).ThenBy(plan => plan.CostMs)
                .DistinctBy(plan => plan.Loss)];
        }

        // A stage that cannot be bypassed may be too slow for any plan to fit.
        return plans.FirstOrDefault() ?? links.Aggregate(new LevelPlan([], 0, 0), (plan, link) => plan.Then(link, link.LowestLevel));
    }

    private LevelPlan Then(ChainLink link, int level)
    {
        int bypassLoss = link.Stage.Definition.Purpose == StagePurpose.Sharpen ? SharpenerBypassLoss : BypassLoss;
        int loss = level < link.BypassLevel ? level : bypassLoss;
        return new LevelPlan([.. Levels, level], Loss + loss, CostMs + link.Costs.PredictMs(level));
    }
}
