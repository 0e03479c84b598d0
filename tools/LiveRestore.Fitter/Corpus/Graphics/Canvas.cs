using System.Numerics;

namespace LiveRestore.Fitter.Corpus.Graphics;

/// <summary>Draws on RGB pixels, row by row. Edges are anti-aliased, unless <see cref="IsAliased"/> is set.</summary>
internal sealed record Canvas(Vector3[] Pixels, int Width, int Height)
{
    public bool IsAliased { get; init; }

    public static Canvas Filled(int width, int height, Vector3 colour) =>
        new([.. Enumerable.Repeat(colour, width * height)], width, height);

    public Canvas Copy() => this with { Pixels = [.. Pixels] };

    /// <summary>A line with round ends; a disc, if the ends are the same point.</summary>
    public void Line(Vector2 from, Vector2 to, float thickness, Vector3 colour, float opacity = 1)
    {
        Vector2 along = to - from, reach = new(thickness / 2);
        float squaredLength = Math.Max(1e-6f, along.LengthSquared());
        Shape(Vector2.Min(from, to) - reach, Vector2.Max(from, to) + reach, colour, opacity, place =>
            Vector2.Distance(place, from + (along * Math.Clamp(Vector2.Dot(place - from, along) / squaredLength, 0, 1))) - reach.X);
    }

    public void Box(Vector2 corner, Vector2 size, Vector3 colour, float opacity = 1) =>
        Shape(corner, corner + size, colour, opacity, place =>
        {
            Vector2 outside = Vector2.Abs(place - corner - (size / 2)) - (size / 2);
            return Math.Max(outside.X, outside.Y);
        });

    /// <summary>Sets each pixel of a rectangle to a function of its offset from the corner.</summary>
    public void Paint(int left, int top, int width, int height, Func<Vector2, Vector3> colourAt)
    {
        for (int y = top; y < Math.Min(Height, top + height); y++)
        {
            for (int x = left; x < Math.Min(Width, left + width); x++)
                Pixels[(y * Width) + x] = colourAt(new(x - left, y - top));
        }
    }

    // The shape lies within the two corners, and is where its signed distance, in pixels, is negative.
    private void Shape(Vector2 least, Vector2 most, Vector3 colour, float opacity, Func<Vector2, float> distance)
    {
        for (int y = Math.Max(0, (int)least.Y - 1); y < Math.Min(Height, most.Y + 1); y++)
        {
            for (int x = Math.Max(0, (int)least.X - 1); x < Math.Min(Width, most.X + 1); x++)
            {
                float cover = Math.Clamp(0.5f - distance(new(x, y)), 0, 1);
                ref Vector3 pixel = ref Pixels[(y * Width) + x];
                pixel = Vector3.Lerp(pixel, colour, opacity * (IsAliased ? MathF.Round(cover) : cover));
            }
        }
    }
}
