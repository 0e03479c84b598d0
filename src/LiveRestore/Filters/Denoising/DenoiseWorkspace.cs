using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising;

/// <summary>The layers, threads and scratch that the forward filter and the backward smoother share.</summary>
internal sealed class DenoiseWorkspace<V, W, P> where V : struct, ILanes<V> where W : struct, IWords<W> where P : struct, IWords<P>
{
    public DenoiseWorkspace(FilterContext context, IDenoiseObserver? observer)
    {
        Context = context;
        Observer = observer;
        Layers = Layer.Of(context.Format);
        Runner = new(context.Workers, observer);
        Predictor = new(Layers, context.Workers);
        Transfer = new(context, Layers);
    }

    public FilterContext Context { get; }

    public IDenoiseObserver? Observer { get; }

    public Layer[][] Layers { get; }

    public PassRunner<W> Runner { get; }

    public Predictor<P> Predictor { get; }

    public FrameTransfer<V, W> Transfer { get; }

    /// <summary>The luma of some layers, with room for the smaller scales that the motion search adds.</summary>
    public MarginPlane<short>[] LumaPyramid(Func<Layer, MarginPlane<short>> planeOf) =>
        WordPlanes.Pyramid(Layers.Select(scale => planeOf(scale[0])));

    /// <summary>The noise of a frame at each scale of such a pyramid, times a factor on its variance.</summary>
    public void FillMatchNoise(ByLayer<Estimate> estimates, float factor, MatchNoise[] noise)
    {
        for (int scale = 0; scale < noise.Length; scale++)
        {
            (float all, float coarse) = scale < Layer.Scales ? estimates[Layers[scale][0]].Noise.ForMatching : default;
            noise[scale] =
                scale < Layer.Scales ? new(all * factor, coarse * factor) : new(noise[scale - 1].Coarse / 4, noise[scale - 1].Coarse / 4);
        }
    }
}
