using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Analysis;

/// <summary>Measures the coefficients of a vector of blocks against a standard deviation for each, band by band.</summary>
internal sealed class Whitener
{
    /// <summary>The magnitude of one standard deviation. A word then holds up to 64 of them.</summary>
    public const short Unit = 512;

    // Added to a band's mean, so that an empty band has a logarithm.
    private const short Epsilon = 6, LogOfUnit = 9 * Fixed.Octave;

    private readonly Coefficient[] _coefficients = new Coefficient[BlockDct.Size];
    private readonly (int Start, int Count, Splat Share)[] _bands;

    public Whitener(Bands bands)
    {
        Bands = bands;
        _bands = [.. bands.Members.Select((band, i) =>
            (bands.Members.Take(i).Sum(earlier => earlier.Length), band.Length, Splat.Fraction(1f / band.Length)))];
    }

    public Bands Bands { get; }

    /// <summary>The logarithm of a magnitude, which is zero at one standard deviation.</summary>
    [MethodImpl(Kernel.Inline)]
    public static W LogOf<W>(W magnitude) where W : struct, IWords<W> =>
        W.Log2(W.AddSaturate(magnitude, W.All(Epsilon))) - W.All(LogOfUnit);

    /// <summary>Takes the standard deviation of each coefficient in levels, row by row.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Set(ReadOnlySpan<float> sigmas)
    {
        int i = 0;
        foreach (int[] band in Bands.Members)
        {
            foreach (int k in band)
                _coefficients[i++] = new Coefficient(k, sigmas[k]);
        }
    }

    [MethodImpl(Kernel.Inline)]
    public ReadOnlySpan<Coefficient> Of(int band) => _coefficients.AsSpan(_bands[band].Start, _bands[band].Count);

    /// <summary>
    /// Gives each coefficient's magnitude, which may replace it, and the logarithm of each band's mean magnitude.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    public void Measure<W>(Words<W> coefficients, Words<W> magnitudes, Words<W> logs) where W : struct, IWords<W>
    {
        for (int band = 0; band < _bands.Length; band++)
        {
            W share = W.All(_bands[band].Share), mean = W.Zero;
            foreach (ref readonly Coefficient k in Of(band))
            {
                nint at = k.Slot * W.Count;
                W magnitude = W.MultiplyWhole(W.Magnitude(coefficients[at], W.All(k.Limit)), W.All(k.Whole)) * k.Fraction;
                magnitudes[at] = magnitude;
                mean = W.AddSaturate(mean, magnitude * share);
            }

            logs.Vector(band) = LogOf(mean);
        }
    }

    /// <summary>Its magnitude is min(|c|, Limit)·Whole·Fraction, which stays within 16 bits at every step.</summary>
    public readonly struct Coefficient
    {
        public readonly nint Slot;
        public readonly Splat Limit, Whole, Fraction;

        public Coefficient(int k, float sigma)
        {
            // Coefficients are in 32nds of a level.
            float factor = Unit / 32 / sigma;
            int whole = Math.Max(1, (int)MathF.Ceiling(factor));
            Slot = Bands.SlotOf(k);
            Limit = new(short.MaxValue / whole);
            Whole = new(whole);
            Fraction = Splat.Fraction(factor / whole);
        }
    }
}
