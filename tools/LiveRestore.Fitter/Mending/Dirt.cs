using System.Numerics;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Frames;

namespace LiveRestore.Fitter.Mending;

/// <summary>Simulates dirt, and the small quick things of a scene that could be taken for it.</summary>
internal static class Dirt
{
    /// <summary>Dust, blotches, hairs, dropouts and stains, each on one frame.</summary>
    public static Frame[] Scatter(Frame[] frames, Random random)
    {
        (float count, float softness, float size) = (random.Scale(2, 14), random.Between(0.8, 2.2), random.Scale(0.8, 2));
        return MendingCases.Changed(frames, (planes, _) =>
        {
            for (int n = (int)(count * random.Between(0.3, 1.7)); n > 0; n--)
            {
                var colour = new Vector3(random.Sometimes(0.5) ? random.Between(10, 60) : random.Between(190, 245), 128, 128);
                if (random.Sometimes(0.12))
                    colour = new Vector3(random.Between(40, 210), random.Between(60, 200), random.Between(60, 200));

                // A tape may lose its colour and keep its brightness.
                bool isStain = random.Sometimes(0.07);
                colour = isStain ? new Vector3(float.NaN, random.Between(40, 220), random.Between(40, 220)) : colour;
                var shape = Shape(Anywhere(planes[0], random), size, random);
                Paint(planes, isStain ? [.. shape.Select(disc => (disc.At, disc.Radius + 1.5f))] : shape, colour,
                    random.Between(0.45, 1.1), softness);
            }
        });
    }

    /// <summary>Balls and birds that fly through, and sometimes glints that come and go in one part of the picture.</summary>
    public static Frame[] AddDecoys(Frame[] frames, Random random)
    {
        var size = new Vector2(frames[0].Format.Width, frames[0].Format.Height);
        var flyers = Enumerable.Range(0, random.OneOf(0, 0, 2, 4, 8)).Select(_ => (
            Middle: size * new Vector2(random.NextSingle(), random.NextSingle()), Moment: random.Next(frames.Length),
            Velocity: random.Direction() * random.Scale(3, 24), Fall: random.Between(0, 1), Radius: random.Scale(1, 7),
            Wings: random.Sometimes(0.4) ? random.Between(0.5, 1.5) : 0,
            Colour: new Vector3(random.OneOf(25, 60, 200, 230), random.Between(100, 150), 128)))
            .ToArray();
        (int glints, Vector2 pool) =
            (random.Sometimes(0.12) ? random.Next(15, 60) : 0, size * new Vector2(random.NextSingle(), random.NextSingle()));
        return MendingCases.Changed(frames, (planes, time) =>
        {
            foreach (var flyer in flyers)
            {
                float t = time - flyer.Moment;
                Vector2 at = flyer.Middle + (flyer.Velocity * t) + new Vector2(0, flyer.Fall * t * t / 2);
                Vector2 wing = new Vector2(2.5f, 1.5f * MathF.Sin(flyer.Wings * t)) * flyer.Radius;
                Paint(planes, flyer.Wings == 0
                    ? Stroke(at, flyer.Velocity * flyer.Fall / 3, flyer.Radius)
                    : [.. Stroke(at, wing, flyer.Radius / 2), .. Stroke(at, wing * new Vector2(-1, 1), flyer.Radius / 2)], flyer.Colour, 1,
                    1.5f);
            }

            for (int n = 0; n < glints; n++)
            {
                Vector2 at = pool + (new Vector2(30, 10) * new Vector2(random.Gaussian(), random.Gaussian()));
                Paint(planes, Stroke(at, new Vector2(random.Between(0, 3), 0), random.Scale(0.5, 1.6)), new(235, 128, 128),
                    random.Between(0.2, 1), 1.5f);
            }
        });
    }

    private static Vector2 Anywhere(Field plane, Random random) => new(random.Between(0, plane.Width), random.Between(0, plane.Height));

    private static List<(Vector2 At, float Radius)> Stroke(Vector2 from, Vector2 along, float radius) =>
        [.. Enumerable.Range(0, 1 + (int)along.Length()).Select(i => (from + (along * i / Math.Max(1, along.Length())), radius))];

    private static List<(Vector2 At, float Radius)> Shape(Vector2 at, float size, Random random)
    {
        int kind = random.Next(100);
        if (kind < 12)
            return Stroke(at, new Vector2(random.Scale(5, 90), 0), random.Between(0.5, 1.5));
        if (kind < 28)
        {
            (float angle, float curl, float radius) = (random.Between(0, Math.Tau), 0, random.Between(0.5, 1.3));
            return [.. Enumerable.Range(0, random.Next(6, 60)).Select(_ =>
            {
                angle += curl = (0.8f * curl) + (0.07f * random.Gaussian());
                return (at += new Vector2(MathF.Cos(angle), MathF.Sin(angle)), radius);
            })];
        }

        float grain = size * (kind < 34 ? random.Scale(2.5, 6) : random.Scale(0.6, 2));
        return [.. Enumerable.Range(0, random.Next(1, 6))
            .Select(_ => (at += random.Direction() * grain * 0.8f, grain * random.Between(0.5, 1.1)))];
    }

    // The union of some discs, with a soft edge. A colour whose luma is not a number leaves luma as it is.
    private static void Paint(Field[] planes, List<(Vector2 At, float Radius)> discs, Vector3 colour, float opacity, float softness)
    {
        Dictionary<(int X, int Y), float> covers = [];
        foreach ((Vector2 at, float radius) in discs)
        {
            float reach = radius + softness;
            for (int y = Math.Max(0, (int)(at.Y - reach)); y < Math.Min(planes[0].Height, at.Y + reach); y++)
            {
                for (int x = Math.Max(0, (int)(at.X - reach)); x < Math.Min(planes[0].Width, at.X + reach); x++)
                {
                    float cover = Math.Clamp(0.5f + ((radius - Vector2.Distance(at, new Vector2(x, y))) / softness), 0, 1);
                    covers[(x, y)] = Math.Max(covers.GetValueOrDefault((x, y)), cover * Math.Min(1, opacity));
                }
            }
        }

        foreach (((int x, int y), float cover) in covers)
        {
            if (!float.IsNaN(colour.X))
                planes[0][x, y] = float.Lerp(planes[0][x, y], colour.X, cover);
            for (int i = 1; i < planes.Length && x % 2 == 0 && y % 2 == 0; i++)
                planes[i][x / 2, y / 2] = float.Lerp(planes[i][x / 2, y / 2], colour[i], cover);
        }
    }
}
