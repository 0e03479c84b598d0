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

    // Unseen, for each of a site's rows: the picture's three curvatures, and the two slopes of each neighbour's difference. Aliases lie
    // about half the new Nyquist frequency, where a slope is the quadrature of a wave, so gating the slopes unfolds them at any phase.
    private const int Curvatures = 3, Slopes = 2;

    private readonly NetworkLayout _layout = LayoutFor(2 * plan.Reach);

    protected override INetworkRows Rows(Picture current, int plane, MovedPlane[] neighbours, MarginPlane<short> destination) =>
        new Job(_layout, current.Planes[plane], neighbours, destination);

    private static NetworkLayout LayoutFor(int neighbours)
    {
        int features = SiteRows + (neighbours * NeighbourPlanes), offers = Curvatures + (neighbours * Slopes);
        int[] Candidates(int row) =>
        [
            .. Enumerable.Range(0, neighbours).Select(neighbour => SiteRows + (neighbour * NeighbourPlanes) + row),
            .. Enumerable.Range(features + (row * offers), offers),
        ];
        return new(features, SiteRows * offers, [Candidates(0), Candidates(1)]);
    }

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
            {
                ReadGuess(current.From(left, y + result), width, planes, layout.GuessPlane(result) * stride, stride);
                Span<short> offers = planes[((layout.Features + (result * layout.Unseen / SiteRows)) * stride)..];
                ReadCurvatures(y + result, left, width, offers, stride);
                for (int i = 0; i < neighbours.Length; i++)
                    ReadSlopes(neighbours[i].Samples, y + result, left, width, offers[((Curvatures + (i * Slopes)) * stride)..], stride);
            }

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
        private void ReadCurvatures(int y, int left, nint width, Words<W> planes, nint stride)
        {
            Words<W> above = current.From(left - 1, y - 1), row = current.From(left - 1, y), below = current.From(left - 1, y + 1);
            for (nint x = 0; x < width; x += W.Count)
            {
                planes[x] = row[x + 1] - ((row[x] + row[x + 2]) * OneHalf);
                planes[stride + x] = row[x + 1] - ((above[x + 1] + below[x + 1]) * OneHalf);
                planes[(2 * stride) + x] = (above[x] + below[x + 2] - above[x + 2] - below[x]) * OneQuarter;
            }
        }

        [MethodImpl(Kernel.Hot)]
        private void ReadSlopes(MarginPlane<short> moved, int y, int left, nint width, Words<W> planes, nint stride)
        {
            Words<W> above = current.From(left, y - 1), row = current.From(left - 1, y), below = current.From(left, y + 1);
            Words<W> movedAbove = moved.From(left, y - 1), movedRow = moved.From(left - 1, y), movedBelow = moved.From(left, y + 1);
            for (nint x = 0; x < width; x += W.Count)
            {
                planes[x] = (movedRow[x + 2] - row[x + 2] - (movedRow[x] - row[x])) * OneHalf;
                planes[stride + x] = (movedBelow[x] - below[x] - (movedAbove[x] - above[x])) * OneHalf;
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
