using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Transforms;

namespace LiveRestore.Analysis;

/// <summary>
/// How one frame differs from a perfect one, in one plane at one scale: by the camera's noise and by the encoder's together.
/// Every logarithm is to base two, of a standard deviation in 8-bit levels.
/// </summary>
internal sealed class NoiseModel
{
    public const int BrightnessBins = 8, ContextSize = 19;

    /// <summary>The variance that even a clean plane is taken to have at full size. It is about that of rounding to 8 bits.</summary>
    public const float CleanVariance = 0.1f;

    // A share of the mean variance that is added to every coefficient's: compression empties some in flat blocks, but not in busy ones.
    private const float SpectrumFloor = 0.1f;

    // For each coefficient, a fractional ring number at which to interpolate.
    private static readonly float[] Places = [.. Enumerable.Range(0, BlockDct.Size).Select(k =>
    {
        float[] radii = Bands.Radial.Radii;
        int ring = Math.Min(radii.Length - 2, Array.FindLastIndex(radii, radius => radius <= Bands.RadiusOf(k)));
        return ring + Math.Min(0.999f, (Bands.RadiusOf(k) - radii[ring]) / (radii[ring + 1] - radii[ring]));
    })];

    /// <summary>The noise of a coefficient in each ring of <see cref="Bands.Radial"/>.</summary>
    public float[] LogSigmas { get; } = new float[Bands.Radial.Count];

    /// <summary>What is added to those in each bin of brightness, darkest first.</summary>
    public float[] LogGains { get; } = new float[BrightnessBins];

    /// <summary>Of this frame alone, never smoothed over time. They show a key frame, a repeat or a cut.</summary>
    public FrameStatistics Statistics { get; set; }

    /// <summary>The levels at which the samples were clipped.</summary>
    public (float Black, float White) Limits { get; set; } = (0, 255);

    public float LogCoarse => (LogSigmas[1] + LogSigmas[2]) / 2;

    public float LogFine => (LogSigmas[3] + LogSigmas[4]) / 2;

    /// <summary>The variance of a sample, in squared levels.</summary>
    public float Variance => MeanVariance(0, LogSigmas.Length);

    /// <summary>The standard deviation of a sample at full size, in levels, without what even a clean plane has.</summary>
    public float Sigma => MathF.Sqrt(Math.Max(0, Variance - (1.001f * CleanVariance)));

    /// <summary>The coarse noise's standard deviation over the fine noise's: 1 if it is white, 2 and more if it is smeared.</summary>
    public float Smear => MathF.Sqrt(MeanVariance(1, 3) / MeanVariance(4, 6));

    public MatchNoise ForMatching => new(Variance, MeanVariance(1, 3));

    /// <summary>The least that <see cref="LogSigmas"/> can be at a scale.</summary>
    public static float LogOfClean(int scale) => (MathF.Log2(CleanVariance) / 2) - scale;

    /// <summary>The mean variance of the coefficients in some rings, up to but not including the last.</summary>
    public float MeanVariance(int from, int to)
    {
        (float sum, int count) = (0, 0);
        for (int band = from; band < to; count += Bands.Radial.Members[band++].Length)
            sum += Bands.Radial.Members[band].Length * float.Exp2(2 * LogSigmas[band]);
        return sum / count;
    }

    public float LogGainAt(float brightness)
    {
        float place = Math.Clamp((brightness * BrightnessBins / 256) - 0.5f, 0, BrightnessBins - 1.001f);
        return float.Lerp(LogGains[(int)place], LogGains[(int)place + 1], place - (int)place);
    }

    /// <summary>The standard deviation that each coefficient is measured against, row by row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Spectrum(Span<float> sigmas)
    {
        float floor = SpectrumFloor * Variance;
        for (int k = 0; k < BlockDct.Size; k++)
        {
            int ring = (int)Places[k];
            sigmas[k] = MathF.Sqrt(float.Exp2(2 * float.Lerp(LogSigmas[ring], LogSigmas[ring + 1], Places[k] - ring)) + floor);
        }
    }

    /// <summary>Describes the noise to a network, in <see cref="ContextSize"/> numbers of about unit size.</summary>
    public void Describe(int scale, Span<float> context)
    {
        float overall = (LogCoarse + LogFine) / 2;
        for (int band = 0; band < LogSigmas.Length; band++)
            context[band] = band == 2 ? (overall + scale - 2) / 2 : LogSigmas[band] - overall;
        // The first three need no earlier frame.
        FrameStatistics frame = Statistics;
        ReadOnlySpan<float> statistics =
        [
            frame.Blockiness, frame.QuietDetail.Coarse - LogCoarse, frame.QuietDetail.Fine - LogFine,
            frame.QuietChange.Coarse - LogCoarse, frame.QuietChange.Fine - LogFine,
            frame.Change.Coarse - LogCoarse, frame.Change.Fine - LogFine,
            frame.FrameDifference - overall, frame.NoiseJump, frame.Speed.Mean, frame.Speed.Quiet,
            2 * frame.Variance, 3 * frame.LightChange,
        ];
        for (int i = 0; i < statistics.Length; i++)
            context[LogSigmas.Length + i] = frame.HasPrediction || i < 3 ? Math.Clamp(statistics[i], -4, 4) : 0;
    }

    /// <summary>Becomes a guess at the noise that is left after 2×2 samples are averaged into one.</summary>
    public void SetHalved(NoiseModel finer)
    {
        CopyFrom(finer);
        for (int ring = 0; ring < LogSigmas.Length; ring++)
            LogSigmas[ring] = finer.LogSigmas[(ring + 1) / 2] - 1;
    }

    public void CopyFrom(NoiseModel other)
    {
        other.LogSigmas.CopyTo(LogSigmas, 0);
        other.LogGains.CopyTo(LogGains, 0);
        Statistics = other.Statistics;
        Limits = other.Limits;
    }
}
