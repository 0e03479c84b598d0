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

    /// <summary>Rounds and clips values into a row. <paramref name="left"/> is a multiple of 64. It may write padding.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Store<V>(Span<float> values, Plane plane, int left, int y, int count) where V : struct, ILanes<V>
    {
        Vectors<V> from = values;
        if (plane.BitDepth == 8)
        {
            Span<byte> row = plane.PaddedRow<byte>(y)[left..];
            for (nint x = 0; x < count; x += 4 * V.Count)
                V.RoundToBytes(from[x], from[x + V.Count], from[x + (2 * V.Count)], from[x + (3 * V.Count)]).Store(row, x);
        }
        else
        {
            Span<ushort> row = plane.PaddedRow<ushort>(y)[left..];
            V white = V.All((float)plane.MaxValue);
            for (nint x = 0; x < count; x += V.Count)
                V.Min(from[x], white).StoreRounded(row, x);
        }
    }
}
