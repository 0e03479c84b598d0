using System.Drawing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>Moves samples of either size to and from floats of the same value, for kernels that only interpolate.</summary>
internal static class SampleLanes
{
    /// <summary>Every row with its padding.</summary>
    [MethodImpl(Kernel.Inline)]
    public static ReadOnlySpan<T> PaddedSamples<T>(this Plane plane) where T : unmanaged => MemoryMarshal.Cast<byte, T>(plane.Memory.Span);

    [MethodImpl(Kernel.Inline)]
    public static V Load<V, T>(ReadOnlySpan<T> samples, nint index) where V : struct, ILanes<V> where T : unmanaged =>
        typeof(T) == typeof(byte)
            ? V.LoadAsFloats(Unsafe.BitCast<ReadOnlySpan<T>, ReadOnlySpan<byte>>(samples), index)
            : V.LoadAsFloats(Unsafe.BitCast<ReadOnlySpan<T>, ReadOnlySpan<ushort>>(samples), index);

    /// <summary>Rounds and clips rows of values into a plane. It may write the padding after the plane's rows.</summary>
    /// <param name="values">The rows.</param>
    /// <param name="stride">Values from one row to the next.</param>
    /// <param name="plane">The plane to write.</param>
    /// <param name="part">Where the first value goes, in a column that is a multiple of 64, and how many there are.</param>
    /// <param name="rowStep">Rows of the plane from one row of values to the next.</param>
    [MethodImpl(Kernel.Hot)]
    public static void Store<V>(Span<float> values, int stride, Plane plane, Rectangle part, int rowStep) where V : struct, ILanes<V>
    {
        Span<byte> bytes = plane.Memory.Span;
        V white = V.All((float)plane.MaxValue);
        for (int y = 0, width = part.Width; y < part.Height; y++)
        {
            Vectors<V> from = values.From(y * stride);
            Span<byte> row = bytes.From(((part.Top + (y * rowStep)) * plane.Stride) + (part.Left * plane.BytesPerSample));
            if (plane.BitDepth == 8)
            {
                for (nint x = 0; x < width; x += 4 * V.Count)
                    V.RoundToBytes(from[x], from[x + V.Count], from[x + (2 * V.Count)], from[x + (3 * V.Count)]).Store(row, x);
            }
            else
            {
                Span<ushort> words = MemoryMarshal.Cast<byte, ushort>(row);
                for (nint x = 0; x < width; x += V.Count)
                    V.Min(from[x], white).StoreRounded(words, x);
            }
        }
    }
}
