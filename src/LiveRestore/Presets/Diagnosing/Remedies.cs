using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Filters.Denoising;
using LiveRestore.Frames;

namespace LiveRestore.Presets;

/// <summary>The stages for each kind of damage; none where there is too little of it to be worth the risk to detail.</summary>
internal static class Remedies
{
    // Good lenses leave edges about a pixel wide, and more in a large frame.
    private const double LeastBlur = 1.3, LeastBlurPerLine = 1.5 / 720;

    // Where impulses are few, replacing the texture's own small extremes would cost more than they do.
    private const double SparseImpulses = 0.05, DenseImpulses = 0.5, TextureContrast = 40;

    private const double ModerateNoise = 5, HeavyNoise = 15;

    // Sure specks a frame; standard deviations of the gain; and factors of exposure and between the lamp's colours.
    private const double LeastDirt = 0.5, LeastFlicker = 0.006, LeastBands = 0.0035, LeastUnderexposure = 1.5, LeastCast = 1.15;

    // Uneven flicker spills a little into the bands' shapes, and wide bands into the flicker's.
    private const double Spill = 0.3;

    // Steps on the block grid over those inside; and bits for each pixel of a frame, where H.264 and its like begin to smear.
    private const double VisibleBlocks = 1.25, HeavyBlocks = 2, FewBits = 0.15, VeryFewBits = 0.04;

    // The mean square, in squared levels, that the denoiser takes from video whose encoder has left a trace.
    private const double LeastCodingError = 0.05;

    public static Extent ExtentOf(DamageKind kind, IReadOnlyList<Examination> runs, FrameFormat format) => kind switch
    {
        DamageKind.Impulses => Extent.Of(runs, run => run.Impulses.Density, run => run.Impulses.Density > 0, 2),
        DamageKind.Dirt => Extent.Of(runs, run => run.Dirt, run => IsDirty(run.Dirt), 1),
        DamageKind.Flicker =>
            Extent.Of(runs, run => run.Flicker, run => run.Flicker >= LeastFlicker && run.Flicker >= 2 * Spill * run.Bands, 1),
        DamageKind.Bands => Extent.Of(runs, run => run.Bands, run => run.Bands >= LeastBands && run.Bands >= Spill * run.Flicker, 1),
        DamageKind.Interference => Extent.Of(runs, run => run.Interference.Strength, run => run.Interference.Strength > 0, 3),
        DamageKind.Noise =>
            Extent.Of(runs, run => run.Noise[format.MainPlane()].Sigma, run => run.Noise.Any(noise => noise.IsVisible), 1),
        DamageKind.Blur =>
            Extent.Of(runs, run => run.IsShaken ? 0 : run.Blur, run => run.IsShaken || IsSoft(run.Blur ?? 0, format), int.MaxValue),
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
            SharesRemedy = kind is DamageKind.Bands or DamageKind.ColorCast,
        };

        string amount = Amount(diagnosis.Noise.Where(noise => noise.IsVisible).DefaultIfEmpty().MaxBy(noise => noise.Sigma));
        Stage[] denoise = diagnosis.Has(DamageKind.Noise) || IsHeavilyCompressed(diagnosis) ? [Denoiser(diagnosis)] : [];

        // Deblurring would amplify most what is left of a camera's heavy blotches. It judges each shot by itself.
        bool isBlotchy = diagnosis.Noise.Any(noise => noise is { IsVisible: true, IsSmeared: true, Sigma: >= ModerateNoise });
        bool isShaken = diagnosis[DamageKind.Blur].IsShaken;
        BlurKind? blur = isShaken ? BlurKind.Shake : diagnosis.FramesExamined == 1 ? BlurKind.Soft : null;
        Stage[] deblur = isBlotchy ? [] : [new BlindDeblurStage { Kind = blur }];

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
            Found(DamageKind.Blur, isShaken ? "The picture is blurry, because the camera was shaken." : "The picture is blurry.", deblur),
            Found(DamageKind.Darkness, "The picture is dark.", brighten),
            Found(DamageKind.ColorCast, $"The picture has {CastName(diagnosis)} cast.", balance),
            !IsHeavilyCompressed(diagnosis) ? null : new(
                DamageKind.Compression, "Hard compression has left blocks and ringing, and has cost it some detail.",
                diagnosis.Has(DamageKind.Noise) ? [] : denoise) { SharesRemedy = true },
        }.OfType<Finding>();
    }

    public static bool IsDirty(double? specksPerFrame) => specksPerFrame >= LeastDirt;

    public static string Compression(Diagnosis diagnosis)
    {
        // A screen or a drawing that is mostly at rest needs next to no bits, and then the denoiser finds next to nothing.
        Examination run = diagnosis[DamageKind.Compression];
        return (run.Blockiness, run is { IsDrawing: true, Denoising.Change: < LeastCodingError } ? null : diagnosis.BitsPerPixel) switch
        {
            ( >= HeavyBlocks, _) or (_, < VeryFewBits) => "heavy",
            ( >= VisibleBlocks, _) or (_, < FewBits) => "moderate",
            _ => "light",
        };
    }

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

    public static bool IsSoft(double sigma, FrameFormat format) =>
        sigma >= Math.Max(LeastBlur, LeastBlurPerLine * Math.Min(format.Width, format.Height));

    private static bool IsHeavilyCompressed(Diagnosis diagnosis) => Compression(diagnosis) == "heavy";

    // What may be the picture's own texture is removed only as far as nobody would see the difference. Blocks cannot be that.
    private static DenoiseStage Denoiser(Diagnosis diagnosis)
    {
        DenoiseTrial trial = diagnosis[DamageKind.Noise].Denoising;
        bool isNoisy = diagnosis.Has(DamageKind.Noise), isSure = isNoisy ? trial.IsSurelyNoise : diagnosis.Has(DamageKind.Compression);
        return trial.Remedy(isStill: diagnosis.FramesExamined == 1, isForCompression: !isNoisy, isSure);
    }
}
