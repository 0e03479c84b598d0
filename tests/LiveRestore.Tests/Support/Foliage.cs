using LiveRestore.Frames;

namespace LiveRestore.Tests.Support;

/// <summary>A texture with detail of every size and direction up to the limit of the pixels, which half as many cannot hold.</summary>
internal static class Foliage
{
    private static readonly (double X, double Y, double Phase, double Height)[] Waves = Draw(new Random(1));

    /// <summary>It moves by a fraction of a pixel more than a whole number each way, so each frame samples it at other places.</summary>
    public static Frame[] Pan(FrameFormat format, int length) => [.. Enumerable.Range(0, length).Select(time => TestFrames.Create(
        format,
        (plane, x, y) => format.IsChroma(plane)
            ? At(plane, ((x << format.ChromaShiftX) + (1.7 * time)) / 2, ((y << format.ChromaShiftY) + (0.6 * time)) / 2)
            : At(plane, x + (1.7 * time), y + (0.6 * time)),
        new FrameStamp(time, TimeSpan.FromSeconds(time / 30.0))))];

    private static double At(int plane, double x, double y)
    {
        double sum = 0;
        foreach (var wave in Waves)
            sum += wave.Height * Math.Sin((wave.X * x) + (wave.Y * y) + wave.Phase + plane);
        return 128 + (70 * Math.Tanh(sum));
    }

    private static (double, double, double, double)[] Draw(Random random) => [.. Enumerable.Range(0, 20).Select(i =>
    {
        (double frequency, double angle) = (0.1 * Math.Pow(25, i / 19.0), random.NextDouble() * Math.PI);
        return (frequency * Math.Cos(angle), frequency * Math.Sin(angle), random.NextDouble() * Math.Tau, 0.14 / Math.Sqrt(frequency));
    })];
}
