using System.Diagnostics;
using LiveRestore.Media.Ffmpeg.Writing;

namespace LiveRestore.Benchmarks;

/// <summary>
/// What <c>restore -s none</c> costs over FFmpeg alone with the same encoder settings, and how soon the first frame comes.
/// </summary>
internal sealed class FileBenchmark : IBenchmark
{
    private const int Rounds = 3, Seconds = 6;

    private static readonly string[] Chains = ["none", "denoise:lookahead=0", "denoise"];

    public string Name => "files";

    public void Run(TextWriter markdown, string only)
    {
        using var runs = new ProgramRuns();
        string clip = runs.Clip(Seconds);
        VideoEncoder x264 = VideoEncoder.All.First(encoder => encoder.Name == "libx264");
        VideoEncoder ffv1 = VideoEncoder.All.First(encoder => encoder.Name == "ffv1");
        (string Name, string Ours, string Theirs)[] outputs =
        [
            ("H.264 in MP4", "out.mp4", $"-c:v libx264 {x264.Usual} -crf {x264.Crf.Value.Default} -movflags +faststart out.mp4"),
            ("Lossless FFV1 in Matroska", "out.mkv --lossless", $"-c:v ffv1 {ffv1.Lossless} -level 3 out.mkv"),
        ];
        markdown.WriteLine($"| {Seconds} s of 1080p H.264 to | `restore -s none` s | FFmpeg alone s | Ratio |");
        markdown.WriteLine("| --- | ---: | ---: | ---: |");
        foreach ((string name, string ours, string theirs) in outputs.Where(output => output.Name.Contains(only)))
        {
            (double Ours, double Theirs)[] rounds =
            [
                .. Enumerable.Range(0, Rounds).Select(_ => (
                    runs.Run(ProgramRuns.Program, ["restore", clip, "-s", "none", "--overwrite", "-o", .. ours.Split(' ')]),
                    runs.Run("ffmpeg", ["-y", "-i", clip, "-c:a", "copy", .. theirs.Split(' ')]))),
            ];
            (double our, double their) =
                (Timing.Median(rounds.Select(round => round.Ours)), Timing.Median(rounds.Select(round => round.Theirs)));
            markdown.WriteLine($"| {name} | {our:F1} | {their:F1} | {our / their:F2} |");
        }

        if (!"Start-up".Contains(only))
            return;
        runs.Run("ffmpeg", "-i", clip, "-frames:v", "30", "short.y4m");
        markdown.WriteLine();
        markdown.WriteLine("| Seconds to the first 1080p frame | `none` | `denoise:lookahead=0` | `denoise`, looking 16 frames ahead |");
        markdown.WriteLine("| --- | ---: | ---: | ---: |");
        foreach ((string name, string input) in new[] { ("Y4M", "short.y4m"), ("MP4", clip) })
        {
            IEnumerable<double> times =
                Chains.Select(chain => Timing.Median(Enumerable.Range(0, 5).Select(_ => FirstFrame(runs, input, chain))));
            markdown.WriteLine($"| {name} | {string.Join(" | ", times.Select(time => $"{time:F2}"))} |");
        }
    }

    // The Y4M header is written together with the first frame.
    private static double FirstFrame(ProgramRuns runs, string input, string chain)
    {
        var clock = Stopwatch.StartNew();
        using Process process = runs.Start(ProgramRuns.Program, "restore", input, "-o", "-", "-s", chain, "--duration", "1");
        process.StandardOutput.BaseStream.ReadByte();
        double seconds = clock.Elapsed.TotalSeconds;
        ProgramRuns.Finish(process);
        return seconds;
    }
}
