using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>One plane of a frame and its two neighbours, warped onto it. If there is only one, it stands for both.</summary>
internal sealed class AlignedPlane
{
    private readonly bool[] _inSpeck;

    public AlignedPlane(FrameFormat format, int index)
    {
        Index = index;
        (Width, Height) = (format.PlaneWidth(index), format.PlaneHeight(index));
        IsChroma = format.IsChroma(index);
        Subsampling = IsChroma ? new(format.ChromaShiftX, format.ChromaShiftY) : Subsampling.None;
        Black = (short)(format.BlackLevel(index) * WordPlanes.Level);
        _inSpeck = new bool[Width * Height];
        Warped = [new(Width, Height), new(Width, Height)];
        (Before, After) = (Warped[0], Warped[1]);
        Gains = [Cells(), Cells()];
        MeanDifferences = [Cells(), Cells()];
        Noise = Cells();
        Disagreement = Cells();
        Peaks = Cells();
        Thresholds = Cells();
        Recurrence = Cells();

        CellMap Cells() => new(Width, Height);
    }

    public int Index { get; }

    public int Width { get; }

    public int Height { get; }

    public bool IsChroma { get; }

    /// <summary>In words.</summary>
    public short Black { get; }

    public Subsampling Subsampling { get; }

    /// <summary>Buffers for the warped neighbours, in the order of <see cref="Neighbours"/>.</summary>
    public MarginPlane<short>[] Warped { get; }

    /// <summary>The plane, then any smaller copies of it.</summary>
    public MarginPlane<short>[] Pyramid { get; set; } = [];

    /// <summary>The one or two neighbours before warping, the earlier first, each with the vectors that lead to it.</summary>
    public (MarginPlane<short>[] Pyramid, MotionField Motion)[] Neighbours { get; set; } = [];

    public MarginPlane<short> Current => Pyramid[0];

    public MarginPlane<short> Before { get; set; }

    public MarginPlane<short> After { get; set; }

    /// <summary>For each warped neighbour, how much brighter the plane is, as a share.</summary>
    public CellMap[] Gains { get; }

    /// <summary>The same in levels, and not smoothed.</summary>
    public CellMap[] MeanDifferences { get; }

    /// <summary>The mean absolute difference from the closer neighbour, in levels, over a wide area.</summary>
    public CellMap Noise { get; }

    /// <summary>The mean absolute difference between the two neighbours, in levels.</summary>
    public CellMap Disagreement { get; }

    /// <summary>The largest spike, in levels.</summary>
    public CellMap Peaks { get; }

    /// <summary>The spike that starts a speck, in levels.</summary>
    public CellMap Thresholds { get; }

    /// <summary>The share of recent frames that had a spike there. Dirt falls anywhere; sparkle and a counter's digits come back.</summary>
    public CellMap Recurrence { get; }

    /// <summary>The mean of <see cref="Recurrence"/>.</summary>
    public float MeanRecurrence { get; set; }

    /// <summary>Of the 5×3 cells about one: the share that have a spike, and their mean <see cref="Disagreement"/>.</summary>
    public (float Spikes, float Disagreement) Surroundings(int column, int row)
    {
        (float spikes, float disagreement, int cells) = (0, 0, 0);
        for (int y = Math.Max(0, row - 1); y <= Math.Min(Peaks.Rows - 1, row + 1); y++)
        {
            for (int x = Math.Max(0, column - 2); x <= Math.Min(Peaks.Columns - 1, column + 2); x++, cells++)
            {
                spikes += Peaks[x, y] > Thresholds[x, y] ? 1 : 0;
                disagreement += Disagreement[x, y];
            }
        }

        return (spikes / cells, disagreement / cells);
    }

    /// <summary>Whether a sample belongs to a speck.</summary>
    [MethodImpl(Kernel.Inline)]
    public ref bool InSpeck(int x, int y) => ref _inSpeck[(y * Width) + x];

    /// <summary>How far a sample lies above both neighbours or, negative, below both: Kokaram's spike detector. In words.</summary>
    [MethodImpl(Kernel.Inline)]
    public int Spike(int x, int y)
    {
        (int now, int before, int after) = (Current[x, y], Before[x, y], After[x, y]);
        return now - Math.Min(Math.Max(now, Math.Min(before, after)), Math.Max(before, after));
    }
}
