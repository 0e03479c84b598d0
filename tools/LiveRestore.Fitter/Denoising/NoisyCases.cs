using LiveRestore.Fitter.Corpus;
using LiveRestore.Fitter.Corpus.Graphics;
using LiveRestore.Frames;

namespace LiveRestore.Fitter.Denoising;

/// <summary>The denoiser's corpus: clean clips and stills under seeded noise, and then most of them through an encoder.</summary>
internal sealed class NoisyCases(FitContext context)
{
    // For so many of the manifest's cases there is one more from a camera that has processed its own noise, and one more lookalike.
    private const int ProcessedEvery = 5, LookalikeEvery = 2;

    // The lookalikes' seeds start here, and those of stills are moved further, so that no two cases share a scene.
    private const int FirstLookalike = 1 << 16, FirstStillScene = 1 << 20;

    private readonly Manifest _manifest = context.Manifest;

    public Case Clip(int seed) => seed < FirstLookalike
        ? context.Cached("noisy-clips-1", seed, () => MakeClip(seed))
        : context.Cached("lookalike-clips-1", seed, () => MakeLookalikeClip(seed));

    public Case Still(int seed) => seed < FirstLookalike
        ? context.Cached("noisy-stills-1", seed, () => MakeStill(seed))
        : context.Cached("lookalike-stills-1", seed, () => MakeLookalikeStill(seed));

    public int[] Clips(bool heldOut) => Seeds(_manifest.Clips, heldOut);

    public int[] Stills(bool heldOut) => Seeds(_manifest.Stills, heldOut);

    /// <summary>
    /// A new drawing, or the scene of a photograph under new noise, since a meter would learn a fixed corpus by heart. Some photographs
    /// lose their colour; some get textures or a sky; and some are softened, as they are at full size, where the corpus's are scaled down.
    /// </summary>
    public static Case Retaken(Case still, Random random)
    {
        if (still.Kind is "screen" or "cartoon" or "pattern")
            return Lookalike(LookalikeScenes.Drawing(random, still.Clean[0].Format, 1), random);
        if (still.Kind is "sky")
            return Lookalike((still.Kind, still.Clean), random);
        (FrameFormat format, Field[] planes) = (still.Clean[0].Format, Field.Of(still.Clean[0]));
        if (format.Model == ColorModel.Rgb && random.Sometimes(0.25))
            (format, planes) = (new(format.Width, format.Height, ColorModel.Gray), [planes[1]]);
        bool isGrey = format.Model == ColorModel.Gray;
        if (random.Sometimes(isGrey ? 0.35 : 0.15))
            Textures.AddFabric(planes, format, random);
        else if (random.Sometimes(0.35))
            Textures.AddRoughness(planes, format, random);
        if (random.Sometimes(isGrey ? 0.12 : 0.3) && random.Between(0.4, isGrey ? 3 : 1.3) is var softness)
            planes = Array.ConvertAll(planes, plane => plane.Blurred(softness * plane.Width / format.Width));
        Frame[] clean = [Field.ToFrame(planes, format)];
        if (random.Sometimes(0.15))
            clean = LookalikeScenes.Painted(clean, LookalikeScenes.Sky(random, format));
        return random.Sometimes(0.1)
            ? new Case("clean", clean, clean)
            : Photograph(clean, random, isProcessed: !isGrey && random.Sometimes(0.2));
    }

    /// <summary>
    /// The start of a case, perhaps backwards, mirrored or with its colours exchanged. It is two blocks narrower, so that the corpus's
    /// rows of blocks fill whole vectors.
    /// </summary>
    public static Case Excerpt(Case whole, Random random, int mostFrames)
    {
        FrameFormat format = whole.Clean[0].Format with { Width = whole.Clean[0].Format.Width - 16 };
        (int left, bool flip, bool mirror, bool swap) =
            (8 * random.Next(3), random.Sometimes(0.5), random.Sometimes(0.5), random.Sometimes(0.5));
        // What an encoder or a camera does over time has a direction.
        bool reverse = whole.Kind is "white" or "clean" && random.Sometimes(0.5);
        Frame Cut(Frame from)
        {
            Frame frame = new FramePool().Rent(format);
            for (int i = 0; i < format.PlaneCount; i++)
            {
                Plane plane = from[swap && format.IsChroma(i) ? 3 - i : i];
                for (int y = 0; y < plane.Height; y++)
                {
                    Span<byte> row = frame[i].Row<byte>(flip ? plane.Height - 1 - y : y);
                    plane.Row<byte>(y).Slice(left * row.Length / format.Width, row.Length).CopyTo(row);
                    if (mirror)
                        row.Reverse();
                }
            }

            return frame;
        }

        Frame[] Frames(Frame[] all) => [.. (reverse ? all.Reverse() : all).Take(mostFrames).Select(Cut)];
        return new Case(whole.Kind, Frames(whole.Clean), Frames(whole.Damaged));
    }

