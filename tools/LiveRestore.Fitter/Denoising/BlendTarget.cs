using LiveRestore.Filters.Denoising;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Fitter.Search;
using LiveRestore.Weights;
using static LiveRestore.Fitter.Denoising.Runs;

namespace LiveRestore.Fitter.Denoising;

/// <summary>Fits the blends with which <c>fast</c> and <c>fastest</c> average over time.</summary>
internal sealed class BlendTarget : IFitTarget
{
    private const int Trials = 1200, Judges = 200;

    private static readonly DenoiseStage Fast = new() { Quality = DenoiseQuality.Fast };
    private static readonly DenoiseStage Fastest = new() { Quality = DenoiseQuality.Fastest };

    public string Name => "denoise-blend";

    public bool Owns(string weight) => weight.StartsWith("blend.", StringComparison.Ordinal);

    public WeightTable Fit(FitContext context, WeightTable start)
    {
        var cases = new NoisyCases(context);
        int[] clips = cases.Clips(heldOut: false);
        Case Draw(Random random) => cases.Clip(random.OneOf(clips));
        return Improve(Improve(start, Fast, "fast", Trials), Fastest, "fastest", 2 * Trials);

        // The search counts every case nearly alike, and so can drift from the best mean.
        WeightTable Improve(WeightTable weights, DenoiseStage stage, string level, int trials)
        {
            WeightTable before = EvolutionStrategy.Start(weights, TunablesOf(level));
            WeightTable after = Tune(before, TunablesOf(level), context.Scaled(trials), Draw, _ => stage);
            double Gain(Case clip) => clip.Score(stage, after) - clip.Score(stage, before);
            double[] gains = InParallel([.. clips.Take(context.Scaled(Judges))], seed => Gain(cases.Clip(seed)));
            return gains.Sum() > 0 ? after : before;
        }
    }

    public HeldOutReport Evaluate(FitContext context, WeightTable weights)
    {
        var cases = new NoisyCases(context);
        return HeldOutCases.Evaluate(cases.Clips(heldOut: true), cases.Clip, weights, Fastest, Fast);
    }

    private static Tunable[] TunablesOf(string level) => [.. TunablesOf(level, "luma"), .. TunablesOf(level, "chroma")];

    private static Tunable[] TunablesOf(string level, string plane) =>
    [
        new($"blend.{level}.{plane}.mean", 0.15f),
        new($"blend.{level}.{plane}.magnitude", 0.25f),
        new($"blend.{level}.{plane}.threshold", 0.6f),
        new($"blend.{level}.{plane}.gain", 1.1f),
        new($"blend.{level}.{plane}.gain-power", 0.8f, Most: 1.9f),
        // A plane that is shrunk afterwards needs little smoothing.
        new($"blend.{level}.{plane}.smoothing", (level, plane) is ("fast", "luma") ? 0.1f : 1.2f),
        new($"blend.{level}.{plane}.busy", 2.2f),
    ];
}
