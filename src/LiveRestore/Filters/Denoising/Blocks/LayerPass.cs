using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters.Denoising.Blocks;

/// <summary>What the tiles of one layer share during one pass over it.</summary>
/// <param name="layer">What is filtered.</param>
/// <param name="coarser">The same plane at half the size, if there is one.</param>
internal sealed class LayerPass(Layer layer, Layer? coarser)
{
    /// <summary>A share of the mean added to every band: compression empties some in flat blocks, but not in busy ones.</summary>
    public const float SpectrumFloor = 0.15f;

    // Below this the transform's own rounding is all that there is to remove.
    private const float LeastVariance = 0.004f;

    public Layer Layer { get; } = layer;

    public BlockPlan Plan
    {
        get => field ?? throw new InvalidOperationException("The pass is not prepared.");
        private set;
    }

    /// <summary>The plan's weights, with this frame's noise.</summary>
    public BandWeights[] Bands { get; } = new BandWeights[BlockDct.Size];

    /// <summary>The history, or null on a first frame.</summary>
    public MarginPlane<short>? Past { get; private set; }

    public MarginPlane<short>? Guide { get; private set; }

    /// <summary>The pass writes the result and the history, not a draft.</summary>
    public bool IsFinal { get; private set; }

    /// <summary>The next history is transformed back too. Otherwise it is made from the new frame and the result.</summary>
    public bool KeepsMean { get; private set; }

    public MarginPlane<short> Result { get; private set; } = layer.Clean;

    [MethodImpl(Kernel.Hot)]
    public void Prepare(BlockPlan plan, bool hasHistory, bool isFinal)
    {
        (Plan, IsFinal, Result) = (plan, isFinal, isFinal ? Layer.Clean : Layer.Draft);
        Past = hasHistory && plan.Memory != Memory.None ? Layer.AlignedMean : null;
        KeepsMean = isFinal && Past is not null && plan.Memory == Memory.Mean;
        Guide = plan.Guide switch { Blocks.Guide.Draft => Layer.Draft, Blocks.Guide.Coarser => coarser?.Clean, _ => null };
        float floor = (Layer.Noise.Band(1, int.MaxValue) * SpectrumFloor) + LeastVariance;
        for (int k = 0; k < Bands.Length; k++)
            Bands[k] = plan.Bands[k] with { Noise = new BandNoise(MathF.Sqrt(Layer.Noise.Spectrum[k] + floor)) };
    }

    /// <summary>Completes the margins, once every tile is done.</summary>
    public void Finish()
    {
        Result.MirrorEnds(Layer.HistoryReach);
        if (!IsFinal)
            return;
        Layer.Mean.MirrorEnds(Layer.HistoryReach);
        Layer.Variance.Mirror(1);
    }
}
