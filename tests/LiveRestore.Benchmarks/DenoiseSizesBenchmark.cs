using LiveRestore.Simd;

namespace LiveRestore.Benchmarks;

/// <summary>The time of each level of <c>denoise</c> by frame size, and at 1080p on one thread and with narrower vectors.</summary>
internal sealed class DenoiseSizesBenchmark : IBenchmark
{
    private static readonly string[] Settings = ["quality=fastest", "quality=fast", "lookahead=0", "quality=balanced", "quality=best"];

    public string Name => "sizes";

    public void Run(TextWriter markdown, string only)
    {
        using var runs = new ProgramRuns();
        (int all, VectorWidth widest) = (Environment.ProcessorCount, Cpu.WidestVector);
        markdown.WriteLine(
            "| Frame | Threads | Vectors | fastest, ms | fast | balanced, live | balanced, on a file | best, on a file "
            + "| hqdn3d on all threads |");
        markdown.WriteLine("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
        foreach (var (width, height) in new[] { (1280, 720), (1920, 1080), (3840, 2160) }.Where(size =>
            $"{size.Item2}p".Contains(only)))
        {
            Footage footage = new Footage(runs, width, height, 8).With("noise:sigma=10");
            (int, VectorWidth)[] others =
                [(1, widest), .. Enum.GetValues<VectorWidth>().Where(narrower => narrower < widest).Select(w => (all, w))];

            // The table of denoisers has 1080p as a program runs it.
            foreach (var (threads, vectors) in height == 1080 ? others : [(all, widest)])
            {
                double[] Round() =>
                [
                    .. Settings.Select(level => footage.TimeStage($"denoise:{level}", level == Settings[^1] ? 5 : 20, threads, vectors)),
                    footage.TimeFfmpeg("hqdn3d", 60),
                ];
                double[][] rounds = [.. Enumerable.Range(0, threads == all && height < 1080 ? 7 : 3).Select(_ => Round())];
                double[] times = Timing.MedianOfEach(rounds);
                markdown.WriteLine(
                    $"| {width}×{height} | {threads} | {(int)vectors} bits | {string.Join(" | ", times.Select(time => $"{time:F1}"))} |");
            }
        }
    }
}
