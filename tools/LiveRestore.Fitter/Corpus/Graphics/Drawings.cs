using System.Numerics;

namespace LiveRestore.Fitter.Corpus.Graphics;

/// <summary>Scenes that no camera took: sharp detail on blank ground. Each function returns the frame for a given number.</summary>
internal static class Drawings
{
    /// <summary>A page of text that stands or scrolls, with a pointer, and a line that is being typed.</summary>
    public static Func<int, Canvas> Screen(Random random, int width, int height)
    {
        Vector3 paper = random.OneOf(new(255), new(250), new(238), new(30), new(0), Colour(random)), ink = Contrasting(paper, random);
        (var face, float fill) = (new Typeface(random, random.Scale(5, 18)), random.Between(0.2, 1));
        Canvas page = Canvas.Filled(width, 3 * height, paper) with { IsAliased = random.Sometimes(0.2) };
        for (int panels = random.Next(4); panels > 0; panels--)
            page.Box(Place(random, width, 3 * height), Place(random, width, height), Vector3.Lerp(paper, Colour(random), 0.3f));
        for (float y = 2, pitch = MathF.Round(face.Size.Y * random.Between(1.4, 2.2)); y < page.Height; y += pitch)
        {
            int letters = random.Sometimes(0.15) ? 0 : (int)(width / face.Advance * random.Between(fill / 2, 1.3 * fill));
            face.Write(page, Typeface.Text(random, letters), new(3, y), random.Sometimes(0.8) ? ink : Colour(random));
        }

        float scroll = random.OneOf(0, 0, 1, 2, 4, 9, random.Between(0.3, 5));
        (int rest, int[] typed, Vector2 caret) = (random.OneOf(1, 1, 3, 6), Typeface.Text(random, 60), Place(random, width / 2, height));
        (Vector2 pointer, var hand) = (Place(random, width, height), new Waves(random, 1, random.Scale(5, 80), random.Scale(20, 90)));
        return time =>
        {
            float top = time / rest * rest * scroll % ((2 * height) - 1);
            Canvas shown = Canvas.Filled(width, height, paper);
            Vector3 At(Vector2 place, int down) => page.Pixels[(((int)place.Y + (int)top + down) * width) + (int)place.X];
            shown.Paint(0, 0, width, height, place => Vector3.Lerp(At(place, 0), At(place, 1), top % 1));
            face.Write(shown, typed.Take(time / rest), caret, ink);
            Vector2 tip = Vector2.Round(pointer + hand.At(default, time));
            shown.Line(tip, tip + new Vector2(4, 9), 4, ink);
            return shown;
        };
    }

    /// <summary>Flat shapes with outlines, and thin lines, some of which move.</summary>
    public static Func<int, Canvas> Cartoon(Random random, int width, int height)
    {
        (Vector3 sky, Vector3 horizon, Vector3 outline) = (Colour(random), Colour(random), new(random.Between(0, 50)));
        (float shading, float pen, int held) = (random.OneOf(0, 0, 0.5f), random.Scale(0.8, 3), random.OneOf(1, 1, 2, 3));
        Vector2 pan = random.Sometimes(0.3) ? random.Direction() * random.Scale(0.3, 4) : default;
        var shapes = Enumerable.Range(0, (int)random.Scale(6, 70)).Select(_ => (
            Start: Place(random, width, height),
            Length: random.Direction() * random.Scale(1, 90),
            Thickness: random.Sometimes(0.4) ? 0 : random.Scale(3, 70),
            Velocity: pan + (random.Sometimes(0.25) ? random.Direction() * random.Scale(0.3, 6) : default),
            Colour: Colour(random))).OrderByDescending(shape => shape.Thickness).ToArray();
        return time =>
        {
            Canvas canvas = Canvas.Filled(width, height, sky);
            canvas.Paint(0, 0, width, height, place => Vector3.Lerp(sky, horizon, shading * place.Y / height));
            foreach (var shape in shapes)
            {
                Vector2 from = shape.Start + (shape.Velocity * (time / held * held));
                canvas.Line(from, from + shape.Length, shape.Thickness + (shape.Thickness > 0 ? 2 * pen : pen), outline);
                if (shape.Thickness > 0)
                    canvas.Line(from, from + shape.Length, shape.Thickness, shape.Colour);
            }

            return canvas;
        };
    }

    /// <summary>Tiles of bars, ramps, gratings, checks and rings, under a large frame number.</summary>
    public static Func<int, Canvas> TestPattern(Random random, int width, int height)
    {
        Vector3 ground = new(random.OneOf(0, 0, 128, 255));
        Canvas card = Canvas.Filled(width, height, ground);
        for (int tiles = random.Next(12); tiles > 0; tiles--)
        {
            (Vector3 first, Vector3 second, float period) = (Colour(random), Colour(random), MathF.Round(random.Scale(2, 24)));
            Vector2 wave = random.OneOf(Vector2.UnitX, Vector2.UnitY, random.Direction()) * MathF.Tau / period;
            Func<Vector2, float> mix = random.Next(6) switch
            {
                0 => _ => 0,
                1 => place => place.X / width,
                2 => place => (1 + MathF.Cos(Vector2.Dot(place, wave))) / 2,
                3 => place => ((int)(place.X / period) + (int)(place.Y / period)) % 2,
                4 => place => place.X % (2 * period) == 0 || place.Y % (2 * period) == 0 ? 1 : 0,
                _ => place => (1 + MathF.Cos(place.LengthSquared() / (20 * period))) / 2,
            };
            card.Paint(random.Next(width), random.Next(height), random.Next(16, width), random.Next(16, height),
                place => Vector3.Lerp(first, second, mix(place)));
        }

        (var face, Vector2 corner) = (new Typeface(random, random.Scale(12, height * 0.7)), Place(random, width / 2, height / 3));
        (Vector3 ink, Action<Canvas, int> captions) = (Contrasting(ground, random), Overlays.Captions(random, width, height, 1));
        return time =>
        {
            Canvas canvas = card.Copy();
            face.Write(canvas, [time / 10 % 10, time % 10], corner, ink);
            captions(canvas, time);
            return canvas;
        };
    }

    private static Vector3 Colour(Random random) => Vector3.Lerp(
        new(random.Between(20, 250)),
        255 * new Vector3(random.NextSingle(), random.NextSingle(), random.NextSingle()),
        random.NextSingle());

    private static Vector3 Contrasting(Vector3 ground, Random random) =>
        random.Sometimes(0.25) ? Colour(random) : new(ground.Y > 128 ? random.Between(0, 70) : random.Between(180, 255));

    private static Vector2 Place(Random random, int width, int height) => new(random.Next(width), random.Next(height));
}
