using System.Numerics;
using LiveRestore.Filters;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Fitter.Search;
using LiveRestore.Frames;
using LiveRestore.Weights;

namespace LiveRestore.Fitter.Mending;

/// <summary>Fits <c>relight</c> on well-lit pictures, as they are and under dim, warm or cool light.</summary>
internal sealed class RelightTarget : IFitTarget
{
    private const int Pictures = 240, Versions = 3, Trials = 12_000, Attempts = 20;
    private const float Gamma = 2.2f, WellLit = 215;

    // Nobody sees an error of exposure or colour at the first PSNR, so no score counts beyond it. A picture that was fine counts further,
    // since there is the original to compare it with.
    private const double Unseen = 36, UnseenInWellLit = 50;

    private static readonly Tunable[] Tunables =
    [
        new("relight.shades", 0.2f), new("relight.white-patch", 0.45f, Most: 0.6f), new("relight.tint", 0.3f, Most: 1),
        new("relight.dark-scene-cast", 0.06f), new("relight.kept-highlights", 0.8f, Most: 1),
    ];

    private static readonly Stage Relight = new RelightStage();

    private MendingCases? _cases;

    public string Name => "relight";

    public bool Owns(string weight) => weight.StartsWith("relight.", StringComparison.Ordinal);

    public WeightTable Fit(FitContext context, WeightTable start)
    {
        MendingCases cases = Cases(context);
        return EvolutionStrategy.Fit(start, Tunables, context.Scaled(Trials), trial => weights =>
        {
            Case scored = cases.ForTrial(trial);
            double ceiling = scored.Kind == "well lit" ? UnseenInWellLit : Unseen;
            return -10 * Math.Log10(Math.Pow(10, -scored.Score(Relight, weights) / 10) + Math.Pow(10, -ceiling / 10));
        });
    }

    public HeldOutReport Evaluate(FitContext context, WeightTable weights) => Cases(context).Evaluate(weights, Relight);

    // A wide view, since a small crop is often all of one colour. Steps of eight keep a seed held out, or not.
    private static Frame WellLitPicture(FitContext context, int seed) => context.Cached("well-lit", seed, () =>
    {
        FrameFormat wide = FrameFormat.Yuv420(512, 320), small = FrameFormat.Yuv420(128, 80);
        Frame[] picture = [];
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            Field[] planes = [.. Field.Of(context.Clips.Make(seed + (8 * Pictures * attempt), 1, wide).Frames[0])
                .Select(plane => plane.Halved().Halved())];
            picture = [Field.ToFrame(planes, small)];
            Vector3[] pixels = Colours.ToPixels(planes, small);
            if (pixels.Count(pixel => LightMeter.Greatest(pixel) > WellLit) > pixels.Length / 100)
                break;
        }

        return new Case("well lit", picture, picture);
    }).Clean[0];

    private MendingCases Cases(FitContext context) => _cases ??= new(Versions * Pictures, (seed, random) =>
    {
        Frame clean = WellLitPicture(context, seed % Pictures);
        if (seed < Pictures)
            return new Case("well lit", [clean], [clean]);
        (bool isDark, float warmth) = (seed >= 2 * Pictures, random.Sometimes(0.75) ? random.Between(0.1, 0.7) : random.Between(-0.5, 0));
        Vector3 light = Vector3.Exp(new Vector3(0.6f * warmth, 0.05f * random.Gaussian(), -warmth) / Gamma);
        light *= (isDark ? MathF.Pow(random.Scale(0.03, 0.3), 1 / Gamma) : 1) / LightMeter.Greatest(light);
        Vector3[] pixels = [.. Colours.ToPixels(Field.Of(clean), clean.Format).Select(pixel => pixel * light)];
        return new Case(isDark ? "dark" : "tinted", [clean], [Field.ToFrame(Colours.ToPlanes(pixels, clean.Format), clean.Format)]);
    });
}
