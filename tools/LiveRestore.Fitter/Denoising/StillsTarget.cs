using LiveRestore.Filters.Denoising;
using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Weights;
using static LiveRestore.Fitter.Denoising.Runs;

namespace LiveRestore.Fitter.Denoising;

/// <summary>Fits the networks that <c>best</c> uses on a single picture. They lean on the noise meter, so fit that first.</summary>
internal sealed class StillsTarget : IFitTarget
{
    private const int Rounds = 50, StillsPerRound = 24, StepsPerRound = 700;
    private const float FirstRate = 0.003f, LastRate = 0.00005f;

    private static readonly DenoiseStage Best = new() { Quality = DenoiseQuality.Best, Lookahead = 0 };

    public string Name => "denoise-stills";

    public bool Owns(string weight) => weight.StartsWith("still.", StringComparison.Ordinal);

    public WeightTable Fit(FitContext context, WeightTable start)
    {
        (var cases, var random, WeightTable weights) = (new NoisyCases(context), new Random(1), start);
        var trainers = GainNetwork.ForStills.ToDictionary(gains => gains, gains => new GainTrainer(gains, start));
        int[] stills = cases.Stills(heldOut: false);
        for (int round = 0, rounds = context.Scaled(Rounds); round < rounds; round++)
        {
            weights = trainers.Values.Aggregate(weights, (table, trainer) => trainer.Network.WriteTo(table));
            (int Still, int Seed)[] runs = [.. random.GetItems(stills, StillsPerRound).Select(still => (still, random.Next()))];
            foreach (ExampleRecorder recorder in InParallel(runs, run => Record(Best, cases.Still(run.Still), weights, new(run.Seed))))
                recorder.Blocks.ForEach(block => trainers[block.Gains].Add(block.Example));
            float rate = float.Lerp(LastRate, FirstRate, MathF.Pow(1 - ((float)round / rounds), 1.5f));
            float[] losses = InParallel([.. trainers.Values], trainer => trainer.Train(StepsPerRound, rate));
            context.Log($"Round {round + 1} of {rounds}: {string.Join(' ', losses.Select(loss => $"{loss:F2}"))}");
        }

        return trainers.Values.Aggregate(weights, (table, trainer) => trainer.Network.WriteTo(table));
    }

    public IEnumerable<string> Report(FitContext context, WeightTable weights)
    {
        var cases = new NoisyCases(context);
        return
        [
            "Mean PSNR of the held-out stills: untouched, balanced, best.",
            .. Table(cases.Stills(heldOut: true), cases.Still, [new(), Best], weights),
        ];
    }
}
