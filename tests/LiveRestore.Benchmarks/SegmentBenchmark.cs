namespace LiveRestore.Benchmarks;

/// <summary>What keeping a job in segments costs, and what each further part costs. All run the default chain from MP4 to MP4.</summary>
internal sealed class SegmentBenchmark : IBenchmark
{
    private const int Minutes = 3;

    public string Name => "segments";

    public void Run(TextWriter markdown, string only)
    {
        using var runs = new ProgramRuns();
        markdown.WriteLine("| Job | In one piece, s | Cut, s | Ratio | Seconds a cut |");
        markdown.WriteLine("| --- | ---: | ---: | ---: | ---: |");
        if ("segments".Contains(only))
        {
            runs.Run("ffmpeg", "-i", runs.Clip(1), "-vf", "scale=320:180,setsar=1,noise=alls=6:allf=t", "-crf", "22", "small.mp4");
            runs.Run("ffmpeg", "-stream_loop", "-1", "-i", "small.mp4", "-t", $"{(60 * Minutes) - 1}.5", "-c", "copy", "long.mp4");
            Row($"{Minutes} minutes of 180p, in segments of a minute", Restore("long.mp4", "9999"), Restore("long.mp4", "60"), Minutes - 1);
        }

        if ("parts".Contains(only))
        {
            string clip = runs.Clip(7);
            double parts = Restore(clip, "3.6", "--part", "1/2") + Restore(clip, "3.6", "--part", "2/2");
            Row("7 s of 1080p, as two parts one after the other", Restore(clip, "9999"), parts, 1);
        }

        double Restore(string clip, string segment, params string[] options) =>
            runs.Run(ProgramRuns.Program, ["restore", clip, "-o", "out.mp4", "--overwrite", "--segment", segment, .. options]);

        void Row(string job, double whole, double cut, int cuts) =>
            markdown.WriteLine($"| {job} | {whole:F1} | {cut:F1} | {cut / whole:F3} | {(cut - whole) / cuts:F1} |");
    }
}
