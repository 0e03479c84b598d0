using System.Numerics;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Frames;

namespace LiveRestore.Fitter.Denoising;

/// <summary>Lays over parts of a picture the fine detail that is most like noise, which the corpus has little of.</summary>
internal static class Textures
{
    /// <summary>Folded stripes and weaves, as of clothes and blinds.</summary>
    public static void AddFabric(Field[] clean, FrameFormat format, Random random)
    {
        var folds = new Waves(random, random.Scale(40, 150), random.Scale(1, 9), 1);
        Vector2 Frequency() => random.Direction() * MathF.Tau / random.Scale(2.4, 9);
        (Vector2 warp, Vector2 weft, float weave) = (Frequency(), Frequency(), random.OneOf(0, 0, 0.7f));
        Field pattern = Field.Of(format.Width, format.Height, (x, y) =>
        {
            Vector2 place = new Vector2(x, y) + folds.At(new(x, y), 0);
            return MathF.Sin(Vector2.Dot(place, warp)) + (weave * MathF.Sin(Vector2.Dot(place, weft)));
        });
        Lay(pattern.Times(random.Scale(5, 60)), clean, format, random);
    }

    /// <summary>A rough surface, as of grass, stone or ripples: random at several sizes, and perhaps drawn out one way.</summary>
    public static void AddRoughness(Field[] clean, FrameFormat format, Random random)
    {
        Field Grain(float width)
        {
            Field grain = random.White(format.Width, format.Height).Blurred(width);
            return grain.Times(1 / grain.Rms);
        }

        Field rough = Grain(random.Scale(0.4, 1)).Mixed(1, Grain(random.Scale(1, 3)), random.Between(0.2, 1));
        (int across, int down) = random.OneOf((0, 0), (0, 0), (1, 0), (2, 0), (0, 1), (1, 1));
        Field drawn = Field.Of(format.Width, format.Height, (x, y) => rough[x, y] + rough[Math.Max(0, x - across), Math.Max(0, y - down)]);
        Lay(drawn.Times(random.Scale(2, 14) / drawn.Rms), clean, format, random);
    }

    // On patches, or on what has one range of brightness, as a material has.
    private static void Lay(Field pattern, Field[] clean, FrameFormat format, Random random)
    {
        var patches = new Waves(random, random.Scale(80, 250), 1, 1);
        (float contrast, float cover, bool isByTone) = (random.Between(1, 1.6), random.Between(0, 1), random.Sometimes(0.5));
        Field tones = clean[0].Blurred(2);
        (float tone, float breadth) = (random.OneOf(tones.Samples), random.Scale(15, 60));
        for (int i = 0; i < (format.Model == ColorModel.Rgb ? 3 : 1); i++)
        {
            (Field plain, float mean) = (clean[i], clean[i].Samples.Average());
            clean[i] = Field.Of(format.Width, format.Height, (x, y) =>
            {
                float shown = isByTone ? 1 - (Math.Abs(tones[x, y] - tone) / breadth) : patches.At(new(x, y), 0).X - cover;
                return Math.Clamp(mean + (contrast * (plain[x, y] - mean)) + (Math.Clamp(6 * shown, 0, 1) * pattern[x, y]), 0, 255);
            });
        }
    }
}
