using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace LiveRestore.Simd;

/// <summary>
/// What every vector kernel shares: how it is compiled, and unchecked access to a span. <see cref="Vectors{V}"/> and <see cref="Words{W}"/>
/// skip the same checks with fewer temporaries.
/// </summary>
internal static class Kernel
{
    /// <summary>For a kernel: optimised from its first call, and a method of its own so that its operators all inline.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    /// <summary>For a small piece of a kernel.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>The first of <paramref name="bytes"/> bytes at an index. Debug builds, which the tests use, check the bounds.</summary>
    [MethodImpl(Inline)]
    public static ref byte At<T>(ReadOnlySpan<T> span, nint index, int bytes) where T : unmanaged
    {
        CheckBounds(index, bytes / Unsafe.SizeOf<T>(), span.Length);
        return ref Unsafe.As<T, byte>(ref Unsafe.Add(ref MemoryMarshal.GetReference(span), index));
    }

    [MethodImpl(Inline)]
    public static TVector Read<T, TVector>(ReadOnlySpan<T> span, nint index) where T : unmanaged where TVector : struct =>
        Unsafe.ReadUnaligned<TVector>(ref At(span, index, Unsafe.SizeOf<TVector>()));

    [MethodImpl(Inline)]
    public static void Write<T, TVector>(Span<T> span, nint index, TVector value) where T : unmanaged where TVector : struct =>
        Unsafe.WriteUnaligned(ref At<T>(span, index, Unsafe.SizeOf<TVector>()), value);

    /// <summary>The conversion that the JIT otherwise leaves as a call.</summary>
    [MethodImpl(Inline)]
    public static Span<T> SpanOf<T>(ArraySegment<T> segment) where T : unmanaged =>
        MemoryMarshal.CreateSpan(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(segment.Array!), segment.Offset), segment.Count);

    /// <summary>Asks for pinned memory that will soon be read, where the CPU would not see that coming.</summary>
    [MethodImpl(Inline)]
    public static unsafe void Prefetch<T>(ref T first, int count) where T : unmanaged
    {
        for (int i = 0; Sse.IsSupported && i < count; i += Aligned.Bytes / sizeof(T))
            Sse.Prefetch1(Unsafe.AsPointer(ref Unsafe.Add(ref first, i)));
    }

    /// <summary>The same for one cache line.</summary>
    [MethodImpl(Inline)]
    public static unsafe void Prefetch<T>(ref T sample) where T : unmanaged
    {
        if (Sse.IsSupported)
            Sse.Prefetch1(Unsafe.AsPointer(ref sample));
    }

    [Conditional("DEBUG")]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void CheckBounds(nint index, int count, int length)
    {
        if (index < 0 || index + count > length)
            ThrowOutOfBounds(index, count, length);
    }

    private static void ThrowOutOfBounds(nint index, int count, int length) =>
        throw new ArgumentOutOfRangeException(nameof(index), $"{count} lanes at {index} lie outside a span of {length}.");
}
