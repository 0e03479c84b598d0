using System.Numerics;

namespace LiveRestore.Analysis;

/// <summary>A symmetric blur, in pixels: an oval Gaussian, after a disc of defocus or the line of a pan if there is one.</summary>
/// <param name="XX">The Gaussian's variance across.</param>
/// <param name="XY">Its covariance, with y downwards.</param>
/// <param name="YY">Its variance down.</param>
internal sealed record SoftBlur(float XX, float XY, float YY)
{
    private const int DiscSteps = 16, DiscReach = 64, Chords = 64;

    // The transform of a disc, 2·J₁(x)/x, as the integral of cos(x·t) over the disc's chords. There are DiscSteps values to each unit of x.
    private static readonly float[] Disc = [.. Enumerable.Range(0, (DiscReach * DiscSteps) + 2).Select(i =>
        (float)(2 * Enumerable.Range(0, Chords).Select(chord => double.SinCosPi((chord + 0.5) / (2 * Chords)))
            .Average(angle => angle.CosPi * angle.CosPi * Math.Cos((double)i / DiscSteps * angle.SinPi))))];

    public float DiscRadius { get; init; }

    /// <summary>From one end of the line to the other.</summary>
    public Vector2 Line { get; init; }

    /// <summary>
    /// The standard deviations of the whole blur along its longest and its shortest axis, and the direction of the first.
    /// </summary>
    public (float Major, float Minor, Vector2 Along) Spread
    {
        get
        {
            float round = DiscRadius * DiscRadius / 4, xx = XX + round + (Line.X * Line.X / 12), yy = YY + round + (Line.Y * Line.Y / 12);
            float xy = XY + (Line.X * Line.Y / 12), mean = (xx + yy) / 2, half = float.Hypot((xx - yy) / 2, xy);
            (float sin, float cos) = MathF.SinCos(MathF.Atan2(2 * xy, xx - yy) / 2);
            return (MathF.Sqrt(Math.Max(0, mean + half)), MathF.Sqrt(Math.Max(0, mean - half)), new(cos, sin));
        }
    }

    /// <summary>The gain at a frequency in cycles per pixel.</summary>
    public float Transfer(Vector2 frequency) => ShapeTransfer(frequency) * MathF.Exp(-2 * MathF.PI * MathF.PI
        * ((XX * frequency.X * frequency.X) + (2 * XY * frequency.X * frequency.Y) + (YY * frequency.Y * frequency.Y)));

    /// <summary>The same without the Gaussian.</summary>
    public float ShapeTransfer(Vector2 frequency)
    {
        if (DiscRadius > 0)
        {
            float at = Math.Min(MathF.Tau * DiscRadius * frequency.Length(), DiscReach) * DiscSteps;
            return float.Lerp(Disc[(int)at], Disc[(int)at + 1], at - (int)at);
        }

        float cycles = Vector2.Dot(Line, frequency);
        return cycles == 0 ? 1 : float.SinPi(cycles) / (MathF.PI * cycles);
    }

    /// <summary>With this much less of the Gaussian's variance each way, as far as it has that much.</summary>
    public SoftBlur Less(float variance)
    {
        (float major, float minor, Vector2 along) = new SoftBlur(XX, XY, YY).Spread;
        float across = Math.Max(0, (minor * minor) - variance), extra = Math.Max(0, (major * major) - variance) - across;
        return this with
        {
            XX = across + (extra * along.X * along.X),
            XY = extra * along.X * along.Y,
            YY =
            across + (extra * along.Y * along.Y)
        };
    }

    /// <summary>In words, with its article.</summary>
    public override string ToString()
    {
        (float major, float minor, Vector2 along) = Spread;
        double degrees = (Math.Round(double.RadiansToDegrees(Math.Atan2(-along.Y, along.X))) + 360) % 180;
        return DiscRadius > 0 ? $"a defocus of radius {DiscRadius:0.0} px"
            : Line != default ? $"a smear of {Line.Length():0.0} px at {degrees:0} degrees"
            : major > 1.2 * minor ? $"an oval blur of sigma {major:0.0} by {minor:0.0} px at {degrees:0} degrees"
            : $"a round blur of sigma {(major + minor) / 2:0.0} px";
    }
}
