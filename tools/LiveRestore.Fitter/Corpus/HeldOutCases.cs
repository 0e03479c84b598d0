using LiveRestore.Filters;
using LiveRestore.Weights;

namespace LiveRestore.Fitter.Corpus;

/// <summary>Scores stages on the cases that no fit sees.</summary>
internal static class HeldOutCases
{
    public static HeldOutReport Evaluate(IEnumerable<int> seeds, Func<int, Case> caseOf, WeightTable weights, params Stage[] stages)
    {
        HeldOutScore Score(Case scored)
        {
            bool isDamaged = scored.Damaged.Zip(scored.Clean, Case.MeanSquaredError).Any(error => error > 0);
            return new(scored.Kind, isDamaged, scored.ScoreUntouched(), Array.ConvertAll(stages, stage => scored.Score(stage, weights)));
        }

        return new(Array.ConvertAll(stages, stage => stage.ToString()), [.. seeds.AsParallel().AsOrdered().Select(caseOf).Select(Score)]);
    }
}
