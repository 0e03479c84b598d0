using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Weights;

namespace LiveRestore.Filters.Denoising;

/// <summary>The plans of one kind of pass: for luma and chroma at full size, and for every plane at the coarser scales.</summary>
internal sealed record PlansByLayer(BlockPlan Luma, BlockPlan Chroma, BlockPlan Coarse)
{
    public BlockPlan For(Layer layer) => layer.Scale > 0 ? Coarse : layer.Plane > 0 ? Chroma : Luma;
}

/// <summary>The passes of one quality level. All levels keep the same history, so the level may change on any frame.</summary>
/// <param name="MotionScale">The finest scale at which motion is sought. At zero, moved patches overlap; null follows no motion.</param>
/// <param name="Filter">The forward passes over time.</param>
/// <param name="Smooth">The backward passes over time.</param>
/// <param name="Shrink">The spatial passes.</param>
internal sealed record QualityPlan(int? MotionScale, PlansByLayer Filter, PlansByLayer Smooth, PlansByLayer Shrink)
{
    public const int AllPlanes = 3;

    /// <summary>Earlier spatial passes over luma at full size. The result of each is the pilot of the next.</summary>
    public BlockPlan[] Pilots { get; private init; } = [];

    /// <summary>How many of the first planes are shrunk when no frame waits. The others are shown as they were averaged.</summary>
    public int ShrunkPlanes { get; private init; } = AllPlanes;

    /// <summary>Its networks read <see cref="Surroundings{W}"/>.</summary>
    public bool IsForStill { get; private init; }

    /// <summary>For luma and for chroma, if the full size is blended and not filtered in blocks.</summary>
    public BlendWeights[] Blend { get; private init; } = [];

    /// <summary>It spares the regions that rest. The best level does not, and the fastest has nothing to spare.</summary>
    public bool Rests => MotionScale > 0;

    /// <summary>A plane that is not shrunk needs no coarser layers, but for the smallest of luma, which sets the blend's gains.</summary>
    public bool Skips(Layer layer) => layer.Scale > 0 && layer.Plane >= ShrunkPlanes && (layer.Plane > 0 || layer.Scale < Layer.Scales - 1);

    public bool Blends(Layer layer) => Blend.Length > 0 && layer.Scale == 0;

    /// <param name="quality">The level.</param>
    /// <param name="isStill">With no other frame to follow or to average, the time goes into more grids.</param>
    /// <param name="weights">The fitted numbers.</param>
    public static QualityPlan Of(DenoiseQuality quality, bool isStill, WeightTable weights)
    {
        BlockPlan Plan(GainNetwork gains, int grids) => new(gains, grids, weights);
        PlansByLayer Small(GainNetwork luma, GainNetwork rest) => new(Plan(luma, 1), Plan(rest, 1), Plan(rest, 1));
        PlansByLayer Large(GainNetwork gains) => new(Plan(gains, 4), Plan(gains, 2), Plan(gains, 2));
        BlendWeights[] BlendOf(string name) => [new(weights, $"blend.{name}.luma"), new(weights, $"blend.{name}.chroma")];
        PlansByLayer filter = Small(GainNetwork.FilterLuma, GainNetwork.FilterRest);
        PlansByLayer smooth = Small(GainNetwork.SmoothLuma, GainNetwork.SmoothRest);
        PlansByLayer shrink = Small(GainNetwork.ShrinkLuma, GainNetwork.ShrinkRest);
        return quality switch
        {
            DenoiseQuality.Fastest => new(MotionScale: null, filter, smooth, shrink) { Blend = BlendOf("fastest"), ShrunkPlanes = 0 },
            DenoiseQuality.Fast => new(MotionScale: 2, filter, smooth, shrink) { Blend = BlendOf("fast"), ShrunkPlanes = 1 },
            DenoiseQuality.Balanced => new(
                MotionScale: 1, filter, smooth, shrink with { Luma = Plan(GainNetwork.ShrinkLuma, 2) }),
            DenoiseQuality.Best when isStill => new(
                MotionScale: 0, filter, smooth,
                new(Plan(GainNetwork.StillThird, 16), Plan(GainNetwork.StillChroma, 16), Plan(GainNetwork.StillFirst, 16)))
            { Pilots = [Plan(GainNetwork.StillFirst, 16), Plan(GainNetwork.StillSecond, 16)], IsForStill = true },
            DenoiseQuality.Best => new(
                MotionScale: 0, Large(GainNetwork.FilterBest), Large(GainNetwork.SmoothBest),
                new(Plan(GainNetwork.ShrinkSecond, 8), Plan(GainNetwork.ShrinkChroma, 4), Plan(GainNetwork.ShrinkBest, 4)))
            { Pilots = [Plan(GainNetwork.ShrinkBest, 4)] },
            _ => throw new ArgumentOutOfRangeException(nameof(quality)),
        };
    }
}
