using LiveRestore.Filters;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Fitter.Search;
using LiveRestore.Frames;
using LiveRestore.Weights;

namespace LiveRestore.Fitter.Mending;

/// <summary>
/// Fits <c>despeckle</c>: the network on the specks that its search finds, then the search and the fill, then the network again.
/// </summary>
internal sealed class DespeckleTarget : IFitTarget
{
    private const int Clips = 160, Versions = 2, Trials = 320, Steps = 60_000;
    private const string Network = "despeckle.network";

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

    public string Name => "despeckle";

    public bool Owns(string weight) => weight.StartsWith("despeckle.", StringComparison.Ordinal);

    public WeightTable Fit(FitContext context, WeightTable start)
    {
        MendingCases cases = Cases(context);
        WeightTable Trained(WeightTable weights)
        {
            SpeckExample[] examples =
                [.. cases.FittingSeeds.AsParallel().AsOrdered()
                    .SelectMany(seed => Examples(cases[seed], weights, delay: seed % 5 == 0 ? 0 : 1))];
            context.Log($"{examples.Length} specks, of which {examples.Count(example => example.IsDirt)} are dirt.");
            return weights.With(Network, SpeckNetwork.Train(examples, Steps));
        }

        WeightTable first = Trained(EvolutionStrategy.Start(start, Tunables).With(Network, SpeckNetwork.Untrained()));
        return Trained(EvolutionStrategy.Fit(first, Tunables, context.Scaled(Trials), trial =>
            weights => cases.ForTrial(trial).Score(trial % 5 == 0 ? Live : InFiles, weights)));
    }

    public HeldOutReport Evaluate(FitContext context, WeightTable weights) => Cases(context).Evaluate(weights, InFiles, Live);

    private static List<SpeckExample> Examples(Case clip, WeightTable weights, int delay)
    {
        using var host = new FilterHost(1) { Weights = weights };
        var context = new FilterContext(clip.Clean[0].Format, host);
        var filter = (LookaheadFilter)new DespeckleStage { Strength = 0, Lookahead = delay }.CreateFilter(context);
        using Frame result = host.Pool.Rent(context.Format);
        List<SpeckExample> examples = [];
        for (int time = -delay; time < clip.Damaged.Length; time++)
        {
            Frame[] arriving = [.. clip.Damaged.Skip(time + delay).Take(1)];
            Array.ForEach(arriving, frame => filter.Admit(frame, 0));
            if (time < 0)
                continue;
            filter.Process(clip.Damaged[time], delay > 0 ? arriving : [], result, 0);
            foreach (Speck speck in ((IDirtSearch)filter).Specks.Where(speck => float.IsFinite(speck.LogOdds)))
            {
                (Plane dirty, Plane clean) = (clip.Damaged[time][speck.Plane.Index], clip.Clean[time][speck.Plane.Index]);
                float[] spikes = [.. speck.Sites.Select(at => (float)speck.Sign * speck.Plane.Spike(at.X, at.Y) / Motion.WordPlanes.Level)];
                bool isDirt = speck.Sites.Sum(at => speck.Sign * (dirty[at.X, at.Y] - clean[at.X, at.Y])) > spikes.Sum() / 2;
                examples.Add(new SpeckExample([.. speck.Features], isDirt, MathF.Pow(spikes.Sum(spike => spike * spike), 0.7f)));
            }
        }

        return examples;
    }

    // Despeckling comes before deflickering, so some clips flicker, dirt or no dirt.
    private MendingCases Cases(FitContext context) => _cases ??= new(Versions * Clips, (seed, random) =>
    {
        Frame[] clean = MendingCases.SometimesGrainy(Dirt.AddDecoys(MendingCases.Clip(context, seed % Clips), random), random);
        clean = random.Sometimes(0.15) ? Flicker.OfFilm(clean, random) : clean;
        return seed % 3 == 0 ? new Case("clean", clean, clean) : new Case("dirt", clean, Dirt.Scatter(clean, random));
    });
}
