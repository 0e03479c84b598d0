using LiveRestore.Filters;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Fitter.Search;
using LiveRestore.Frames;
using LiveRestore.Weights;

namespace LiveRestore.Fitter.Mending;

/// <summary>Fits <c>deflicker</c> on flickering, banded and steady clips, with and without later frames.</summary>
internal sealed class DeflickerTarget : IFitTarget
{
    private const int Clips = 160, Trials = 900;

    private static readonly Tunable[] Tunables =
    [
        new("deflicker.least-variance", 0.5f), new("deflicker.misfit-share", 2), new("deflicker.gradient-share", 0.1f),
        new("deflicker.level-stiffness", 0.3f), new("deflicker.slope-stiffness", 3), new("deflicker.curve-stiffness", 100),
        new("deflicker.excursion", 0.5f), new("deflicker.band-change", 0.5f), new("deflicker.doubt", 4), new("deflicker.band-doubt", 4),
        new("deflicker.least-flicker", 0.002f), new("deflicker.least-bands", 0.0003f, Most: 0.0005f),
        new("deflicker.drift", 0.002f), new("deflicker.error", 2), new("deflicker.trend", 0.1f),
    ];

    private static readonly Stage InFiles = new DeflickerStage(), Live = new DeflickerStage { Lookahead = 0 };

    private MendingCases? _cases;

    public string Name => "deflicker";

    public bool Owns(string weight) => weight.StartsWith("deflicker.", StringComparison.Ordinal);

    public WeightTable Fit(FitContext context, WeightTable start)
    {
        MendingCases cases = Cases(context);
        return EvolutionStrategy.Fit(start, Tunables, context.Scaled(Trials), trial =>
            weights => cases.ForTrial(trial).Score(trial % 4 == 0 ? Live : InFiles, weights));
    }

    public HeldOutReport Evaluate(FitContext context, WeightTable weights) => Cases(context).Evaluate(weights, InFiles, Live);

    private MendingCases Cases(FitContext context) => _cases ??= new(Clips, (seed, random) =>
    {
        Frame[] clean = MendingCases.SometimesGrainy(MendingCases.Clip(context, seed), random);
        bool isDappled = seed % 3 == 0 && seed / 24 % 2 == 0;
        clean = isDappled ? Decoys.DappledLight(clean, random) : clean;
        Frame[] damaged = (seed % 3) switch { 0 => clean, 1 => Flicker.OfFilm(clean, random), _ => Flicker.OfLamp(clean, random) };
        string kind = (seed % 3) switch { 0 => isDappled ? "dappled" : "steady", 1 => "flicker", _ => "bands" };
        if (!random.Sometimes(0.2))
            return new Case(kind, clean, damaged);

        // A counter is burned in after the light has flickered.
        int counter = random.Next();
        return new Case(kind, Decoys.Counter(clean, new Random(counter)), Decoys.Counter(damaged, new Random(counter)));
    });
}
