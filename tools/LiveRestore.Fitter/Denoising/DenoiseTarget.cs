using LiveRestore.Filters;
using LiveRestore.Filters.Denoising;
using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Fitter.Search;
using LiveRestore.Weights;

namespace LiveRestore.Fitter.Denoising;

/// <summary>
/// Fits the denoiser. In each round it runs on a few cases, and its networks are trained on what they met. Part of the way through, the
/// weights that have no gradient are searched for.
/// </summary>
internal sealed class DenoiseTarget : IFitTarget
{
    private const int Rounds = 120, Trials = 1200, StepsPerRound = 500, StillsPerRound = 16;
    private const float FirstRate = 0.004f, LastRate = 0.0001f;

    private static readonly string[] Families = ["motion", "noise", "blocks", "clipping", "filter", "smooth", "shrink", "blend"];

    private static readonly Tunable[] Tunables =
    [
        new("motion.coherence", 0.15f), new("motion.coherence-scale", 0.25f), new("motion.stillness", 0.5f),
        new("motion.stillness-scale", 0.01f),
        new("motion.distance-penalty", 0.07f), new("motion.noise-floor", 0.08f), new("motion.unexplained", 0.3f),
        new("motion.refining-doubt", 1.4f),
        new("noise.slowest-rate", 0.2f, Most: 0.5f), new("noise.jump-from", 0.3f), new("noise.jump-rate", 0.7f),
        new("smooth.match-noise", 0.3f),
        new("blocks.window-fall-two", 0.06f, Most: 0.15f), new("clipping.reach", 2.6f), new("clipping.size", 0.6f, Most: 1.2f),
    ];

    private static Tunable[] BlendTunables(string level) => [.. ((string[])["luma", "chroma"]).SelectMany(plane => (Tunable[])
    [
        new($"blend.{level}.{plane}.mean", 0.15f), new($"blend.{level}.{plane}.magnitude", 0.25f),
        new($"blend.{level}.{plane}.threshold", 0.6f),
        new($"blend.{level}.{plane}.gain", 1.1f), new($"blend.{level}.{plane}.gain-power", 0.8f, Most: 1.9f),
        new($"blend.{level}.{plane}.smoothing", level == "fast" ? 0.1f : 1.2f), new($"blend.{level}.{plane}.busy", 2.2f),
    ])];

    // These trade time for picture, or show only at best, where a search would take too long. They are chosen, not fitted.
    private static readonly Tunable[] Chosen =
        [new("motion.good-enough", 1.3f), new("motion.descend-above", 2), new("blocks.window-fall-many", 0.04f),
            new("blocks.sparsity", 0.15f)];

    // How each round's clips are run.
    private static readonly (DenoiseStage Stage, int Clips)[] Runs =
    [
        (new() { Lookahead = 0 }, 9), (new(), 6), (new() { Quality = DenoiseQuality.Fast }, 3), (new() { Quality =
            DenoiseQuality.Fastest }, 4),
        (new() { Quality = DenoiseQuality.Best }, 4),
    ];

    public string Name => "denoise";

    public bool Owns(string weight) => Families.Contains(weight.Split('.')[0]);

    public WeightTable Fit(FitContext context, WeightTable start)
    {
        var cases = new NoisyCases(context);
        WeightTable weights =
            EvolutionStrategy.Start(start, [.. Tunables, .. Chosen, .. BlendTunables("fast"), .. BlendTunables("fastest")]);
        (var noise, var gains) =
            (new NoiseTrainer(weights), GainNetwork.All.ToDictionary(gains => gains, gains => new GainTrainer(gains, weights)));
        ITrainer[] trainers = [noise, .. gains.Values.Reverse()];
        int[] clips = cases.Clips(heldOut: false), stills = cases.Stills(heldOut: false);
        bool isNew = !start.Contains("noise.1");
        // A fit that goes on from another meets the cases in another order.
        var random = new Random(isNew ? 0 : BitConverter.SingleToInt32Bits(start["noise.1"]) & int.MaxValue);
        for (int round = 0, rounds = context.Scaled(Rounds); round < rounds; round++)
        {
            weights = trainers.Aggregate(weights, (table, trainer) => trainer.Network.WriteTo(table));
            if (round == rounds * 2 / 5)
                weights = Search(context, cases, weights);
            List<(DenoiseStage Stage, Func<Case> Case, int Seed)> runs = [];
            foreach ((DenoiseStage stage, int count) in Runs.Reverse())
                runs.AddRange(random.GetItems(clips, count).Select(seed => (stage, (Func<Case>)(() => cases.Clip(seed)), random.Next())));
            runs.AddRange(random.GetItems(stills, StillsPerRound).Select((seed, i) =>
                (new DenoiseStage { Quality = i % 4 > 0 ? DenoiseQuality.Best : DenoiseQuality.Balanced }, (Func<Case>)(() =>
                    cases.Still(seed)), random.Next())));
            foreach (ExampleRecorder recorder in InParallel(runs, run => Record(run.Stage, run.Case(), weights, new Random(run.Seed))))
            {
                recorder.Noise.ForEach(noise.Add);
                recorder.Blocks.ForEach(block => gains[block.Gains].Add(block.Example));
            }

            float rate = float.Lerp(LastRate, isNew ? FirstRate : FirstRate / 2, MathF.Pow(1 - ((float)round / rounds), 1.5f));
            float[] losses = InParallel(trainers,
                trainer => trainer.Train(trainer == noise ? 3 * StepsPerRound : StepsPerRound, trainer == noise ? rate / 2 : rate));
            context.Log($"Round {round + 1} of {rounds}: {string.Join(' ', losses.Select(loss => $"{loss:F2}"))}");
        }

        return trainers.Aggregate(weights, (table, trainer) => trainer.Network.WriteTo(table));
    }

