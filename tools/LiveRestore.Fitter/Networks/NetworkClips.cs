using System.Numerics;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Frames;

namespace LiveRestore.Fitter.Networks;

/// <summary>A clip with one frame for each moment of a cascade.</summary>
/// <param name="Kind">What a report groups it under.</param>
/// <param name="Truth">What the result should be.</param>
/// <param name="Given">What the cascade gets. Of a field's frame it reads only the field's rows.</param>
internal sealed record NetworkClip(string Kind, Frame[] Truth, Frame[] Given);

/// <summary>The corpus's clean clips, with titles and varied sharpness, then interlaced or halved as people's videos were.</summary>
internal static class NetworkClips
{
    private const int Length = 10;

    /// <summary>The parity of the rows that a moment of an interlaced clip has.</summary>
    public static int Parity(int seed, int moment) => ((seed / 8) + moment) % 2;

    public static NetworkClip Interlaced(FitContext context, int seed)
    {
        var random = new Random(CleanClips.HashOf(seed, purpose: 101));
        Frame[] clean = Clean(context, seed);
        int draw = random.Next(100);
        if (draw < 5)
        {
            // Film and cartoons within video: each picture lasts two fields or three.
            double pace = random.OneOf(0.5, 0.4), start = random.NextDouble();
            Frame[] held = [.. Enumerable.Range(0, Length).Select(t => clean[(int)(start + (t * pace))])];
            return new("held", held, held);
        }

        if (draw < 70)
            return new("clean", clean, clean);
        Case damaged = context.Cached("interlaced-1", seed, () =>
        {
            Frame[] noisy = Noisy(clean, random.Scale(0.7, draw < 85 ? 6 : 3), random);
            if (draw < 85)
                return new Case("noisy", noisy, noisy);
            Frame[] woven = [.. noisy.Chunk(2).Select(pair => Weave(pair[Parity(seed, 0)], pair[Parity(seed, 1)]))];
            string options = $"mpeg2video -q:v {random.Next(2, 8)} -bf 2 -flags +ilme+ildct -top {1 - Parity(seed, 0)}";
            return new Case("mpeg-2", clean, [.. Encoders.Encode(woven, options).SelectMany(frame => (Frame[])[frame, frame])]);
        });
        return new(damaged.Kind, damaged.Clean, damaged.Damaged);
    }

    public static NetworkClip Halved(FitContext context, int seed)
    {
        var random = new Random(CleanClips.HashOf(seed, purpose: 102));
        Frame[] clean = Drifting(context, seed);
        Case small = context.Cached("halved-3", seed, () =>
        {
            float[] kernel = Resampling.DrawHalvingKernel(random);
            FrameFormat format = clean[0].Format with { Width = clean[0].Format.Width / 2, Height = clean[0].Format.Height / 2 };
            Frame[] halved =
                [.. clean.Select(frame => Field.ToFrame([.. Field.Of(frame).Select(plane => Resampling.Halved(plane, kernel))], format))];
            Frame[] Grainy() => random.Sometimes(0.25) ? Noisy(halved, random.Scale(0.5, 3), random) : halved;
            return random.Next(100) switch
            {
                < 54 => new Case("clean", halved, halved),
                < 60 => new Case("noisy", halved, Noisy(halved, random.Scale(0.7, 5), random)),
                < 94 => new Case("h264", halved, Encoders.Encode(Grainy(), $"libx264 -crf {random.Next(16, 29)}")),
                _ => new Case("mpeg-2", halved, Encoders.Encode(Grainy(), $"mpeg2video -q:v {random.Next(2, 8)} -bf 2")),
            };
        });
        return new(small.Kind, clean, small.Damaged);
    }

    // Only a scene that moves has more detail in its other frames, so most get a drift. Enough must be left as a tripod takes them.
    private static Frame[] Drifting(FitContext context, int seed)
    {
        var random = new Random(CleanClips.HashOf(seed, purpose: 103));
        return random.Sometimes(0.4) ? Clean(context, seed) : context.Cached("drifting-1", seed, () =>
        {
            Vector2 velocity = random.Direction() * random.Scale(0.4, 2.5);
            Frame[] moved = [.. Clean(context, seed).Select((frame, time) => Field.ToFrame([.. Field.Of(frame).Select((plane, i) =>
                Resampling.Shifted(plane, velocity * (time - (Length / 2f)) / (i == 0 ? 1 : 2)))], frame.Format))];
            return new Case("clean", moved, moved);
        }).Clean;
    }

    private static Frame[] Clean(FitContext context, int seed) => context.Cached("titled-1", seed, () =>
    {
        var random = new Random(CleanClips.HashOf(seed, purpose: 100));
        Frame[] frames = context.Clips.Make(seed, Length).Frames;
        FrameFormat format = frames[0].Format;
        Titles? titles = random.Sometimes(0.18) ? new Titles(format.Width, format.Height, random) : null;

        // Cameras sharpen, and the corpus's resampling has softened.
        float sharpening = random.Sometimes(0.6) ? random.Between(0, 1.2) : 0;
        Frame[] titled = [.. frames.Select((frame, time) =>
        {
            Field[] planes = Field.Of(frame);
            planes[0] = planes[0].Mixed(1 + sharpening, planes[0].Blurred(0.6f), -sharpening);
            titles?.Paint(planes, time);
            return Field.ToFrame(planes, format);
        })];
        return new Case("clean", titled, titled);
    }).Clean;

    private static Frame[] Noisy(Frame[] frames, float sigma, Random random)
    {
        float smear = random.Between(0, 0.8);
        return [.. frames.Select(frame => Field.ToFrame([.. Field.Of(frame).Select(plane =>
        {
            Field noise = random.White(plane.Width, plane.Height).Blurred(smear);
            return plane.Mixed(1, noise, sigma / noise.Rms);
        })], frame.Format))];
    }

    private static Frame Weave(Frame even, Frame odd)
    {
        Frame woven = new FramePool().Rent(even.Format);
        for (int plane = 0; plane < even.Format.PlaneCount; plane++)
        {
            for (int y = 0; y < woven[plane].Height; y++)
                (y % 2 == 0 ? even : odd)[plane].Row<byte>(y).CopyTo(woven[plane].Row<byte>(y));
        }

        return woven;
    }
}
