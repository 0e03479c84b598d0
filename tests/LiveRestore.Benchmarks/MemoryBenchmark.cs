using System.Diagnostics;

namespace LiveRestore.Benchmarks;

/// <summary>The peak resident memory of <c>restore</c> with the default chain and of its FFmpeg processes, as Linux counts it.</summary>
internal sealed class MemoryBenchmark : IBenchmark
{
    private static readonly (int Seconds, string Size)[] Clips = [(2, "1080p"), (20, "1080p"), (3, "4K")];

    public string Name => "memory";

    public void Run(TextWriter markdown, string only)
    {
        using var runs = new ProgramRuns();
        markdown.WriteLine(
            "| MP4 to MP4, default chain | liverestore MB | FFmpeg decoding MB | FFmpeg encoding MB | Frames a second |");
        markdown.WriteLine("| --- | ---: | ---: | ---: | ---: |");
        foreach ((int seconds, string size) in Clips.Where(clip => $"{clip.Seconds} s of {clip.Size}".Contains(only)))
        {
            string clip = runs.Clip(seconds);
            if (size == "4K")
            {
                runs.Run("ffmpeg", "-i", clip, "-s", "3840x2160", "-preset", "ultrafast", "4k.mp4");
                clip = "4k.mp4";
            }

            var clock = Stopwatch.StartNew();
            using Process process = runs.Start(ProgramRuns.Program, "restore", clip, "-o", "out.mp4", "--overwrite");
            Task running = Task.Run(() => ProgramRuns.Finish(process));
            (double own, double decoding, double encoding) = (0, 0, 0);
            while (!running.Wait(50))
            {
                string[] children = Read($"{process.Id}/task", folder => string.Concat(
                    Directory.EnumerateDirectories(folder).Select(thread => File.ReadAllText($"{thread}/children")))).Split(' ');
                own = Math.Max(own, Peak($"{process.Id}"));
                decoding = Math.Max(decoding, children.Where(child => Runs(child, "rawvideo")).Sum(Peak));
                encoding = Math.Max(encoding, children.Where(child => Runs(child, "libx264")).Sum(Peak));
            }

            markdown.WriteLine(
                $"| {seconds} s of {size} | {own:F0} | {decoding:F0} | {encoding:F0} | {30 * seconds / clock.Elapsed.TotalSeconds:F1} |");
        }
    }

    private static bool Runs(string id, string codec) => id.Length > 0 && Read($"{id}/cmdline", File.ReadAllText).Contains(codec);

    private static double Peak(string id) => Read($"{id}/status", File.ReadAllText).Split('\n')
        .Where(line => line.StartsWith("VmHWM:", StringComparison.Ordinal)).Sum(line => long.Parse(line[6..^2], null) * 1024 / 1e6);

    // A process or a thread may end at any moment.
    private static string Read(string path, Func<string, string> read)
    {
        try
        {
            return read($"/proc/{path}");
        }
        catch (IOException)
        {
            return "";
        }
    }
}
