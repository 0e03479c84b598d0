using LiveRestore.Filters;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Fitter.Search;
using LiveRestore.Frames;
using LiveRestore.Weights;

namespace LiveRestore.Fitter.Mending;

/// <summary>
/// Fits <c>despeckle</c>: the search and the fill, then the network on the specks that are found. Afresh, a rough network comes first.
/// </summary>
/// <param name="isOneSided">Fit only the network for frames with one neighbour, which has its own file.</param>
internal sealed class DespeckleTarget(bool isOneSided) : IFitTarget
{
    private const int Clips = 160, Versions = 3, Trials = 320, FewestTrials = 100, Steps = 150_000;
    private const string Network = "despeckle.network", OneSidedNetwork = "despeckle.one-sided-network";

    // In squared levels. A speck counts by its energy, but a few large blotches must not outweigh all the dust.
    private const float MostEnergy = 3e6f;

    private static readonly Tunable[] Tunables =
    [
        new("despeckle.least-spike", 7), new("despeckle.noise-share", 4), new("despeckle.disagreement-share", 0.3f),
        new("despeckle.growth-of-threshold", 0.6f, Most: 1), new("despeckle.growth-of-peak", 0.2f, Most: 0.9f),
        new("despeckle.clean-odds", 10), new("despeckle.dirty-odds", 0.3f), new("despeckle.dirty-count", 1),
        new("despeckle.doubtful-share", 0.5f), new("despeckle.shift-penalty", 0.15f), new("despeckle.fill-trust", 20),
    ];

    private static readonly Stage InFiles = new DespeckleStage { Scratches = false };
    private static readonly Stage Live = new DespeckleStage { Scratches = false, Lookahead = 0 };

    private MendingCases? _cases;

    public string Name => isOneSided ? "despeckle-live" : "despeckle";

    public bool Owns(string weight) =>
        weight.StartsWith("despeckle.", StringComparison.Ordinal) && (weight == OneSidedNetwork) == isOneSided;

    public WeightTable Fit(FitContext context, WeightTable start)
    {
        MendingCases cases = Cases(context);
        (string network, int delay) = isOneSided ? (OneSidedNetwork, 0) : (Network, DespeckleStage.LongestPicture);
        WeightTable Trained(WeightTable weights, int steps)
        {
            SpeckExample[] examples = [.. cases.FittingSeeds.AsParallel().AsOrdered()
                .SelectMany(seed => Examples(cases[seed], weights, delay)).Where(example => example.IsOneSided == isOneSided)];
            context.Log($"{examples.Length} specks, of which {examples.Count(example => example.IsDirt)} are dirt.");
            return weights.With(network, SpeckNetwork.Train(examples, steps));
        }

        float[] untrained = SpeckNetwork.Untrained();
        WeightTable first = start.Contains(network) && start.Values(network).Length == untrained.Length
            ? start
            : Trained(EvolutionStrategy.Start(start, Tunables).With(network, untrained), Steps / 5);

        // A short search would only add noise, so at a low effort the network alone is trained.
        if (!isOneSided && context.Scaled(Trials) >= FewestTrials)
        {
            first = EvolutionStrategy.Fit(first, Tunables, context.Scaled(Trials), trial =>
                weights => cases.ForTrial(trial).Score(trial % 3 == 0 ? Live : InFiles, weights));
        }

        return Trained(first, Steps);
    }

    public HeldOutReport Evaluate(FitContext context, WeightTable weights) => Cases(context).Evaluate(weights, InFiles, Live);

    private static List<SpeckExample> Examples(Case clip, WeightTable weights, int delay)
    {
        using var host = new FilterHost(1) { Weights = weights };
        using var runner = new StageRunner(new DespeckleStage { Strength = 0, Lookahead = delay }, host);
        List<SpeckExample> examples = [];
        foreach ((int time, Frame result) in runner.Process(clip.Damaged).Index())
        {
            result.Dispose();
            foreach (Speck speck in ((IDirtSearch)runner.Filter!).Specks.Where(speck => float.IsFinite(speck.LogOdds)))
            {
                (Plane dirty, Plane clean) = (clip.Damaged[time][speck.Plane.Index], clip.Clean[time][speck.Plane.Index]);
                float[] spikes = [.. speck.Sites.Select(at => (float)speck.Sign * speck.Plane.Spike(at.X, at.Y) / Motion.WordPlanes.Level)];
                bool isDirt = speck.Sites.Sum(at => speck.Sign * (dirty[at.X, at.Y] - clean[at.X, at.Y])) > spikes.Sum() / 2;
                float weight = MathF.Pow(Math.Min(spikes.Sum(spike => spike * spike), MostEnergy), 0.7f);
                examples.Add(new SpeckExample([.. speck.Features], speck.Plane.Neighbours.Length == 1, isDirt, weight));
            }
        }

        return examples;
    }

    // Despeckling comes before deflickering, so some clips flicker, dirt or no dirt. The last version of each has weather or a counter.
    private MendingCases Cases(FitContext context) => _cases ??= new(Versions * Clips, (seed, random) =>
    {
        Frame[] scene = MendingCases.Clip(context, seed % Clips);
        scene = random.Sometimes(0.35) ? Decoys.Walkers(scene, random) : scene;
        bool isPlain = seed < (Versions - 1) * Clips;
        (string kind, Frame[] clean) = isPlain ? ("clean", Decoys.Flyers(scene, random)) : (seed % 3) switch
        {
            0 => ("snow", Decoys.Snow(scene, random)),
            1 => ("rain", Decoys.Rain(scene, random)),
            _ => ("counter", Decoys.Counter(scene, random)),
        };
        clean = MendingCases.SometimesGrainy(clean, random);
        clean = random.Sometimes(0.15) ? Flicker.OfFilm(clean, random) : clean;
        bool isDirty = isPlain ? seed % 3 != 0 : random.Sometimes(0.2);
        return isDirty ? new Case("dirt", clean, Dirt.Scatter(clean, random)) : new Case(kind, clean, clean);
    });
}
