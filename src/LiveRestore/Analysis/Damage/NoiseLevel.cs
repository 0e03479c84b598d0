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

    /// <summary>It changes from frame to frame.</summary>
    Changing,
}

/// <summary>The noise in one plane.</summary>
/// <param name="Sigma">Its standard deviation in 8-bit levels, before any clipping to black or white.</param>
/// <param name="Smear">Its coarse part over its fine part: 1 if it is white.</param>
/// <param name="Evidence">How sure it is to be noise.</param>
internal readonly record struct NoiseLevel(double Sigma, double Smear, NoiseEvidence Evidence = NoiseEvidence.None)
{
    public const float LeastSmear = 1.5f;

    /// <summary>What demosaicing and compression together leave. What the motion search leaves of a texture is whiter.</summary>
    public const float CameraSmear = 2.5f;

    // Less change than this, in levels, is a frame repeated. Less than this part of the single picture's reading may be one.
    private const double Repeated = 0.1, PerhapsRepeated = 0.6;

    // One frame shows white noise in full, but hides the coarse part of smeared noise among the scene.
    private const double MostHiddenWhite = 1.05, MostHiddenSmeared = 1.6, MostHiddenCompressed = 3.5, LeastFlattened = 0.9;

    // The smoothest fiftieth of a clean photograph is seldom rougher than this, in levels.
    private const double CleanRoughness = 2.75;

    // In white noise, roughness and grain are equal.
    private const double MostWhiteRoughnessOverGrain = 1.3;

    public bool IsSmeared => Smear >= LeastSmear;

    /// <summary>Measures one picture, or consecutive frames. Texture adds to what one frame shows, and motion to what two show.</summary>
    public static NoiseLevel Measure(IReadOnlyList<Plane> run)
    {
        FloatPlane now = run[^1].ToLevels();
        Patch[] patches = Patch.Across(now);
        NoiseLevel spatial = InOnePicture(run[^1], now, patches);
        if (run.Count == 1)
            return spatial;

        FloatPlane before = run[^2].ToLevels();
        NoiseProfile? changing = TemporalNoise.Profile(before, now, patches);
        if (run.Count > 2 && changing?.Sigma < spatial.Sigma * PerhapsRepeated)
        {
            // A video whose rate was doubled changes only on every other frame.
            NoiseProfile? earlier = TemporalNoise.Profile(run[^3].ToLevels(), before, Patch.Across(before));
            changing = earlier?.Sigma > changing.Sigma ? earlier : changing;
        }

        if (run.Count > 3 && NoiseFloor.Frozen(now, before, run[0].ToLevels(), patches) is { } frozen && !(changing?.Sigma > frozen))
            return new NoiseLevel(frozen, spatial.Smear, NoiseEvidence.Changing);
        if (changing is null || changing.Sigma < Repeated)
            return spatial;

        // An encoder flattens the smoothest blocks, so where both agree that the noise is very smeared, one picture hides more of it.
        bool isCompressed = Math.Min(spatial.Smear, changing.Smear) >= CameraSmear && spatial.Sigma >= LeastFlattened;
        double mostHidden = isCompressed ? MostHiddenCompressed : spatial.IsSmeared ? MostHiddenSmeared : MostHiddenWhite;
        return changing.Sigma <= spatial.Sigma * mostHidden
            ? new NoiseLevel(changing.Sigma, changing.Smear, NoiseEvidence.Changing)
            : spatial with { Evidence = NoiseEvidence.Changing };
    }

    private static NoiseLevel InOnePicture(Plane plane, FloatPlane levels, Patch[] patches)
    {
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
