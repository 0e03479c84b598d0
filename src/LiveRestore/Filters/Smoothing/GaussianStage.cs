using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>The mean of a window, weighted by exp(−r²/2σ²).</summary>
[Stage("gaussian", "Smooths with Gaussian weights", Purpose = StagePurpose.Denoise,
    Suits = "fine grain, where speed matters more than sharp edges")]
public sealed record GaussianStage : WindowStage
{
    private const float WidestAutomaticSigma = 2;

    /// <summary>The standard deviation of the weights, in pixels.</summary>
    [Parameter("Standard deviation of the weights", Unit = "px", Min = 0.1, Max = 30, Automatic = "follows the noise")]
    public double? Sigma { get; init; }

    /// <summary>The window reaches this far from its centre.</summary>
    [Parameter("The window reaches this far from its centre", Unit = "px", Min = 1, Max = 100, Automatic = "three times sigma")]
    public int? Radius { get; init; }

    internal static float SigmaFor(MeasuredNoise noise) => Math.Min(WidestAutomaticSigma, 0.175f * MathF.Sqrt(noise.Sigma));

    private protected override IEnumerable<FrameFilter> CreateParts<V>(FilterContext context)
    {
        // Further iterations need the fractions that bytes would drop.
        if (context.Format.BitDepth == 8 && Iterations == 1 && Sigma is { } sigma
            && (Radius ?? GaussianMean<V>.RadiusFor(sigma)) is <= ByteGaussian<Words128>.Reach and var radius)
        {
            return EachPlane<V, byte>(context, frame => context.VectorWidth switch
            {
                VectorWidth.Bits512 => new ByteGaussian<Words512>(frame, sigma, radius),
                VectorWidth.Bits256 => new ByteGaussian<Words256>(frame, sigma, radius),
                _ => (Rows<byte>)new ByteGaussian<Words128>(frame, sigma, radius),
            });
        }

        return EachPlane<V, float>(context, frame =>
            new GaussianMean<V>(frame, frame.Noise.Strength(Sigma, SigmaFor), Sigma ?? WidestAutomaticSigma, Radius));
    }
}

/// <summary>Gaussian smoothing by a sigma that may change from frame to frame, up to the widest. A null radius follows it.</summary>
internal sealed class GaussianMean<V>(Rows<float> input, Func<float> sigma, double widestSigma, int? radius)
    : SeparableMean<V>(input, radius ?? RadiusFor(widestSigma), _ => 1) where V : struct, ILanes<V>
{
    private float _sigma;

    public GaussianMean(Rows<float> input, double sigma, int? radius = null) : this(input, () => (float)sigma, sigma, radius)
    {
    }

    public override void Restart()
    {
        base.Restart();
        if (_sigma == sigma())
            return;
        _sigma = sigma();
        Weigh(radius ?? RadiusFor(_sigma), distance => Math.Exp(-distance * distance / (2.0 * _sigma * _sigma)));
    }

    public static int RadiusFor(double sigma) => Math.Max(1, (int)MathF.Ceiling(3 * (float)sigma));
}
