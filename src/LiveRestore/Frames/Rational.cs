using System.Globalization;
using System.Numerics;

namespace LiveRestore.Frames;

/// <summary>A positive fraction: a frame rate, the seconds in a tick, or a pixel's shape.</summary>
/// <param name="Numerator">Above the line.</param>
/// <param name="Denominator">Below it.</param>
public readonly record struct Rational(int Numerator, int Denominator)
{
    /// <summary>1/1.</summary>
    public static Rational One => new(1, 1);

    /// <summary>The quotient.</summary>
    public double Value => (double)Numerator / Denominator;

    /// <summary>One over this: the interval of a rate.</summary>
    public Rational Inverse => new(Denominator, Numerator);

    /// <summary>The product, in lowest terms.</summary>
    public static Rational operator *(Rational a, Rational b) =>
        Reduce((long)a.Numerator * b.Numerator, (long)a.Denominator * b.Denominator);

    /// <summary>The fraction in lowest terms. Terms that still exceed 31 bits are rounded.</summary>
    public static Rational Reduce(long numerator, long denominator)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(numerator);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(denominator);
        long common = (long)BigInteger.GreatestCommonDivisor(numerator, denominator);
        (numerator, denominator) = (numerator / common, denominator / common);
        int excessBits = Math.Max(0, (int)long.Log2(Math.Max(numerator, denominator)) - 30);
        return new Rational((int)Math.Max(1, numerator >> excessBits), (int)Math.Max(1, denominator >> excessBits));
    }

    /// <summary>Reads "30000/1001" or "16:9". Null for anything else, and for the zeros that stand for unknown.</summary>
    public static Rational? Parse(string? text) =>
        text?.Split('/', ':') is [var above, var below] && Positive(above) is { } numerator && Positive(below) is { } denominator
            ? new Rational(numerator, denominator)
            : null;

    /// <summary>A frame rate as a fraction; 29.97 and its relatives become the exact broadcast rates.</summary>
    public static Rational FromRate(double rate)
    {
        double broadcast = rate * 1.001;
        if (rate > 10 && Math.Abs(broadcast - Math.Round(broadcast)) < 0.002)
            return new Rational((int)Math.Round(broadcast) * 1000, 1001);
        return Reduce((long)Math.Clamp(Math.Round(rate * 1000), 1, int.MaxValue), 1000);
    }

    /// <summary>The length of <paramref name="count"/> ticks of this many seconds.</summary>
    public TimeSpan Times(long count) => TimeSpan.FromTicks(Divide((Int128)count * Numerator * TimeSpan.TicksPerSecond, Denominator));

    /// <summary>The nearest whole number of ticks of this many seconds.</summary>
    public long TicksIn(TimeSpan time) => Divide((Int128)time.Ticks * Denominator, (long)Numerator * TimeSpan.TicksPerSecond);

    /// <summary>As "30000/1001".</summary>
    public override string ToString() => FormattableString.Invariant($"{Numerator}/{Denominator}");

    private static long Divide(Int128 dividend, long divisor) =>
        long.CreateSaturating((dividend + (Int128.Sign(dividend) * (divisor / 2))) / divisor);

    private static int? Positive(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) && value > 0 ? value : null;
}
