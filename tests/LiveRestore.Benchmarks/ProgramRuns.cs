using System.Diagnostics;
using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Tests.Support;

namespace LiveRestore.Benchmarks;

/// <summary>Runs the built program and FFmpeg in a temporary folder, on 1080p video made from the bundled clip.</summary>
internal sealed class ProgramRuns : IDisposable
{
    public static readonly string Program = Path.Join(AppContext.BaseDirectory, "liverestore");

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("liverestore-benchmark-");

    /// <summary>Makes noisy H.264 with sound, of whole seconds at 30 frames a second, and returns its name.</summary>
    public string Clip(int seconds)
    {
        if (!File.Exists(Path.Join(_folder.FullName, "second.mp4")))
        {
            Run("ffmpeg", "-i", Path.Join(AppContext.BaseDirectory, "media", "box.mp4"), "-f", "lavfi", "-i", "sine", "-t", "1", "-r", "30",
                "-vf", "scale=1920:1080,setsar=1,noise=alls=6:allf=t", "-preset", "veryfast", "-crf", "22", "second.mp4");
        }

        Run("ffmpeg", "-y", "-stream_loop", $"{seconds - 1}", "-i", "second.mp4", "-c", "copy", $"{seconds}s.mp4");
        return $"{seconds}s.mp4";
    }

    public string PathOf(string name) => Path.Join(_folder.FullName, name);

    public Process Start(string program, params string[] arguments) =>
        Process.Start(new ProcessStartInfo(program, program == "ffmpeg" ? ["-nostdin", "-v", "error", .. arguments] : arguments)
        {
            WorkingDirectory = _folder.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });

    /// <summary>The seconds that a successful run takes.</summary>
    public double Run(string program, params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using Process process = Start(program, arguments);
        Finish(process);
        return clock.Elapsed.TotalSeconds;
    }

    /// <param name="input">A file in the folder.</param>
    /// <param name="chain">Stages, with spaces between them.</param>
    /// <param name="output">A file in the folder, which is replaced.</param>
    public void Restore(string input, string chain, string output) =>
        Run(Program, ["restore", input, .. chain.Split(' ').SelectMany(stage => new[] { "-s", stage }), "-o", output, "--overwrite"]);

    public void Filter(string input, string filter, string output) =>
        Run("ffmpeg", "-y", "-i", input, "-vf", filter, "-pix_fmt", "yuv420p", output);

    public Frame[] Read(string name)
    {
        using VideoReader reader = VideoReader.Open(PathOf(name));
        return [.. reader.ReadAll()];
    }

    /// <summary>That of the mean error, since a frame that repeats can come out exact.</summary>
    public double Psnr(string clean, string result) =>
        -10 * Math.Log10(Read(clean).Zip(Read(result), (a, b) => Math.Pow(10, -TestFrames.Psnr(a, b) / 10)).Average());

    public static void Finish(Process process)
    {
        Task draining = process.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
        string errors = process.StandardError.ReadToEnd();
        draining.Wait();
        process.WaitForExit();
        if (process.ExitCode != 0)
            throw new InvalidOperationException(errors);
    }

    public void Dispose() => _folder.Delete(recursive: true);
}
