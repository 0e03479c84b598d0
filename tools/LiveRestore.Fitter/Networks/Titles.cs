using System.Numerics;
using LiveRestore.Fitter.Corpus;

namespace LiveRestore.Fitter.Networks;

/// <summary>
/// Drawn things over a clip, which photographs lack: lines of letter-like strokes, thin rules, and flat shapes with outlines.
/// </summary>
internal sealed class Titles
{
    private readonly List<Stroke> _strokes = [];

    public Titles(int width, int height, Random random)
    {
        Vector2 Place() => new(random.Next(width), random.Next(height));
        Vector2 Velocity() => random.Next(5) switch
        {
            0 => new Vector2(random.Between(-5, 5), 0),
            1 => new Vector2(0, random.OneOf(-2, -1, random.Between(-3, 3))),
            2 => random.Direction() * random.Scale(0.1, 4),
            _ => Vector2.Zero,
        };
        for (int shapes = random.OneOf(0, 0, 3, 12); shapes > 0; shapes--)
        {
            Vector2 start = Place();
            var outline = new Stroke(start, start + (random.Direction() * random.Scale(5, 120)), random.Scale(5, 50), Ink(random, 16, 60),
                Velocity());
            _strokes.AddRange(outline, outline with { Radius = outline.Radius - random.Scale(0.7, 3), Colour = Ink(random, 60, 235) });
        }

        for (int rules = random.Next(4); rules > 0; rules--)
        {
            Vector2 start = Place(), along = random.OneOf(Vector2.UnitX, Vector2.UnitX, Vector2.UnitY, random.Direction());
            _strokes.Add(new Stroke(start, start + (along * random.Between(-200, 200)), random.OneOf(0.5f, 0.5f, 1), Ink(random, 16, 235),
                Velocity()));
        }

        for (int lines = random.Next(1, 5); lines > 0; lines--)
            AddText(Place() - new Vector2(width / 3, 0), Velocity(), random);
    }

    /// <summary>Paints the planes of a 4:2:0 frame.</summary>
    public void Paint(Field[] planes, int time)
    {
        for (int plane = 0; plane < planes.Length; plane++)
        {
            foreach (Stroke stroke in _strokes)
                stroke.Paint(planes[plane], plane, time);
        }
    }

    private static Vector3 Ink(Random random, float darkest, float lightest) => random.Sometimes(0.6)
        ? new(random.Between(darkest, lightest), 128, 128)
        : new(random.Between(darkest, lightest), random.Between(70, 190), random.Between(70, 190));

    private void AddText(Vector2 start, Vector2 velocity, Random random)
    {
        (float size, int letters, bool isLight) = (MathF.Round(random.Scale(3, 14)), random.Next(6, 26), random.Sometimes(0.6));
        float radius = Math.Max(0.5f, size * random.Between(0.08, 0.22)), pitch = (1.5f * size) + (2 * radius);
        Vector3 ink = isLight ? Ink(random, 190, 235) : Ink(random, 16, 60);
        if (random.Sometimes(0.4))
        {
            Vector2 middle = start + new Vector2(0, size);
            Vector3 paper = isLight ? Ink(random, 16, 100) : Ink(random, 160, 235);
            _strokes.Add(new Stroke(middle, middle + new Vector2(letters * pitch, 0), 2 * size, paper, velocity));
        }

        // A letter is a path over a grid of three by three points, mostly along the grid.
        for (int letter = 0; letter < letters; letter++)
        {
            Vector2 corner = start + new Vector2(letter * pitch, 0), cell = new(size / 2, size), pen = new(random.Next(3), random.Next(3));
            for (int strokes = random.Next(2, 6); strokes > 0; strokes--)
            {
                Vector2 next =
                    random.OneOf(pen with { X = random.Next(3) }, pen with { Y = random.Next(3) }, new(random.Next(3), random.Next(3)));
                _strokes.Add(new Stroke(corner + (pen * cell), corner + (next * cell), radius, ink, velocity));
                pen = next;
            }
        }
    }

    // All within a radius of a line segment.
    private sealed record Stroke(Vector2 Start, Vector2 End, float Radius, Vector3 Colour, Vector2 Velocity)
    {
        public void Paint(Field field, int plane, int time)
        {
            float scale = plane == 0 ? 1 : 0.5f, radius = Radius * scale;
            Vector2 start = ((Start + (Velocity * time) + new Vector2(0.5f)) * scale) - new Vector2(0.5f), along = (End - Start) * scale;
            Vector2 least = Vector2.Min(start, start + along) - new Vector2(radius),
                most = Vector2.Max(start, start + along) + new Vector2(radius + 1);
            for (int y = Math.Max(0, (int)least.Y); y < Math.Min(field.Height, most.Y); y++)
            {
                for (int x = Math.Max(0, (int)least.X); x < Math.Min(field.Width, most.X); x++)
                {
                    Vector2 place = new Vector2(x, y) - start;
                    float nearest = Math.Clamp(Vector2.Dot(place, along) / (along.LengthSquared() + 1e-6f), 0, 1);
                    float cover = Math.Clamp(radius + 0.5f - Vector2.Distance(place, nearest * along), 0, Math.Min(1, 2 * radius));
                    field[x, y] = float.Lerp(field[x, y], Colour[plane], cover);
                }
            }
        }
    }
}
