using LiveRestore.Motion;
using LiveRestore.Weights;

namespace LiveRestore.Analysis;

/// <summary>Steadies the estimates of single frames, and yet follows a cut or a jump in the camera's gain within a few.</summary>
internal sealed class NoiseSmoother(WeightTable weights, bool isFullRange)
{
    // The weight of an estimate from a single picture, where one that had a prediction has weight 1.
    private const float PictureWeight = 0.3f, FastestRate = 0.75f;

    // Limited-range video is clipped at its own black and white, unless samples are seen beyond them. The limits then drift back.
    private const float LimitedBlack = 16, LimitedWhite = 235, LimitDrift = 0.25f;

    private readonly float _slowestRate = weights["noise.slowest-rate"], _jumpFrom = weights["noise.jump-from"],
        _jumpRate = weights["noise.jump-rate"];
    private float _weightSoFar;

    public NoiseModel Noise { get; } = new();

    public void Reset() => _weightSoFar = 0;

    public void Add(NoiseModel measured, (short Least, short Most) extremes)
    {
        float jump = _weightSoFar == 0 ? 0 : (measured.LogCoarse + measured.LogFine - Noise.LogCoarse - Noise.LogFine) / 2;
        float weight = measured.Statistics.HasPrediction ? 1 : PictureWeight;
        float steady = Math.Max(_slowestRate, weight / (_weightSoFar + weight));
        float rate = Math.Max(steady, Math.Min(FastestRate, (Math.Abs(jump) - _jumpFrom) * _jumpRate));
        for (int ring = 0; ring < Noise.LogSigmas.Length; ring++)
            Noise.LogSigmas[ring] = float.Lerp(Noise.LogSigmas[ring], measured.LogSigmas[ring], rate);
        for (int bin = 0; bin < Noise.LogGains.Length; bin++)
            Noise.LogGains[bin] = float.Lerp(Noise.LogGains[bin], measured.LogGains[bin], rate);
        Noise.Statistics = measured.Statistics with { NoiseJump = jump };

        (float black, float white) = _weightSoFar == 0 ? (LimitedBlack, LimitedWhite) : Noise.Limits;
        Noise.Limits = isFullRange ? (0, 255) : (
            Math.Min(Math.Min(black + LimitDrift, LimitedBlack), (float)extremes.Least / WordPlanes.Level),
            Math.Max(Math.Max(white - LimitDrift, LimitedWhite), (float)extremes.Most / WordPlanes.Level));
        // After a jump, what was known before counts for little.
        _weightSoFar = weight / rate;
    }
}
