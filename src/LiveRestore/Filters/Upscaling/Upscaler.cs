using LiveRestore.Filters.Refining;
using LiveRestore.Frames;
using LiveRestore.Networks;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters.Upscaling;

/// <summary>Doubles the size of frames. A moment of its cascade is a frame.</summary>
internal static class Upscaler
{
    /// <summary>The passes, in order. With none, the result is Lanczos's.</summary>
    public static IReadOnlyList<PassPlan> Passes { get; } =
    [
        new("upscale-fast", Reach: 0, RefinesChroma: true),
        new("upscale-balanced", Reach: 1, RefinesChroma: false, IsRecurrent: true),
        new("upscale-best", Reach: 2, RefinesChroma: false, NeedsLater: true),
    ];

    /// <param name="stream">Of the frames that it is given.</param>
    /// <param name="host">The threads, the weights and the width of vectors.</param>
    /// <param name="networks">Runs the networks in place of the host's weights.</param>
    public static Refiner Create(StreamFormat stream, FilterHost host, INetworkRunner? networks = null) => host.VectorWidth switch
    {
        VectorWidth.Bits512 => Create<Lanes512, Words512, Words256>(stream, host, networks),
        VectorWidth.Bits256 => Create<Lanes256, Words256, Words256>(stream, host, networks),
        _ => Create<Lanes128, Words128, Words128>(stream, host, networks),
    };

    public static FrameFormat Doubled(FrameFormat format) => format with { Width = 2 * format.Width, Height = 2 * format.Height };

    private static FrameRefiner<V, W> Create<V, W, P>(StreamFormat stream, FilterHost host, INetworkRunner? networks)
        where V : struct, ILanes<V> where W : struct, IWords<W> where P : struct, IWords<P>
    {
        networks ??= new NetworkRunner<W>(host.Weights, host.Workers);
        FrameFormat doubled = Doubled(stream.Frame);
        IPass[] passes = [.. Passes.Select(plan => new DetailPass<V, W, P>(plan, doubled, host.Workers, networks))];
        return new(new Cascade(doubled, new LanczosDoubler<V, W>(stream, host.Workers).Double, passes), host.Workers);
    }

    private sealed class FrameRefiner<V, W>(Cascade cascade, WorkerPool workers) : Refiner(cascade)
        where V : struct, ILanes<V> where W : struct, IWords<W>
    {
        private const int StripRows = 64;

        public override void Render(long moment, int passCount, Frame destination)
        {
            Picture picture = Cascade.Result(moment, passCount);
            workers.ForPlaneStrips(destination.Format, StripRows, (plane, top, bottom, _) =>
            {
                for (int y = top; y < bottom; y++)
                    WordRows<V, W>.Store(picture.Planes[plane].Row(y), destination[plane], y);
            });
        }
    }
}
