using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Refining;

/// <summary>The pieces that the networks' inputs are made of.</summary>
internal static class Features
{
    /// <summary>Fractions, for multiplying words by.</summary>
    public const short OneHalf = 16384, OneQuarter = 8192, OneEighth = 4096;

    /// <summary>A row of a plane from a column on. Rows beyond the ends are reflected.</summary>
    [MethodImpl(Kernel.Inline)]
    public static Span<short> From(this MarginPlane<short> plane, int left, int y) =>
        plane.Samples[plane.IndexOf(left, Picture.Reflect(y, plane.Height))..];

    [MethodImpl(Kernel.Inline)]
    public static W Distance<W>(W a, W b) where W : struct, IWords<W> => W.Max(a, b) - W.Min(a, b);

    /// <summary>
    /// The logarithm of a magnitude plus half a level, counted from eight levels. A network then compares two magnitudes by subtracting,
    /// and what it learns at one contrast holds at another.
    /// </summary>
    [MethodImpl(Kernel.Inline)]
    public static W Log<W>(W magnitude) where W : struct, IWords<W> =>
        W.Log2(W.AddSaturate(magnitude, W.All((short)(WordPlanes.Level / 2)))) - W.All((short)(9 * Fixed.Octave));

    /// <summary>
    /// The bounds of a result: no further from a value than twice what changes about it. So what stands still is woven exactly, and
    /// cannot twitter, whatever a network says.
    /// </summary>
    [MethodImpl(Kernel.Inline)]
    public static void Bound<W>(W value, W change, out W least, out W most) where W : struct, IWords<W>
    {
        W slack = W.AddSaturate(change, change);
        least = W.Above(value, slack);
        most = W.Min(W.AddSaturate(value, slack), W.All(WordPlanes.White));
    }

    /// <summary>A row less the mean of the eight samples in a cross about each: its detail, without its brightness.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Detail<W>(MarginPlane<short> plane, int left, int y, nint width, Words<W> destination) where W : struct, IWords<W>
    {
        Words<W> row = plane.From(left - 2, y);
        Words<W> above = plane.From(left, y - 1), below = plane.From(left, y + 1);
        Words<W> farAbove = plane.From(left, y - 2), farBelow = plane.From(left, y + 2);
        for (nint x = 0; x < width; x += W.Count)
        {
            W across = ((row[x] + row[x + 4]) * OneEighth) + ((row[x + 1] + row[x + 3]) * OneEighth);
            W down = ((above[x] + below[x]) * OneEighth) + ((farAbove[x] + farBelow[x]) * OneEighth);
            destination[x] = row[x + 2] - across - down;
        }
    }
}