    public IEnumerable<string> Report(FitContext context, WeightTable weights)
    {
        var cases = new NoisyCases(context);
        DenoiseStage best = new() { Quality = DenoiseQuality.Best };
        return
        [
            "Mean PSNR of the held-out cases. Clips: untouched, live, on a file, best on a file.",
            .. Table(cases.Clips(heldOut: true), cases.Clip, [new() { Lookahead = 0 }, new(), best], weights),
            "Stills: untouched, balanced, best.",
            .. Table(cases.Stills(heldOut: true), cases.Still, [new(), best], weights),
        ];
    }

    private static IEnumerable<string> Table(int[] seeds, Func<int, Case> caseOf, DenoiseStage[] stages, WeightTable weights)
    {
        var rows = InParallel(seeds, seed => caseOf(seed) is var scored
            ? (scored.Kind, Scores: (double[])[scored.ScoreUntouched(), .. stages.Select(stage => scored.Score(stage, weights))])
            : default);
        return rows.Concat(rows.Select(row => row with { Kind = "(all)" })).GroupBy(row => row.Kind)
            .OrderBy(kind => kind.Key, StringComparer.Ordinal)
            .Select(kind => $"{kind.Key,-12}{kind.Count(),4}" + string.Concat(
                Enumerable.Range(0, stages.Length + 1).Select(column => $"{kind.Average(row => row.Scores[column]),8:F2}")));
    }

    private static TResult[] InParallel<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> work)
    {
        var results = new TResult[items.Count];
        var oneByOne = System.Collections.Concurrent.Partitioner.Create(0, items.Count, 1);
        Parallel.ForEach(oneByOne, FitContext.AllCores, range => results[range.Item1] = work(items[range.Item1]));
        return results;
    }

    private static WeightTable Search(FitContext context, NoisyCases cases, WeightTable weights)
    {
        int[] clips = cases.Clips(heldOut: false);
        context.Log("Searching for the weights that have no gradient");
        WeightTable Search(Tunable[] tunables, int trials, Func<int, DenoiseStage> stageOf) =>
            EvolutionStrategy.Fit(weights, tunables, context.Scaled(trials), trial =>
            {
                Case scored = NoisyCases.Excerpt(cases.Clip(clips[trial % clips.Length]), new Random(trial), mostFrames: 20);
                return tried => scored.Score(stageOf(trial), tried);
            });
        weights = Search(Tunables, Trials, trial => new() { Lookahead = trial % 5 == 0 ? 16 : 0 });
        weights = Search(BlendTunables("fast"), Trials / 2, _ => new() { Quality = DenoiseQuality.Fast });
        return Search(BlendTunables("fastest"), Trials, _ => new() { Quality = DenoiseQuality.Fastest });
    }

    private static ExampleRecorder Record(DenoiseStage stage, Case whole, WeightTable weights, Random random)
    {
        bool isBest = stage.Quality == DenoiseQuality.Best;
        Case excerpt = NoisyCases.Excerpt(whole, random, isBest ? 30 : int.MaxValue);
        var recorder =
            new ExampleRecorder(excerpt.Clean, random, excerpt.Clean.Length == 1 ? 60 : (isBest ? 400.0 : 160.0) / excerpt.Clean.Length);
        using var host = new FilterHost(1) { Weights = weights, MayLookAhead = true };
        foreach (var result in new StageRunner(stage with { Observer = recorder }, host).Process(excerpt.Damaged))
            result.Dispose();
        return recorder;
    }
}
