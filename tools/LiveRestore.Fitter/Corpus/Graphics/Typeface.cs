using System.Numerics;

namespace LiveRestore.Fitter.Corpus.Graphics;

/// <summary>A made-up alphabet of one size and weight. Each letter is a few strokes between the points of a 3×3 lattice.</summary>
internal sealed class Typeface
{
    public const int Letters = 40;

    private readonly (Vector2 From, Vector2 To)[][] _strokes;
    private readonly float _thickness;

    /// <param name="random">Draws the letters.</param>
    /// <param name="height">Of a letter, in pixels.</param>
    public Typeface(Random random, float height)
    {
        Size = Vector2.Round(new Vector2(height * random.Between(0.45, 0.7), height));
        _thickness = Math.Max(random.Between(0.9, 1.3), height * random.Between(0.06, 0.16));
        Advance = MathF.Round(Size.X + _thickness + random.Between(0.5, 1 + (height / 6)));
        (Vector2, Vector2) Stroke()
        {
            (float across, float down, float half) = (random.Next(3) / 2f, random.Next(3) / 2f, random.Next(2) / 2f);
            (Vector2 from, Vector2 to) = random.Next(5) switch
            {
                0 => (new Vector2(across, 0), new Vector2(across, 1)),
                1 => (new Vector2(across, half), new Vector2(across, half + 0.5f)),
                2 or 3 => (new Vector2(0, down), new Vector2(1, down)),
                _ => (new Vector2(0, half), new Vector2(1, down)),
            };
            return (Vector2.Round(from * Size), Vector2.Round(to * Size));
        }

        _strokes = [.. Enumerable.Range(0, Letters).Select(_ => Enumerable.Range(0, random.Next(2, 6)).Select(_ => Stroke()).ToArray())];
    }

    public Vector2 Size { get; }

    /// <summary>From one letter to the next, in pixels.</summary>
    public float Advance { get; }

    /// <summary>Words of random letters. A space is −1.</summary>
    public static int[] Text(Random random, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => random.Sometimes(0.17) ? -1 : random.Next(Letters))];

    /// <param name="canvas">Where to write.</param>
    /// <param name="text">Numbers of letters.</param>
    /// <param name="corner">The top left of the first one.</param>
    /// <param name="ink">Their colour.</param>
    /// <param name="bolder">Added to the strokes' thickness, for an outline.</param>
    public void Write(Canvas canvas, IEnumerable<int> text, Vector2 corner, Vector3 ink, float bolder = 0)
    {
        foreach ((int place, int letter) in text.Index())
        {
            Vector2 origin = corner + new Vector2(place * Advance, 0);
            foreach ((Vector2 from, Vector2 to) in letter < 0 ? [] : _strokes[letter])
                canvas.Line(origin + from, origin + to, _thickness + bolder, ink);
        }
    }
}
