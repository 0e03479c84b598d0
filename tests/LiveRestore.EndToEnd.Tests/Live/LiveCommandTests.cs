using System.Globalization;
using System.Text.Json;
using LiveRestore.EndToEnd.Tests.Support;

namespace LiveRestore.EndToEnd.Tests.Live;

public sealed class LiveCommandTests : IDisposable
{
    private readonly Workspace _folder = new();

    [Fact]
    public void ALoopedFileIsPacedAndEveryFrameIsAccountedFor()
    {
        _folder.Run("live", _folder.Clip("a.y4m"), "--loop", "--duration", "1", "--report", "r.json", "--report", "r.csv").Succeeds();

        JsonElement frames = JsonElement.Parse(File.ReadAllText(_folder["r.json"])).GetProperty("frames");
        Assert.Equal(25, frames.GetProperty("captured").GetInt32());
        Assert.Equal(25, frames.GetProperty("processed").GetInt32() + frames.GetProperty("dropped").GetInt32());
        double[][] rows = [.. File.ReadLines(_folder["r.csv"]).Skip(1)
            .Select(row => row.Split(',')[..3].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
        Assert.Equal(Enumerable.Range(0, 25).Select(frame => 40.0 * frame), rows.Select(row => row[1]));
        // A busy machine may release a frame late, but none comes before its time.
        Assert.All(rows, row => Assert.True(row[2] > row[1] - 30, $"Frame {row[0]} was due at {row[1]} ms and came at {row[2]}."));
    }

    [Fact]
    public void WithoutADisplayTheDemoWritesBeforeAndAfterAndReplacesNothing()
    {
        File.WriteAllText(_folder["liverestore-demo.mp4"], "precious");

        RunResult result = _folder.Run("demo", "--duration", "0.5", "--size", "160x120", "--budget", "0.01").Succeeds();

        Assert.Contains(_folder["liverestore-demo-2.mp4"], result.Errors);
        Assert.Equal("precious", File.ReadAllText(_folder["liverestore-demo.mp4"]));
        byte[] last = _folder.Decode("liverestore-demo-2.mp4", "-pix_fmt gray")[^(320 * 120)..];
        Assert.True(Roughness(160) < 0.6 * Roughness(0), $"before {Roughness(0)}, after {Roughness(160)}");

        double Roughness(int left) => last.Chunk(320).SelectMany(row => row[left..(left + 159)].Zip(row[(left + 1)..]))
            .Average(pair => Math.Abs(pair.First - pair.Second));
    }

    [LinuxFact("signals")]
    public void CtrlCFinishesTheRecordingAndTheReport()
    {
        using RunningProgram live = StartRecording("out.mp4", "--report", "r.json");
        live.Signal("INT");
        RunResult result = live.Wait();

        Assert.Equal(130, result.Status);
        string frames = _folder.Probe("out.mp4").GetProperty("streams")[0].GetProperty("nb_read_frames").GetString();
        Assert.Contains($" {frames} frames)", result.Errors);
        Assert.Contains("r.json", _folder.Files);
    }

    [LinuxTheory("signals")]
    [InlineData("out.mp4")]
    [InlineData("out.mkv")]
    public void ARecordingPlaysAfterTheProgramAndItsEncoderAreKilled(string name)
    {
        using RunningProgram live = StartRecording(name);
        Array.ForEach([.. live.Children(), live.Id], process => RunningProgram.Signal(process, "KILL"));
        live.Wait();

        Assert.True(_folder.Decode(name).Length >= 96 * 64 * 3 / 2);
    }

    [LinuxFact("bash")]
    public void AFullDiskStopsTheRecordingAndNothingElse()
    {
        // The runtime's own double mapping of code would count against the limit.
        _folder.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        string[] arguments = ["live", _folder.Clip("a.y4m"), "--loop", "-s", "none", "--no-window", "--record", "out.y4m"];
        using RunningProgram live = _folder.StartOther("bash", ["-c", "ulimit -f 40; exec \"$@\"", "-", Workspace.Program, .. arguments]);

        live.WaitForError("The recording has stopped. Cannot write 'out.y4m': File too large.");
        Thread.Sleep(200);
        Assert.False(live.HasExited);
        live.Signal("INT");
        Assert.Equal(1, live.Wait().Status);
        Assert.NotEmpty(_folder.Decode("out.y4m"));
    }

    [LinuxFact("signals")]
    public void AStalledStreamIsReconnectedAndTheRecordingSpansTheGap()
    {
        var random = new Random(1);
        using var camera = new LoopbackCamera(96, 64, () => random.GetItems<byte>([60, 200], 96 * 64));
        using RunningProgram live = _folder.Start(
            "live", $"http://me:hunter2@{camera.Address}/v?token=hunter2", "-s", "none", "--record", "out.mkv", "--report", "r.json");
        WaitForGrowth(live, "out.mkv");

        camera.IsStalled = true;
        live.WaitForError("has sent no picture for 3 s");
        camera.IsStalled = false;
        live.WaitForError("Reconnected");
        WaitForGrowth(live, "out.mkv");
        WaitForGrowth(live, "out.mkv");
        live.Signal("INT");

        Assert.DoesNotContain("hunter2", live.Wait().Errors + File.ReadAllText(_folder["r.json"]));
        string duration = _folder.Probe("out.mkv").GetProperty("format").GetProperty("duration").GetString();
        Assert.True(double.Parse(duration, CultureInfo.InvariantCulture) > 3.5, duration);
    }

    [Theory]
    [InlineData("live missing.mp4", 1, "no file 'missing.mp4'")]
    [InlineData("live 987", 1, "no camera at /dev/video987")]
    [InlineData("live no-such-camera", 1, "liverestore cameras")]
    [InlineData("live a.y4m --size 12", 2, "WIDTHxHEIGHT")]
    [InlineData("live a.y4m --fps NaN", 2, "--fps must be a number")]
    [InlineData("live a.y4m --record a.gif", 1, ".mp4")]
    [InlineData("live a.y4m --record ./a.y4m --overwrite", 1, "is the input")]
    [InlineData("live a.y4m --virtual-camera a.y4m", 1, "not a v4l2loopback device")]
    [InlineData("live a.y4m --virtual-camera obs", 1, "on Windows only")]
    [InlineData("latency a.y4m", 1, "no display")]
    public void BadInputGetsOneLineAndChangesNothing(string arguments, int status, string phrase)
    {
        const string Picture = "YUV4MPEG2 W2 H2 F25:1 Cmono\nFRAME\nabcd";
        File.WriteAllText(_folder["a.y4m"], Picture);

        _folder.Run(arguments.Split(' ')).FailsWith(status, phrase);

        Assert.Equal(Picture, File.ReadAllText(_folder[Assert.Single(_folder.Files)]));
    }

    public void Dispose() => _folder.Dispose();

    private RunningProgram StartRecording(string name, params string[] options)
    {
        RunningProgram live = _folder.Start(["live", _folder.Clip("a.y4m"), "--loop", "-s", "noise", "--record", name, .. options]);
        WaitForGrowth(live, name);
        return live;
    }

    // Headers alone are shorter than this.
    private void WaitForGrowth(RunningProgram live, string name)
    {
        long before = Length();
        live.WaitUntil(() => Length() > before + 3000, $"{name} to grow");

        long Length() => new FileInfo(_folder[name]) is { Exists: true } file ? file.Length : 0;
    }
}
