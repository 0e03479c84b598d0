using System.Numerics;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Frames;
using static LiveRestore.Fitter.Mending.Discs;

namespace LiveRestore.Fitter.Mending;

/// <summary>Simulates the parts of healthy footage that could be taken for dirt or flicker.</summary>
internal static class Decoys
{
    // The seven strokes of a digit, as their starts and directions in a box of 1 by 2, and the strokes of each digit.
    private static readonly (Vector2 From, Vector2 Along)[] Segments =
    [
        (new(0, 0), Vector2.UnitX), (new(1, 0), Vector2.UnitY), (new(1, 1), Vector2.UnitY), (new(0, 2), Vector2.UnitX),
        (new(0, 1), Vector2.UnitY), (new(0, 0), Vector2.UnitY), (new(0, 1), Vector2.UnitX),
    ];

    private static readonly int[] Digits = [0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F];

    /// <summary>Balls and birds that fly through, and sometimes glints that come and go in one part of the picture.</summary>
    public static Frame[] Flyers(Frame[] frames, Random random)
    {
        Vector2 size = SizeOf(frames);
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
                Disc[] shape = flyer.Wings == 0
                    ? Stroke(at, flyer.Velocity * flyer.Fall / 3, flyer.Radius)
                    : [.. Stroke(at, wing, flyer.Radius / 2), .. Stroke(at, wing * new Vector2(-1, 1), flyer.Radius / 2)];
                Paint(planes, shape, flyer.Colour, 1, 1.5f);
            }

