using System.Diagnostics;
using System.Text.Json;

namespace LiveRestore.EndToEnd.Tests.Support;

/// <summary>A temporary folder in which the built program and FFmpeg run, with no display unless a test gives one.</summary>
internal sealed class Workspace : IDisposable
{
    public static string Program { get; } =
        Path.Join(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "liverestore.exe" : "liverestore");

    public string Root { get; } = Directory.CreateTempSubdirectory("liverestore-test-").FullName;

    /// <summary>Variables for everything that is started here. Null removes one.</summary>
    public Dictionary<string, string> Environment { get; } = new() { ["DISPLAY"] = null, ["WAYLAND_DISPLAY"] = null };

    /// <summary>The names of all files, hidden ones too, in order.</summary>
    public string[] Files =>
    [
        .. Directory.EnumerateFiles(Root, "*", SearchOption.AllDirectories).Select(path => Path.GetRelativePath(Root, path))
        .Order(StringComparer.Ordinal),
    ];

    /// <summary>The full path of a name.</summary>
    public string this[string name] => Path.Join(Root, name);

    public RunningProgram Start(params string[] arguments) => StartOther(Program, arguments);

    public RunResult Run(params string[] arguments) => RunOther(Program, arguments);

    /// <summary>Runs a line of bash, in which the program is on the PATH and a pipeline fails if any part does.</summary>
    public RunResult Shell(string line) => RunOther("bash", "-o", "pipefail", "-c", $"PATH=\"$0:$PATH\"; {line}", AppContext.BaseDirectory);

    public RunningProgram StartOther(string program, params string[] arguments)
    {
        // A suite that is started as a background job ignores SIGINT, and so would all that it starts.
        ProcessStartInfo start = OperatingSystem.IsLinux() && program is not ("ffmpeg" or "ffprobe")
            ? new("/usr/bin/env", ["--default-signal=INT", program, .. arguments])
            : new(program, arguments);
        start.WorkingDirectory = Root;
        foreach ((string name, string value) in Environment)
            start.Environment[name] = value;
        return new RunningProgram(start);
    }

    public RunResult RunOther(string program, params string[] arguments)
    {
        using RunningProgram running = StartOther(program, arguments);
        running.Input.Dispose();
        return running.Wait();
    }

    /// <summary>Makes a file with FFmpeg, whose arguments are split at spaces, and returns its name.</summary>
    public string Ffmpeg(string arguments, string name)
    {
        RunOther("ffmpeg", ["-v", "error", "-y", .. Words(arguments), "file:" + name]).Succeeds();
        return name;
    }

    /// <summary>Makes a short moving test picture at 25 frames a second, and returns its name.</summary>
    public string Clip(string name, int frames = 10, string size = "96x64", string options = "-pix_fmt yuv420p") =>
        Ffmpeg($"-f lavfi -i testsrc=size={size}:rate=25 -frames:v {frames} {options}", name);

    /// <summary>What ffprobe says: by default of the format, the streams (with their frames counted) and the chapters.</summary>
    public JsonElement Probe(string name, string question = "-count_frames -show_format -show_streams -show_chapters") =>
        JsonElement.Parse(RunOther("ffprobe", ["-v", "error", "-of", "json", .. Words(question), "file:" + name]).Succeeds().Output);

    /// <summary>Every frame's samples as FFmpeg decodes them.</summary>
    public byte[] Decode(string name, string options = "") =>
        RunOther(
            "ffmpeg",
            ["-v", "error", "-i", "file:" + name, "-map", "0:V:0", "-fps_mode", "passthrough", .. Words(options), "-f", "rawvideo", "-"])
            .Succeeds().OutputBytes;

    public void Dispose() => Directory.Delete(Root, recursive: true);

    private static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
