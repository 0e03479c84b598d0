using System.Numerics;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Frames;

namespace LiveRestore.Fitter.Denoising;

/// <summary>Draws a kind and a strength of noise. The function that it returns gives a new frame's noise for some clean planes.</summary>
internal static class SensorNoise
{
    private const float Gamma = 2.2f;

    public static Func<Field[], Field[]> White(Random random)
    {
        float sigma = random.Scale(2, 55), colour = random.Sometimes(0.75) ? 1 : random.Between(0.2, 1);
        return clean => [.. clean.Select((plane, i) => random.White(plane.Width, plane.Height).Times(i == 0 ? sigma : sigma * colour))];
    }

    /// <summary>Noise that is correlated in space, perhaps blotchy or in rows, and stronger in the shadows or in the highlights.</summary>
    public static Func<Field[], Field[]> Correlated(Random random, FrameFormat format)
    {
        FrameFormat yuv = format.Model == ColorModel.Rgb ? format with { Model = ColorModel.Yuv } : format;
        float sigma = random.Scale(1.5, 16), colour = random.Scale(0.3, 1.1), width = random.Scale(0.4, 1.3);
        float colourWidth = width * random.Scale(0.8, 1.8) * (yuv.ChromaShiftX == 0 ? 2 : 1), slope = random.Between(-1.4, 0.6);
        float blotches = random.Sometimes(0.45) ? random.Between(0.15, 0.8) : 0, blotchWidth = random.Scale(1.5, 6);
        float rows = random.Sometimes(0.12) ? random.Between(0.05, 0.35) : 0;
        Field Unit(Field plane, float blur)
        {
            Field noise = random.White(plane.Width, plane.Height).Blurred(blur);
            return noise.Times(1 / noise.Rms);
        }

        return clean =>
        {
            Field luma = clean[format.Model == ColorModel.Rgb ? 1 : 0];
            Field[] noise = [.. clean.Select((plane, i) =>
            {
                Field grain = Unit(plane, i == 0 ? width : colourWidth), offsets = random.White(plane.Height, 1);
                if (blotches > 0)
                    grain = grain.Mixed(MathF.Sqrt(1 - (blotches * blotches)), Unit(plane, blotchWidth), blotches);
                int step = luma.Width / plane.Width;
                return Field.Of(plane.Width, plane.Height, (x, y) => (grain[x, y] + (rows * offsets.Samples[y]))
                    * (i == 0 ? sigma : sigma * colour) * MathF.Exp(slope * ((luma[x * step, y * step] / 255) - 0.4f)));
            })];
            if (yuv == format)
                return noise;
            Field[] about = [noise[0], .. noise[1..].Select(plane => Field.Of(plane.Width, plane.Height, (x, y) => plane[x, y] + 128))];
            return Colours.ToPlanes(Colours.ToPixels(about, yuv), format, isDifference: true);
        };
    }

    /// <summary>
    /// A whole camera: shot and read noise on a Bayer mosaic, demosaicing, colour, the tone curve, smoothing and sharpening.
    /// </summary>
    public static Func<Field[], Field[]> Camera(Random random, FrameFormat format)
    {
        // The strength is chosen at a fifth of full light, where the tone curve's slope is 280 levels.
        float sigma = random.Scale(2, 24) / 280, readShare = random.Scale(0.01, 0.3), detail = random.Between(0, 0.6);
        float saturation = random.Between(0.5, 1.6), smoothing = random.Between(0, 0.9), colourSmoothing = random.Scale(0.4, 3);
        float sharpening = random.Sometimes(0.5) ? random.Between(0, 1.2) : 0;
        var balance = new Vector3(random.Between(1.2, 2.2), 1, random.Between(1.3, 2.6));
        (int width, int height) = (format.Width, format.Height);
        float[] toLight = [.. Enumerable.Range(0, 256).Select(level => MathF.Pow((level + 14) / 269f, Gamma))];
        return clean =>
        {
            Vector3[] pixels = Colours.ToPixels(clean, format);
            Field mosaic = random.White(width, height);
            for (int i = 0; i < pixels.Length; i++)
            {
                pixels[i] = Vector3.Clamp(pixels[i], Vector3.Zero, new Vector3(255));
                int colour = (i % width & 1) + (i / width & 1);
                float light = toLight[(int)pixels[i][colour]] / 0.2f, gain = balance[colour];
                mosaic.Samples[i] *= sigma * MathF.Sqrt((light * gain) + (readShare * gain * gain));
            }

            Field[] rgb = Demosaic(mosaic, detail);
            Field grey = rgb[0].Mixed(0.3f, rgb[1], 0.59f).Mixed(1, rgb[2], 0.11f), luma = grey.Blurred(smoothing);
            luma = luma.Mixed(1 + sharpening, luma.Blurred(1.2f), -sharpening);
            rgb = [.. rgb.Select(plane => plane.Mixed(saturation, grey, -saturation).Blurred(colourSmoothing).Mixed(1, luma, 1))];
            for (int i = 0; i < pixels.Length; i++)
            {
                Vector3 level = pixels[i] + new Vector3(14),
                    light = new(toLight[(int)pixels[i].X], toLight[(int)pixels[i].Y], toLight[(int)pixels[i].Z]);
                // The tone curve's slope, which is kept finite in the shadows as a real curve's is.
                Vector3 slope = Vector3.Min(level / (Gamma * light), new Vector3(900));
                pixels[i] = slope * new Vector3(rgb[0].Samples[i], rgb[1].Samples[i], rgb[2].Samples[i]);
            }

            return Colours.ToPlanes(pixels, format, isDifference: true);
        };
    }

