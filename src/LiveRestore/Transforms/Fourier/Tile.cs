using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Transforms;

/// <summary>A square of floats, one vector each way.</summary>
internal static class Tile
{
    [MethodImpl(Kernel.Hot)]
    public static void Transpose<V>(ReadOnlySpan<float> source, nint sourceStride, Span<float> destination, nint destinationStride)
        where V : struct, ILanes<V> => TransposeOne<V>(source, sourceStride, destination, destinationStride);

    /// <summary>Transposes as many squares as cover a rectangle of the source.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void TransposeAll<V>(
        ReadOnlySpan<float> source, nint sourceStride, Span<float> destination, nint destinationStride, int width, int height)
        where V : struct, ILanes<V>
    {
        for (nint y = 0; y < height; y += V.Count)
        {
            for (nint x = 0; x < width; x += V.Count)
            {
                TransposeOne<V>(
                    source.From((y * sourceStride) + x), sourceStride, destination.From((x * destinationStride) + y), destinationStride);
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static void TransposeOne<V>(ReadOnlySpan<float> source, nint sourceStride, Span<float> destination, nint destinationStride)
        where V : struct, ILanes<V>
    {
        // Loading every fourth row into one vector moves the quads; two rounds of zips transpose within them.
        for (nint column = 0; column < V.Count; column += 4)
        {
            V a = V.LoadQuads(source, column, 4 * sourceStride);
            V b = V.LoadQuads(source, column + sourceStride, 4 * sourceStride);
            V c = V.LoadQuads(source, column + (2 * sourceStride), 4 * sourceStride);
            V d = V.LoadQuads(source, column + (3 * sourceStride), 4 * sourceStride);
            V acLow = V.ZipQuadsLow(a, c), acHigh = V.ZipQuadsHigh(a, c), bdLow = V.ZipQuadsLow(b, d), bdHigh = V.ZipQuadsHigh(b, d);
            V.ZipQuadsLow(acLow, bdLow).Store(destination, column * destinationStride);
            V.ZipQuadsHigh(acLow, bdLow).Store(destination, (column + 1) * destinationStride);
            V.ZipQuadsLow(acHigh, bdHigh).Store(destination, (column + 2) * destinationStride);
            V.ZipQuadsHigh(acHigh, bdHigh).Store(destination, (column + 3) * destinationStride);
        }
    }
}
