using System.Numerics;

namespace LiveRestore.Filters;

/// <summary>Gains on red, green and blue, then a shoulder: straight up to the knee, and t/(1 + bend·t) above it. White is 1.</summary>
internal readonly record struct ToneCurve(Vector3 Gains, float Knee, float Bend)
{
    private const float HighKnee = 0.8f, LowKnee = 0.15f;

    /// <summary>The curve for ordinary video, which takes the brightest sample to white at most.</summary>
    /// <param name="gains">On red, green and blue.</param>
    /// <param name="brightest">What they make of the brightest sample.</param>
    /// <param name="compression">From 0 to 1: how much of the range the shoulder takes up.</param>
    public static ToneCurve Reaching(Vector3 gains, float brightest, float compression)
    {
        float knee = float.Lerp(HighKnee, LowKnee, compression);
        return new(gains, knee, brightest <= 1 ? 0 : (1 / (1 - knee)) - (1 / (brightest - knee)));
    }
}
