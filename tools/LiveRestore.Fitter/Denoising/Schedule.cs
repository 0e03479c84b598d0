using LiveRestore.Weights;

namespace LiveRestore.Fitter.Denoising;

/// <summary>
/// The learning rate of each round of a fit. A brief fit that goes on from present weights only adjusts them: it gathers examples before
/// its first step and takes small steps, since what the networks learned from the whole corpus would otherwise be lost to a few cases.
/// </summary>
internal sealed class Schedule(FitContext context, int fullRounds, bool isNew)
{
    private const double BriefEffort = 0.5, GatheringShare = 0.3;
    private const float AdjustingRate = 0.0004f, LastAdjustingRate = 0.00002f;

    public int Rounds { get; } = context.Scaled(fullRounds);

    public bool OnlyAdjusts { get; } = !isNew && context.Effort < BriefEffort;

    /// <summary>
    /// What the fit gives. An adjustment goes half way to its result, which keeps most of its gain and little of its drift.
    /// </summary>
    public WeightTable Outcome(WeightTable start, WeightTable result)
    {
        float[] Halfway(string name) => [.. start.Values(name).ToArray().Zip(result.Values(name).ToArray(), (from, to) => (from + to) / 2)];
        return OnlyAdjusts ? start.Names.Aggregate(result, (table, name) => table.With(name, Halfway(name))) : result;
    }

    /// <summary>Falls from the first rate to the last. Zero in a round that only gathers examples.</summary>
    public float RateOf(int round, float firstRate, float lastRate)
    {
        int gathering = OnlyAdjusts ? (int)(GatheringShare * Rounds) : 0;
        if (round < gathering)
            return 0;
        float left = MathF.Pow(1 - ((float)(round - gathering) / (Rounds - gathering)), 1.5f);
        return OnlyAdjusts ? float.Lerp(LastAdjustingRate, AdjustingRate, left) : float.Lerp(lastRate, firstRate, left);
    }
}
