using LiveRestore.Analysis;
using LiveRestore.Filters.Denoising;
using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Fitter.Search;
using LiveRestore.Weights;
using static LiveRestore.Fitter.Denoising.Runs;

namespace LiveRestore.Fitter.Denoising;

/// <summary>
/// Fits the denoiser. In each round it runs on a few cases, and its networks are trained on what they met. Part of the way through, the
/// weights that have no gradient are searched for.
/// </summary>
internal sealed class DenoiseTarget : IFitTarget
{
    private const int Rounds = 120, Trials = 1200, StepsPerRound = 500, StillsPerRound = 16;
    private const float FirstRate = 0.004f, LastRate = 0.0001f;

    private static readonly string[] Families = ["motion", "noise", "blocks", "clipping", "filter", "smooth", "shrink"];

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

    // These show only at best, and stills are its quickest cases.
    private static readonly Tunable[] StillTunables = [new("blocks.window-fall-many", 0.04f, Most: 0.15f), new("blocks.sparsity", 0.15f)];

    // These trade time for picture, which a search for the best picture would not. They are chosen, not fitted.
    private static readonly Tunable[] Chosen = [new("motion.good-enough", 1.3f), new("motion.descend-above", 2)];

    // How each round's clips are run.
    private static readonly (DenoiseStage Stage, int Clips)[] Levels =
    [
        (new() { Lookahead = 0 }, 7),
        (new(), 4),
        (new() { Quality = DenoiseQuality.Fast }, 2),
        (new() { Quality = DenoiseQuality.Fastest }, 4),
        (new() { Quality = DenoiseQuality.Best }, 6),
    ];

    public string Name => "denoise";

    public bool Owns(string weight) => Families.Contains(weight.Split('.')[0]);

    public WeightTable Fit(FitContext context, WeightTable start)
    {
        var cases = new NoisyCases(context);
        WeightTable weights = EvolutionStrategy.Start(start, [.. Tunables, .. StillTunables, .. Chosen]);
        (var noise, var gains) =
            (new NoiseTrainer(NoiseNetwork.Shape, weights),
                GainNetwork.ForVideo.ToDictionary(gains => gains, gains => new GainTrainer(gains, weights)));
        ITrainer[] trainers = [noise, .. gains.Values.Reverse()];
        int[] clips = cases.Clips(heldOut: false), stills = cases.Stills(heldOut: false);
        bool isNew = !start.Contains("noise.1");
        Random random = OrderAfter(start, "noise.1");
        var schedule = new Schedule(context, Rounds, isNew);
        for (int round = 0, rounds = schedule.Rounds; round < rounds; round++)
        {
            weights = trainers.Aggregate(weights, (table, trainer) => trainer.Network.WriteTo(table));
            if (round == rounds * 2 / 5 && !schedule.OnlyAdjusts)
                weights = Search(context, cases, weights);
            List<(DenoiseStage Stage, Func<Case> Case, int Seed)> runs = [];
            foreach ((DenoiseStage stage, int count) in Levels.Reverse())
                runs.AddRange(random.GetItems(clips, count).Select(seed => (stage, (Func<Case>)(() => cases.Clip(seed)), random.Next())));
            runs.AddRange(random.GetItems(stills, StillsPerRound)
                .Select(seed => (new DenoiseStage(), (Func<Case>)(() => cases.Still(seed)), random.Next())));
            foreach (ExampleRecorder recorder in InParallel(runs, run => Record(run.Stage, run.Case(), weights, new Random(run.Seed))))
            {
                recorder.Noise.FindAll(example => example.HasPrediction).ForEach(noise.Add);
                recorder.Blocks.ForEach(block => gains[block.Gains].Add(block.Example));
            }

            float rate = schedule.RateOf(round, isNew ? FirstRate : FirstRate / 3, LastRate);
            if (rate == 0)
                continue;
            float[] losses = InParallel(trainers,
                trainer => trainer.Train(trainer == noise ? 3 * StepsPerRound : StepsPerRound, trainer == noise ? rate / 2 : rate));
            context.Log($"Round {round + 1} of {rounds}: {string.Join(' ', losses.Select(loss => $"{loss:F2}"))}");
        }

        return schedule.Outcome(start, trainers.Aggregate(weights, (table, trainer) => trainer.Network.WriteTo(table)));
    }

    public HeldOutReport Evaluate(FitContext context, WeightTable weights)
    {
        var cases = new NoisyCases(context);
        return HeldOutCases.Evaluate(cases.Clips(heldOut: true), cases.Clip, weights,
            new DenoiseStage { Lookahead = 0 }, new DenoiseStage(), new DenoiseStage { Quality = DenoiseQuality.Best });
    }

    private static WeightTable Search(FitContext context, NoisyCases cases, WeightTable weights)
    {
        int[] clips = cases.Clips(heldOut: false), stills = cases.Stills(heldOut: false);
        DenoiseStage best = new() { Quality = DenoiseQuality.Best };
        context.Log("Searching for the weights that have no gradient");
        weights = Tune(weights, Tunables, context.Scaled(Trials / 3), random => cases.Clip(random.OneOf(clips)),
            trial => trial % 4 == 0 ? best with { Lookahead = 0 } : new() { Lookahead = trial % 4 == 1 ? 16 : 0 });
        return Tune(weights, StillTunables, context.Scaled(Trials / 4), random => cases.Still(random.OneOf(stills)), _ => best);
    }
}
