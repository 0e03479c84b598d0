namespace LiveRestore.Benchmarks;

/// <summary>What keeping a job in segments costs, and what each further part costs.</summary>
internal sealed class SegmentBenchmark : IBenchmark
{
    private const int Seconds = 180;

    public string Name => "segments";

    public void Run(TextWriter markdown, string only)
    {
        using var runs = new ProgramRuns();
        runs.Run("ffmpeg", "-i", runs.Clip(1), "-vf", "scale=426:240,setsar=1,noise=alls=6:allf=t", "-crf", "22", "small.mp4");
        runs.Run("ffmpeg", "-stream_loop", $"{Seconds}", "-i", "small.mp4", "-t", $"{Seconds - 1}.5", "-c", "copy", "long.mp4");
        double whole = Restore("--segment", "9999"), segments = Restore();
        double[] parts = [.. ((string[])["1/3", "2/3", "3/3"]).Select(part => Restore("--part", part))];

        markdown.WriteLine($"| {Seconds} s of 240p at 30 fps, MP4 to MP4, default chain | Seconds | Ratio |");
        markdown.WriteLine("| --- | ---: | ---: |");
        markdown.WriteLine($"| In one segment | {whole:F1} | 1 |");
        markdown.WriteLine($"| In segments of a minute | {segments:F1} | {segments / whole:F3} |");
        markdown.WriteLine($"| As three parts, one after another | {parts.Sum():F1} | {parts.Sum() / whole:F3} |");

        double Restore(params string[] options) =>
            runs.Run(ProgramRuns.Program, ["restore", "long.mp4", "-o", "out.mp4", "--overwrite", .. options]);
    }
}
