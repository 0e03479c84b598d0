using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Filters.Refining;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Networks;
using LiveRestore.Simd;
using LiveRestore.Threading;
using static LiveRestore.Filters.Refining.Features;

namespace LiveRestore.Filters.Fields;

/// <summary>Improves a field's missing rows from its neighbours, moved along their motion. Its own rows show how well each fits.</summary>
internal sealed class CompensatedPass<V, W, P>(PassPlan plan, FrameFormat format, WorkerPool workers, INetworkRunner networks)
    : MotionPass<V, P>(plan, format, workers, networks, [Vector2.UnitY])
    where V : struct, ILanes<V> where W : struct, IWords<W> where P : struct, IWords<P>
{
    // The picture's detail in two rows; then for each neighbour, how it differs in those rows, its misfit and its phase.
    private const int OwnPlanes = 2, NeighbourPlanes = 4;

    // Unseen, each neighbour offers more of its difference about the missing row. Gating those makes a filter that follows the phase.
    private const int Offers = 3;

    private readonly NetworkLayout _layout = LayoutFor(2 * plan.Reach);

    protected override INetworkRows Rows(Picture current, int plane, MovedPlane[] neighbours, MarginPlane<short> destination) =>
        new Job(_layout, current.Parity, current.Planes[plane], neighbours, destination);

    protected override void Finish(Picture current, int plane, MarginPlane<short> result) =>
        FieldRows.Finish(current.Planes[plane], current.Parity, result, Workers);

    private static NetworkLayout LayoutFor(int neighbours)
    {
        int features = OwnPlanes + (neighbours * NeighbourPlanes);
        IEnumerable<int> differences = Enumerable.Range(0, neighbours).Select(i => OwnPlanes + (i * NeighbourPlanes));
        return new(features, neighbours * Offers, [[.. differences, .. Enumerable.Range(features, neighbours * Offers)]]);
    }

    private sealed class Job(NetworkLayout layout, int parity, MarginPlane<short> current, MovedPlane[] neighbours,
        MarginPlane<short> destination)
        : FieldRows(parity, destination)
    {
        public override NetworkLayout Layout => layout;

        public override void Read(int row, int left, int width, Span<short> planes, int stride)
        {
            int y = DestinationRow(row, 0);
            Detail<W>(current, left, y, width, planes);
            Detail<W>(current, left, y - 1, width, planes[stride..]);
            for (int i = 0; i < neighbours.Length; i++)
            {
                Span<short> own = planes[((OwnPlanes + (i * NeighbourPlanes)) * stride)..];
                ReadNeighbour(neighbours[i].Samples, y, left, width, own, stride, planes[((layout.Features + (i * Offers)) * stride)..]);
                neighbours[i].Phases[0].Read<W>(Picture.Reflect(y, current.Height), left, width, own[(3 * stride)..]);
            }

            ReadGuess(y, left, width, planes[(layout.GuessPlane(0) * stride)..], stride);
        }

        [MethodImpl(Kernel.Hot)]
        private void ReadNeighbour(MarginPlane<short> moved, int y, int left, nint width, Words<W> planes, nint stride, Words<W> offers)
        {
            Words<W> above = current.From(left, y - 1), row = current.From(left, y), below = current.From(left, y + 1);
            Words<W> movedAbove = moved.From(left, y - 1), movedRow = moved.From(left, y), movedBelow = moved.From(left, y + 1);
            for (nint x = 0; x < width; x += W.Count)
            {
                W differenceAbove = movedAbove[x] - above[x], differenceBelow = movedBelow[x] - below[x];
                planes[x] = movedRow[x] - row[x];
                planes[stride + x] = differenceAbove;
                planes[(2 * stride) + x] = Log(Distance(movedAbove[x], above[x]) + Distance(movedBelow[x], below[x]));
                offers[x] = (differenceAbove + differenceBelow) * OneHalf;
                offers[stride + x] = (differenceBelow - differenceAbove) * OneHalf;
            }

            Words<W> farAbove = current.From(left, y - 2), farBelow = current.From(left, y + 2);
            Words<W> movedFarAbove = moved.From(left, y - 2), movedFarBelow = moved.From(left, y + 2);
            for (nint x = 0; x < width; x += W.Count)
                offers[(2 * stride) + x] = (movedFarAbove[x] - farAbove[x] + movedFarBelow[x] - farBelow[x]) * OneHalf;
        }

        [MethodImpl(Kernel.Hot)]
        private void ReadGuess(int y, int left, nint width, Words<W> planes, nint stride)
        {
            MarginPlane<short>? earlier = neighbours[(neighbours.Length / 2) - 1].Unmoved,
                later = neighbours[neighbours.Length / 2].Unmoved;
            (MarginPlane<short> before, MarginPlane<short> after) = (earlier ?? later ?? current, later ?? earlier ?? current);
            W unknown = W.All(before == current ? WordPlanes.White : (short)0);
            Words<W> above = current.From(left, y - 1), row = current.From(left, y), below = current.From(left, y + 1);
            Words<W> aboveA = before.From(left, y - 1), a = before.From(left, y), belowA = before.From(left, y + 1);
            Words<W> aboveB = after.From(left, y - 1), b = after.From(left, y), belowB = after.From(left, y + 1);
            for (nint x = 0; x < width; x += W.Count)
            {
                W change = W.AddSaturate(Distance(a[x], row[x]) + Distance(b[x], row[x]), unknown);
                change = W.AddSaturate(change, Distance(aboveA[x], above[x]) + Distance(belowA[x], below[x]));
                change = W.AddSaturate(change, Distance(aboveB[x], above[x]) + Distance(belowB[x], below[x]));
                planes[x] = row[x];
                Bound(row[x], change, out planes[stride + x], out planes[(2 * stride) + x]);
            }
        }
    }
}
