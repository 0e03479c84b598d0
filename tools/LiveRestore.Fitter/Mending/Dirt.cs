using System.Numerics;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Frames;
using static LiveRestore.Fitter.Mending.Discs;

namespace LiveRestore.Fitter.Mending;

/// <summary>Simulates dirt.</summary>
internal static class Dirt
{
    /// <summary>Dust, blotches, hairs, dropouts and stains, each on one frame.</summary>
    public static Frame[] Scatter(Frame[] frames, Random random)
    {
        (float count, float softness, float size) = (random.Scale(2, 14), random.Between(0.8, 2.2), random.Scale(0.8, 2));
        float blotchChance = random.OneOf(0, 0, 0.12f);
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
                Disc[] shape = Shape(random.Anywhere(planes[0]), size, random);
                Paint(planes, isStain ? [.. shape.Select(disc => disc with { Radius = disc.Radius + 1.5f })] : shape, colour,
                    random.Between(0.45, 1.1), softness);
            }

            // Where the emulsion has come off.
            if (random.Sometimes(blotchChance))
            {
                (Vector2 at, float grain) = (random.Anywhere(planes[0]), random.Scale(6, 16));
                Disc[] blotch = [.. Enumerable.Range(0, random.Next(4, 16))
                    .Select(_ => new Disc(at += random.Direction() * grain * 0.8f, grain * random.Between(0.3, 1.1)))];
                Paint(planes, blotch, new(random.OneOf(18, 235), 128, 128), random.Between(0.8, 1.5), random.Between(1.5, 5));
            }
        });
    }

    private static Disc[] Shape(Vector2 at, float size, Random random)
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
                return new Disc(at += new Vector2(MathF.Cos(angle), MathF.Sin(angle)), radius);
            })];
        }

        float grain = size * (kind < 34 ? random.Scale(2.5, 6) : random.Scale(0.6, 2));
        return [.. Enumerable.Range(0, random.Next(1, 6))
            .Select(_ => new Disc(at += random.Direction() * grain * 0.8f, grain * random.Between(0.5, 1.1)))];
    }
}
