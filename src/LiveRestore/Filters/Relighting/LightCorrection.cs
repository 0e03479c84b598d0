using System.Numerics;

namespace LiveRestore.Filters;

/// <summary>What corrects the light of one frame.</summary>
/// <param name="Balance">The log gains on red, green and blue that take out a cast and leave the brightness.</param>
/// <param name="Exposure">The log gain on all three.</param>
/// <param name="Compression">From 0 to 1: how much of the range is given to lamps that the gain takes past white.</param>
internal readonly record struct LightCorrection(Vector3 Balance, float Exposure, float Compression)
{
    // A picture that lacks this much, as a natural logarithm, gets half of it; one that lacks less is taken to be well lit.
    private const float FairExposure = 0.3f;

    // In good light, a cast of this size is as likely to be the scene's as the lamp's. A fit would lower it, and tint healthy pictures.
    private const float SceneCast = 0.27f;

    // The median of a night scene is brought to this share of the highlights' target. A log lift this large gets the whole shoulder.
    private const float NightMedian = 0.3f, FullLift = 0.4f, LeastNightCompression = 0.3f;

    public Vector3 LogGains => Balance + new Vector3(Exposure);

    /// <summary>Small faults may be the scene's own, and stay.</summary>
    /// <param name="light">The reading.</param>
    /// <param name="settings">The targets.</param>
    /// <param name="weights">The fitted numbers.</param>
    /// <param name="luminance">The shares of red, green and blue in brightness.</param>
    public static LightCorrection For(LightReading light, RelightStage settings, RelightWeights weights, Vector3 luminance)
    {
        float target = (float)settings.Target / 255, mostExposure = MathF.Log((float)settings.MaxGain);
        float Lack(Vector3 balance) =>
            MathF.Log(target / Math.Max(LightMeter.Veil, LightMeter.Greatest(light.Highlights * Vector3.Exp(balance))));

        float lack = Lack(Vector3.Zero), darkness = Belief(Math.Max(0, lack), FairExposure), night = NightBelief(light);

        // At night the brightest parts are lamps of many colours, which say little of the light on the rest.
        float castBelief = Belief(light.Cast.Length(), float.Lerp(SceneCast, weights.DarkSceneCast, darkness));
        Vector3 balance = -light.Cast * castBelief * (1 - (float)settings.KeepCast) * (1 - (night / 2));
        balance -= new Vector3(Vector3.Dot(balance, luminance));

        // The camera exposed for the lamp's strongest colour, so the others are raised to it rather than all brought to their mean.
        float lackOnceBalanced = Lack(balance);
        float exposure = float.Lerp(weights.KeptHighlights * (lackOnceBalanced - lack), lackOnceBalanced, darkness);
        exposure = Math.Clamp(exposure, 0, mostExposure);

        float forMedian = Math.Min(MathF.Log(NightMedian * target / Math.Max(LightMeter.Veil, light.Median)), mostExposure);
        float lift = night * Math.Max(0, forMedian - exposure);
        return new(balance, exposure + lift, Math.Clamp(lift / FullLift, LeastNightCompression * night, 1));
    }

    public static LightCorrection Lerp(LightCorrection from, LightCorrection to, float share) => new(
        Vector3.Lerp(from.Balance, to.Balance, share),
        float.Lerp(from.Exposure, to.Exposure, share),
        float.Lerp(from.Compression, to.Compression, share));

    // A night scene is dark but for a few lit parts: bright ones, ones far brighter than the bulk, or any in a nearly black picture.
    // A dim scene has none of these, and a low-key one has large lit parts.
    private static float NightBelief(LightReading light)
    {
        float contrast = light.Lamps / (light.Bulk + LightMeter.Veil);
        float isBright = Ramp(light.Lamps, 0.38f, 0.5f), standsOut = Ramp(contrast, 2.6f, 3.4f);
        float isNearlyBlack = Ramp(light.Bulk, 0.1f, 0.06f);
        return Math.Max(isBright, Math.Max(standsOut, isNearlyBlack)) * Ramp(light.Bulk, 0.42f, 0.32f) * Ramp(contrast, 1.3f, 1.6f);
    }

    private static float Ramp(float value, float zeroAt, float oneAt) => Math.Clamp((value - zeroAt) / (oneAt - zeroAt), 0, 1);

    // Rises from 0 to 1, and is a half where the fault is as large as the scene's own.
    private static float Belief(float fault, float usual) => 1 - (1 / (1 + MathF.Pow(fault / usual, 6)));
}
