using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace LiveRestore.Simd;

// A quad is four floats: the 128 bits within which every CPU shuffles cheaply.
internal partial interface ILanes<V>
{
    /// <summary>Consecutive quads from places <paramref name="stride"/> floats apart.</summary>
    static abstract V LoadQuads(ReadOnlySpan<float> source, nint index, nint stride);

    /// <summary>In each quad, a0 b0 a1 b1.</summary>
    static abstract V ZipQuadsLow(V a, V b);

    /// <summary>In each quad, a2 b2 a3 b3.</summary>
    static abstract V ZipQuadsHigh(V a, V b);
}

internal readonly partial struct Lanes128
{
    [MethodImpl(Kernel.Inline)]
    public static Lanes128 LoadQuads(ReadOnlySpan<float> source, nint index, nint stride) => Load(source, index);

    [MethodImpl(Kernel.Inline)]
    public static Lanes128 ZipQuadsLow(Lanes128 a, Lanes128 b) => new(Quads.ZipLow(a._floats, b._floats));

    [MethodImpl(Kernel.Inline)]
    public static Lanes128 ZipQuadsHigh(Lanes128 a, Lanes128 b) => new(Quads.ZipHigh(a._floats, b._floats));
}

internal readonly partial struct Lanes256
{
    [MethodImpl(Kernel.Inline)]
    public static Lanes256 LoadQuads(ReadOnlySpan<float> source, nint index, nint stride) => new(Quads.LoadTwo(source, index, stride));

    [MethodImpl(Kernel.Inline)]
    public static Lanes256 ZipQuadsLow(Lanes256 a, Lanes256 b) => new(Quads.ZipLow(a._floats, b._floats));

    [MethodImpl(Kernel.Inline)]
    public static Lanes256 ZipQuadsHigh(Lanes256 a, Lanes256 b) => new(Quads.ZipHigh(a._floats, b._floats));
}

internal readonly partial struct Lanes512
{
    [MethodImpl(Kernel.Inline)]
    public static Lanes512 LoadQuads(ReadOnlySpan<float> source, nint index, nint stride) =>
        new(Vector512.Create(Quads.LoadTwo(source, index, stride), Quads.LoadTwo(source, index + (2 * stride), stride)));

    [MethodImpl(Kernel.Inline)]
    public static Lanes512 ZipQuadsLow(Lanes512 a, Lanes512 b) => new(Avx512F.IsSupported
        ? Avx512F.UnpackLow(a._floats, b._floats)
        : Vector512.Create(
            Quads.ZipLow(a._floats.GetLower(), b._floats.GetLower()), Quads.ZipLow(a._floats.GetUpper(), b._floats.GetUpper())));

    [MethodImpl(Kernel.Inline)]
    public static Lanes512 ZipQuadsHigh(Lanes512 a, Lanes512 b) => new(Avx512F.IsSupported
        ? Avx512F.UnpackHigh(a._floats, b._floats)
        : Vector512.Create(
            Quads.ZipHigh(a._floats.GetLower(), b._floats.GetLower()), Quads.ZipHigh(a._floats.GetUpper(), b._floats.GetUpper())));
}

file static class Quads
{
    [MethodImpl(Kernel.Inline)]
    public static Vector256<float> LoadTwo(ReadOnlySpan<float> source, nint index, nint stride) =>
        Vector256.Create(Kernel.Read<float, Vector128<float>>(source, index), Kernel.Read<float, Vector128<float>>(source, index + stride));

    [MethodImpl(Kernel.Inline)]
    public static Vector128<float> ZipLow(Vector128<float> a, Vector128<float> b) =>
        Sse.IsSupported ? Sse.UnpackLow(a, b)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a, b)
        : Vector128.Create(a[0], b[0], a[1], b[1]);

    [MethodImpl(Kernel.Inline)]
    public static Vector128<float> ZipHigh(Vector128<float> a, Vector128<float> b) =>
        Sse.IsSupported ? Sse.UnpackHigh(a, b)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a, b)
        : Vector128.Create(a[2], b[2], a[3], b[3]);

    [MethodImpl(Kernel.Inline)]
    public static Vector256<float> ZipLow(Vector256<float> a, Vector256<float> b) =>
        Avx.IsSupported ? Avx.UnpackLow(a, b) : Vector256.Create(ZipLow(a.GetLower(), b.GetLower()), ZipLow(a.GetUpper(), b.GetUpper()));

    [MethodImpl(Kernel.Inline)]
    public static Vector256<float> ZipHigh(Vector256<float> a, Vector256<float> b) =>
        Avx.IsSupported ? Avx.UnpackHigh(a, b) : Vector256.Create(ZipHigh(a.GetLower(), b.GetLower()), ZipHigh(a.GetUpper(), b.GetUpper()));
}
