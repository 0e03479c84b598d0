using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LiveRestore.Simd;

/// <summary>512-bit words: AVX-512.</summary>
internal readonly struct Words512 : IWords<Words512>
{
    private readonly Vector512<short> _words;

    [MethodImpl(Kernel.Inline)]
    private Words512(Vector512<short> words) => _words = words;

    public static int Count => 32;

    public static Words512 Zero => new(Vector512<short>.Zero);

    [MethodImpl(Kernel.Inline)]
    public static Words512 operator +(Words512 a, Words512 b) => new(a._words + b._words);

    [MethodImpl(Kernel.Inline)]
    public static Words512 operator -(Words512 a, Words512 b) => new(a._words - b._words);

    [MethodImpl(Kernel.Inline)]
    public static Words512 operator *(Words512 a, Words512 fraction) =>
        new(Avx512BW.IsSupported
            ? Avx512BW.MultiplyHighRoundScale(a._words, fraction._words)
            : Scale(a._words, fraction._words));

    [MethodImpl(Kernel.Inline)]
    public static Words512 operator *(Words512 a, short fraction) =>
        new(Avx512BW.IsSupported
            ? Avx512BW.MultiplyHighRoundScale(a._words, Vector512.Create(fraction))
            : Scale(a._words, Vector512.Create(fraction)));

    [MethodImpl(Kernel.Inline)]
    public static Words512 operator *(Words512 a, in Splat fraction) =>
        new(Avx512BW.IsSupported
            ? Avx512BW.MultiplyHighRoundScale(a._words, Vector512.Create(fraction.Bits).AsInt16())
            : Scale(a._words, Vector512.Create(fraction.Bits).AsInt16()));

    [MethodImpl(Kernel.Inline)]
    public static Words512 operator <<(Words512 a, int bits) => new(a._words << bits);

    [MethodImpl(Kernel.Inline)]
    public static Words512 All(short value) => new(Vector512.Create(value));

    [MethodImpl(Kernel.Inline)]
    public static Words512 All(in Splat value) => new(Vector512.Create(value.Bits).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words512 LoadBytes(ReadOnlySpan<byte> source, nint index) =>
        new(Vector512.WidenLower(Kernel.Read<byte, Vector256<byte>>(source, index).ToVector512Unsafe()).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words512 LoadEights(ref short first, nint step) =>
        new(Vector512.Create(
            Vector256.Create(Vector128.LoadUnsafe(ref first), Vector128.LoadUnsafe(ref first, (nuint)step)),
            Vector256.Create(Vector128.LoadUnsafe(ref first, (nuint)(2 * step)), Vector128.LoadUnsafe(ref first, (nuint)(3 * step)))));

    [MethodImpl(Kernel.Inline)]
    public static Words512 AddSaturate(Words512 a, Words512 b) => new(Vector512.AddSaturate(a._words, b._words));

    [MethodImpl(Kernel.Inline)]
    public static Words512 SubtractSaturate(Words512 a, Words512 b) => new(Vector512.SubtractSaturate(a._words, b._words));

    [MethodImpl(Kernel.Inline)]
    public static Words512 Above(Words512 a, Words512 b) =>
        new(Vector512.SubtractSaturate(a._words.AsUInt16(), b._words.AsUInt16()).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words512 Clamp(Words512 a, Words512 least, Words512 most) =>
        new(Vector512.Min(Vector512.Max(a._words, least._words), most._words));

    [MethodImpl(Kernel.Inline)]
    public static Words512 Min(Words512 a, Words512 b) => new(Vector512.Min(a._words, b._words));

    [MethodImpl(Kernel.Inline)]
    public static Words512 Max(Words512 a, Words512 b) => new(Vector512.Max(a._words, b._words));

    [MethodImpl(Kernel.Inline)]
    public static Words512 Magnitude(Words512 a, Words512 limit) =>
        new(Vector512.Min(Vector512.Abs(a._words).AsUInt16(), limit._words.AsUInt16()).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words512 MultiplyWhole(Words512 a, Words512 b) => new(a._words * b._words);

    [MethodImpl(Kernel.Inline)]
    public static Words512 Ratio(Words512 a, Words512 b) => FromFractions(Evens(a) / Evens(b), Odds(a) / Odds(b));

    [MethodImpl(Kernel.Inline)]
    public static Words512 Log2(Words512 a) => new(
        Join(Evens(a).AsInt32() >> Fixed.LogShift, Odds(a).AsInt32() >> Fixed.LogShift) - Vector512.Create(Fixed.LogOfShiftedOne));

    [MethodImpl(Kernel.Inline)]
    public static Words512 Exp2(Words512 log) =>
        new(Join(PowerOfTwo(log._words.AsInt32() & Vector512.Create(0xFFFF)), PowerOfTwo(log._words.AsInt32() >>> 16)));

    [MethodImpl(Kernel.Inline)]
    public static Words512 QuarterPairs(Words512 first, Words512 second) =>
        new(Vector512.Narrow(QuarterPairs(first._words.AsInt32()), QuarterPairs(second._words.AsInt32())));

    [MethodImpl(Kernel.Inline)]
    public static void Interleave(Words512 a, Words512 b, out Words512 low, out Words512 high)
    {
        low = new(Avx512BW.IsSupported ? Avx512BW.UnpackLow(a._words, b._words) : Interleave(a._words, b._words, 0));
        high = new(Avx512BW.IsSupported ? Avx512BW.UnpackHigh(a._words, b._words) : Interleave(a._words, b._words, 4));
    }

    [MethodImpl(Kernel.Inline)]
    public static Words512 AddProducts(Words512 sums, Words512 a, Words512 b) =>
        new((sums._words.AsInt32() + (Avx512BW.IsSupported
            ? Avx512BW.MultiplyAddAdjacent(a._words, b._words)
            : PairProducts(a._words.AsInt32(), b._words.AsInt32()))).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words512 AddSums(Words512 a, Words512 b) => new((a._words.AsInt32() + b._words.AsInt32()).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static Words512 SubtractSums(Words512 a, Words512 b) => new((a._words.AsInt32() - b._words.AsInt32()).AsInt16());

    [MethodImpl(Kernel.Inline)]
    public static void UnzipPairs(Words512 a, Words512 b, out Words512 evens, out Words512 odds)
    {
        if (Avx512F.IsSupported)
        {
            evens = new(Avx512F.Shuffle(a._words.AsSingle(), b._words.AsSingle(), 0b10_00_10_00).AsInt16());
            odds = new(Avx512F.Shuffle(a._words.AsSingle(), b._words.AsSingle(), 0b11_01_11_01).AsInt16());
            return;
        }

        Words256.UnzipPairs(a.Half(0), b.Half(0), out Words256 evensLow, out Words256 oddsLow);
        Words256.UnzipPairs(a.Half(1), b.Half(1), out Words256 evensHigh, out Words256 oddsHigh);
        (evens, odds) = (FromHalves(evensLow, evensHigh), FromHalves(oddsLow, oddsHigh));
    }

    [MethodImpl(Kernel.Inline)]
    public static void ZipPairs(Words512 evens, Words512 odds, out Words512 a, out Words512 b)
    {
        if (Avx512F.IsSupported)
        {
            a = new(Avx512F.UnpackLow(evens._words.AsInt32(), odds._words.AsInt32()).AsInt16());
            b = new(Avx512F.UnpackHigh(evens._words.AsInt32(), odds._words.AsInt32()).AsInt16());
            return;
        }

        Words256.ZipPairs(evens.Half(0), odds.Half(0), out Words256 aLow, out Words256 bLow);
        Words256.ZipPairs(evens.Half(1), odds.Half(1), out Words256 aHigh, out Words256 bHigh);
        (a, b) = (FromHalves(aLow, aHigh), FromHalves(bLow, bHigh));
    }

    [MethodImpl(Kernel.Inline)]
    public static Words512 NarrowSums(Words512 evens, Words512 odds)
    {
        Vector512<int> a = evens._words.AsInt32() >> Fixed.SumShift, b = odds._words.AsInt32() >> Fixed.SumShift;
        if (Avx512BW.IsSupported)
            return new(Avx512BW.PackSignedSaturate(Avx512BW.UnpackLow(a, b), Avx512BW.UnpackHigh(a, b)));
        Vector512<int> least = Vector512.Create<int>(short.MinValue), most = Vector512.Create<int>(short.MaxValue);
        return new(Join(Vector512.Clamp(a, least, most), Vector512.Clamp(b, least, most)));
    }

    [MethodImpl(Kernel.Inline)]
    public static int TotalOfProducts(Words512 sums) => Vector512.Sum(sums._words.AsInt32());

    [MethodImpl(Kernel.Inline)]
    public static Vector4 TotalsOfProducts(Words512 a, Words512 b, Words512 c, Words512 d) =>
        Words256.TotalsOfProducts(a.SumOfHalves(), b.SumOfHalves(), c.SumOfHalves(), d.SumOfHalves());

    [MethodImpl(Kernel.Inline)]
    public static void StoreBytes(Words512 a, Span<byte> destination, nint index)
    {
        Vector512<ushort> clipped = Clamp(a, Zero, All(byte.MaxValue))._words.AsUInt16();
        Kernel.Write(destination, index, Vector512.Narrow(clipped, clipped).GetLower());
    }

    [MethodImpl(Kernel.Inline)]
    public static void StoreEights(Words512 a, ref short first, nint step)
    {
        a._words.GetLower().GetLower().StoreUnsafe(ref first);
        a._words.GetLower().GetUpper().StoreUnsafe(ref first, (nuint)step);
        a._words.GetUpper().GetLower().StoreUnsafe(ref first, (nuint)(2 * step));
        a._words.GetUpper().GetUpper().StoreUnsafe(ref first, (nuint)(3 * step));
    }

    [MethodImpl(Kernel.Inline)]
    private static Vector512<short> Scale(Vector512<short> a, Vector512<short> fraction)
    {
        var (lower, upper) = Vector512.Widen(a);
        Vector512<int> half = Vector512.Create(1 << 14);
        return Vector512.Narrow(
            ((lower * Vector512.WidenLower(fraction)) + half) >> 15, ((upper * Vector512.WidenUpper(fraction)) + half) >> 15);
    }

    [MethodImpl(Kernel.Inline)]
    private static Vector512<int> PowerOfTwo(Vector512<int> log) =>
        Vector512.ConvertToInt32Native(((log << Fixed.LogShift) + Vector512.Create(1f).AsInt32()).AsSingle());

    // Every second word, times 65536.
    [MethodImpl(Kernel.Inline)]
    private static Vector512<float> Evens(Words512 a) => Vector512.ConvertToSingle(a._words.AsInt32() << 16);

    [MethodImpl(Kernel.Inline)]
    private static Vector512<float> Odds(Words512 a) => Vector512.ConvertToSingle(a._words.AsInt32() & Vector512.Create(~0xFFFF));

    [MethodImpl(Kernel.Inline)]
    private static Words512 FromFractions(Vector512<float> evens, Vector512<float> odds) => new(Join(ToWord(evens), ToWord(odds)));

    [MethodImpl(Kernel.Inline)]
    private static Vector512<int> ToWord(Vector512<float> fraction) =>
        Vector512.ConvertToInt32Native(Vector512.ClampNative(fraction * 32768, Vector512.Create(-32767f), Vector512.Create(32767f)));

    [MethodImpl(Kernel.Inline)]
    private static Vector512<short> Join(Vector512<int> evens, Vector512<int> odds) =>
        ((evens & Vector512.Create(0xFFFF)) | (odds << 16)).AsInt16();

    [MethodImpl(Kernel.Inline)]
    private static Vector512<int> QuarterPairs(Vector512<int> pairs) =>
        ((pairs & Vector512.Create(0xFFFF)) + (pairs >> 16) + Vector512.Create(2)) >> 2;

    [MethodImpl(Kernel.Inline)]
    private static Vector512<int> PairProducts(Vector512<int> a, Vector512<int> b) =>
        ((a << 16 >> 16) * (b << 16 >> 16)) + ((a >> 16) * (b >> 16));

    private static Vector512<short> Interleave(Vector512<short> a, Vector512<short> b, int from)
    {
        Span<short> words = stackalloc short[Count];
        for (int i = 0; i < Count; i++)
            words[i] = (i % 2 == 0 ? a : b)[(i & ~7) + from + (i % 8 / 2)];
        return Vector512.Create<short>(words);
    }

    private static Words512 FromHalves(Words256 low, Words256 high) =>
        new(Vector512.Create(Unsafe.BitCast<Words256, Vector256<short>>(low), Unsafe.BitCast<Words256, Vector256<short>>(high)));

    [MethodImpl(Kernel.Inline)]
    private Words256 SumOfHalves() => Words256.AddSums(Half(0), Half(1));

    [MethodImpl(Kernel.Inline)]
    private Words256 Half(int half) => Unsafe.BitCast<Vector256<short>, Words256>(half == 0 ? _words.GetLower() : _words.GetUpper());
}
