using System.Text.Json;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Media;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Files;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Stills;
using static LiveRestore.EndToEnd.Tests.Files.Probes;

namespace LiveRestore.EndToEnd.Tests.Files;

public sealed class FailureTests : IDisposable
{
    private readonly Workspace _folder = new();

    public FailureTests()
    {
        string frames = string.Concat(Enumerable.Repeat("FRAME\n" + new string('a', 640 * 480), 6));
        File.WriteAllText(_folder["in.y4m"], "YUV4MPEG2 W640 H480 F25:1 Cmono\n" + frames);
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("restor", 2, "Did you mean 'restore'?")]
    [InlineData("restore in.y4m -o out.mp4 --losless", 2, "Did you mean '--lossless'?")]
    [InlineData("restore in.y4m", 2, "--output")]
    [InlineData("restore in.y4m -o out.mp4 -s medians", 2, "Did you mean 'median'?")]
    [InlineData("restore in.y4m -o out.mp4 --start 1,5", 2, "--start must be a time")]
    [InlineData("restore in.y4m -o ./in.y4m --overwrite", 2, "is the input")]
    [InlineData("restore in.y4m -o out.mp4 --part 0/4", 2, "--part must be K/N")]
    [InlineData("restore @gone.mp4 -o out.mp4", 1, "There is no file '@gone.mp4'")]
    [InlineData("restore in.y4m -o out.y4m --start 9", 1, "no frame in that part")]
    public void AMistakeGetsOneLineAndLeavesNothing(string arguments, int status, string phrase)
    {
        _folder.Run(arguments.Split(' ')).FailsWith(status, phrase);
        Assert.Equal(["in.y4m"], _folder.Files);
    }

    [Theory]
    [InlineData("a.xyz", null, null, false, "Cannot tell the format")]
    [InlineData("a.webm", "h264", null, false, "WebM cannot hold h264")]
    [InlineData("a.mp4", null, 60.0, false, "from 0 to 51 for h264")]
    [InlineData("a.mov", "prores", 10.0, false, "does not apply to prores")]
    [InlineData("a.jpg", null, null, true, "cannot be lossless")]
    public void OptionsThatDoNotSuitTheOutputAreRefused(string name, string? codec, double? crf, bool lossless, string phrase) =>
        Assert.Contains(phrase, Outputs.Problem(name, new VideoWriterOptions { Codec = codec, Crf = crf, Lossless = lossless }));

    [Fact]
    public void WhatIsNoVideoIsRefusedWithTheCause()
    {
        File.WriteAllText(_folder["empty.mp4"], "");
        File.WriteAllText(_folder["notes.txt"], string.Concat(Enumerable.Repeat("A line of text.\n", 200)));
        byte[] size = Bytes.Of(20_000, 4, true);
        File.WriteAllBytes(_folder["huge.png"], [0x89, .. "PNG\r\n\x1A\n\0\0\0\rIHDR"u8, .. size, .. size, 8, 2, 0, 0, 0, 0, 0, 0, 0]);
        _folder.Ffmpeg(Tone, "sound.wav");
        (string Name, string Cause)[] files =
            [("empty.mp4", "is empty"), ("notes.txt", "is text"), ("huge.png", "past the limit"), ("sound.wav", "only sound")];
        Assert.All(files, file => Assert.Contains(
            file.Cause, Assert.Throws<LiveRestoreException>(() => VideoReader.Open(_folder[file.Name])).Message));
    }

    [LinuxFact("bash")]
    public void NoLinkLeadsToHarm()
    {
        File.WriteAllText(_folder["other"], "kept");
        _folder.Shell("ln in.y4m hard.y4m && ln -s in.y4m soft.y4m && ln -s . here && ln -s other link.y4m").Succeeds();
        foreach (string alias in (string[])["hard.y4m", "soft.y4m", "here/in.y4m"])
            Assert.Contains("is the input", Assert.Throws<LiveRestoreException>(
                () => OutputFile.Check(_folder[alias], true, _folder["in.y4m"])).Message);
        Assert.Equal(FailureCause.OutputExists, Assert.Throws<LiveRestoreException>(() => _folder.Rewrite("in.y4m", "link.y4m")).Cause);
        _folder.Rewrite("in.y4m", "link.y4m", new VideoWriterOptions { Overwrite = true });
        Assert.Equal("kept", File.ReadAllText(_folder["other"]));
    }

