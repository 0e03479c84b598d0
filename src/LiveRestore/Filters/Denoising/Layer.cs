using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising;

/// <summary>One colour plane at one scale. Each scale has half the size of the one before, so its blocks reach twice as far.</summary>
internal sealed record Layer(int Plane, int Scale, int Width, int Height, Subsampling Subsampling)
{
    public const int Scales = 3;

    /// <summary>The side of the squares for which the filter's state is kept.</summary>
    public const int Cell = 8;

    /// <summary>The cells across and down one of the <see cref="RestingRegions"/>; zero where a cell is the larger.</summary>
    public (int Across, int Down) CellsPerRegion =>
        ((1 << RestingRegions.Shift) / Cell >> Subsampling.ShiftX, (1 << RestingRegions.Shift) / Cell >> Subsampling.ShiftY);

    public bool CanRest => CellsPerRegion is ( > 0, > 0);

    /// <summary>Every layer of a frame, by scale and then by plane.</summary>
    public static Layer[][] Of(FrameFormat format)
    {
        var layers = new Layer[Scales][];
        layers[0] = [.. Enumerable.Range(0, format.ColorPlaneCount).Select(i => new Layer(
            i, 0, format.PlaneWidth(i), format.PlaneHeight(i),
                format.IsChroma(i) ? new(format.ChromaShiftX, format.ChromaShiftY) : Subsampling.None))];
        for (int scale = 1; scale < Scales; scale++)
            layers[scale] = [.. layers[scale - 1].Select(layer => layer.Halved())];
        return layers;
    }

    /// <summary>Where each piece of a length starts.</summary>
    public static IEnumerable<int> Starts(int length, int piece) =>
        Enumerable.Range(0, Aligned.DivideUp(length, piece)).Select(i => i * piece);

    public MarginPlane<short> NewPlane() => new(Width, Height);

    /// <summary>A plane with one value for each cell.</summary>
    public MarginPlane<short> NewCells() => new(Aligned.DivideUp(Width, Cell), Aligned.DivideUp(Height, Cell), marginRows: 3);

    private Layer Halved() => new(Plane, Scale + 1, (Width + 1) / 2, (Height + 1) / 2, Subsampling.Halved());
}

/// <summary>One thing for each layer, made when it is first needed: a still needs few of them, and may be huge.</summary>
internal sealed class ByLayer<T>(Func<Layer, T> create) where T : class
{
    private readonly T?[] _items = new T?[3 * Layer.Scales];

    public T this[Layer layer]
    {
        get
        {
            ref T? item = ref _items[(3 * layer.Scale) + layer.Plane];
            if (Volatile.Read(ref item) is { } made)
                return made;
            lock (_items)
                return item ??= create(layer);
        }
    }
}
