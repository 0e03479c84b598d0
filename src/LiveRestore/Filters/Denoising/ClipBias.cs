using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Weights;

namespace LiveRestore.Filters.Denoising;

/// <summary>
/// Noise that was clipped at black or white leaves the means there too grey, by Size·(1 − distance/Reach)⁴. Both are fitted multiples of
/// the noise's standard deviation at that end.
/// </summary>
internal readonly struct ClipBias
{
    private readonly End _black, _white;

    public ClipBias(NoiseModel noise, float strength, WeightTable weights)
    {
        // The bias depends on the real noise, so the strength is taken out again.
        float sigma = MathF.Sqrt(Math.Max(0, (noise.Variance / strength / strength) - NoiseModel.CleanVariance));
        (float reach, float size, (float black, float white)) = (weights["clipping.reach"], weights["clipping.size"], noise.Limits);
        _black = new End(black, sigma * float.Exp2(noise.LogGainAt(black + (2 * sigma))), reach, size);
        _white = new End(white, sigma * float.Exp2(noise.LogGainAt(white - (2 * sigma))), reach, size);
    }

    [MethodImpl(Kernel.Hot)]
    public void Remove<W>(Words<W> means, nint stride, Words<W> result, int width) where W : struct, IWords<W>
    {
        W black = W.All(_black.Limit), darkReach = W.All(_black.Reach), darkSlope = W.All(_black.Slope), darkSize = W.All(_black.Size);
        W white = W.All(_white.Limit), lightReach = W.All(_white.Reach), lightSlope = W.All(_white.Slope), lightSize = W.All(_white.Size);
        for (nint x = 0; x < width; x += W.Count)
        {
            means.Prefetch(x + stride);
            W mean = means[x], aboveBlack = W.Above(mean, black), belowWhite = W.Above(white, mean);
            W dark = W.MultiplyWhole(W.Above(darkReach, aboveBlack), darkSlope),
                light = W.MultiplyWhole(W.Above(lightReach, belowWhite), lightSlope);
            (dark, light) = (dark * dark, light * light);
            result[x] = mean + W.Min(light * light * lightSize, belowWhite) - W.Min(dark * dark * darkSize, aboveBlack);
        }
    }

    private readonly struct End
    {
        public readonly short Limit, Reach, Slope, Size;

        public End(float limit, float sigma, float reach, float size)
        {
            (Limit, Reach) = ((short)(limit * WordPlanes.Level), (short)Math.Clamp(reach * sigma * WordPlanes.Level, 1, WordPlanes.Grey));
            (Slope, Size) = ((short)(short.MaxValue / Reach), (short)(Reach * size / reach));
        }
    }
}
