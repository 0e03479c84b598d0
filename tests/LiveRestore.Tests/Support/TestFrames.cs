using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Tests.Support;

/// <summary>Seeded frames to test with, and ways to run a stage on them and compare the results.</summary>
internal static class TestFrames
{
    public static readonly VectorWidth[] Widths = Enum.GetValues<VectorWidth>();

    public static FrameFormat Gray(int width, int height, int bitDepth = 8) => new(width, height, ColorModel.Gray, bitDepth);

    /// <summary>A frame from a function of plane, x and y in 8-bit levels. Its padding is junk, as a pooled frame's may be.</summary>
    public static Frame Create(FrameFormat format, Func<int, int, int, double> level, FrameStamp stamp = default)
    {
        Frame frame = new FramePool().Rent(format, stamp);
        for (int i = 0; i < format.PlaneCount; i++)
        {
            Plane plane = frame[i];
            plane.Memory.Span.Fill(0xA5);
            for (int y = 0; y < plane.Height; y++)
            {
                for (int x = 0; x < plane.Width; x++)
                    plane[x, y] = (int)Math.Clamp(Math.Round(level(i, x, y) * plane.MaxValue / 255), 0, plane.MaxValue);
            }
        }

        return frame;
    }

    public static Frame Random(FrameFormat format, int seed)
    {
        var random = new Random(seed);
        return Create(format, (_, _, _) => random.NextDouble() * 255);
    }

    /// <summary>An endless picture with gradients, sharp edges and fine texture, defined between pixels too.</summary>
    public static double Scene(int plane, double x, double y)
    {
        double shading = 30 * Math.Sin((x / 41) + plane) * Math.Cos(y / 29);
        double shapes = 35 * Math.Tanh(14 * (Math.Sin((x / 13) + Math.Sin(y / 23)) + Math.Sin((y / 17) + (x / 61) + plane) - 0.3));
        double texture = 14 * Math.Max(0, Math.Sin((x + (2 * y)) / 53)) * Math.Sin((x * 0.9) + (2 * Math.Sin(y / 5))) * Math.Sin((y * 0.7) + Math.Sin(x / 7));
        return 128 + ((shading + shapes + texture) * (plane == 0 ? 1 : 0.5));
    }

    public static Frame Scene(FrameFormat format) => Create(format, (plane, x, y) => Scene(plane, x, y));

    public static double Gaussian(this Random random) => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    public static Frame WithNoise(this Frame clean, double sigma, int seed)
    {
        var random = new Random(seed);
        return Create(clean.Format, (i, x, y) => (clean[i][x, y] / clean[i].LevelSize) + (sigma * random.Gaussian()), clean.Stamp);
    }

    public static Frame Apply(this Stage stage, Frame source, VectorWidth? width = null, int threads = 1, int level = 0)
    {
        using var host = new FilterHost(threads) { VectorWidth = width ?? Cpu.WidestVector };
        return new StageRunner(stage, host).Process(source, level);
    }

    /// <summary>Every sample, plane after plane and row after row.</summary>
    public static IEnumerable<int> Samples(this Frame frame) => Enumerable.Range(0, frame.Format.PlaneCount).SelectMany(i => frame[i].Samples());

    public static IEnumerable<int> Samples(this Plane plane) =>
        Enumerable.Range(0, plane.Width * plane.Height).Select(i => plane[i % plane.Width, i / plane.Width]);

    public static int MaxDifference(Frame a, Frame b) => a.Samples().Zip(b.Samples(), (p, q) => Math.Abs(p - q)).Max();

    public static double Psnr(Frame a, Frame b) => Psnr(a.Samples(), b.Samples(), a.Format.MaxValue);

    public static double LumaPsnr(Frame a, Frame b) => Psnr(a[0].Samples(), b[0].Samples(), a.Format.MaxValue);

    private static double Psnr(IEnumerable<int> a, IEnumerable<int> b, double peak) =>
        10 * Math.Log10(peak * peak / a.Zip(b, (p, q) => (double)(p - q) * (p - q)).Average());
}
