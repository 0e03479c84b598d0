using LiveRestore.Fitter.Corpus;
using LiveRestore.Weights;

namespace LiveRestore.Fitter.Search;

/// <summary>A positive weight to search for, the value to start from when there is none yet, and the most that it may be.</summary>
internal sealed record Tunable(string Name, float Start, float Most = float.MaxValue);

/// <summary>
/// Fits weights that have no gradient, by an evolution strategy with mirrored samples (Salimans and others, 2017). Each trial
/// scores one case with the weights pushed at random one way, and then the opposite way.
/// </summary>
internal static class EvolutionStrategy
{
    private const int TrialsPerStep = 16;

    // In the logarithm of a weight: how far a trial pushes it, and how far the first steps may move it.
    private const float Spread = 0.25f, FirstStep = 0.12f;

    /// <summary>The weights, with the starting value of any tunable that they lack.</summary>
    public static WeightTable Start(WeightTable weights, IEnumerable<Tunable> tunables) =>
        tunables.Aggregate(weights, (table, tunable) => table.Contains(tunable.Name) ? table : table.With(tunable.Name, tunable.Start));

    /// <param name="weights">Where to start.</param>
    /// <param name="tunables">What may change.</param>
    /// <param name="trials">How many to make. Each scores its case twice.</param>
    /// <param name="caseOf">For the number of a trial, what scores weights on its case, in decibels. Called from several threads.</param>
    public static WeightTable Fit(
        WeightTable weights, IReadOnlyList<Tunable> tunables, int trials, Func<int, Func<WeightTable, double>> caseOf)
    {
        weights = Start(weights, tunables);
        float[] logs = [.. tunables.Select(tunable => MathF.Log(weights[tunable.Name]))];
        var adam = new Adam(logs.Length, momentum: 0.6f);
        WeightTable At(Func<int, float> log) => tunables.Index().Aggregate(
            weights, (table, tunable) => table.With(tunable.Item.Name, Math.Min(MathF.Exp(log(tunable.Index)), tunable.Item.Most)));

        for (int first = 0; first < trials; first += TrialsPerStep)
        {
            float[][] slopes = new float[Math.Min(TrialsPerStep, trials - first)][];
            Parallel.For(0, slopes.Length, FitContext.AllCores, i =>
            {
                var random = new Random(CleanClips.HashOf(first + i, purpose: 1));
                float[] push = [.. logs.Select(_ => random.OneOf(-Spread, Spread))];
                Func<WeightTable, double> score = caseOf(first + i);
                // One case that goes badly wrong must not steer the whole step.
                float gain = MathF.Tanh((float)(score(At(k => logs[k] + push[k])) - score(At(k => logs[k] - push[k]))));
                slopes[i] = [.. push.Select(direction => -gain * direction)];
            });
            adam.Step(logs, [.. logs.Select((_, k) => slopes.Average(slope => slope[k]))], FirstStep * (1 - ((float)first / trials)));
            for (int k = 0; k < logs.Length; k++)
                logs[k] = Math.Min(logs[k], MathF.Log(tunables[k].Most));
        }

        return At(k => logs[k]);
    }
}
