using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>Why a reading is taken for noise and not for the scene's own texture.</summary>
internal enum NoiseEvidence
{
    /// <summary>Some parts of the picture are smooth, so it may well be texture.</summary>
    None,

    /// <summary>Even the smoothest parts of the picture have it.</summary>
    Everywhere,

    /// <summary>It puts an even floor of blotches under the smoothest parts of the picture.</summary>
    Floor,

    /// <summary>The denoiser finds it worth removing from most of the picture.</summary>
    Removed,
}

/// <summary>The noise in one plane.</summary>
/// <param name="Sigma">Its standard deviation in 8-bit levels, before any clipping to black or white.</param>
/// <param name="Smear">Its coarse part over its fine part: 1 if it is white.</param>
/// <param name="Evidence">How sure it is to be noise.</param>
internal readonly record struct NoiseLevel(double Sigma, double Smear, NoiseEvidence Evidence = NoiseEvidence.None)
{
    public const float LeastSmear = 1.5f;

    // The smoothest fiftieth of a clean photograph is seldom rougher than this, in levels.
    private const double CleanRoughness = 2.75;

    // In white noise, roughness and grain are equal.
    private const double MostWhiteRoughnessOverGrain = 1.3;

    public bool IsSmeared => Smear >= LeastSmear;

    /// <summary>What a single picture shows. Its texture adds to that.</summary>
    public static NoiseLevel InOnePicture(Plane plane)
    {
        FloatPlane levels = plane.ToLevels();
        Patch[] patches = Patch.Across(levels);
        NoiseProfile profile = NoiseEstimator.Profile(plane);
        if (patches.Length <= Patch.SiteCount(levels) / 4)
            return new NoiseLevel(profile.Sigma, profile.Smear);

        Patch[] smoothest = [.. patches.OrderBy(patch => patch.Roughness).Take(1 + (patches.Length / 10))];
        bool everywhere = Math.Sqrt(smoothest[smoothest.Length / 5].Roughness) > CleanRoughness && !Drawing.IsOne(levels);
        var noise = new NoiseLevel(
            profile.Sigma / Math.Sqrt(patches.Average(patch => patch.Unclipped)),
            profile.Smear,
            everywhere ? NoiseEvidence.Everywhere : NoiseEvidence.None);
        if (!everywhere && noise.IsSmeared && NoiseFloor.Shows(levels, patches) && !Drawing.IsOne(levels))
            return noise with { Evidence = NoiseEvidence.Floor };

        // Texture makes white noise read high and smeared. The smoothest patches then show it for what it is.
        double grain = smoothest.Average(patch => patch.Grain);
        bool isWhite = smoothest.Average(patch => patch.Roughness) < MostWhiteRoughnessOverGrain * grain;
        return everywhere && noise.IsSmeared && isWhite ? noise with { Sigma = Math.Sqrt(grain), Smear = 1 } : noise;
    }
}
