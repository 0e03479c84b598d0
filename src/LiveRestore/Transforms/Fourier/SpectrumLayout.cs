using LiveRestore.Simd;

namespace LiveRestore.Transforms;

/// <summary>
/// Where the frequencies of a real picture lie in memory. Only the half with <c>across</c> from 0 to Width/2 is kept.
/// It is cut into blocks one vector wide, each with a row for every <c>down</c>, in the transform's own order.
/// Frequencies count cycles per frame.
/// </summary>
internal sealed class SpectrumLayout
{
    private readonly int[] _rowOf;

    public SpectrumLayout(int width, int lanes, int[] rowOf)
    {
        (Width, Height, Lanes, _rowOf) = (width, rowOf.Length, lanes, rowOf);
        Down = new int[Height];
        for (int down = 0; down < Height; down++)
            Down[rowOf[down]] = 2 * down < Height ? down : down - Height;
    }

    public int Width { get; }

    public int Height { get; }

    public int Lanes { get; }

    /// <summary>How many frequencies across are kept.</summary>
    public int Columns => (Width / 2) + 1;

    public int Blocks => Aligned.DivideUp(Columns, Lanes);

    /// <summary>The signed frequency of each row of a block.</summary>
    public int[] Down { get; }

    /// <summary>Finds any frequency: itself, or its mirror image, which holds its conjugate.</summary>
    public (int Block, int Row, int Lane, bool Mirrored) Locate(int down, int across)
    {
        across = Wrap(across, Width);
        bool mirrored = across >= Columns;
        (int block, int lane) = Math.DivRem(mirrored ? Width - across : across, Lanes);
        return (block, _rowOf[Wrap(mirrored ? -down : down, Height)], lane, mirrored);
    }

    private static int Wrap(int index, int length) => (uint)index < (uint)length ? index : ((index % length) + length) % length;
}
