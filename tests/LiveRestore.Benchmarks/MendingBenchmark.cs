using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Tests.Support;

namespace LiveRestore.Benchmarks;

/// <summary>The time of each level of despeckle, deflicker and relight at 1080p, on footage that gives each its work.</summary>
internal sealed class MendingBenchmark : IBenchmark
{
    private const int SpecksPerFrame = 100;

    public string Name => "mending";

    public void Run(TextWriter markdown, string only)
    {
        using var runs = new ProgramRuns();
        Footage footage = new Footage(runs, 1920, 1080, 12).With("noise:sigma=3");
        var random = new Random(1);
        Array.ForEach(footage.Noisy, frame => Damage(frame[0], random));
        double peer = footage.TimeFfmpeg("hqdn3d", 120);
        markdown.WriteLine("| Stage | full, ms | × hqdn3d | fast, ms |");
        markdown.WriteLine("| --- | ---: | ---: | ---: |");
        string[] chains = ["deflicker", "relight", "despeckle:scratches=true", "despeckle:scratches=true,lookahead=0"];
        foreach (string stage in chains.Where(stage => stage.Contains(only)))
        {
            double full = Time(stage, footage.Noisy, level: 0);
            markdown.WriteLine($"| `{stage}` | {full:F1} | {full / peer:F2} | {Time(stage, footage.Noisy, level: 1):F1} |");
        }

        markdown.WriteLine($"| hqdn3d | {peer:F1} | 1.00 | |");
    }

    // Dim, flickering and dusty.
    private static void Damage(Plane luma, Random random)
    {
        double gain = 0.5 + (0.03 * random.Gaussian());
        for (int y = 0; y < luma.Height; y++)
        {
            foreach (ref byte sample in luma.Row<byte>(y))
                sample = (byte)double.Lerp(16, sample, gain);
        }

        for (int speck = 0; speck < SpecksPerFrame; speck++)
        {
            (int left, int top, int width) = (random.Next(luma.Width - 16), random.Next(luma.Height - 16), random.Next(2, 16));
            for (int y = top + random.Next(2, 10); y > top; y--)
                luma.Row<byte>(y).Slice(left, width).Fill((byte)(speck % 2 * 130 + 16));
        }
    }

    // The clip plays forwards and back, so it has no cut.
    private static double Time(string stage, Frame[] clip, int level)
    {
        using var host = new FilterHost(Environment.ProcessorCount) { MayLookAhead = true };
        Frame[] loop = [.. clip, .. clip[1..^1].Reverse()];
        using IEnumerator<Frame> results = new StageRunner(StageCatalog.BuiltIn.Parse(stage), host)
            .Process(Enumerable.Repeat(loop, 4).SelectMany(frames => frames), level).GetEnumerator();
        return Timing.Median(Enumerable.Range(0, 3 * loop.Length).Select(_ => Timing.Once(() =>
        {
            results.MoveNext();
            results.Current.Dispose();
        })).ToArray()[loop.Length..]);
    }
}
