using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LiveRestore.Simd;

/// <summary>256-bit words: AVX2.</summary>
internal readonly struct Words256 : IWords<Words256>
{
    private readonly Vector256<short> _words;

    [MethodImpl(Kernel.Inline)]
    private Words256(Vector256<short> words) => _words = words;

    public static int Count => 16;

    public static Words256 Zero => new(Vector256<short>.Zero);

    [MethodImpl(Kernel.Inline)]
    public static Words256 operator +(Words256 a, Words256 b) => new(a._words + b._words);

    [MethodImpl(Kernel.Inline)]
    public static Words256 operator -(Words256 a, Words256 b) => new(a._words - b._words);

    [MethodImpl(Kernel.Inline)]
    public static Words256 operator *(Words256 a, Words256 fraction) =>
        new(Avx2.IsSupported
            ? Avx2.MultiplyHighRoundScale(a._words, fraction._words)
            : Scale(a._words, fraction._words));

    [MethodImpl(Kernel.Inline)]
    public static Words256 operator *(Words256 a, short fraction) =>
        new(Avx2.IsSupported
            ? Avx2.MultiplyHighRoundScale(a._words, Vector256.Create(fraction))
            : Scale(a._words, Vector256.Create(fraction)));

    [MethodImpl(Kernel.Inline)]
    public static Words256 operator *(Words256 a, in Splat fraction) =>
        new(Avx2.IsSupported
            ? Avx2.MultiplyHighRoundScale(a._words, Vector256.Create(fraction.Bits).AsInt16())
            : Scale(a._words, Vector256.Create(fraction.Bits).AsInt16()));

    [MethodImpl(Kernel.Inline)]
    public static Words256 operator <<(Words256 a, int bits) => new(a._words << bits);

    [MethodImpl(Kernel.Inline)]
    public static Words256 All(short value) => new(Vector256.Create(value));

    [MethodImpl(Kernel.Inline)]
    public static Words256 All(in Splat value) => new(Vector256.Create(value.Bits).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words256 LoadBytes(ReadOnlySpan<byte> source, nint index) =>
        new(Vector256.WidenLower(Kernel.Read<byte, Vector128<byte>>(source, index).ToVector256Unsafe()).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words256 LoadEights(ref short first, nint step) =>
        new(Vector256.Create(Vector128.LoadUnsafe(ref first), Vector128.LoadUnsafe(ref first, (nuint)step)));

    [MethodImpl(Kernel.Inline)]
    public static Words256 AddSaturate(Words256 a, Words256 b) => new(Vector256.AddSaturate(a._words, b._words));

    [MethodImpl(Kernel.Inline)]
    public static Words256 SubtractSaturate(Words256 a, Words256 b) => new(Vector256.SubtractSaturate(a._words, b._words));

    [MethodImpl(Kernel.Inline)]
    public static Words256 Above(Words256 a, Words256 b) =>
        new(Vector256.SubtractSaturate(a._words.AsUInt16(), b._words.AsUInt16()).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words256 Clamp(Words256 a, Words256 least, Words256 most) =>
        new(Vector256.Min(Vector256.Max(a._words, least._words), most._words));

    [MethodImpl(Kernel.Inline)]
    public static Words256 Min(Words256 a, Words256 b) => new(Vector256.Min(a._words, b._words));

    [MethodImpl(Kernel.Inline)]
    public static Words256 Max(Words256 a, Words256 b) => new(Vector256.Max(a._words, b._words));

    [MethodImpl(Kernel.Inline)]
    public static Words256 Magnitude(Words256 a, Words256 limit) =>
        new(Vector256.Min(Vector256.Abs(a._words).AsUInt16(), limit._words.AsUInt16()).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words256 MultiplyWhole(Words256 a, Words256 b) => new(a._words * b._words);

    [MethodImpl(Kernel.Inline)]
    public static Words256 Ratio(Words256 a, Words256 b) => FromFractions(Evens(a) / Evens(b), Odds(a) / Odds(b));

    [MethodImpl(Kernel.Inline)]
    public static Words256 Log2(Words256 a) => new(
        Join(Evens(a).AsInt32() >> Fixed.LogShift, Odds(a).AsInt32() >> Fixed.LogShift) - Vector256.Create(Fixed.LogOfShiftedOne));

    [MethodImpl(Kernel.Inline)]
    public static Words256 Exp2(Words256 log) =>
        new(Join(PowerOfTwo(log._words.AsInt32() & Vector256.Create(0xFFFF)), PowerOfTwo(log._words.AsInt32() >>> 16)));

    [MethodImpl(Kernel.Inline)]
    public static Words256 QuarterPairs(Words256 first, Words256 second) =>
        new(Vector256.Narrow(QuarterPairs(first._words.AsInt32()), QuarterPairs(second._words.AsInt32())));

    [MethodImpl(Kernel.Inline)]
    public static void Interleave(Words256 a, Words256 b, out Words256 low, out Words256 high)
    {
        low = new(Avx2.IsSupported ? Avx2.UnpackLow(a._words, b._words) : Interleave(a._words, b._words, 0));
        high = new(Avx2.IsSupported ? Avx2.UnpackHigh(a._words, b._words) : Interleave(a._words, b._words, 4));
    }

    [MethodImpl(Kernel.Inline)]
    public static Words256 AddProducts(Words256 sums, Words256 a, Words256 b) =>
        new((sums._words.AsInt32() + (Avx2.IsSupported
            ? Avx2.MultiplyAddAdjacent(a._words, b._words)
            : PairProducts(a._words.AsInt32(), b._words.AsInt32()))).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words256 AddSums(Words256 a, Words256 b) => new((a._words.AsInt32() + b._words.AsInt32()).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words256 SubtractSums(Words256 a, Words256 b) => new((a._words.AsInt32() - b._words.AsInt32()).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static void UnzipPairs(Words256 a, Words256 b, out Words256 evens, out Words256 odds)
    {
        if (Avx2.IsSupported)
        {
            evens = new(Avx.Shuffle(a._words.AsSingle(), b._words.AsSingle(), 0b10_00_10_00).AsInt16());
            odds = new(Avx.Shuffle(a._words.AsSingle(), b._words.AsSingle(), 0b11_01_11_01).AsInt16());
            return;
        }

        Words128.UnzipPairs(a.Half(0), b.Half(0), out Words128 evensLow, out Words128 oddsLow);
        Words128.UnzipPairs(a.Half(1), b.Half(1), out Words128 evensHigh, out Words128 oddsHigh);
        (evens, odds) = (FromHalves(evensLow, evensHigh), FromHalves(oddsLow, oddsHigh));
    }

    [MethodImpl(Kernel.Inline)]
    public static void ZipPairs(Words256 evens, Words256 odds, out Words256 a, out Words256 b)
    {
        if (Avx2.IsSupported)
        {
            a = new(Avx2.UnpackLow(evens._words.AsInt32(), odds._words.AsInt32()).AsInt16());
            b = new(Avx2.UnpackHigh(evens._words.AsInt32(), odds._words.AsInt32()).AsInt16());
            return;
        }

        Words128.ZipPairs(evens.Half(0), odds.Half(0), out Words128 aLow, out Words128 bLow);
        Words128.ZipPairs(evens.Half(1), odds.Half(1), out Words128 aHigh, out Words128 bHigh);
        (a, b) = (FromHalves(aLow, aHigh), FromHalves(bLow, bHigh));
    }

    [MethodImpl(Kernel.Inline)]
    public static Words256 NarrowSums(Words256 evens, Words256 odds)
    {
        Vector256<int> a = evens._words.AsInt32() >> Fixed.SumShift, b = odds._words.AsInt32() >> Fixed.SumShift;
        if (Avx2.IsSupported)
            return new(Avx2.PackSignedSaturate(Avx2.UnpackLow(a, b), Avx2.UnpackHigh(a, b)));
        Vector256<int> least = Vector256.Create<int>(short.MinValue), most = Vector256.Create<int>(short.MaxValue);
        return new(Join(Vector256.Clamp(a, least, most), Vector256.Clamp(b, least, most)));
    }

    [MethodImpl(Kernel.Inline)]
    public static int TotalOfProducts(Words256 sums) => Vector256.Sum(sums._words.AsInt32());

    [MethodImpl(Kernel.Inline)]
    public static Vector4 TotalsOfProducts(Words256 a, Words256 b, Words256 c, Words256 d) =>
        Words128.TotalsOfProducts(a.SumOfHalves(), b.SumOfHalves(), c.SumOfHalves(), d.SumOfHalves());

    [MethodImpl(Kernel.Inline)]
    public static void StoreBytes(Words256 a, Span<byte> destination, nint index)
    {
        Vector256<ushort> clipped = Clamp(a, Zero, All(byte.MaxValue))._words.AsUInt16();
        Kernel.Write(destination, index, Vector256.Narrow(clipped, clipped).GetLower());
    }

    [MethodImpl(Kernel.Inline)]
    public static void StoreEights(Words256 a, ref short first, nint step)
    {
        a._words.GetLower().StoreUnsafe(ref first);
        a._words.GetUpper().StoreUnsafe(ref first, (nuint)step);
    }

    [MethodImpl(Kernel.Inline)]
    private static Vector256<short> Scale(Vector256<short> a, Vector256<short> fraction)
    {
        var (lower, upper) = Vector256.Widen(a);
        Vector256<int> half = Vector256.Create(1 << 14);
        return Vector256.Narrow(
            ((lower * Vector256.WidenLower(fraction)) + half) >> 15, ((upper * Vector256.WidenUpper(fraction)) + half) >> 15);
    }

    [MethodImpl(Kernel.Inline)]
    private static Vector256<int> PowerOfTwo(Vector256<int> log) =>
        Vector256.ConvertToInt32Native(((log << Fixed.LogShift) + Vector256.Create(1f).AsInt32()).AsSingle());

    // Every second word, times 65536.
    [MethodImpl(Kernel.Inline)]
    private static Vector256<float> Evens(Words256 a) => Vector256.ConvertToSingle(a._words.AsInt32() << 16);

    [MethodImpl(Kernel.Inline)]
    private static Vector256<float> Odds(Words256 a) => Vector256.ConvertToSingle(a._words.AsInt32() & Vector256.Create(~0xFFFF));

    [MethodImpl(Kernel.Inline)]
    private static Words256 FromFractions(Vector256<float> evens, Vector256<float> odds) => new(Join(ToWord(evens), ToWord(odds)));

    [MethodImpl(Kernel.Inline)]
    private static Vector256<int> ToWord(Vector256<float> fraction) =>
        Vector256.ConvertToInt32Native(Vector256.ClampNative(fraction * 32768, Vector256.Create(-32767f), Vector256.Create(32767f)));

    [MethodImpl(Kernel.Inline)]
    private static Vector256<short> Join(Vector256<int> evens, Vector256<int> odds) =>
        ((evens & Vector256.Create(0xFFFF)) | (odds << 16)).AsInt16();

    [MethodImpl(Kernel.Inline)]
    private static Vector256<int> QuarterPairs(Vector256<int> pairs) =>
        ((pairs & Vector256.Create(0xFFFF)) + (pairs >> 16) + Vector256.Create(2)) >> 2;

    [MethodImpl(Kernel.Inline)]
    private static Vector256<int> PairProducts(Vector256<int> a, Vector256<int> b) =>
        ((a << 16 >> 16) * (b << 16 >> 16)) + ((a >> 16) * (b >> 16));

    private static Vector256<short> Interleave(Vector256<short> a, Vector256<short> b, int from)
    {
        Span<short> words = stackalloc short[Count];
        for (int i = 0; i < Count; i++)
            words[i] = (i % 2 == 0 ? a : b)[(i & ~7) + from + (i % 8 / 2)];
        return Vector256.Create<short>(words);
    }

    private static Words256 FromHalves(Words128 low, Words128 high) =>
        new(Vector256.Create(Unsafe.BitCast<Words128, Vector128<short>>(low), Unsafe.BitCast<Words128, Vector128<short>>(high)));

    [MethodImpl(Kernel.Inline)]
    private Words128 SumOfHalves() => Words128.AddSums(Half(0), Half(1));

    [MethodImpl(Kernel.Inline)]
    private Words128 Half(int half) => Unsafe.BitCast<Vector128<short>, Words128>(half == 0 ? _words.GetLower() : _words.GetUpper());
}
