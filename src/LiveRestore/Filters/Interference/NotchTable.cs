using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>A point of the spectrum and its conjugate, in cycles per frame.</summary>
internal readonly record struct Notch(double Down, double Across, double Radius);

/// <summary>The gain of a notch reject filter: a product of high-pass filters, each centred on a notch or a line.</summary>
internal sealed class NotchTable(NotchStage settings, SpectrumLayout layout)
{
    public const double DefaultRadius = 2;

    // A notch is drawn out to where it takes less than this.
    private const double Negligible = 1e-4;

    private readonly RealSpectrum _gains = new(layout);

    /// <summary>Valid until the next call.</summary>
    public RealSpectrum Draw(IEnumerable<Notch> notches, ScanLines lines)
    {
        for (int block = 0; block < layout.Blocks; block++)
            _gains.Block(block).Fill(1);
        foreach ((double down, double across, double radius) in notches)
        {
            foreach (int sign in (ReadOnlySpan<int>)[1, -1])
                Multiply(sign * down, sign * across, Reach(radius), Reach(radius), (dy, dx) =>
                    HighPass(Math.Sqrt((dy * dy) + (dx * dx)), radius));
        }

        double width = settings.Radius ?? DefaultRadius;
        if (lines is ScanLines.Horizontal or ScanLines.Both)
            Multiply(0, 0, layout.Height, Reach(width), (down, across) => Line(down, across, width));
        if (lines is ScanLines.Vertical or ScanLines.Both)
            Multiply(0, 0, Reach(width), layout.Width, (down, across) => Line(across, down, width));
        _gains[0, 0] = 1;
        return _gains;
    }

    // Each index at most once, however far the reach: the spectrum wraps around.
    private static IEnumerable<int> Around(double center, double reach, int length)
    {
        int count = (int)Math.Min(length, (2 * Math.Ceiling(reach)) + 3);
        return Enumerable.Range((int)Math.Ceiling(center - (count / 2.0)), count);
    }

    private double Reach(double radius) => radius * settings.Shape switch
    {
        CutoffShape.Ideal => 1,
        CutoffShape.Butterworth => Math.Pow(Negligible, -0.5 / settings.Order),
        _ => Math.Sqrt(-2 * Math.Log(Negligible)),
    };

    private double HighPass(double distance, double radius) => settings.Shape switch
    {
        CutoffShape.Ideal => distance <= radius ? 0 : 1,
        CutoffShape.Butterworth => 1 / (1 + Math.Pow(radius / distance, 2 * settings.Order)),
        _ => 1 - Math.Exp(-distance * distance / (2 * radius * radius)),
    };

    private double Line(double along, double beside, double width) =>
        1 - ((1 - HighPass(Math.Abs(beside), width)) * (settings.Gap == 0 ? 1 : HighPass(Math.Abs(along), settings.Gap)));

    private void Multiply(double down, double across, double reachDown, double reachAcross, Func<double, double, double> gainAtOffset)
    {
        int[] columns = [.. Around(across, reachAcross, layout.Width).Where(column => !layout.Locate(0, column).Mirrored)];
        foreach (int row in Around(down, reachDown, layout.Height))
        {
            foreach (int column in columns)
                _gains[row, column] *= (float)gainAtOffset(row - down, column - across);
        }
    }
}
