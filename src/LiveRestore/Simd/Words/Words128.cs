using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace LiveRestore.Simd;

/// <summary>128-bit words: SSE, Arm, or no vector unit at all.</summary>
internal readonly struct Words128 : IWords<Words128>
{
    private readonly Vector128<short> _words;

    [MethodImpl(Kernel.Inline)]
    private Words128(Vector128<short> words) => _words = words;

    public static int Count => 8;

    public static Words128 Zero => new(Vector128<short>.Zero);

    [MethodImpl(Kernel.Inline)]
    public static Words128 operator +(Words128 a, Words128 b) => new(a._words + b._words);

    [MethodImpl(Kernel.Inline)]
    public static Words128 operator -(Words128 a, Words128 b) => new(a._words - b._words);

    [MethodImpl(Kernel.Inline)]
    public static Words128 operator *(Words128 a, Words128 fraction) =>
        new(Ssse3.IsSupported
            ? Ssse3.MultiplyHighRoundScale(a._words, fraction._words)
            : Scale(a._words, fraction._words));

    [MethodImpl(Kernel.Inline)]
    public static Words128 operator *(Words128 a, short fraction) =>
        new(Ssse3.IsSupported
            ? Ssse3.MultiplyHighRoundScale(a._words, Vector128.Create(fraction))
            : Scale(a._words, Vector128.Create(fraction)));

    [MethodImpl(Kernel.Inline)]
    public static Words128 operator *(Words128 a, in Splat fraction) =>
        new(Ssse3.IsSupported
            ? Ssse3.MultiplyHighRoundScale(a._words, Vector128.Create(fraction.Bits).AsInt16())
            : Scale(a._words, Vector128.Create(fraction.Bits).AsInt16()));

    [MethodImpl(Kernel.Inline)]
    public static Words128 operator <<(Words128 a, int bits) => new(a._words << bits);

    [MethodImpl(Kernel.Inline)]
    public static Words128 All(short value) => new(Vector128.Create(value));

    [MethodImpl(Kernel.Inline)]
    public static Words128 All(in Splat value) => new(Vector128.Create(value.Bits).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words128 LoadBytes(ReadOnlySpan<byte> source, nint index) =>
        new(Vector128.WidenLower(Vector128.CreateScalar(Kernel.Read<byte, ulong>(source, index)).AsByte()).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words128 LoadEights(ref short first, nint step) => new(Vector128.LoadUnsafe(ref first));

    [MethodImpl(Kernel.Inline)]
    public static Words128 AddSaturate(Words128 a, Words128 b) => new(Vector128.AddSaturate(a._words, b._words));

    [MethodImpl(Kernel.Inline)]
    public static Words128 SubtractSaturate(Words128 a, Words128 b) => new(Vector128.SubtractSaturate(a._words, b._words));

    [MethodImpl(Kernel.Inline)]
    public static Words128 Above(Words128 a, Words128 b) =>
        new(Vector128.SubtractSaturate(a._words.AsUInt16(), b._words.AsUInt16()).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words128 Clamp(Words128 a, Words128 least, Words128 most) =>
        new(Vector128.Min(Vector128.Max(a._words, least._words), most._words));

    [MethodImpl(Kernel.Inline)]
    public static Words128 Min(Words128 a, Words128 b) => new(Vector128.Min(a._words, b._words));

    [MethodImpl(Kernel.Inline)]
    public static Words128 Max(Words128 a, Words128 b) => new(Vector128.Max(a._words, b._words));

    [MethodImpl(Kernel.Inline)]
    public static Words128 Magnitude(Words128 a, Words128 limit) =>
        new(Vector128.Min(Vector128.Abs(a._words).AsUInt16(), limit._words.AsUInt16()).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words128 MultiplyWhole(Words128 a, Words128 b) => new(a._words * b._words);

    [MethodImpl(Kernel.Inline)]
    public static Words128 Ratio(Words128 a, Words128 b) => FromFractions(Evens(a) / Evens(b), Odds(a) / Odds(b));

    [MethodImpl(Kernel.Inline)]
    public static Words128 Log2(Words128 a) => new(
        Join(Evens(a).AsInt32() >> Fixed.LogShift, Odds(a).AsInt32() >> Fixed.LogShift) - Vector128.Create(Fixed.LogOfShiftedOne));

    [MethodImpl(Kernel.Inline)]
    public static Words128 Exp2(Words128 log) =>
        new(Join(PowerOfTwo(log._words.AsInt32() & Vector128.Create(0xFFFF)), PowerOfTwo(log._words.AsInt32() >>> 16)));

    [MethodImpl(Kernel.Inline)]
    public static Words128 QuarterPairs(Words128 first, Words128 second) =>
        new(Vector128.Narrow(QuarterPairs(first._words.AsInt32()), QuarterPairs(second._words.AsInt32())));

    [MethodImpl(Kernel.Inline)]
    public static void Interleave(Words128 a, Words128 b, out Words128 low, out Words128 high)
    {
        low = new(Sse2.IsSupported ? Sse2.UnpackLow(a._words, b._words)
            : Join(Vector128.WidenLower(a._words), Vector128.WidenLower(b._words)));
        high = new(Sse2.IsSupported ? Sse2.UnpackHigh(a._words, b._words)
            : Join(Vector128.WidenUpper(a._words), Vector128.WidenUpper(b._words)));
    }

    [MethodImpl(Kernel.Inline)]
    public static Words128 AddProducts(Words128 sums, Words128 a, Words128 b) =>
        new((sums._words.AsInt32() + (Sse2.IsSupported
            ? Sse2.MultiplyAddAdjacent(a._words, b._words)
            : PairProducts(a._words.AsInt32(), b._words.AsInt32()))).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words128 AddSums(Words128 a, Words128 b) => new((a._words.AsInt32() + b._words.AsInt32()).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words128 SubtractSums(Words128 a, Words128 b) => new((a._words.AsInt32() - b._words.AsInt32()).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static void UnzipPairs(Words128 a, Words128 b, out Words128 evens, out Words128 odds)
    {
        (Vector128<float> first, Vector128<float> second) = (a._words.AsSingle(), b._words.AsSingle());
        evens = new((Sse.IsSupported ? Sse.Shuffle(first, second, 0b10_00_10_00) : AdvSimd.Arm64.IsSupported
            ? AdvSimd.Arm64.UnzipEven(first, second) : Vector128.Create(first[0], first[2], second[0], second[2])).AsInt16());
        odds = new((Sse.IsSupported ? Sse.Shuffle(first, second, 0b11_01_11_01) : AdvSimd.Arm64.IsSupported
            ? AdvSimd.Arm64.UnzipOdd(first, second) : Vector128.Create(first[1], first[3], second[1], second[3])).AsInt16());
    }

    [MethodImpl(Kernel.Inline)]
    public static void ZipPairs(Words128 evens, Words128 odds, out Words128 a, out Words128 b)
    {
        (Vector128<int> first, Vector128<int> second) = (evens._words.AsInt32(), odds._words.AsInt32());
        a = new((Sse2.IsSupported ? Sse2.UnpackLow(first, second) : AdvSimd.Arm64.IsSupported
            ? AdvSimd.Arm64.ZipLow(first, second) : Vector128.Create(first[0], second[0], first[1], second[1])).AsInt16());
        b = new((Sse2.IsSupported ? Sse2.UnpackHigh(first, second) : AdvSimd.Arm64.IsSupported
            ? AdvSimd.Arm64.ZipHigh(first, second) : Vector128.Create(first[2], second[2], first[3], second[3])).AsInt16());
    }

    [MethodImpl(Kernel.Inline)]
    public static Words128 NarrowSums(Words128 evens, Words128 odds)
    {
        Vector128<int> a = evens._words.AsInt32() >> Fixed.SumShift, b = odds._words.AsInt32() >> Fixed.SumShift;
        if (Sse2.IsSupported)
            return new(Sse2.PackSignedSaturate(Sse2.UnpackLow(a, b), Sse2.UnpackHigh(a, b)));
        Vector128<int> least = Vector128.Create<int>(short.MinValue), most = Vector128.Create<int>(short.MaxValue);
        return new(Join(Vector128.Clamp(a, least, most), Vector128.Clamp(b, least, most)));
    }

    [MethodImpl(Kernel.Inline)]
    public static int TotalOfProducts(Words128 sums) => Vector128.Sum(sums._words.AsInt32());

    [MethodImpl(Kernel.Inline)]
    public static Vector4 TotalsOfProducts(Words128 a, Words128 b, Words128 c, Words128 d)
    {
        UnzipPairs(a, b, out Words128 evens, out Words128 odds);
        UnzipPairs(c, d, out Words128 moreEvens, out Words128 moreOdds);
        UnzipPairs(AddSums(evens, odds), AddSums(moreEvens, moreOdds), out evens, out odds);
        return Vector128.ConvertToSingle(AddSums(evens, odds)._words.AsInt32()).AsVector4();
    }

    [MethodImpl(Kernel.Inline)]
    public static void StoreBytes(Words128 a, Span<byte> destination, nint index)
    {
        Vector128<ushort> clipped = Clamp(a, Zero, All(byte.MaxValue))._words.AsUInt16();
        Kernel.Write(destination, index, Vector128.Narrow(clipped, clipped).AsUInt64().ToScalar());
    }

    [MethodImpl(Kernel.Inline)]
    public static void StoreEights(Words128 a, ref short first, nint step) => a._words.StoreUnsafe(ref first);

    [MethodImpl(Kernel.Inline)]
    private static Vector128<short> Scale(Vector128<short> a, Vector128<short> fraction)
    {
        if (AdvSimd.IsSupported)
            return AdvSimd.MultiplyRoundedDoublingSaturateHigh(a, fraction);
        var (lower, upper) = Vector128.Widen(a);
        Vector128<int> half = Vector128.Create(1 << 14);
        return Vector128.Narrow(
            ((lower * Vector128.WidenLower(fraction)) + half) >> 15, ((upper * Vector128.WidenUpper(fraction)) + half) >> 15);
    }

    [MethodImpl(Kernel.Inline)]
    private static Vector128<int> PowerOfTwo(Vector128<int> log) =>
        Vector128.ConvertToInt32Native(((log << Fixed.LogShift) + Vector128.Create(1f).AsInt32()).AsSingle());

    // Every second word, times 65536.
    [MethodImpl(Kernel.Inline)]
    private static Vector128<float> Evens(Words128 a) => Vector128.ConvertToSingle(a._words.AsInt32() << 16);

    [MethodImpl(Kernel.Inline)]
    private static Vector128<float> Odds(Words128 a) => Vector128.ConvertToSingle(a._words.AsInt32() & Vector128.Create(~0xFFFF));

    [MethodImpl(Kernel.Inline)]
    private static Words128 FromFractions(Vector128<float> evens, Vector128<float> odds) => new(Join(ToWord(evens), ToWord(odds)));

    [MethodImpl(Kernel.Inline)]
    private static Vector128<int> ToWord(Vector128<float> fraction) =>
        Vector128.ConvertToInt32Native(Vector128.ClampNative(fraction * 32768, Vector128.Create(-32767f), Vector128.Create(32767f)));

    [MethodImpl(Kernel.Inline)]
    private static Vector128<short> Join(Vector128<int> evens, Vector128<int> odds) =>
        ((evens & Vector128.Create(0xFFFF)) | (odds << 16)).AsInt16();

    [MethodImpl(Kernel.Inline)]
    private static Vector128<int> QuarterPairs(Vector128<int> pairs) =>
        ((pairs & Vector128.Create(0xFFFF)) + (pairs >> 16) + Vector128.Create(2)) >> 2;

    [MethodImpl(Kernel.Inline)]
    private static Vector128<int> PairProducts(Vector128<int> a, Vector128<int> b) =>
        ((a << 16 >> 16) * (b << 16 >> 16)) + ((a >> 16) * (b >> 16));
}