    private static (string Kind, Func<Field[], Field[]> Noise) DrawNoise(
        Random random, FrameFormat format, double whiteShare, bool isProcessed = false)
    {
        if (isProcessed)
            return ("processed", SensorNoise.Processed(
                random, random.Sometimes(0.3) ? SensorNoise.Camera(random, format) : SensorNoise.Correlated(random, format)));
        if (random.Sometimes(0.1))
            return ("clean", clean => [.. clean.Select(plane => new Field(plane.Width, plane.Height))]);
        if (random.Sometimes(whiteShare))
            return ("white", SensorNoise.White(random));
        var noise = random.Sometimes(0.5) ? SensorNoise.Camera(random, format) : SensorNoise.Correlated(random, format);
        if (format.Model == ColorModel.Rgb || !random.Sometimes(0.35))
            return ("camera", noise);

        // A dark picture that the camera compressed, and that was brightened later: few coefficients survive, and those are large.
        (float coarseness, int offset) = (random.Between(0.4, 1.6), random.OneOf(0, 0, 3, 4));
        return ("webcam", clean =>
        {
            Field[] grain = noise(clean);
            return JpegQuantiser.Apply(grain, format, (coarseness * grain[0].Rms) + 0.1f, offset);
        }
        );
    }

    private static Frame[] AddNoise(Frame[] clean, Func<Field[], Field[]> noise, Random random, bool isCamera)
    {
        FrameFormat format = clean[0].Format;
        // Cameras filter over time, have a little noise that never changes, and keep to their range.
        float memory = isCamera && random.Sometimes(0.25) ? random.Between(0.1, 0.75) : 0;
        float pattern = isCamera && random.Sometimes(0.1) ? random.Between(0.1, 0.35) : 0;
        bool keepsRange = !format.FullRange && random.Sometimes(isCamera ? 0.6 : 0.25);
        Field[]? last = null, first = null;
        return [.. clean.Select(frame =>
        {
            Field[] planes = Field.Of(frame), fresh = noise(planes);
            last = last is null ? fresh : [.. last.Zip(fresh, (old, added) => old.Mixed(memory, added, MathF.Sqrt(1 - (memory * memory))))];
            first ??= noise(planes);
            planes = [.. planes.Select((plane, i) => plane.Mixed(1, last[i].Mixed(1, first[i], pattern), 1))];
            for (int i = 0; keepsRange && i < planes[0].Samples.Length; i++)
                planes[0].Samples[i] = Math.Clamp(planes[0].Samples[i], 16, 235);
            return Field.ToFrame(planes, format);
        })];
    }

    private static Case Photograph(Frame[] clean, Random random, bool isProcessed)
    {
        FrameFormat format = clean[0].Format;
        (string kind, var noise) = DrawNoise(random, format, whiteShare: format.Model == ColorModel.Gray ? 0.75 : 0.15, isProcessed);
        Frame[] noisy = AddNoise(clean, noise, random, isCamera: false);
        if (kind is "white" or "clean")
            return new Case(kind, clean, noisy);
        if (random.Sometimes(0.7))
            noisy = [Field.ToFrame(JpegQuantiser.Apply(Field.Of(noisy[0]), format, random.Scale(0.7, 6), random.OneOf(0, 0, 5)), format)];
        return new Case("photograph", clean, noisy);
    }

    // Bars and captions are added after the camera, and have no noise.
    private static void AddBars(IEnumerable<Frame> frames, int rows)
    {
        foreach (Frame frame in frames)
        {
            for (int i = 0; i < frame.Format.PlaneCount; i++)
            {
                byte black = frame.Format.IsChroma(i) ? (byte)128 : frame.Format.FullRange ? (byte)0 : (byte)16;
                for (int y = 0; y < rows * frame[i].Height / frame.Format.Height; y++)
                {
                    frame[i].Row<byte>(y).Fill(black);
                    frame[i].Row<byte>(frame[i].Height - 1 - y).Fill(black);
                }
            }
        }
    }

    // A still that is left clean, compressed, or given noise.
    private static Case Lookalike((string Kind, Frame[] Clean) scene, Random random)
    {
        FrameFormat format = scene.Clean[0].Format;
        return new Case(scene.Kind, scene.Clean, random.Next(10) switch
        {
            < 5 => scene.Clean,
            < 7 => [Field.ToFrame(JpegQuantiser.Apply(Field.Of(scene.Clean[0]), format, random.Scale(0.5, 4), 0), format)],
            _ => Photograph(scene.Clean, random, isProcessed: false).Damaged,
        });
    }

    private static FrameFormat StillFormat(Random random, int side) => random.Next(10) switch
    {
        < 2 => new(side, side, ColorModel.Gray),
        < 7 => new(side, side, ColorModel.Rgb),
        _ => FrameFormat.Yuv420(side, side) with { FullRange = true },
    };

