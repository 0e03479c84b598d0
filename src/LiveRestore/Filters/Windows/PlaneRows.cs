using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// Where a <see cref="RowGraph"/> starts: one plane, continued beyond its edges. Borders are handled here and nowhere else.
/// </summary>
internal sealed class PlaneRows<V, T>(RowGraph graph, Border border, T black, int plane, PlaneNoise noise, Func<Raster<T>> current)
    : RowStream<T>(graph)
    where V : struct, ILanes<V> where T : unmanaged
{
    private const int Outside = -1;

    private readonly List<Run> _runs = [];
    private Raster<T> _raster;

    /// <summary>The plane's index in the frame.</summary>
    public int Plane => plane;

    public PlaneNoise Noise => noise;

    /// <summary>Another picture of the plane's size, with the same border.</summary>
    public Rows<T> Beside(Raster<T> picture) => new PlaneRows<V, T>(Graph, border, default, plane, noise, () => picture);

    public override void Restart()
    {
        base.Restart();
        _raster = current();
        _runs.Clear();
        for (int at = 0; at < Width; at += _runs[^1].Count)
        {
            int x = Graph.Left - Margin + at, room = Width - at, from = border.Locate(x, _raster.Width);
            if (from == Outside)
                _runs.Add(new Run(at, Outside, x < 0 ? Math.Min(room, -x) : room, false));
            else if (border == Border.Reflect && border.Locate(x + 1, _raster.Width) < from)
                _runs.Add(new Run(at, from - Math.Min(room, from) + 1, Math.Min(room, from), true));
            else
                _runs.Add(new Run(at, from, Math.Min(room, _raster.Width - from), false));
        }
    }

    [MethodImpl(Kernel.Hot)]
    protected override void Compute(int y, Span<T> row)
    {
        int sourceRow = border.Locate(y, _raster.Height);
        foreach (ref readonly Run run in CollectionsMarshal.AsSpan(_runs))
        {
            Span<T> part = row.Slice(run.At, run.Count);
            if (sourceRow == Outside || run.From == Outside)
                part.Fill(black);
            else
                _raster.Read<V>(run.From, sourceRow, part);
            if (run.Mirrored)
                part.Reverse();
        }
    }

    /// <summary>A stretch of a row that comes from consecutive columns of the plane.</summary>
    private readonly record struct Run(int At, int From, int Count, bool Mirrored);
}
