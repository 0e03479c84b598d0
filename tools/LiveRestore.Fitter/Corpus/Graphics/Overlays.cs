using System.Numerics;

namespace LiveRestore.Fitter.Corpus.Graphics;

/// <summary>What lies over a scene and does not move with it. Each function returns a painter for a frame and its number.</summary>
internal static class Overlays
{
    /// <summary>Titles, dates and counters. A counter's last digits change on every frame.</summary>
    public static Action<Canvas, int> Captions(Random random, int width, int height, int count)
    {
        Action<Canvas, int>[] captions = [.. Enumerable.Range(0, count).Select(_ => Caption(random, width, height))];
        return (canvas, time) => Array.ForEach(captions, caption => caption(canvas, time));
    }

    /// <summary>Snowflakes, or streaks of rain.</summary>
    public static Action<Canvas, int> Weather(Random random, int width, int height)
    {
        bool isRain = random.Sometimes(0.4);
        (Vector2 size, Vector2 wind) = (new(width, height), new(random.Between(-0.5, 0.5), 1));
        (float speed, float opacity) = (isRain ? random.Scale(10, 40) : random.Scale(1, 9), random.Between(0.3, 1));
        var flakes = Enumerable.Range(0, (int)(width * height / random.Scale(100, 1500))).Select(_ => (
            Start: size * new Vector2(random.NextSingle(), random.NextSingle()),
            Nearness: random.Scale(0.5, 1.6),
            Heading: wind + (random.Direction() * (isRain ? 0.03f : 0.3f)))).ToArray();
        return (canvas, time) =>
        {
            foreach ((Vector2 start, float nearness, Vector2 heading) in flakes)
            {
                Vector2 step = heading * speed * nearness, place = start + (step * time);
                place -= size * new Vector2(MathF.Floor(place.X / width), MathF.Floor(place.Y / height));
                canvas.Line(place, place + (step * 0.3f), (isRain ? 0.8f : 2) * nearness, new(240), opacity * (isRain ? 0.5f : 1));
            }
        };
    }

    private static Action<Canvas, int> Caption(Random random, int width, int height)
    {
        var face = new Typeface(random, random.Scale(7, 22));
        Vector2 corner = new(random.Next(width * 2 / 3), random.Next(height - 8));
        Vector3 ink = random.OneOf<Vector3>(new(255), new(255), new(220), new(255, 230, 40), new(255, 130, 20), new(10));
        (bool isAliased, bool isOutlined, bool isBoxed) = (random.Sometimes(0.4), random.Sometimes(0.25), random.Sometimes(0.2));
        (int[] text, int counted, int step, int held) =
            (Typeface.Text(random, random.Next(4, 14)), random.OneOf(0, 3, 4), random.OneOf(1, 33, 40, 137), random.OneOf(1, 1, 1, 2, 5));
        return (frame, time) =>
        {
            int count = 1000 + (time / held * step);
            int[] shown = [.. text, .. Enumerable.Range(1, counted).Select(digit => count / (int)Math.Pow(10, counted - digit) % 10)];
            Canvas canvas = frame with { IsAliased = isAliased };
            if (isBoxed)
                canvas.Box(corner - new Vector2(3), new((shown.Length * face.Advance) + 4, face.Size.Y + 6), new Vector3(255) - ink);
            if (isOutlined)
                face.Write(canvas, shown, corner, new Vector3(255) - ink, bolder: 2);
            face.Write(canvas, shown, corner, ink);
        };
    }
}
