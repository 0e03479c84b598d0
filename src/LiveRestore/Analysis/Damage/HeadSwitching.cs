using System.Numerics;
using LiveRestore.Frames;
using Plane = LiveRestore.Frames.Plane;

namespace LiveRestore.Analysis;

/// <summary>
/// A tape player changes heads a few lines before the end of each field. The lines after that are torn sideways, or are noise, or have
/// lost their colour. A plain horizontal edge, such as a caption's, is none of these.
/// </summary>
internal static class HeadSwitching
{
    // The damage lies within the lowest 1/28 of the rows: 17 of 480.
    private const int ShareOfRows = 28, FewestRows = 200;

    // Correlations between the slopes along two rows of one field.
    private const float Alike = 0.6f, Unrelated = 0.25f;

    // In 8-bit levels: the least RMS slope that says anything, and the least colour whose loss shows.
    private const float LeastSlope = 2, LeastColour = 8;

    /// <summary>The rows at the bottom of a frame that are damaged so, or zero.</summary>
    public static int RaggedRows(Frame frame)
    {
        if (frame.Format.Height < FewestRows || frame.Format.Width < FewestRows)
            return 0;
        Plane luma = frame[frame.Format.MainPlane()];
        int zone = luma.Height / ShareOfRows;

        // Indexed from the bottom. The rows above the zone show what is usual in this picture.
        float[][] slopes = [.. Enumerable.Range(0, (2 * zone) + 2).Select(row => Slopes(luma, luma.Height - 1 - row))];
        float[] likeness = [.. Enumerable.Range(0, 2 * zone).Select(row => Correlation(slopes[row], slopes[row + 2], 0))];
        bool IsTorn(int row) => likeness[row] < Alike && IsShifted(slopes[row], slopes[row + 2]);

        int torn = Enumerable.Range(1, zone).LastOrDefault(rows => IsTorn(rows - 1));
        if (torn > 0 && Enumerable.Range(zone, zone).Any(IsTorn))
            torn = 0;
        int noisy = likeness[..zone].TakeWhile(value => value < Unrelated).Count();
        if (noisy < 3 || noisy == zone || likeness[zone..].Count(value => value > Alike) < zone * 3 / 4)
            noisy = 0;
        return Math.Max(Math.Max(torn, noisy), GreyRows(frame, zone));
    }

    // Rows whose colour has gone while their brightness carries on.
    private static int GreyRows(Frame frame, int zone)
    {
        if (frame.Format.Model == ColorModel.Gray)
            return 0;
        (float Brightness, float Colour)[] rows =
            [.. Enumerable.Range(1, zone + 2).Select(row => MeansOf(frame, frame.Format.Height - row))];
        float usual = rows[zone].Colour;
        int faded = rows.TakeWhile(row => row.Colour < 0.9f * usual).Count();
        if (usual < LeastColour || rows[0].Colour > usual / 4 || faded >= zone)
            return 0;
        return Math.Abs(rows[0].Brightness - rows[faded + 1].Brightness) < 0.08f * rows[faded + 1].Brightness ? faded : 0;
    }

    private static (float Brightness, float Colour) MeansOf(Frame frame, int y)
    {
        FrameFormat format = frame.Format;
        (float brightness, float colour, float neutral) = (0, 0, 1 << (format.BitDepth - 1));
        for (int x = 0; x < format.Width; x++)
        {
            (int column, int row) = (x >> format.ChromaShiftX, y >> format.ChromaShiftY);
            (float first, float second, float third) = (frame[0][x, y], frame[1][column, row], frame[2][column, row]);
            float luma = format.Model == ColorModel.Yuv ? first : (0.299f * first) + (0.587f * second) + (0.114f * third);
            brightness += luma;
            colour += format.Model == ColorModel.Yuv
                ? float.Hypot(second - neutral, third - neutral)
                : float.Hypot(0.564f * (third - luma), 0.713f * (first - luma));
        }

        float toLevels = 1 / (format.Width * frame[0].LevelSize);
        return (brightness * toLevels, colour * toLevels);
    }

    private static float[] Slopes(Plane plane, int y)
    {
        int distance = Math.Max(2, plane.Width / 180);
        return [.. Enumerable.Range(0, plane.Width - distance).Select(x => (plane[x + distance, y] - plane[x, y]) / plane.LevelSize)];
    }

    // A tear shifts the whole row. One slanted thing in the picture shifts only its own part.
    private static bool IsShifted(float[] row, float[] above)
    {
        const int Parts = 4;
        (int least, int most, int part) = (Math.Max(2, row.Length / 240), row.Length / 12, row.Length / Parts);
        int shift = Enumerable.Range(-most, 2 * most).Where(by => Math.Abs(by) >= least).MaxBy(by => Correlation(row, above, by));
        int shiftedParts = Enumerable.Range(0, Parts).Count(i => FitsShifted(row.AsSpan(i * part, part), above.AsSpan(i * part, part)));
        return shiftedParts >= Parts - 1 && Correlation(row, above, shift) > Math.Max(Alike, Correlation(row, above, 0) + Unrelated);

        bool FitsShifted(ReadOnlySpan<float> a, ReadOnlySpan<float> b) =>
            Correlation(a, b, shift) > Math.Max(Alike - Unrelated, Correlation(a, b, 0) + (Unrelated / 2));
    }

    // NaN where the first row is flat, which fails every comparison.
    private static float Correlation(ReadOnlySpan<float> first, ReadOnlySpan<float> second, int shift)
    {
        first = first[Math.Max(0, shift)..];
        second = second[Math.Max(0, -shift)..];

        // Whole groups of eight, so that Arm's narrower vectors leave out the same samples.
        int length = Math.Min(first.Length, second.Length) & ~7;
        Vector<float> products = default, firstSquares = default, secondSquares = default;
        for (int x = 0; x + Vector<float>.Count <= length; x += Vector<float>.Count)
        {
            Vector<float> a = new(first[x..]), b = new(second[x..]);
            products += a * b;
            firstSquares += a * a;
            secondSquares += b * b;
        }

        float floor = LeastSlope * LeastSlope * first.Length, energy = Vector.Sum(firstSquares);
        return energy < floor ? float.NaN : Vector.Sum(products) / MathF.Sqrt(energy * Math.Max(floor, Vector.Sum(secondSquares)));
    }
}
