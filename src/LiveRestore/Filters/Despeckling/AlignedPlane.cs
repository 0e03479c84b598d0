using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>One plane of a frame and its two neighbours, moved onto it. If there is only one, it stands for both.</summary>
internal sealed class AlignedPlane
{
    private readonly bool[] _claimed;

    public AlignedPlane(FrameFormat format, int index)
    {
        (Index, Width, Height, IsChroma) = (index, format.PlaneWidth(index), format.PlaneHeight(index), format.IsChroma(index));
        Subsampling = IsChroma ? new(format.ChromaShiftX, format.ChromaShiftY) : Subsampling.None;
        (Black, _claimed) = ((short)(format.BlackLevel(index) * WordPlanes.Level), new bool[Width * Height]);
        (Moved, Noise, Peaks, Thresholds) = ([new(Width, Height), new(Width, Height)], Cells(), Cells(), Cells());
        (Gains, Recurrence, Before, After) = ([Cells(), Cells()], Cells(), Moved[0], Moved[1]);

        CellMap Cells() => new(Width, Height);
    }

    public int Index { get; }

    public int Width { get; }

    public int Height { get; }

    public bool IsChroma { get; }

    public short Black { get; }

    public Subsampling Subsampling { get; }

    /// <summary>Room for the earlier and the later neighbour.</summary>
    public MarginPlane<short>[] Moved { get; }

    /// <summary>The plane, then any smaller copies of it.</summary>
    public MarginPlane<short>[] Pyramid { get; set; } = [];

    /// <summary>The one or two neighbours as they came, each with the vectors that lead to it.</summary>
    public (MarginPlane<short>[] Pyramid, MotionField Motion)[] Neighbours { get; set; } = [];

    public MarginPlane<short> Current => Pyramid[0];

    public MarginPlane<short> Before { get; set; }

    public MarginPlane<short> After { get; set; }

    /// <summary>For each neighbour, how much brighter the plane is, as a share.</summary>
    public CellMap[] Gains { get; }

    /// <summary>The mean difference from the nearer neighbour, in levels, over a wide area.</summary>
    public CellMap Noise { get; }

    /// <summary>The largest spike, in levels.</summary>
    public CellMap Peaks { get; }

    /// <summary>The spike that starts a speck, in levels.</summary>
    public CellMap Thresholds { get; }

    /// <summary>The share of recent frames that had a spike there. Dirt falls anywhere; sparkle and a blinking light come back.</summary>
    public CellMap Recurrence { get; }

    /// <summary>The same over the whole plane.</summary>
    public float UsualRecurrence { get; set; }

    /// <summary>The share of the cells about one that have a spike in this frame.</summary>
    public float SpikesAbout(int column, int row)
    {
        (int spikes, int cells) = (0, 0);
        for (int y = Math.Max(0, row - 1); y <= Math.Min(Peaks.Rows - 1, row + 1); y++)
        {
            for (int x = Math.Max(0, column - 2); x <= Math.Min(Peaks.Columns - 1, column + 2); x++, cells++)
                spikes += Peaks[x, y] > Thresholds[x, y] ? 1 : 0;
        }

        return (float)spikes / cells;
    }

    /// <summary>Whether a sample belongs to a speck.</summary>
    [MethodImpl(Kernel.Inline)]
    public ref bool Claimed(int x, int y) => ref _claimed[(y * Width) + x];

    /// <summary>How far a sample lies above both neighbours or, negative, below both: Kokaram's spike detector. In words.</summary>
    [MethodImpl(Kernel.Inline)]
    public int Spike(int x, int y)
    {
        (int now, int before, int after) = (Current[x, y], Before[x, y], After[x, y]);
        return now - Math.Min(Math.Max(now, Math.Min(before, after)), Math.Max(before, after));
    }
}
