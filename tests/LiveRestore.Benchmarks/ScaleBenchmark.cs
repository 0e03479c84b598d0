using LiveRestore.Filters;

namespace LiveRestore.Benchmarks;

/// <summary>The stage <c>scale</c> beside FFmpeg's filter, with the same kernel and threads, on 8-bit 4:2:0.</summary>
internal sealed class ScaleBenchmark : IBenchmark
{
    private const int Rounds = 3, Frames = 100;

    private static readonly (int Width, int Height, int NewWidth, int NewHeight)[] Sizes =
        [(720, 480, 1440, 1080), (1920, 1080, 1280, 720), (1920, 1080, 3840, 2160), (3840, 2160, 960, 540)];

    public string Name => "scale";

    public void Run(TextWriter markdown, string only)
    {
        markdown.WriteLine("| Sizes | Kernel | Threads | ms | FFmpeg ms | Ours ÷ FFmpeg |");
        markdown.WriteLine("| --- | --- | ---: | ---: | ---: | ---: |");
        foreach ((int width, int height, int newWidth, int newHeight) in Sizes)
        {
            string sizes = $"{width}×{height} to {newWidth}×{newHeight}";
            var rows = (from kernel in (string[])["lanczos", "bicubic"]
                        from threads in new[] { 1, Environment.ProcessorCount }.Distinct()
                        where $"{sizes} {kernel} {threads}".Contains(only)
                        select (kernel, threads)).ToArray();
            if (rows.Length == 0)
                continue;
            using var runs = new ProgramRuns();
            var footage = new Footage(runs, width, height, 3);
            foreach ((string kernel, int threads) in rows)
            {
                using var host = new FilterHost(threads);
                Action ours = StageRun.Of($"scale:width={newWidth},height={newHeight},kernel={kernel}", host, footage.Clean);
                double Ffmpeg(string filter) => runs.Run("ffmpeg", "-filter_threads", $"{threads}", "-i", "clean.y4m",
                    "-vf", $"loop=-1:3,{filter}", "-frames:v", $"{Frames}", "-f", "null", "-") * 1000 / Frames;
                double[] times = Timing.MedianOfEach([.. Enumerable.Range(0, Rounds).Select(_ => new[]
                {
                    Enumerable.Range(0, Frames).Average(_ => Timing.Once(ours)),
                    Ffmpeg($"scale={newWidth}:{newHeight}:flags={kernel}") - Ffmpeg("null"),
                })]);
                markdown.WriteLine($"| {sizes} | {kernel} | {threads} | {times[0]:F2} | {times[1]:F2} | {times[0] / times[1]:F2} |");
            }
        }
    }
}
