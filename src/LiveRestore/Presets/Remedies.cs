using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Filters.Denoising;
using LiveRestore.Frames;

namespace LiveRestore.Presets;

/// <summary>The stages for each kind of damage; none where there is too little of it to be worth the risk to detail.</summary>
internal static class Remedies
{
    // In one picture fine texture passes for a little noise, so it takes more to be sure.
    private const double LeastChangingNoise = 2, LeastStillNoise = 3.5;

    // Good lenses leave edges about a pixel wide, and more in a large frame.
    private const double LeastBlur = 1.3, LeastBlurPerLine = 1.5 / 720, MostBlurMended = 4;

    // The blur is only estimated. This noise-to-signal ratio keeps the gain at any frequency below five.
    private const double CautiousRatio = 0.01;

    // Where impulses are few, replacing the texture's own small extremes would cost more than they do.
    private const double SparseImpulses = 0.05, DenseImpulses = 0.5, TextureContrast = 40;

    private const double ModerateNoise = 5, HeavyNoise = 15;

    public static IEnumerable<Finding> Findings(Diagnosis diagnosis)
    {
        if (diagnosis.Combed > 0)
            yield return new(DamageKind.Combing, "Moving edges have teeth, because the picture is interlaced.");
        if (For(diagnosis.Impulses) is [_, ..] median)
            yield return new(DamageKind.Impulses, "The picture is sprinkled with white or black dots.", median);
        if (For(diagnosis.Interference) is [_, ..] notch)
            yield return new(DamageKind.Interference, "Stripes or a regular pattern lie over the picture.", notch);
        if (For(diagnosis.Noise, isStill: diagnosis.FramesExamined == 1) is [_, ..] denoise)
        {
            string amount = Amount(diagnosis.Noise.Where(IsVisible).MaxBy(noise => noise.Sigma));
            yield return new(DamageKind.Noise, $"{amount} noise makes the picture grainy.", denoise);
        }

        if (ForBlur(diagnosis.Blur, diagnosis.Format) is [_, ..] deblur)
            yield return new(DamageKind.Blur, "The picture is blurry.", deblur);
    }

    public static string Amount(NoiseLevel noise) =>
        noise.Sigma switch { < ModerateNoise => "Light", < HeavyNoise => "Moderate", _ => "Heavy" };

    public static Stage[] For(Impulses impulses) => impulses.Density switch
    {
        0 => [],
        < SparseImpulses => [new AdaptiveMedianStage { Threshold = TextureContrast }],
        < DenseImpulses => [new AdaptiveMedianStage()],
        _ => [new AdaptiveMedianStage { Radius = 7 }],
    };

    public static Stage[] For(Interference interference) => interference.Strength == 0 ? [] : [new NotchStage()];

    public static Stage[] For(IEnumerable<NoiseLevel> planes, bool isStill) =>
        planes.Any(IsVisible) ? [isStill ? new DenoiseStage { Quality = DenoiseQuality.Best } : new DenoiseStage()] : [];

    public static Stage[] ForBlur(double? sigma, FrameFormat format) => sigma is { } blur && IsSoft(blur, format)
        ? [new WienerStage { Gaussian = Math.Round(Math.Min(blur, MostBlurMended), 1), K = CautiousRatio }]
        : [];

    public static bool IsVisible(NoiseLevel noise) => noise.Evidence switch
    {
        NoiseEvidence.Changing => noise.Sigma >= LeastChangingNoise,
        NoiseEvidence.Everywhere => noise.Sigma >= LeastStillNoise,
        _ => false,
    };

    /// <summary>It would be worth removing if it were sure to be noise.</summary>
    public static bool IsDoubtful(NoiseLevel noise) => noise is { Evidence: NoiseEvidence.None, Sigma: >= LeastStillNoise };

    public static bool IsSoft(double sigma, FrameFormat format) =>
        sigma >= Math.Max(LeastBlur, LeastBlurPerLine * Math.Min(format.Width, format.Height));
}
