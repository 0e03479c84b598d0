namespace LiveRestore.Pipeline;

/// <summary>Keeps quality from oscillating: each climb that has to be taken back triples the wait before the same is tried again.</summary>
internal sealed class ClimbBackoff
{
    private const double FirstWaitMs = 6000, LongestWaitMs = 600_000, Growth = 3;
    private const double ProbationMs = 60_000;
    private const double ClearlyCheaper = 0.85;

    private (LevelPlan Plan, double AtMs)? _onProbation;
    private (LevelPlan Plan, double AtMs, double WaitMs)? _failed;

    /// <summary>
    /// The wait does not hold for a humbler plan, nor once the machine is clearly faster than it was at the failed climb.
    /// </summary>
    public bool Allows(LevelPlan plan, double nowMs) => _failed is not { } failed
        || nowMs - failed.AtMs >= failed.WaitMs
        || plan.Loss > failed.Plan.Loss
        || (plan.Loss == failed.Plan.Loss && plan.CostMs < failed.Plan.CostMs * ClearlyCheaper);

    public void Climbed(LevelPlan plan, double nowMs) => _onProbation = (plan, nowMs);

    public void Forget() => (_onProbation, _failed) = (null, null);

    public void SteppedDown(double nowMs)
    {
        if (_onProbation is not { } climb)
            return;
        double waitMs = Math.Min(LongestWaitMs, _failed?.WaitMs * Growth ?? FirstWaitMs);
        _failed = nowMs - climb.AtMs < ProbationMs ? (climb.Plan, nowMs, waitMs) : null;
        _onProbation = null;
    }
}
