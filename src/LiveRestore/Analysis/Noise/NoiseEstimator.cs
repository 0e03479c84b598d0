using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Transforms;
using LiveRestore.Weights;

namespace LiveRestore.Analysis;

/// <summary>The noise in one plane of a single picture, by the denoiser's own meter. Only the sampled blocks are read.</summary>
internal static class NoiseEstimator
{
    // The meter is fitted to err low, since too high an estimate makes the denoiser wipe out texture. Other users want the true figure.
    private const float CautionUndone = 1.06f;

    // Filters ask every few frames, so the scratch is kept.
    [ThreadStatic]
    private static Func<Plane, int, NoiseModel>? s_measure;

    /// <summary>The standard deviation in 8-bit levels, rounding included; zero for a plane too small or too even to tell.</summary>
    public static float Sigma(Plane plane, int blocks = NoiseSample.MostSites) =>
        Measure(plane, blocks) is { Sigma: > 0 } noise ? CautionUndone * MathF.Sqrt(noise.Variance) : 0;

    /// <summary>The noise by frequency and by the plane's own level, from at most so many blocks.</summary>
    public static NoiseModel Measure(Plane plane, int blocks = NoiseSample.MostSites) =>
        (s_measure ??= Cpu.WidestVector == VectorWidth.Bits128 ? Create<Words128>() : Create<Words256>())(plane, blocks);

    private static Func<Plane, int, NoiseModel> Create<W>() where W : struct, IWords<W>
    {
        var sampler = new NoiseSampler<W>();
        var meter = new NoiseMeter<W>(WeightTable.Fitted);
        NoiseSample fullSize = new(), halfSize = new();
        return (plane, blocks) =>
        {
            var noise = new NoiseModel();
            if (Math.Min(plane.Width, plane.Height) < BlockDct.Side)
            {
                Array.Fill(noise.LogSigmas, NoiseModel.LogOfClean(0));
                return noise;
            }

            // The half size gives only a few means, for which fewer blocks are enough.
            sampler.Take(plane, scale: 0, blocks, fullSize);
            sampler.Take(plane, scale: 1, blocks / 4, halfSize);
            NoiseNetwork.DescribeRelatedLayers(otherColour: null, halfSize, meter.Context);
            meter.Measure(fullSize, scale: 0, luma: null, finer: null, noise);
            return noise;
        };
    }
}
