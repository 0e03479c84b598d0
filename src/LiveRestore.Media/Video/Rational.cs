using System.Globalization;
using System.Numerics;

namespace LiveRestore.Media.Video;

/// <summary>A positive fraction: a frame rate, the seconds in a tick, or a pixel's shape.</summary>
internal readonly record struct Rational(int Numerator, int Denominator)
{
    public double Value => (double)Numerator / Denominator;

    public Rational Inverse => new(Denominator, Numerator);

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
        int thousandths = (int)Math.Clamp(Math.Round(rate * 1000), 1, int.MaxValue);
        int common = (int)BigInteger.GreatestCommonDivisor(thousandths, 1000);
        return new Rational(thousandths / common, 1000 / common);
    }

    /// <summary>The length of <paramref name="count"/> ticks of this many seconds.</summary>
    public TimeSpan Times(long count) => TimeSpan.FromTicks(Divide((Int128)count * Numerator * TimeSpan.TicksPerSecond, Denominator));

    /// <summary>The nearest whole number of ticks of this many seconds.</summary>
    public long TicksIn(TimeSpan time) => Divide((Int128)time.Ticks * Denominator, (long)Numerator * TimeSpan.TicksPerSecond);

    public override string ToString() => FormattableString.Invariant($"{Numerator}/{Denominator}");

    private static long Divide(Int128 dividend, long divisor) =>
        long.CreateSaturating((dividend + (Int128.Sign(dividend) * (divisor / 2))) / divisor);

    private static int? Positive(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) && value > 0 ? value : null;
}
