using LiveRestore.Filters.Refining;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Networks;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters.Fields;

/// <summary>Makes a frame of each field. A moment of its cascade is a field: a frame, and the parity of the rows that count.</summary>
internal static class Deinterlacer
{
    /// <summary>The networks of the first pass: for a field with both its neighbours, and with those on one side only.</summary>
    public const string TwoSidedNetwork = "deinterlace-fast.two-sided", OneSidedNetwork = "deinterlace-fast.one-sided";

    /// <summary>The networks of the second and the third pass.</summary>
    public const string BalancedNetwork = "deinterlace-balanced", BestNetwork = "deinterlace-best";

    /// <summary>
    /// The later fields that a result after so many passes draws on. With no pass, a field is interpolated from its own rows.
    /// </summary>
    public static int FieldsAhead(int passCount) => passCount switch { 0 => 0, 1 => 2, 2 => 3, _ => 5 };

    /// <param name="format">Of the frames. Every plane has two rows at least.</param>
    /// <param name="host">The threads, the weights and the width of vectors.</param>
    /// <param name="networks">Runs the networks in place of the host's weights.</param>
    public static Refiner Create(FrameFormat format, FilterHost host, INetworkRunner? networks = null) => host.VectorWidth switch
    {
        VectorWidth.Bits512 => Create<Lanes512, Words512, Words256>(format, host, networks),
        VectorWidth.Bits256 => Create<Lanes256, Words256, Words256>(format, host, networks),
        _ => Create<Lanes128, Words128, Words128>(format, host, networks),
    };

    private static FieldRefiner<V, W> Create<V, W, P>(FrameFormat format, FilterHost host, INetworkRunner? networks)
        where V : struct, ILanes<V> where W : struct, IWords<W> where P : struct, IWords<P>
    {
        networks ??= new NetworkRunner<W>(host.Weights, host.Workers);
        var balanced = new PassPlan(BalancedNetwork, Reach: 1, RefinesChroma: true, IsRecurrent: true);
        var best = new PassPlan(BestNetwork, Reach: 2, RefinesChroma: false, IsRecurrent: true);
        return new(format, host.Workers,
        [
            new AdaptivePass<W>(format, host.Workers, networks),
            new CompensatedPass<V, W, P>(balanced, format, host.Workers, networks),
            new CompensatedPass<V, W, P>(best, format, host.Workers, networks),
        ]);
    }

    private sealed class FieldRefiner<V, W>(FrameFormat format, WorkerPool workers, IPass[] passes)
        : Refiner(new Cascade(format, (source, picture) => Load(source, picture, workers), passes))
        where V : struct, ILanes<V> where W : struct, IWords<W>
    {
        private const int StripRows = 64;

        private readonly short[][] _rows = workers.PerWorker(() => new short[Aligned.RoundUp(format.Width, Words512.Count)]);

        public override void Render(long moment, int passCount, Frame destination)
        {
            Picture picture = Cascade.Result(moment, passCount);
            Frame source = Cascade.Source(moment);
            workers.ForPlaneStrips(format, StripRows, (plane, top, bottom, worker) =>
            {
                for (int y = top; y < bottom; y++)
                {
                    if (y % 2 == picture.Parity)
                    {
                        source[plane].Row<byte>(y).CopyTo(destination[plane].Row<byte>(y));
                        continue;
                    }

                    if (passCount == 0)
                        AdaptivePass<W>.InterpolateRow(picture.Planes[plane], y, _rows[worker].AsSpan());
                    WordRows<V, W>.Store(passCount == 0 ? _rows[worker] : picture.Planes[plane].Row(y), destination[plane], y);
                }
            });
        }

        private static void Load(Frame source, Picture picture, WorkerPool workers) =>
            workers.ForPlaneStrips(source.Format, StripRows, (plane, top, bottom, _) =>
            {
                MarginPlane<short> words = picture.Planes[plane];
                for (int y = top + picture.Parity; y < bottom; y += 2)
                {
                    WordRows<V, W>.Load(source[plane], y, words.Row(y));
                    words.MirrorSides(y, y + 1, WordPlanes.Reach);
                }
            });
    }
}
