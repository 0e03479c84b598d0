using LiveRestore.Filters;
using LiveRestore.Filters.Denoising;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Fitter.Search;
using LiveRestore.Weights;

namespace LiveRestore.Fitter.Denoising;

/// <summary>Runs the denoiser on cases, to score it or to gather examples.</summary>
internal static class Runs
{
    /// <summary>Searches for weights that have no gradient. Each trial draws a case, and is run with the stage for its number.</summary>
    public static WeightTable Tune(
        WeightTable weights, Tunable[] tunables, int trials, Func<Random, Case> draw, Func<int, DenoiseStage> stageOf) =>
        EvolutionStrategy.Fit(weights, tunables, trials, trial =>
        {
            var random = new Random(CleanClips.HashOf(trial));
            Case scored = NoisyCases.Excerpt(draw(random), random, mostFrames: 36);
            return tried => scored.Score(stageOf(trial), tried);
        });

    /// <summary>Seeded by a weight, so that a fit that goes on from another meets the cases in another order.</summary>
    public static Random OrderAfter(WeightTable start, string weight) =>
        new(start.Contains(weight) ? BitConverter.SingleToInt32Bits(start[weight]) & int.MaxValue : 0);

    public static TResult[] InParallel<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> work)
    {
        var results = new TResult[items.Count];
        var oneByOne = System.Collections.Concurrent.Partitioner.Create(0, items.Count, 1);
        Parallel.ForEach(oneByOne, FitContext.AllCores, range => results[range.Item1] = work(items[range.Item1]));
        return results;
    }

    public static ExampleRecorder Record(DenoiseStage stage, Case whole, WeightTable weights, Random random)
    {
        bool isBest = stage.Quality == DenoiseQuality.Best;
        Case excerpt = NoisyCases.Excerpt(whole, random, isBest ? 40 : int.MaxValue);
        var recorder =
            new ExampleRecorder(excerpt.Clean, random, excerpt.Clean.Length == 1 ? 100 : (isBest ? 400.0 : 160.0) / excerpt.Clean.Length);
        using var host = new FilterHost(1) { Weights = weights, MayLookAhead = true };
        foreach (var result in new StageRunner(stage with { Observer = recorder }, host).Process(excerpt.Damaged))
            result.Dispose();
        return recorder;
    }
}
