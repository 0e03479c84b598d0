using LiveRestore.Filters;
using LiveRestore.Frames;

namespace LiveRestore.Tests.Filters;

/// <summary>A picture in 8-bit levels that goes on for ever.</summary>
internal delegate double Field(int x, int y);

/// <summary>The plain pieces from which the reference filters are written.</summary>
internal static class Fields
{
    public static Field Levels(this Plane plane) => (x, y) => plane[x, y] * 255.0 / plane.MaxValue;

    public static double BlackOf(this Frame frame, int plane) =>
        frame.Format.Model != ColorModel.Yuv ? 0 : ((plane == 0 ? 16 : 128) << (frame.Format.BitDepth - 8)) * 255.0 / frame.Format.MaxValue;

    public static Field Extended(this Frame frame, int plane, Border border) =>
        frame[plane].Levels().Extended(frame[plane].Width, frame[plane].Height, border, frame.BlackOf(plane));

    /// <summary>The part within a frame, and beyond it what the border puts there.</summary>
    public static Field Extended(this Field field, int width, int height, Border border, double black = 0)
    {
        double[] samples = [.. Enumerable.Range(0, width * height).Select(i => field(i % width, i / width))];
        return (x, y) => border == Border.Zero && (x < 0 || y < 0 || x >= width || y >= height)
            ? black
            : samples[(Fold(y, height) * width) + Fold(x, width)];

        int Fold(int at, int length)
        {
            while (length > 1 && (at < 0 || at >= length))
                at = border == Border.Periodic ? at - (Math.Sign(at) * length) : at < 0 ? -at : (2 * (length - 1)) - at;
            return length > 1 ? at : 0;
        }
    }

    public static Field Cached(this Field field)
    {
        var known = new Dictionary<int, double>();
        return (x, y) => known.TryGetValue((y << 16) + x, out double value) ? value : known[(y << 16) + x] = field(x, y);
    }

    /// <summary>The places within a radius, row after row.</summary>
    public static (int Dx, int Dy)[] Square(int radius) =>
        [.. from dy in Enumerable.Range(-radius, (2 * radius) + 1) from dx in Enumerable.Range(-radius, (2 * radius) + 1) select (dx, dy)];

    public static Field OverWindows(this Field g, int radius, Func<double[], double> of)
    {
        (int Dx, int Dy)[] square = Square(radius);
        return Cached((x, y) => of(Array.ConvertAll(square, place => g(x + place.Dx, y + place.Dy))));
    }

    public static Field Mean(this Field g, int radius) => g.OverWindows(radius, window => window.Average());

    public static Field WeightedMean(this Field g, int radius, Func<int, int, double> weightAt)
    {
        double[] weights = Array.ConvertAll(Square(radius), place => weightAt(place.Dx, place.Dy));
        return g.OverWindows(radius, window => window.Zip(weights, (sample, weight) => sample * weight).Sum() / weights.Sum());
    }

    public static Field GaussianMean(this Field g, double sigma, int? radius) =>
        g.WeightedMean(radius ?? (int)Math.Ceiling(3 * sigma), (dx, dy) => Bell((dx * dx) + (dy * dy), sigma));

    public static Field Times(this Field a, Field b) => (x, y) => a(x, y) * b(x, y);

    public static Field Clipped(this Field g) => (x, y) => Math.Clamp(g(x, y), 0, 255);

    public static double Bell(double squaredDistance, double sigma) => Math.Exp(-squaredDistance / (2 * sigma * sigma));

    public static double Squared(this double value) => value * value;
}
