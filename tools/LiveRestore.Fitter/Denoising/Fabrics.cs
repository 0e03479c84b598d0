using System.Numerics;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Frames;

namespace LiveRestore.Fitter.Denoising;

/// <summary>Stripes and weaves, which clothes, blinds and brickwork have and the corpus's photographs lack.</summary>
internal static class Fabrics
{
    /// <summary>
    /// Lays folded patterns over parts of a picture, and keeps its noise as it was. So the noise must not depend on the scene.
    /// </summary>
    public static Case AddTo(Case still, Random random)
    {
        FrameFormat format = still.Clean[0].Format;
        (var folds, var patches) =
            (new Waves(random, random.Scale(40, 150), random.Scale(1, 9), 1), new Waves(random, random.Scale(80, 250), 1, 1));
        Vector2 Frequency() => random.Direction() * MathF.Tau / random.Scale(2.4, 9);
        (Vector2 warp, Vector2 weft, float depth, float weave) = (Frequency(), Frequency(), random.Scale(4, 40), random.OneOf(0, 0, 0.7f));
        (float contrast, float cover) = (random.Between(1, 1.6), random.Between(0, 1));
        Field[] clean = Field.Of(still.Clean[0]), noisy = Field.Of(still.Damaged[0]);
        for (int i = 0; i < (format.Model == ColorModel.Rgb ? 3 : 1); i++)
        {
            (Field plain, float mean) = (clean[i], clean[i].Samples.Average());
            clean[i] = Field.Of(format.Width, format.Height, (x, y) =>
            {
                Vector2 place = new Vector2(x, y) + folds.At(new(x, y), 0);
                float pattern = MathF.Sin(Vector2.Dot(place, warp)) + (weave * MathF.Sin(Vector2.Dot(place, weft)));
                float shown = Math.Clamp(6 * (patches.At(new(x, y), 0).X - cover), 0, 1);
                return MathF.Round(Math.Clamp(mean + (contrast * (plain[x, y] - mean)) + (depth * shown * pattern), 0, 255));
            });
            noisy[i] = noisy[i].Mixed(1, clean[i].Mixed(1, plain, -1), 1);
        }

        return new Case(still.Kind, [Field.ToFrame(clean, format)], [Field.ToFrame(noisy, format)]);
    }
}
