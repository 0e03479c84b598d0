using LiveRestore.Motion;
using LiveRestore.Weights;

namespace LiveRestore.Analysis;

/// <summary>Steadies the estimates of single frames, and yet follows a cut or a jump in the camera's gain within a few.</summary>
internal sealed class NoiseFollower(WeightTable weights, bool isFullRange)
{
    // An estimate from one picture counts for this much of one that had a prediction too.
    private const float PictureWorth = 0.3f, FastestRate = 0.75f;

    // Limited-range video is clipped at its own black and white, unless samples are seen beyond them. That is forgotten slowly.
    private const float LimitedBlack = 16, LimitedWhite = 235, LimitDrift = 0.25f;

    private readonly float _slowestRate = weights["noise.slowest-rate"], _jumpFrom = weights["noise.jump-from"],
        _jumpRate = weights["noise.jump-rate"];
    private float _evidence;

    public NoiseModel Noise { get; } = new();

    public void Reset() => _evidence = 0;

    public void Follow(NoiseModel measured, (short Least, short Most) extremes)
    {
        float surprise = _evidence == 0 ? 0 : (measured.LogCoarse + measured.LogFine - Noise.LogCoarse - Noise.LogFine) / 2;
        float worth = measured.Signs.HasPast ? 1 : PictureWorth, steady = Math.Max(_slowestRate, worth / (_evidence + worth));
        float rate = Math.Max(steady, Math.Min(FastestRate, (Math.Abs(surprise) - _jumpFrom) * _jumpRate));
        for (int ring = 0; ring < Noise.LogSigmas.Length; ring++)
            Noise.LogSigmas[ring] = float.Lerp(Noise.LogSigmas[ring], measured.LogSigmas[ring], rate);
        for (int bin = 0; bin < Noise.LogGains.Length; bin++)
            Noise.LogGains[bin] = float.Lerp(Noise.LogGains[bin], measured.LogGains[bin], rate);
        Noise.Signs = measured.Signs with { Surprise = surprise };

        (float black, float white) = _evidence == 0 ? (LimitedBlack, LimitedWhite) : Noise.Limits;
        Noise.Limits = isFullRange ? (0, 255) : (
            Math.Min(Math.Min(black + LimitDrift, LimitedBlack), (float)extremes.Least / WordPlanes.Level),
            Math.Max(Math.Max(white - LimitDrift, LimitedWhite), (float)extremes.Most / WordPlanes.Level));
        // After a jump, what was known before counts for little.
        _evidence = worth / rate;
    }
}
