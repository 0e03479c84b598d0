using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Filters.Denoising;
using LiveRestore.Frames;

namespace LiveRestore.Presets;

/// <summary>The stages for each kind of damage; none where there is too little of it to be worth the risk to detail.</summary>
internal static class Remedies
{
    // In one picture fine texture passes for a little noise, so it takes more to be sure.
    private const double LeastStillNoise = 3.5;

    // Blotches show more than fine grain of the same deviation.
    private const double LeastBlotches = 1.4;

    // Good lenses leave edges about a pixel wide, and more in a large frame.
    private const double LeastBlur = 1.3, LeastBlurPerLine = 1.5 / 720, MostBlurMended = 4;

    // The blur is only estimated. This noise-to-signal ratio keeps the gain at any frequency below five.
    private const double CautiousRatio = 0.01;

    // Where impulses are few, replacing the texture's own small extremes would cost more than they do.
    private const double SparseImpulses = 0.05, DenseImpulses = 0.5, TextureContrast = 40;

    private const double ModerateNoise = 5, HeavyNoise = 15;

    // Sure specks a frame; standard deviations of the gain; and factors of exposure and between the lamp's colours.
    private const double LeastDirt = 0.5, LeastFlicker = 0.006, LeastBands = 0.0035, LeastUnderexposure = 1.5, LeastCast = 1.15;

    // Uneven flicker spills a little into the bands' shapes, and wide bands into the flicker's.
    private const double Spill = 0.3;

    // Steps on the block grid over those inside; and bits for each pixel of a frame, where H.264 and its like begin to smear.
    private const double VisibleBlocks = 1.25, HeavyBlocks = 2, FewBits = 0.15, VeryFewBits = 0.04;

    public static Extent ExtentOf(DamageKind kind, IReadOnlyList<Examination> runs, FrameFormat format) => kind switch
    {
        DamageKind.Impulses => Extent.Of(runs, run => run.Impulses.Density, run => run.Impulses.Density > 0, 2),
        DamageKind.Dirt => Extent.Of(runs, run => run.Dirt, run => IsDirty(run.Dirt), 1),
        DamageKind.Flicker =>
            Extent.Of(runs, run => run.Flicker, run => run.Flicker >= LeastFlicker && run.Flicker >= 2 * Spill * run.Bands, 1),
        DamageKind.Bands => Extent.Of(runs, run => run.Bands, run => run.Bands >= LeastBands && run.Bands >= Spill * run.Flicker, 1),
        DamageKind.Interference => Extent.Of(runs, run => run.Interference.Strength, run => run.Interference.Strength > 0, 3),
        DamageKind.Noise => Extent.Of(runs, run => run.Noise[format.MainPlane()].Sigma, run => run.Noise.Any(IsVisible), 1),
        DamageKind.Blur => Extent.Of(runs, run => run.Blur, run => IsSoft(run.Blur ?? 0, format), int.MaxValue),
        DamageKind.Darkness => Extent.Of(runs, run => run.Underexposure, run => run.Underexposure >= LeastUnderexposure, 2),
        DamageKind.ColorCast => Extent.Of(runs, run => run.CastStrength, run => run.CastStrength >= LeastCast, int.MaxValue),
        _ => Extent.Of(runs, run => run.Blockiness, run => run.Blockiness >= HeavyBlocks, int.MaxValue),
    };

    public static IEnumerable<Finding> Findings(Diagnosis diagnosis)
    {
        Finding? Found(DamageKind kind, string summary, params Stage[] remedy) => !diagnosis.Has(kind) ? null : new(kind, summary, remedy)
        {
            IsSuggestion = kind is DamageKind.Darkness or DamageKind.ColorCast,
            Times = diagnosis.ExtentOf(kind).Times,
        };

        string amount = Amount(diagnosis.Noise.Where(IsVisible).DefaultIfEmpty().MaxBy(noise => noise.Sigma));
        Stage[] denoise = For(diagnosis.Noise, isStill: diagnosis.FramesExamined == 1);

        // Deblurring would make the parts that are sharp ring, and would amplify most what is left of a camera's blotches.
        bool isBlotchy = diagnosis.Noise.Any(noise => IsVisible(noise) && noise.IsSmeared);
        Stage[] deblur = isBlotchy || diagnosis.ExtentOf(DamageKind.Blur).Times.Count > 0 ? [] : ForBlur(diagnosis.Blur, diagnosis.Format);

        // One stage mends both flicker and bands, and one both darkness and a cast. Brightening would show the noise.
        Stage[] unband = diagnosis.Has(DamageKind.Flicker) ? [] : [new DeflickerStage()];
        Stage[] brighten = denoise.Length > 0 ? [new RelightStage()] : [new DenoiseStage(), new RelightStage()];
        Stage[] balance = diagnosis.Has(DamageKind.Darkness) ? [] : [new RelightStage()];
        return new[]
        {
            Found(DamageKind.Impulses, "The picture is sprinkled with white or black dots.", For(diagnosis.Impulses)),
            Found(DamageKind.Dirt, "Dust, hairs or dropouts flash over the picture.", new DespeckleStage()),
            Found(DamageKind.Flicker, "The brightness flickers.", new DeflickerStage()),
            Found(DamageKind.Bands, "Light and dark bands roll over the picture.", unband),
            Found(DamageKind.Interference, "Stripes or a regular pattern lie over the picture.", For(diagnosis.Interference)),
            Found(DamageKind.Noise, $"{amount} noise makes the picture grainy.", denoise),
            Found(DamageKind.Blur, "The picture is blurry.", deblur),
            Found(DamageKind.Darkness, "The picture is dark.", brighten),
            Found(DamageKind.ColorCast, $"The picture has {CastName(diagnosis)} cast.", balance),
            Compression(diagnosis) == "heavy" ? new(DamageKind.Compression, "Hard compression has cost it some detail.") : null,
        }.OfType<Finding>();
    }

    public static bool IsDirty(double? specksPerFrame) => specksPerFrame >= LeastDirt;

    public static string Compression(Diagnosis diagnosis) => (diagnosis[DamageKind.Compression].Blockiness, diagnosis.BitsPerPixel) switch
    {
        ( >= HeavyBlocks, _) or (_, < VeryFewBits) => "heavy",
        ( >= VisibleBlocks, _) or (_, < FewBits) => "moderate",
        _ => "light",
    };

    /// <summary>With its article.</summary>
    public static string CastName(Diagnosis diagnosis) => diagnosis[DamageKind.ColorCast].Cast switch
    {
        var (red, blue) when Math.Abs(Math.Log(red * blue)) > 2 * Math.Abs(Math.Log(red / blue)) =>
            red * blue > 1 ? "a magenta" : "a green",
        var (red, blue) => red > blue ? "an orange" : "a blue",
    };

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
        NoiseEvidence.Removed => true,
        NoiseEvidence.Floor => noise.Sigma >= LeastBlotches,
        NoiseEvidence.Everywhere => noise.Sigma >= LeastStillNoise,
        _ => false,
    };

    /// <summary>It would be worth removing if it were sure to be noise.</summary>
    public static bool IsDoubtful(NoiseLevel noise) => noise is { Evidence: NoiseEvidence.None, Sigma: >= LeastStillNoise };

    public static bool IsSoft(double sigma, FrameFormat format) =>
        sigma >= Math.Max(LeastBlur, LeastBlurPerLine * Math.Min(format.Width, format.Height));
}
