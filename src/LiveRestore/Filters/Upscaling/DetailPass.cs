using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Filters.Refining;
using LiveRestore.Frames;
using LiveRestore.Networks;
using LiveRestore.Simd;
using LiveRestore.Threading;
using static LiveRestore.Filters.Refining.Features;

namespace LiveRestore.Filters.Upscaling;

/// <summary>
/// Improves a doubled picture. Its neighbours were sampled at other places of the scene, so once they are moved onto it they show what lay
/// between its own samples. With no neighbours it sharpens edges and removes their stairs.
/// </summary>
internal sealed class DetailPass<V, W, P>(PassPlan plan, FrameFormat format, WorkerPool workers, INetworkRunner networks)
    : MotionPass<V, P>(plan, format, workers, networks, [Vector2.UnitX, Vector2.UnitY])
    where V : struct, ILanes<V> where W : struct, IWords<W> where P : struct, IWords<P>
{
    // The picture's detail in a site's two rows; then for each neighbour, how it differs in those rows, its misfit and its two phases.
    private const int SiteRows = 2, NeighbourPlanes = 5;

    private readonly NetworkLayout _layout = new(SiteRows + (2 * plan.Reach * NeighbourPlanes), Unseen: 0,
        [.. Enumerable.Range(0, SiteRows).Select(row =>
            Enumerable.Range(0, 2 * plan.Reach).Select(neighbour => SiteRows + (neighbour * NeighbourPlanes) + row).ToArray())]);

    protected override INetworkRows Rows(Picture current, int plane, MovedPlane[] neighbours, MarginPlane<short> destination) =>
        new Job(_layout, current.Planes[plane], neighbours, destination);

    private sealed class Job(NetworkLayout layout, MarginPlane<short> current, MovedPlane[] neighbours, MarginPlane<short> destination)
        : INetworkRows
    {
        public NetworkLayout Layout => layout;

        public MarginPlane<short> Destination => destination;

        /// <summary>A last odd row's partner falls into the margin.</summary>
        public int Height => (destination.Height + 1) / 2;

        public int DestinationRow(int row, int result) => (2 * row) + result;

        public void Read(int row, int left, int width, Span<short> planes, int stride)
        {
            int y = DestinationRow(row, 0);
            for (int result = 0; result < SiteRows; result++)
                Detail<W>(current, left, y + result, width, planes[(result * stride)..]);
            for (int result = 0; result < SiteRows; result++)
                ReadGuess(current.From(left, y + result), width, planes, layout.GuessPlane(result) * stride, stride);
            for (int i = 0; i < neighbours.Length; i++)
            {
                Span<short> own = planes[((SiteRows + (i * NeighbourPlanes)) * stride)..];
                ReadNeighbour(neighbours[i].Samples, y, left, width, own, stride);
                for (int axis = 0; axis < 2; axis++)
                    neighbours[i].Phases[axis].Read<W>(Picture.Reflect(y, current.Height), left, width, own[((3 + axis) * stride)..]);
            }
        }

        // The bounds are wide wherever there is any detail. They keep bars, flat colour and opaque alpha exactly as they are.
        [MethodImpl(Kernel.Hot)]
        private static void ReadGuess(Words<W> row, nint width, Words<W> planes, nint guess, nint stride)
        {
            W most = W.All((short)(short.MaxValue >> 4));
            for (nint x = 0; x < width; x += W.Count)
            {
                W detail = W.Magnitude(planes[x], most) + W.Magnitude(planes[stride + x], most);
                planes[guess + x] = row[x];
                Bound(row[x], detail << 3, out planes[guess + stride + x], out planes[guess + (2 * stride) + x]);
            }
        }

        [MethodImpl(Kernel.Hot)]
        private void ReadNeighbour(MarginPlane<short> moved, int y, int left, nint width, Words<W> planes, nint stride)
        {
            Words<W> upper = current.From(left, y), lower = current.From(left, y + 1);
            Words<W> movedUpper = moved.From(left, y), movedLower = moved.From(left, y + 1);
            for (nint x = 0; x < width; x += W.Count)
            {
                planes[x] = movedUpper[x] - upper[x];
                planes[stride + x] = movedLower[x] - lower[x];
                planes[(2 * stride) + x] = Log(Distance(movedUpper[x], upper[x]) + Distance(movedLower[x], lower[x]));
            }
        }
    }
}
