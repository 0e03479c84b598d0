using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Refining;

/// <summary>Moves rows between a frame's samples and the words of <see cref="WordPlanes"/>, in whole vectors.</summary>
internal static class WordRows<V, W> where V : struct, ILanes<V> where W : struct, IWords<W>
{
    [MethodImpl(Kernel.Hot)]
    public static void Load(Plane source, int y, Span<short> row)
    {
        if (source.BitDepth == 8)
        {
            ReadOnlySpan<byte> bytes = source.PaddedRow<byte>(y);
            Words<W> words = row;
            for (nint x = 0; x < source.Width; x += W.Count)
                words[x] = W.LoadBytes(bytes, x) << int.Log2(WordPlanes.Level);
        }
        else
        {
            Rescale(source.PaddedRow<ushort>(y), MemoryMarshal.Cast<short, ushort>(row), source.Width,
                WordPlanes.Level / source.LevelSize, WordPlanes.White);
        }
    }

    /// <summary>The words lie between black and white.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Store(Span<short> row, Plane destination, int y)
    {
        if (destination.BitDepth == 8)
        {
            Span<byte> bytes = destination.PaddedRow<byte>(y);
            Words<W> words = row;
            for (nint x = 0; x < destination.Width; x += W.Count)
                W.StoreBytes(words[x] * (short)(32768 / WordPlanes.Level), bytes, x);
        }
        else
        {
            Rescale(MemoryMarshal.Cast<short, ushort>(row), destination.PaddedRow<ushort>(y), destination.Width,
                destination.LevelSize / WordPlanes.Level, destination.MaxValue);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void Rescale(ReadOnlySpan<ushort> from, Span<ushort> to, nint width, float factor, float most)
    {
        (V factors, V limit) = (V.All(factor), V.All(most));
        for (nint x = 0; x < width; x += V.Count)
            V.Min(V.LoadAsFloats(from, x) * factors, limit).StoreRounded(to, x);
    }
}
