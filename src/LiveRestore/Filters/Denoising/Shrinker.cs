using System.Runtime.CompilerServices;
using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising;

/// <summary>
/// Takes what noise is left out of a frame's averages, from the coarsest scale to the finest. Each result guides the next, which removes
/// blotches larger than a block (Facciolo, Pierazzo and Morel, 2017).
/// </summary>
internal sealed class Shrinker<W>(Layer[][] layers, PassRunner<W> runner) where W : struct, IWords<W>
{
    private readonly ByLayer<MarginPlane<short>> _pilots = new(layer => layer.NewPlane());
    private readonly ByLayer<Surroundings<W>> _surroundings = new(layer => new(layer));

    public ByLayer<MarginPlane<short>> Clean { get; } = new(layer => layer.NewPlane());

    /// <param name="frame">The frame's number.</param>
    /// <param name="estimates">The forward filter's results, which hold the noise.</param>
    /// <param name="averageOf">What to shrink: those, or the smoothed ones.</param>
    /// <param name="quality">The networks and grids to use.</param>
    /// <param name="planes">How many of the first planes are wanted.</param>
    /// <param name="resting">Where the last result holds for this frame too.</param>
    public void Shrink(
        long frame, ByLayer<Estimate> estimates, Func<Layer, Average> averageOf, QualityPlan quality, int planes, RestingRegions? resting)
    {
        for (int scale = Layer.Scales - 1; scale >= 0; scale--)
        {
            Layer luma = layers[scale][0];
            foreach (Layer layer in quality.IsForStill ? layers[scale] : [])
                _surroundings[layer].Measure(averageOf(layer).Mean, estimates[layer].Noise);
            // The passes write to two planes by turns, so that the last pilot is not in the plane of the result.
            for (int pass = 0; scale == 0 && pass < quality.Pilots.Length; pass++)
            {
                bool writesPilot = (quality.Pilots.Length - pass) % 2 == 1;
                Add(luma, quality.Pilots[pass], writesPilot ? _pilots[luma] : Clean[luma], writesPilot ? Clean[luma] : _pilots[luma]);
                runner.Run();
            }

            foreach (Layer layer in layers[scale].AsSpan(0, Math.Min(planes, layers[scale].Length)))
            {
                BlockPlan plan = quality.Shrink.For(layer);
                if (plan.Gains.UsesPilot && layer.Plane == 1)
                {
                    runner.Run();
                    Subsample(Clean[luma], layer);
                }

                bool isFullSize = layer.Subsampling == Subsampling.None;
                Add(layer, plan, Clean[layer], !plan.Gains.UsesPilot ? null
                    : layer.Plane == 0 ? _pilots[luma] : isFullSize ? Clean[luma] : _pilots[layers[scale][1]]);
            }

            runner.Run();
        }

        void Add(Layer layer, BlockPlan plan, MarginPlane<short> output, MarginPlane<short>? pilot)
        {
            Pass pass = runner.Add(layer, plan);
            MarginPlane<short>? guide = layer.Scale + 1 < Layer.Scales ? Clean[layers[layer.Scale + 1][layer.Plane]] : null;
            pass.PrepareToShrink(frame, estimates[layer], averageOf(layer), output, guide, pilot);
            pass.Rests(resting);
            if (quality.IsForStill)
                pass.UseSurroundings(_surroundings[layer].Planes);
        }
    }

    // Brings luma to the size of chroma.
    [MethodImpl(Kernel.Hot)]
    private void Subsample(MarginPlane<short> luma, Layer chroma)
    {
        (int shiftX, int shiftY) = chroma.Subsampling;
        if (shiftX + shiftY == 0)
            return;
        MarginPlane<short> pilot = _pilots[chroma];
        if (shiftX == 1 && shiftY == 1)
        {
            WordPlanes.Halve<W>(luma, pilot, 0, pilot.Height);
            pilot.Mirror(WordPlanes.Reach);
            return;
        }

        // The middle of each sample, whatever the ratio.
        (int left, int right, int top, int bottom) =
            (((1 << shiftX) - 1) / 2, (1 << shiftX) / 2, ((1 << shiftY) - 1) / 2, (1 << shiftY) / 2);
        for (int y = 0; y < pilot.Height; y++)
        {
            Span<short> row = pilot.Row(y)[..pilot.Width], upper = luma.Row((y << shiftY) + top), lower = luma.Row((y << shiftY) + bottom);
            for (int x = 0; x < row.Length; x++)
                row[x] = (short)((upper[(x << shiftX) + left] + lower[(x << shiftX) + right]) / 2);
        }

        pilot.Mirror(WordPlanes.Reach);
    }
}
