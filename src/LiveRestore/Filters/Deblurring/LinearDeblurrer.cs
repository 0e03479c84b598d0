using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>One trip through the transform, with each frequency multiplied by conj(H) and a gain.</summary>
internal sealed class LinearDeblurrer<V, TGain>(BlurGrid<V> grid, DeblurStage settings, TGain gain, Func<SceneModel, Penalty> choosePenalty)
    : PlaneDeblurrer<V>(grid, settings.Sigma) where V : struct, ILanes<V> where TGain : struct, IGain
{
    /// <summary>What the penalty is multiplied by at each frequency.</summary>
    public RealSpectrum? Weights { get; init; }

    /// <summary>Penalises the mean as the textbook's formula does, which darkens the picture and would tint chroma.</summary>
    public bool PenalizesMean { get; init; }

    protected override void Deblur(Plane destination, Effort effort)
    {
        Penalty penalty = choosePenalty(Model);
        Grid.Fft.Filter(Grid.ReadRow, Grid.Scratch, Restore, BlurGrid<V>.Writer(destination));

        void Restore(int block, Span<float> bins, int worker)
        {
            Observe(block, bins);
            Span<float> penalties = Grid.Penalties.Evaluate(penalty, block, worker);
            if (Weights is not null)
                Weigh(penalties, Weights.Block(block));
            if (block == 0 && !PenalizesMean)
                penalties[0] = 0;
            Gains.Apply<V, TGain>(gain, bins, Grid.Transfer.Block(block), penalties);
        }
    }

    private static void Weigh(Span<float> penalties, ReadOnlySpan<float> weights)
    {
        for (int at = 0; at < penalties.Length; at += V.Count)
            (V.Load<float>(penalties, at) * V.Load(weights, at)).Store(penalties, at);
    }
}