            for (int n = 0; n < glints; n++)
            {
                Vector2 at = pool + (new Vector2(30, 10) * new Vector2(random.Gaussian(), random.Gaussian()));
                Paint(planes, Stroke(at, new Vector2(random.Between(0, 3), 0), random.Scale(0.5, 1.6)), new(235, 128, 128),
                    random.Between(0.2, 1), 1.5f);
            }
        });
    }

    /// <summary>People seen from afar, whose arms and legs swing too fast for the motion search to follow.</summary>
    public static Frame[] Walkers(Frame[] frames, Random random)
    {
        Vector3 Cloth() => new(random.OneOf(20, 30, 50, 90, 200, 230), random.Between(115, 140), random.Between(115, 140));
        var people = Enumerable.Range(0, random.Next(1, 6)).Select(_ => (
            Hip: SizeOf(frames) * new Vector2(random.NextSingle(), random.NextSingle()), Leg: random.Scale(10, 45),
            Pace: random.Scale(0.3, 1.1), Heading: random.Direction() * new Vector2(1, 0.3f), Coat: Cloth(), Trousers: Cloth(),
            Shoes: Cloth())).ToArray();
        return MendingCases.Changed(frames, (planes, time) =>
        {
            foreach (var person in people)
            {
                float phase = person.Pace * (time - (frames.Length / 2)), leg = person.Leg;
                Vector2 hip = person.Hip + (person.Heading * 0.3f * leg * phase), neck = hip - new Vector2(0, 0.7f * leg);
                Vector2 Limb(float angle) => leg / 2 * new Vector2(MathF.Sin(angle) * person.Heading.X, MathF.Cos(angle));
                foreach (float stride in (float[])[phase, phase + MathF.PI])
                {
                    float swing = 0.5f * MathF.Sin(stride);
                    Vector2 thigh = Limb(swing), shin = Limb(swing - Math.Max(0, 0.9f * MathF.Cos(stride)));
                    Disc[] limb = [.. Stroke(hip, thigh, 0.11f * leg), .. Stroke(hip + thigh, shin, 0.08f * leg)];
                    Paint(planes, limb, person.Trousers, 1, 1.3f);
                    Paint(planes, Stroke(hip + thigh + shin, 0.15f * leg * person.Heading, 0.07f * leg), person.Shoes, 1, 1.3f);
                    Paint(planes, Stroke(neck, 1.6f * Limb(-1.3f * swing), 0.07f * leg), person.Coat, 1, 1.3f);
                }

                Disc head = new(neck - new Vector2(0, 0.3f * leg), 0.13f * leg);
                Paint(planes, [.. Stroke(neck, hip - neck, 0.19f * leg), head], person.Coat, 1, 1.3f);
            }
        });
    }

    /// <summary>Flakes that sway as they fall. Nearer ones are larger, faster and more blurred.</summary>
    public static Frame[] Snow(Frame[] frames, Random random)
    {
        (Vector2 size, float radius, float speed) = (SizeOf(frames), random.Scale(0.7, 2.2), random.Scale(3, 14));
        (float wind, float shutter, float softness) = (random.Between(-0.6, 0.6), random.OneOf(0, 0.2f, 0.5f), random.Between(0.9, 2));
        (float sway, float opacity) = (random.OneOf(0, 1f, 3), random.Between(0.5, 1));
        var flakes = Enumerable.Range(0, (int)random.Scale(15, 160)).Select(_ => random.Scale(0.6, 1.6)).Select(nearness => (
            Start: size * new Vector2(random.NextSingle(), random.NextSingle()), Phase: random.Between(0, Math.Tau),
            Velocity: nearness * speed * new Vector2(wind + (0.2f * random.Gaussian()), 1), Radius: radius * MathF.Sqrt(nearness)))
            .ToArray();
        return MendingCases.Changed(frames, (planes, time) =>
        {
            foreach (var flake in flakes)
            {
                Vector2 at = flake.Start + (flake.Velocity * time) + new Vector2(sway * MathF.Sin(flake.Phase + (0.5f * time)), 0);
                at -= size * Vector2.Round((at / size) - new Vector2(0.5f));
                Paint(planes, Stroke(at, shutter * flake.Velocity, flake.Radius), new(235, 128, 128), opacity, softness);
            }
        });
    }

    /// <summary>Streaks that slant alike, and fall too fast to be seen twice.</summary>
    public static Frame[] Rain(Frame[] frames, Random random)
    {
        (float count, float length, float slant) = (random.Scale(10, 120), random.Scale(7, 36), random.Between(-0.6, 0.6));
        (float radius, float opacity) = (random.Between(0.4, 1.1), random.Between(0.25, 0.8));
        return MendingCases.Changed(frames, (planes, _) =>
        {
            for (int n = 0; n < count; n++)
            {
                Vector2 along = length * random.Scale(0.6, 1.5) * new Vector2(slant + (0.05f * random.Gaussian()), 1);
                Paint(planes, Stroke(random.Anywhere(planes[0]) - (along / 2), along, radius), new(230, 128, 128),
                    opacity * random.Between(0.5, 1.2), 1.3f);
            }
        });
    }

    /// <summary>A burned-in counter whose last digits change on every frame, from a small time code to a test pattern's numerals.</summary>
    public static Frame[] Counter(Frame[] frames, Random random)
    {
        (float unit, int step, int first) = (random.Scale(4, 40), random.OneOf(1, 2, 33, 40, 417), random.Next(1_000_000));
        int places = Math.Clamp((int)(SizeOf(frames).X / (2 * unit)) - 1, 1, 8);
        Vector2 corner = Vector2.Max(Vector2.Zero, SizeOf(frames) - (unit * new Vector2(1.7f * places, 2)))
            * new Vector2(random.NextSingle(), random.NextSingle());
        (float radius, float italic) = (Math.Max(0.5f, unit * random.Between(0.08, 0.2)), random.OneOf(0, 0.2f));
        Vector3 ink = random.OneOf<Vector3>(new(235, 128, 128), new(235, 128, 128), new(210, 16, 146), new(16, 128, 128));
        return MendingCases.Changed(frames, (planes, time) =>
        {
            Vector2 Slanted(Vector2 point) => unit * new Vector2(point.X - (italic * point.Y), point.Y);
            foreach ((int place, char digit) in $"{first + (step * time):D8}"[^places..].Index())
            {
                Vector2 origin = corner + new Vector2(1.7f * unit * place, 0);
                Disc[] strokes = [.. Segments.Where((_, bit) => ((Digits[digit - '0'] >> bit) & 1) == 1)
                    .SelectMany(segment => Stroke(origin + Slanted(segment.From), Slanted(segment.Along), radius))];
                Paint(planes, strokes, ink, 1, 1);
            }
        });
    }

    /// <summary>Patches of sun that come through moving leaves: each brightens and fades by itself.</summary>
    public static Frame[] DappledLight(Frame[] frames, Random random)
    {
        (float radius, float depth, float rate) = (random.Scale(5, 28), random.Scale(0.1, 0.5), random.Scale(0.4, 2));
        int count = (int)(random.Scale(0.3, 2) * SizeOf(frames).X * SizeOf(frames).Y / (6 * radius * radius)) + 3;
        var patches = Enumerable.Range(0, count).Select(_ => (
            At: SizeOf(frames) * new Vector2(random.NextSingle(), random.NextSingle()), Radius: radius * random.Scale(0.5, 1.5),
            Rate: rate * random.Scale(0.5, 1.5), Phase: random.Between(0, Math.Tau))).ToArray();
        return MendingCases.Changed(frames, (planes, time) =>
        {
            Field[] sun = [new(planes[0].Width, planes[0].Height)];
            foreach (var patch in patches)
                Paint(sun, [new(patch.At, patch.Radius)], Vector3.One, (1 + MathF.Sin(patch.Phase + (patch.Rate * time))) / 2, radius / 2);
            for (int i = 0; i < sun[0].Samples.Length; i++)
                planes[0].Samples[i] = float.Lerp(16, planes[0].Samples[i], 1 - (depth * (1 - sun[0].Samples[i])));
        });
    }

    private static Vector2 SizeOf(Frame[] frames) => new(frames[0].Format.Width, frames[0].Format.Height);
}
