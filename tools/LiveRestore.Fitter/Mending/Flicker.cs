using LiveRestore.Fitter.Corpus;
using LiveRestore.Frames;

namespace LiveRestore.Fitter.Mending;

/// <summary>Simulates unsteady light.</summary>
internal static class Flicker
{
    /// <summary>
    /// Each frame is exposed differently, and often unevenly, as in old film and time-lapses. Some remember the frame before.
    /// </summary>
    public static Frame[] OfFilm(Frame[] frames, Random random)
    {
        (float size, float unevenness, float memory) =
            (random.Scale(0.015, 0.12), random.OneOf(0, 0.3f, 0.6f), random.OneOf(0, 0, 0, 0.5f));
        float[] terms = new float[6];
        return Lit(frames, _ =>
        {
            float[] c = terms = [.. terms.Select(term => (memory * term) + (size * random.Gaussian()))];
            return (x, y) => c[0] + (unevenness * ((c[1] * x) + (c[2] * y) + (c[3] * x * y) + (0.4f * ((c[4] * x * x) + (c[5] * y * y)))));
        });
    }

    /// <summary>A lamp that pulses, under a rolling shutter: a rectified sine, a softened square wave or a plain one.</summary>
    public static Frame[] OfLamp(Frame[] frames, Random random)
    {
        (float depth, float cycles, float slope) = (random.Scale(0.007, 0.12), random.Scale(0.7, 7), random.Between(-0.5, 0.5));
        (float rate, float start) = (random.OneOf(-1, 1) * random.Between(0.04, 0.5), random.NextSingle());
        Func<float, float> wave = random.OneOf<Func<float, float>>(
            phase => 2.5f * (Math.Abs(float.SinPi(phase)) - (2 / MathF.PI)),
            phase => MathF.Tanh(2 * float.SinPi(2 * phase)),
            phase => float.SinPi(2 * phase));
        return Lit(frames, time => (x, y) => depth * (1 + (slope * x)) * wave(start + (rate * time) + (cycles * y / 2)));
    }

    // The gain is a logarithm, over a picture that runs from −1 to 1 each way.
    private static Frame[] Lit(Frame[] frames, Func<int, Func<float, float, float>> gainAt) =>
        MendingCases.Changed(frames, (planes, time) =>
    {
        Func<float, float, float> gain = gainAt(time);
        for (int i = 0; i < planes.Length; i++)
        {
            (Field plane, float black) = (planes[i], i == 0 ? 16 : 128);
            planes[i] = Field.Of(plane.Width, plane.Height, (x, y) =>
                black + ((plane[x, y] - black) * MathF.Exp(gain((((2 * x) + 1f) / plane.Width) - 1, (((2 * y) + 1f) / plane.Height) - 1))));
        }
    });
}
