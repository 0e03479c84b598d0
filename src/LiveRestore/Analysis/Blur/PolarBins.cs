using System.Numerics;

namespace LiveRestore.Analysis;

/// <summary>Groups the frequencies of a square tile by direction and by distance from zero.</summary>
internal sealed class PolarBins
{
    public const int Sectors = 8;

    // The nearest rings hold the window's leakage. The next are one frequency wide, and the rest share what remains.
    private const int FirstRing = 2, FineRings = 16, Rings = 33;

    private readonly int[] _binOf = new int[Sectors * Rings];
    private readonly Vector2[][] _frequencies;

    public PolarBins(int side)
    {
        Side = side;
        var groups = (from down in Enumerable.Range(-side / 2, side)
                      from across in Enumerable.Range(0, (side / 2) + 1)
                      group new Vector2(across, down) / side by Cell(down, across) into cell
                      where cell.Key >= 0
                      orderby cell.Key
                      select cell).ToArray();
        _frequencies = Array.ConvertAll(groups, cell => cell.ToArray());
        All = [.. groups.Select(cell => new Bin(cell.Key / Rings, cell.Average(f => f.Length()),
            cell.Average(f => f.X * f.X), cell.Average(f => f.X * f.Y), cell.Average(f => f.Y * f.Y), cell.Count()))];
        for (int bin = 0; bin < groups.Length; bin++)
            _binOf[groups[bin].Key] = bin;
    }

    public int Side { get; }

    public Bin[] All { get; }

    /// <summary>The sector of a direction with y downwards.</summary>
    public static int SectorOf(Vector2 direction) =>
        ((int)MathF.Round(float.Atan2Pi(direction.Y, direction.X) * Sectors) + Sectors) % Sectors;

    /// <summary>The bin of a frequency in cycles per tile; -1 if it has none.</summary>
    public int BinOf(int down, int across) => across <= Side / 2 && Cell(down, across) is >= 0 and var cell ? _binOf[cell] : -1;

    /// <summary>For each bin, the share of its power that a blur's disc or line leaves.</summary>
    public float[] PowerThrough(SoftBlur blur) => Array.ConvertAll(_frequencies, frequencies =>
    {
        // A few of a large bin's frequencies stand for all.
        (float sum, int count) = (0, 0);
        for (int i = 0, step = 1 + (frequencies.Length / 16); i < frequencies.Length; i += step, count++)
        {
            float gain = blur.ShapeTransfer(frequencies[i]);
            sum += gain * gain;
        }

        return sum / count;
    });

    private int Cell(int down, int across)
    {
        double radius = double.Hypot(down, across);
        int ring = (int)Math.Round(radius <= FineRings ? radius
            : FineRings + ((radius - FineRings) * (Rings - 1 - FineRings) / ((Side / 2) - FineRings)));
        return ring is < FirstRing or >= Rings ? -1 : (SectorOf(new(across, down)) * Rings) + ring;
    }

    /// <summary>The means over a bin of its frequencies' length and of the products of their parts, in cycles per pixel.</summary>
    internal readonly record struct Bin(int Sector, float Radius, float XX, float XY, float YY, int Count);
}
