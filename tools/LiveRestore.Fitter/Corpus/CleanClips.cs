using System.Numerics;
using LiveRestore.Frames;

namespace LiveRestore.Fitter.Corpus;

/// <summary>Makes clean clips: one scene or two, under a light that may change.</summary>
internal sealed class CleanClips(Manifest manifest, string cache)
{
    private readonly SourceLibrary _library = new(manifest, cache);

    /// <summary>One clip in eight is made from sources that the others never see, and is kept out of every fit.</summary>
    public static bool IsHeldOut(int seed) => seed % 8 == 7;

    /// <param name="seed">The same one gives the same clip.</param>
    /// <param name="length">In frames.</param>
    /// <param name="format">Eight-bit; 4:2:0 at the manifest's size if left out.</param>
    /// <returns>The frames, and the first of the second scene, which is the length if there is none.</returns>
    public (Frame[] Frames, int Cut) Make(int seed, int length, FrameFormat? format = null)
    {
        format ??= FrameFormat.Yuv420(manifest.Width, manifest.Height);
        var random = new Random(HashOf(seed));
        int cut = length > 8 && random.Sometimes(0.15) ? random.Next(3, length - 3) : length;
        Frame[] Shot(int frames)
        {
            var scene = new Scene(_library, IsHeldOut(seed), format.Width, format.Height, frames, random);
            Func<int, Vector3> light = Light(frames, random);
            // Even clean footage has a trace of grain, and lenses add a little flare.
            (float grain, float flare) =
                (random.Sometimes(0.4) ? random.Between(0, 0.8) : 0, random.Sometimes(0.5) ? random.Between(0, 25) : 0);
            return [.. Enumerable.Range(0, frames).Select(t =>
            {
                (Vector3[] pixels, Vector3 gain) = (scene.Render(t), light(t));
                Field trace = random.White(format.Width, format.Height).Blurred(0.6f);
                for (int i = 0; i < pixels.Length; i++)
                {
                    Vector3 lit = (pixels[i] * gain * (1 - (flare / 255))) + new Vector3(flare + (2 * grain * trace.Samples[i]));
                    pixels[i] = Vector3.Clamp(lit, Vector3.Zero, new Vector3(255));
                }

                return Field.ToFrame(Colours.ToPlanes(pixels, format), format);
            })];
        }

        return ([.. Shot(cut), .. cut < length ? Shot(length - cut) : []], cut);
    }

    /// <summary>Neighbouring seeds give generators that start alike, so they are scrambled first.</summary>
    public static int HashOf(int seed, int purpose = 0) =>
        (int)BitOperations.Crc32C((uint)purpose, unchecked((ulong)(seed + 1) * 0x9E3779B97F4A7C15)) & int.MaxValue;

    private static Func<int, Vector3> Light(int length, Random random)
    {
        Vector3 colour = new Vector3(random.Scale(0.9, 1.1), 1, random.Scale(0.85, 1.1))
            * (random.Sometimes(0.22) ? random.Scale(0.15, 0.7) : random.Between(0.85, 1.25));
        (int moment, float change, float period) = (random.Next(length), random.Scale(0.5, 1.8), random.Scale(15, 150));
        Func<int, float> exposure = random.Next(100) switch
        {
            < 70 => _ => 1,
            < 86 => t => MathF.Pow(change, 0.12f * MathF.Sin(MathF.Tau * (t - moment) / period)),
            < 91 => t => MathF.Pow(change, Math.Clamp((t - moment) * 30 / period, 0, 1)),
            < 95 => t => t == moment ? change : 1,
            _ => t => Math.Clamp(Math.Abs(t - moment) / (period / 3), 0.05f, 1),
        };
        return t => colour * (length == 1 ? 1 : exposure(t));
    }
}
