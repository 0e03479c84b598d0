using LiveRestore.Analysis;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters.Denoising.Blocks;

/// <summary>The weights of one coefficient, as fractions in the units that <see cref="BlockFilter{W}"/> works in.</summary>
internal struct BandWeights
{
    public readonly Splat CoarseShare, CoarseChange, FineChange, OwnChange, AroundChange, DraftChange;
    public readonly Splat Own, Around, Busy, Guided, GuidedAround, GuideBoost, GuideBlend;
    public readonly bool IsGuided;

    /// <summary>Where the coefficient lies in a block, in vectors.</summary>
    public readonly nint Slot;

    /// <summary>Filled in for each layer and frame.</summary>
    public BandNoise Noise;

    private const int Side = BlockDct.Side;

    // Weights that fall with frequency have their stated value here.
    private const float MiddleRadius = 3;

    public BandWeights(int k, Averaging time, Shrinking space, Guide guide, float coarseTotal)
    {
        (int u, int v, float radius) = (k % Side, k / Side, RadiusOf(k));
        int neighbours = (u > 0 && k != 1 ? 1 : 0) + (u < Side - 1 ? 1 : 0) + (v > 0 && k != Side ? 1 : 0) + (v < Side - 1 ? 1 : 0);
        float Falling(float rate) => MathF.Exp(-rate * (radius - MiddleRadius));
        Slot = (v * FixedDct.Pitch) + u;

        CoarseShare = Splat.Fraction(k == 0 ? 0 : MathF.Exp(-time.CoarseFall * radius) / coarseTotal);
        CoarseChange = Splat.Fraction((k == 0 ? time.MeanCoarse : time.CoarseChange * Falling(time.CoarseShape)) / 4);
        FineChange = Splat.Fraction(time.FineChange / 4);
        OwnChange = Splat.Fraction(k == 0 ? time.MeanChange : time.OwnChange * Falling(time.ChangeFall));
        AroundChange = Splat.Fraction(time.AroundChange * Falling(time.ChangeFall) / neighbours);
        DraftChange = Splat.Fraction(time.DraftChange);

        float prior = 2 * Falling(space.PriorFall) * (u == 0 || v == 0 ? space.AxisPrior : 1);
        (Own, Around) = (Splat.Fraction(space.Own * prior), Splat.Fraction(space.Around * prior / neighbours));
        (Guided, GuidedAround) = (Splat.Fraction(space.Guided * prior), Splat.Fraction(space.GuidedAround * prior / neighbours));
        Busy = Splat.Fraction(space.Busy * Falling(space.BusyFall));

        IsGuided = guide == Guide.Draft || (guide == Guide.Coarser && u < Side / 2 && v < Side / 2);
        float odds = k == 0 ? space.GuideBlendMean : space.GuideBlend * MathF.Exp(-space.GuideFall * radius * radius);
        GuideBlend = Splat.Fraction(IsGuided ? odds / (1 + odds) : 0);
        // Averaging two samples passes cos(uπ/16) of a coefficient.
        GuideBoost = Splat.Fraction(guide == Guide.Coarser && IsGuided ? (1 / (float.CosPi(u / 16f) * float.CosPi(v / 16f))) - 1 : 0);
    }

    public static float RadiusOf(int k) => MathF.Sqrt(NoiseProfile.SquaredRadius(k));
}

/// <summary>The weights that all coefficients share, in the same way.</summary>
internal sealed class BlockWeights(Averaging time, Shrinking space, int grids)
{
    /// <summary>The variance that is added on every frame, so that no history is trusted for ever.</summary>
    public const float Forgetting = 0.0015f;

    public readonly Splat Expected = Splat.Fraction(time.Expected), Sharp = Splat.Fraction(time.Sharp / 4);
    public readonly Splat CoarseThreshold = Splat.Fraction(time.CoarseThreshold / 8),
        FineThreshold = Splat.Fraction(time.FineThreshold / 8);
    public readonly Splat ChangeThreshold = Splat.Fraction(time.ChangeThreshold * (time.OwnChange + time.AroundChange) / 8);
    public readonly Splat Vote = Splat.Of(256 * time.Vote), MeanVote = Splat.Of(256 * time.MeanVote);
    public readonly Splat Carry = Splat.Fraction(time.Carry / 8 / grids), Forget = Splat.Of(Forgetting * Layer.UnitVariance / grids);
    public readonly Splat Settle = Splat.Fraction(time.Settle);

    public readonly Splat Threshold = Splat.Of(256 * space.Threshold), BusyCap = Splat.Of(128 * space.BusyCap);
    public readonly Splat GuideKept = Splat.Fraction(space.GuideKept), GuideLost = Splat.Fraction(1 - space.GuideKept);
    public readonly Splat Sparse = Splat.Of(256 / space.Sparsity);
}

/// <summary>Measures one coefficient against its noise: min(|c|, Limit)·Whole·Fraction is in 2048ths of a standard deviation.</summary>
internal readonly struct BandNoise
{
    public readonly Splat Limit, Whole, Fraction;

    public BandNoise(float sigma)
    {
        // Coefficients are in 32nds of a level.
        float factor = 2048 / 32 / sigma;
        int whole = Math.Max(1, (int)MathF.Ceiling(factor));
        (Limit, Whole, Fraction) = (new Splat(short.MaxValue / whole), new Splat(whole), Splat.Fraction(factor / whole));
    }
}
