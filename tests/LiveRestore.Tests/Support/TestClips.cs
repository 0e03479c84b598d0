using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Tests.Support;

/// <summary>Short clips of a panning scene, damage for them, and ways to run stages over them.</summary>
internal static class TestClips
{
    public static readonly FrameFormat Small = FrameFormat.Yuv420(128, 96);

    /// <summary>A level, from the plane, the place in luma's samples, the frame's number and the level that is there.</summary>
    public delegate double Change(int plane, int x, int y, int time, double level);

    public static TheoryData<FrameFormat> Formats =>
    [
        Small, FrameFormat.Yuv420(131, 93, 10), TestFrames.Gray(128, 96, 16), new(128, 96, ColorModel.Rgb) { HasAlpha = true },
        new(128, 96, ColorModel.Yuv) { ChromaShiftX = 2, FullRange = true }, Small with { Height = 160, FieldOrder = FieldOrder.TopFirst },
    ];

    public static Frame[] Pan(FrameFormat format, int length, double speed = 1) => [.. Enumerable.Range(0, length).Select(time =>
        TestFrames.Create(format, (plane, x, y) => TestFrames.Scene(plane, Across(format, plane, x) + (1.7 * speed * time),
            Down(format, plane, y) + (0.6 * speed * time)), new FrameStamp(time, TimeSpan.FromSeconds(time / 30.0))))];

    public static Frame[] Changed(this Frame[] clip, Change change) => [.. clip.Select((frame, time) =>
        TestFrames.Create(frame.Format, (plane, x, y) => frame[plane][x, y] / frame[plane].LevelSize is var level && plane == 3
            ? level
            : change(plane, Across(frame.Format, plane, x), Down(frame.Format, plane, y), time, level), frame.Stamp))];

    /// <summary>Multiplied by a gain, from the place and the frame's number.</summary>
    public static Frame[] Lit(this Frame[] clip, Func<int, int, int, double> gain) => clip.Changed((plane, x, y, time, level) =>
        double.Lerp(clip[0].Format.IsChroma(plane) ? 128 : clip[0].Format.FullRange ? 0 : 16, level, gain(x, y, time)));

    public static Frame[] Flickering(this Frame[] clip)
    {
        var random = new Random(1);
        (double Even, double Tilt)[] gains = [.. clip.Select(_ => (0.06 * random.Gaussian(), 0.0005 * random.Gaussian()))];
        return clip.Lit((x, _, time) => 1 + gains[time].Even + (gains[time].Tilt * (x - 64)));
    }

    public static Frame[] Banded(this Frame[] clip) => clip.Lit((_, y, time) => 1 + (0.07 * Math.Sin((y / 5.0) + (2 * time))));

    /// <summary>With three dark or bright specks and a dropout on each frame.</summary>
    public static Frame[] Dirty(this Frame[] clip)
    {
        (var random, FrameFormat format) = (new Random(2), clip[0].Format);
        var specks = Array.ConvertAll(clip, _ => Enumerable.Range(0, 4).Select(i => (
            X: random.Next(format.Width), Y: random.Next(format.Height), Level: random.Next(30) + (random.Next(2) * 215),
            Width: i == 0 ? random.Next(6, 16) : 1 + (3 * random.NextDouble()), Height: i == 0 ? 1 : 1 + (3 * random.NextDouble())))
                .ToArray());
        return clip.Changed((plane, x, y, time, level) =>
        {
            foreach (var speck in specks[time])
            {
                (double dx, double dy) = ((x - speck.X) / speck.Width, (y - speck.Y) / speck.Height);
                if ((dx * dx) + (dy * dy) < 1)
                    return format.IsChroma(plane) ? 128 : speck.Level;
            }

            return level;
        });
    }

    public static Frame[] Grainy(this Frame[] clip, double sigma) => [.. clip.Select((frame, time) => frame.WithNoise(sigma, time))];

    /// <summary>As on a file.</summary>
    public static Frame[] Through(this Frame[] clip, string chain, VectorWidth? width = null, int threads = 1, int level = 0)
    {
        using var host = new FilterHost(threads) { VectorWidth = width ?? Cpu.WidestVector, MayLookAhead = true };
        return [.. chain.Split(' ', StringSplitOptions.RemoveEmptyEntries).Aggregate(clip.AsEnumerable(), (frames, stage) =>
            new StageRunner(StageCatalog.BuiltIn.Parse(stage), host).Process(frames, level))];
    }

    /// <summary>Of the mean error.</summary>
    public static double Psnr(Frame[] a, Frame[] b) =>
        -10 * Math.Log10(a.Zip(b, (first, second) => Math.Pow(10, -TestFrames.Psnr(first, second) / 10)).Average());

    private static int Across(FrameFormat format, int plane, int x) => format.IsChroma(plane) ? x << format.ChromaShiftX : x;

    private static int Down(FrameFormat format, int plane, int y) => format.IsChroma(plane) ? y << format.ChromaShiftY : y;
}