    [Fact]
    public void ATruncatedInputIsRestoredAsFarAsItGoesAndFails()
    {
        RunResult run = _folder.Run("restore", _folder.Cut("in.y4m", 0.6), "-o", "out.y4m", "-s", "none");
        Assert.Equal(1, run.Status);
        Assert.Contains("ends in the middle of frame 4", run.Errors);
        Assert.Equal(3 * 640 * 480, _folder.Decode("out.y4m").Length);
    }

    [LinuxFact("bash")]
    public void AClosedPipeAndAFullDiskGiveTheirCause()
    {
        _folder.Shell("liverestore restore in.y4m -o - -s none | head -c 9").FailsWith(1, "closed the pipe");
        _folder.Shell("liverestore restore in.y4m -o - -s none >/dev/full").FailsWith(1, "The disk is full");
    }

    [LinuxFact("signals")]
    public void AnEncoderThatDiesLeavesTheOldOutputAsItWas()
    {
        File.WriteAllText(_folder["out.mp4"], "old");
        using RunningProgram program = _folder.Start("restore", "-", "-o", "out.mp4", "-s", "none", "--overwrite");
        program.Input.Write(File.ReadAllBytes(_folder["in.y4m"]));
        RunningProgram.Signal(WaitForEncoder(program), "KILL");
        program.Input.Dispose();
        program.Wait().FailsWith(1, "FFmpeg was killed");
        Assert.Equal(["in.y4m", "out.mp4"], _folder.Files);
        Assert.Equal("old", File.ReadAllText(_folder["out.mp4"]));
    }

    [LinuxFact("signals")]
    public void CtrlCLeavesAPlayablePartWithItsSoundAndNoChild()
    {
        _folder.Ffmpeg(
            $"-stream_loop 1500 -i {_folder.Ffmpeg($"{Picture} {Tone} {Quick} -c:a mp2 -b:a 32k", "part.mkv")} -c copy", "long.mkv");
        using RunningProgram program = _folder.Start("restore", "long.mkv", "-o", "out.mkv", "-s", "none", "--segment", "1000");
        WaitForEncoder(program);
        int[] children = program.Children();
        program.Signal("INT");

        Assert.Equal(130, program.Wait().Status);
        Assert.Equal(["in.y4m", "long.mkv", "out.partial.mkv", "part.mkv"], _folder.Files);
        JsonElement kept = _folder.Probe("out.partial.mkv");
        Assert.Single(kept.Streams("audio"));
        Assert.Equal(kept.Streams("video")[0].Number("nb_read_frames") / 25, kept.Number("format", "duration"), 0.1);
        Assert.DoesNotContain(children, child => Directory.Exists($"/proc/{child}"));
    }

    [LinuxFact("bash")]
    public void WithoutSetsidATerminalsCtrlCStillLeavesTheEncoderToFinish()
    {
        _folder.Shell("mkdir bin && ln -s $(command -v ffmpeg ffprobe) bin").Succeeds();
        using RunningProgram program = _folder.StartOther(
            "setsid", "env", $"PATH={_folder["bin"]}", Workspace.Program, "restore", "-", "-o", "out.mp4", "-s", "none");
        program.Input.Write(File.ReadAllBytes(_folder["in.y4m"]));
        WaitForEncoder(program);
        RunningProgram.Signal(-program.Id, "INT");
        Assert.Equal(130, program.Wait().Status);
        Assert.InRange(_folder.Video("out.partial.mp4").Number("nb_read_frames"), 1, 6);
    }

    [LinuxFact("bash")]
    public async Task ALaunchersChildEndsWithIt()
    {
        using var launcher = ChildProcess.Start("/bin/sh", ["-c", "(echo; sleep 100); exit"], _ => { });
        launcher.Output.ReadByte();
        launcher.Kill();
        Assert.Equal(-1, await Task.Run(launcher.Output.ReadByte).WaitAsync(RunningProgram.Patience / 2));
    }