    // Making a clip takes longer than learning from it, so a brief fit keeps to the first cases of the two large families.
    private int[] Seeds(int count, bool heldOut)
    {
        double share = heldOut ? 1 : Math.Clamp(2 * context.Effort, 0.4, 1);
        IEnumerable<int> FirstOf(int first, int size) => Enumerable.Range(first, (int)Math.Ceiling(size * share));
        IEnumerable<int> processed = Enumerable.Range(count, count / ProcessedEvery);
        IEnumerable<int> all = FirstOf(0, count).Concat(processed).Concat(FirstOf(FirstLookalike, count / LookalikeEvery));
        return [.. all.Where(seed => CleanClips.IsHeldOut(seed) == heldOut)];
    }

    private Case MakeClip(int seed)
    {
        var random = new Random(CleanClips.HashOf(seed, purpose: 2));
        (Frame[] clean, int cut) = context.Clips.Make(seed, seed < _manifest.Clips ? random.OneOf(16, 20, 24, 30, 36, 56) : 16);
        FrameFormat format = clean[0].Format;
        (string kind, var noise) = DrawNoise(random, format, whiteShare: 0.2, isProcessed: seed >= _manifest.Clips);
        Frame[] noisy = AddNoise(clean[..cut], noise, random, kind != "white");
        if (cut < clean.Length)
            noisy = [.. noisy,
                .. AddNoise(clean[cut..], random.Sometimes(0.5) ? noise : DrawNoise(random, format, 0.2).Noise, random, kind != "white")];
        if (random.Sometimes(0.07))
            AddBars([.. clean, .. noisy], 2 * random.Next(4, format.Height / 8));
        if (random.Sometimes(0.08))
        {
            // A slow camera in a fast recording.
            float pace = random.OneOf(0.5f, 0.5f, 0.4f, 0.8f, 1 / 3f);
            int[] shown = [.. Enumerable.Range(0, Math.Min(48, (int)(clean.Length / pace))).Select(t => (int)(t * pace))];
            (clean, noisy) = ([.. shown.Select(t => clean[t])], [.. shown.Select(t => noisy[t])]);
        }

        if (!random.Sometimes(kind switch { "white" => 0.2, "clean" or "processed" => 0.25, _ => 0.65 }))
            return new Case(kind, clean, noisy);
        (string encoder, string options) = Encoders.Draw(random);
        return new Case(encoder, clean, Encoders.Encode(noisy, options));
    }

    private Case MakeStill(int seed)
    {
        var random = new Random(CleanClips.HashOf(seed, purpose: 3));
        Frame[] clean = context.Clips.Make(seed + FirstStillScene, 1, StillFormat(random, _manifest.Width)).Frames;
        return Photograph(clean, random, isProcessed: seed >= _manifest.Stills);
    }

    private Case MakeLookalikeClip(int seed)
    {
        var random = new Random(CleanClips.HashOf(seed, purpose: 2));
        (FrameFormat format, int length) = (FrameFormat.Yuv420(_manifest.Width, _manifest.Height), random.OneOf(12, 16, 20));
        (string kind, Frame[] clean) = random.Sometimes(0.5)
            ? LookalikeScenes.Drawing(random, format, length)
            : (random.OneOf("overlay", "overlay", "overlay", "weather", "sky"), context.Clips.Make(seed, length).Frames);
        if (kind is "weather" or "sky")
        {
            clean = LookalikeScenes.Painted(
                clean, kind == "sky" ? LookalikeScenes.Sky(random, format) : Overlays.Weather(random, format.Width, format.Height));
        }

        bool isNoisy = random.Sometimes(kind switch { "overlay" => 0.9, "weather" or "sky" => 0.5, _ => 0.2 });
        Frame[] damaged = isNoisy ? AddNoise(clean, DrawNoise(random, format, whiteShare: 0.3).Noise, random, isCamera: true) : clean;
        if (kind == "overlay")
        {
            // They are burned in after the camera, and have none of its noise.
            Action<Canvas, int> captions = Overlays.Captions(random, format.Width, format.Height, count: random.Next(2, 7));
            (clean, damaged) = (LookalikeScenes.Painted(clean, captions), LookalikeScenes.Painted(damaged, captions));
        }

        if (!random.Sometimes(isNoisy ? 0.3 : 0.65))
            return new Case(kind, clean, damaged);
        string heavy = $"libx264 -preset {random.OneOf("veryfast", "medium")} -crf {random.Next(30, 43)}";
        return new Case(kind, clean, Encoders.Encode(damaged, !isNoisy && random.Sometimes(0.35) ? heavy : Encoders.Draw(random).Options));
    }

    private Case MakeLookalikeStill(int seed)
    {
        var random = new Random(CleanClips.HashOf(seed, purpose: 3));
        FrameFormat format = StillFormat(random, _manifest.Width);
        return Lookalike(random.Sometimes(0.6) ? LookalikeScenes.Drawing(random, format, 1) : ("sky", Landscape()), random);

        Frame[] Landscape()
        {
            Field[] ground = Field.Of(context.Clips.Make(seed + FirstStillScene, 1, format).Frames[0]);
            if (random.Sometimes(0.6))
                Textures.AddRoughness(ground, format, random);
            return LookalikeScenes.Painted([Field.ToFrame(ground, format)], LookalikeScenes.Sky(random, format));
        }
    }
}
