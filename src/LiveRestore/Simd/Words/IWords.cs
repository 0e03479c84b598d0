using System.Numerics;

namespace LiveRestore.Simd;

/// <summary>
/// One vector register of signed 16-bit fixed-point numbers: twice the lanes of <see cref="ILanes{V}"/>, and the same
/// result on every CPU. A fraction is a number of 32768ths, and multiplying by one rounds to the nearest.
/// </summary>
internal interface IWords<W> where W : struct, IWords<W>
{
    static abstract int Count { get; }

    static abstract W Zero { get; }

    static abstract W operator +(W a, W b);

    static abstract W operator -(W a, W b);

    static abstract W operator *(W a, W fraction);

    static abstract W operator *(W a, short fraction);

    static abstract W operator *(W a, in Splat fraction);

    static abstract W operator <<(W a, int bits);

    static abstract W All(short value);

    static abstract W All(in Splat value);

    static abstract W LoadBytes(ReadOnlySpan<byte> source, nint index);

    /// <summary>Eight words from <paramref name="first"/>, then eight from each <paramref name="step"/> further on.</summary>
    static abstract W LoadEights(ref short first, nint step);

    static abstract W AddSaturate(W a, W b);

    static abstract W SubtractSaturate(W a, W b);

    /// <summary>How far a is above b, or zero. Neither is negative.</summary>
    static abstract W Above(W a, W b);

    static abstract W Clamp(W a, W least, W most);

    static abstract W Min(W a, W b);

    static abstract W Max(W a, W b);

    /// <summary>|a|, up to a limit.</summary>
    static abstract W Magnitude(W a, W limit);

    static abstract W MultiplyWhole(W a, W b);

    /// <summary>a/b as a fraction, saturated.</summary>
    static abstract W Ratio(W a, W b);

    /// <summary>
    /// The logarithm of a positive word, in <see cref="Fixed.Octave"/>ths. It is exact at the powers of two, and straight between them.
    /// </summary>
    static abstract W Log2(W a);

    /// <summary>The reverse of <see cref="Log2"/>, from zero up to just under 15 octaves.</summary>
    static abstract W Exp2(W log);

    /// <summary>
    /// A quarter of the sum of each two neighbours, of <paramref name="first"/> then <paramref name="second"/>. None is negative.
    /// </summary>
    static abstract W QuarterPairs(W first, W second);

    /// <summary>Interleaves the first halves, and the second halves, of each eight words of a and b.</summary>
    static abstract void Interleave(W a, W b, out W low, out W high);

    /// <summary>Adds the whole products a·b to 32-bit sums, each of two neighbouring words.</summary>
    static abstract W AddProducts(W sums, W a, W b);

    static abstract W AddSums(W a, W b);

    static abstract W SubtractSums(W a, W b);

    /// <summary>Parts the even pairs of words from the odd, within each eight words: first those of a, then those of b.</summary>
    static abstract void UnzipPairs(W a, W b, out W evens, out W odds);

    /// <summary>The reverse of <see cref="UnzipPairs"/>.</summary>
    static abstract void ZipPairs(W evens, W odds, out W a, out W b);

    /// <summary>Interleaves two vectors of 32-bit sums, each divided by 2^<see cref="Fixed.SumShift"/> and saturated to a word.</summary>
    static abstract W NarrowSums(W evens, W odds);

    static abstract int TotalOfProducts(W sums);

    /// <summary>Four of those at once, which is cheaper.</summary>
    static abstract Vector4 TotalsOfProducts(W a, W b, W c, W d);

    /// <summary>Each word clipped to a byte.</summary>
    static abstract void StoreBytes(W a, Span<byte> destination, nint index);

    /// <summary>The reverse of <see cref="LoadEights"/>.</summary>
    static abstract void StoreEights(W a, ref short first, nint step);
}