    /// <summary>
    /// What a camera's own processing leaves of some noise. It smooths what it takes for flat and sharpens what it takes for detail, so
    /// the rest comes in bursts and specks, often strongest in the mid-tones and stronger one way than the other.
    /// </summary>
    public static Func<Field[], Field[]> Processed(Random random, Func<Field[], Field[]> raw)
    {
        float bursts = random.Between(0.1, 0.65), burstWidth = random.Scale(1.5, 9), tails = random.Between(0, 0.6),
            sharpening = random.Between(0, 2);
        float peak = random.Between(50, 150), breadth = random.Scale(45, 200), slant = random.Between(-0.4, 0.4),
            strength = random.Scale(0.8, 2);
        return clean =>
        {
            Field envelope = random.White(clean[0].Width, clean[0].Height).Blurred(burstWidth);
            envelope = envelope.Times(bursts / envelope.Rms);
            return [.. raw(clean).Select((noise, i) =>
            {
                (int step, float rms, float share) =
                    (clean[0].Width / noise.Width, noise.Rms + 1e-3f, noise.Width == clean[0].Width ? 1 : 0.5f);
                Field sharp = noise.Mixed(1 + (sharpening * share), noise.Blurred(1), -sharpening * share);
                Field left = Field.Of(noise.Width, noise.Height, (x, y) =>
                {
                    float value = sharp[x, y] + (slant * sharp[x, Math.Max(0, y - 1)]),
                        tone = (clean[0][x * step, y * step] - peak) / breadth;
                    return value * MathF.Pow(Math.Abs(value) / rms, tails * share)
                        * MathF.Exp((share * envelope[x * step, y * step]) - Math.Min(1.3f, tone * tone));
                });
                return left.Times(strength * rms / (left.Rms + 1e-3f));
            })];
        };
    }

    // Bilinear, plus a share of each site's own detail in the other two colours, as better methods add.
    private static Field[] Demosaic(Field mosaic, float detail)
    {
        float At(int x, int y) => mosaic[(x + mosaic.Width) % mosaic.Width, (y + mosaic.Height) % mosaic.Height];
        Field[] rgb = [.. Enumerable.Range(0, 3).Select(_ => new Field(mosaic.Width, mosaic.Height))];
        for (int y = 0; y < mosaic.Height; y++)
        {
            for (int x = 0; x < mosaic.Width; x++)
            {
                float own = At(x, y), across = (At(x - 1, y) + At(x + 1, y)) / 2, down = (At(x, y - 1) + At(x, y + 1)) / 2,
                    added = detail * own;
                int colour = (x & 1) + (y & 1);
                rgb[colour][x, y] = own;
                if (colour == 1)
                {
                    (rgb[2 * (y & 1)][x, y], rgb[2 * (x & 1)][x, y]) = (across + added, down + added);
                    continue;
                }

                rgb[1][x, y] = ((across + down) / 2) + added;
                rgb[2 - colour][x, y] = ((At(x - 1, y - 1) + At(x + 1, y - 1) + At(x - 1, y + 1) + At(x + 1, y + 1)) / 4) + added;
            }
        }

        return rgb;
    }
}
