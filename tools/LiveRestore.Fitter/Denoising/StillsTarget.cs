using LiveRestore.Analysis;
using LiveRestore.Filters.Denoising;
using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Weights;
using static LiveRestore.Fitter.Denoising.Runs;

namespace LiveRestore.Fitter.Denoising;

/// <summary>Fits the networks for a single picture: the one that measures its noise, and those that <c>best</c> shrinks it with.</summary>
internal sealed class StillsTarget : IFitTarget
{
    private const int Rounds = 200, StillsPerRound = 24, MeasuredPerRound = 96, StepsPerRound = 600;
    private const float FirstRate = 0.003f, LastRate = 0.00005f;

    // The meter is in doubt where there is texture, and there too high an estimate wipes out more than too low a one leaves.
    private const float CostOfExcess = 1.5f;

    private static readonly DenoiseStage Best = new() { Quality = DenoiseQuality.Best, Lookahead = 0 };
    private static readonly DenoiseStage Cheap = new() { Quality = DenoiseQuality.Fast };

    public string Name => "denoise-stills";

    public bool Owns(string weight) => weight.StartsWith("still.", StringComparison.Ordinal);

    public WeightTable Fit(FitContext context, WeightTable start)
    {
        (var cases, WeightTable weights) = (new NoisyCases(context), start);
        Random random = OrderAfter(start, "still.first.1");
        var gains = GainNetwork.ForStills.ToDictionary(network => network, network => new GainTrainer(network, start));
        var noise = new NoiseTrainer(NoiseNetwork.StillShape, start, CostOfExcess);
        ITrainer[] trainers = [noise, .. gains.Values];
        int[] stills = cases.Stills(heldOut: false), clips = cases.Clips(heldOut: false);
        var schedule = new Schedule(context, Rounds, isNew: !start.Contains("still.first.1"));
        for (int round = 0, rounds = schedule.Rounds; round < rounds; round++)
        {
            weights = trainers.Aggregate(weights, (table, trainer) => trainer.Network.WriteTo(table));
            // A picture gives the meter one example for each layer, so it sees more of them, and clips' frames too.
            (int Number, int Seed)[] runs = [.. Enumerable.Range(0, StillsPerRound + MeasuredPerRound).Select(i => (i, random.Next()))];
            foreach (ExampleRecorder recorder in InParallel(runs, run => Run(run.Number, new Random(run.Seed))))
            {
                recorder.Noise.ForEach(noise.Add);
                recorder.Blocks.ForEach(block => gains.GetValueOrDefault(block.Gains)?.Add(block.Example));
            }

            float rate = schedule.RateOf(round, FirstRate, LastRate);
            if (rate == 0)
                continue;
            float[] losses = InParallel(trainers, trainer =>
                trainer == noise ? trainer.Train(2 * StepsPerRound, rate / 2) : trainer.Train(StepsPerRound, rate));
            context.Log($"Round {round + 1} of {rounds}: {string.Join(' ', losses.Select(loss => $"{loss:F2}"))}");
        }

        return schedule.Outcome(start, trainers.Aggregate(weights, (table, trainer) => trainer.Network.WriteTo(table)));

        ExampleRecorder Run(int number, Random chance)
        {
            Case still = number % 4 == 3 ? FrameOf(cases.Clip(chance.OneOf(clips)), chance)
                : NoisyCases.Retaken(cases.Still(chance.OneOf(stills)), chance);
            return Record(number < StillsPerRound ? Best : Cheap, still, weights, chance);
        }
    }

    public HeldOutReport Evaluate(FitContext context, WeightTable weights)
    {
        var cases = new NoisyCases(context);
        return HeldOutCases.Evaluate(cases.Stills(heldOut: true), cases.Still, weights, new DenoiseStage(), Best);
    }

    private static Case FrameOf(Case clip, Random random)
    {
        int at = random.Next(clip.Clean.Length);
        return new Case(clip.Kind, [clip.Clean[at]], [clip.Damaged[at]]);
    }
}