    [Fact]
    public void WhatAKilledRunLeftIsRemovedAndWhatALiveOneWritesIsNot()
    {
        File.WriteAllText(_folder["out.unfinished-00beef.y4m"], "left");
        File.WriteAllText(_folder[".liverestore-00beef.lock"], "\n");
        File.WriteAllText(_folder["other.unfinished-00beef.y4m"], "another's");
        using OutputFile live = OutputFile.Create(_folder["out.y4m"], overwrite: false);
        live.Write([1]);
        Assert.Contains("Removed 'out.unfinished-00beef.y4m'", Assert.Single(_folder.Rewrite("in.y4m", "out.y4m")));
        live.KeepPartial();
        Assert.Equal(["in.y4m", "other.unfinished-00beef.y4m", "out.partial.y4m", "out.y4m"], _folder.Files);
    }

    // On an SMB share, any lock on a file would bar FFmpeg from writing it.
    [Fact]
    public void AFileThatIsBeingWrittenIsNotLocked()
    {
        using OutputFile live = OutputFile.Create(_folder["out.y4m"], overwrite: false);
        using FileStream alone = File.Open(live.TemporaryPath, FileMode.Open, FileAccess.Write, FileShare.None);
        Assert.True(alone.CanWrite);
    }

    [Fact]
    public void ANameThatIsTooLongIsRefusedBeforeTheWork() => Assert.Contains(
        "too long",
        Assert.Throws<InvalidJobException>(new FileJob(_folder["in.y4m"], _folder[new string('n', 300) + ".y4m"]).Check).Message);

    [Fact]
    public void AResultThatCannotReplaceTheOlderFileIsKept()
    {
        using OutputFile file = OutputFile.Create(_folder["out.y4m"], overwrite: true);
        file.Write([1]);
        Directory.CreateDirectory(_folder["out.y4m"]);
        Assert.Contains("out.restored.y4m", Assert.Throws<LiveRestoreException>(() => file.Commit()).Message);
        Assert.Equal([1], File.ReadAllBytes(_folder["out.restored.y4m"]));
    }

    [LinuxFact("bash")]
    public void AFolderNamesWhatItPassesOverAndANameThatIsNotUtf8()
    {
        _folder.Shell("mkdir in in/$'\\xe9t\\xe9' && touch in/gate.264 in/notes.txt in/$'caf\\xe9.y4m'").Succeeds();
        List<string> warnings = [];
        IReadOnlyList<FileJob> jobs = FileBatch.Plan([_folder["in"]], new FileJob("", _folder["out"]) { Warn = warnings.Add });
        FileJob[] unreachable = [jobs[0], jobs[2]];
        _folder.Shell("rm -r in").Succeeds();

        Assert.Equal(_folder["out/gate.264.mkv"], jobs[1].Output);
        Assert.Contains("notes.txt", Assert.Single(warnings));
        Assert.All(unreachable, job => Assert.Contains("is not UTF-8", Assert.Throws<LiveRestoreException>(job.Check).Message));
    }

    [LinuxFact("signals")]
    public void CtrlCEndsAWaitOnASilentPipe()
    {
        using RunningProgram program = _folder.Start("restore", "-", "-o", "out.y4m", "-s", "none");
        program.Input.Write(File.ReadAllBytes(_folder["in.y4m"]));
        program.WaitUntil(() => _folder.Files.Count(name => new FileInfo(_folder[name]).Length > 6 * 640 * 480) == 2, "six frames");
        program.Signal("INT");
        Assert.Equal(130, program.Wait().Status);
        Assert.Equal(["in.y4m", "out.partial.y4m"], _folder.Files);
    }

    private static int WaitForEncoder(RunningProgram program)
    {
        int encoder = 0;
        program.WaitUntil(() => (encoder = program.Children().FirstOrDefault(IsEncoder)) > 0, "the encoder");
        return encoder;

        static bool IsEncoder(int child)
        {
            try
            {
                return File.ReadAllText($"/proc/{child}/cmdline").Contains(".unfinished-", StringComparison.Ordinal);
            }
            catch (IOException)
            {
                return false;
            }
        }
    }
}
