using LiveRestore.Motion;
using LiveRestore.Networks;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters.Fields;

/// <summary>A network's job of filling in the rows that a field lacks. Each of them is a row of sites.</summary>
/// <param name="parity">Of the field's own rows.</param>
/// <param name="destination">Takes the other rows.</param>
internal abstract class FieldRows(int parity, MarginPlane<short> destination) : INetworkRows
{
    private const int StripRows = 64;

    public abstract NetworkLayout Layout { get; }

    public MarginPlane<short> Destination => destination;

    public int Height => (destination.Height + parity) / 2;

    /// <summary>Completes a plane of results with the field's own rows, and mirrors it.</summary>
    public static void Finish(MarginPlane<short> field, int parity, MarginPlane<short> result, WorkerPool workers)
    {
        workers.ForStrips(result.Height, StripRows, (top, bottom, _) =>
        {
            for (int y = top + parity; y < bottom; y += 2)
                field.Row(y).CopyTo(result.Row(y));
            result.MirrorSides(top, bottom, WordPlanes.Reach);
        });
        result.MirrorEnds(WordPlanes.Reach);
    }

    public int DestinationRow(int row, int result) => (2 * row) + 1 - parity;

    public abstract void Read(int row, int left, int width, Span<short> planes, int stride);
}
