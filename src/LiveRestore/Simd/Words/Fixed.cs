using System.Runtime.CompilerServices;

namespace LiveRestore.Simd;

/// <summary>Fixed-point arithmetic that is the same at every width.</summary>
internal static class Fixed
{
    /// <summary>A factor of two, in a logarithm.</summary>
    public const short Octave = 1 << (23 - LogShift);

    /// <summary>A float's bits, shifted so far, are its logarithm plus a constant: its exponent, then the start of its mantissa.</summary>
    public const int LogShift = 13;

    /// <summary>That constant, in 16 bits, for a word that was converted from the upper half of 32.</summary>
    public const short LogOfShiftedOne = unchecked((short)((127 + 16) * Octave));

    /// <summary>The bits that <see cref="IWords{W}.NarrowSums"/> drops.</summary>
    public const int SumShift = 12;

    /// <summary>From a towards b by a fraction.</summary>
    [MethodImpl(Kernel.Inline)]
    public static W Between<W>(W a, W b, W fraction) where W : struct, IWords<W> => a + ((b - a) * fraction);

    /// <summary>A number from zero to one as a fraction.</summary>
    [MethodImpl(Kernel.Inline)]
    public static short Fraction(float value) => (short)float.ConvertToIntegerNative<int>(value * short.MaxValue);
}
