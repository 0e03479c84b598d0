using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media;

namespace LiveRestore.Benchmarks;

/// <summary>The time of each level of <c>stabilize</c> at 1080p, beside vid.stab's two passes, on the bundled clip, shaken.</summary>
internal sealed class StabilizeBenchmark : IBenchmark
{
    private const int Frames = 24, Timed = 90;

    private const string Shake = "scale=2048:1152,rotate=0.004*sin(n*1.1),crop=1920:1080:64+30*sin(n*0.7):36+20*sin(n*0.9):exact=1";

    public string Name => "stabilize";

    public void Run(TextWriter markdown, string only)
    {
        using var runs = new ProgramRuns();
        runs.Run("ffmpeg", "-i", Path.Join(AppContext.BaseDirectory, "media", "box.mp4"), "-vf", Shake, "-frames:v", $"{Frames}",
            "-pix_fmt", "yuv420p", "shaky.y4m");
        double Ffmpeg(string filter) => runs.Run("ffmpeg", "-i", "shaky.y4m", "-vf", filter, "-f", "null", "-") * 1000 / Frames;
        double reading = Math.Min(Ffmpeg("null"), Ffmpeg("null"));
        double peer = Ffmpeg("vidstabdetect=result=path.trf") + Ffmpeg("vidstabtransform=input=path.trf:interpol=bicubic") - (2 * reading);

        using VideoReader reader = VideoReader.Open(runs.PathOf("shaky.y4m"));
        Frame[] clip = [.. reader.ReadAll()];
        markdown.WriteLine("| 1080p | ms | ÷ vid.stab |");
        markdown.WriteLine("| --- | ---: | ---: |");
        foreach (var stage in new[] { new StabilizeStage(), new StabilizeStage { Lookahead = 0 } })
        {
            foreach ((int level, string name) in stage.Levels.Index().Take(stage.Lookahead == 0 ? stage.Levels.Count : 1))
            {
                double time = Time(stage, clip, level);
                markdown.WriteLine($"| `{stage}`, {name} | {time:F1} | {time / peer:F2} |");
            }
        }

        markdown.WriteLine($"| vid.stab, both passes, bicubic | {peer:F1} | 1.00 |");
    }

    // The clip plays forwards and back, so it has no cut.
    private static double Time(Stage stage, Frame[] clip, int level)
    {
        using var host = new FilterHost(Environment.ProcessorCount) { MayLookAhead = true };
        using var runner = new StageRunner(stage, host);
        Frame[] loop = [.. clip, .. clip[1..^1].Reverse()];
        using IEnumerator<Frame> results =
            runner.Process(Enumerable.InfiniteSequence(0, 1).Select(i => loop[i % loop.Length]), level).GetEnumerator();
        return Enumerable.Range(0, Frames + Timed).Select(_ => Timing.Once(() =>
        {
            results.MoveNext();
            results.Current.Dispose();
        })).ToArray()[Frames..].Average();
    }
}
