using System.Text.Json;
using LiveRestore.Cli;
using LiveRestore.Cli.Restore;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Media;
using LiveRestore.Media.Platform;
using static LiveRestore.EndToEnd.Tests.Files.Probes;

namespace LiveRestore.EndToEnd.Tests.Files;

public sealed class RestoreCommandTests : IDisposable
{
    private readonly Workspace _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void TheDefaultChainDenoisesAndReportsWhateverTheNamesAndTheLocale()
    {
        const string Input = "-é 日本 10:30 100%d.mkv", Output = "@ü:%03d.MP4";
        (_folder.Environment["LC_ALL"], _folder.Environment["LANG"]) = ("de_DE.UTF-8", "de_DE.UTF-8");
        _folder.Ffmpeg($"-f lavfi -i color=gray:size=96x64:duration=2,noise=alls=20:allf=t {Tone} -c:v ffv1", Input);
        RunResult run =
            _folder.Run("restore", Input, "-o", Output, "--start", "0.4", "--duration", "0:00.8", "--side-by-side", "--report", "r.json");

        Assert.Matches(@"denoise .*\d\.\d", run.Succeeds().Errors);
        Assert.Contains($"to '{Output}'", run.Errors);
        Assert.Equal([Input, Output, "r.json"], _folder.Files);
        Assert.Equal(20, JsonElement.Parse(File.ReadAllText(_folder["r.json"])).Number("frames", "processed"));
        Assert.Equal(0.8, Assert.Single(_folder.Probe(Output).Streams("audio")).Number("duration"), 0.05);
        byte[][] halves = [.. _folder.Decode(Output, "-pix_fmt gray")[^(192 * 64)..].Chunk(96)];
        Assert.InRange(Grain(halves.Where((_, i) => i % 2 == 1)), 0, Grain(halves.Where((_, i) => i % 2 == 0)) / 2);

        static double Grain(IEnumerable<byte[]> rows) => rows.Average(row => MeanDifference(row[1..], row[..^1]));
    }

    [LinuxFact("bash")]
    public void Y4mPassesThroughPipesUnchangedWithoutFfmpegOrOpenCv()
    {
        _folder.Clip("in.y4m", 3, "97x65", "-pix_fmt yuv422p -vf setfield=tff,setsar=4/3");
        _folder.Shell($"cat in.y4m | LD_DEBUG=files PATH=/nowhere '{Workspace.Program}' restore - -o - -s none 2>log | cmp - in.y4m")
            .Succeeds();
        Assert.Contains("libcoreclr", File.ReadAllText(_folder["log"]));
        Assert.DoesNotContain("OpenCvSharpExtern", File.ReadAllText(_folder["log"]));
    }

    [Fact]
    public void AFolderGoesOnPastABadFileAndARerunSkipsWhatIsFinished()
    {
        Directory.CreateDirectory(_folder["in/more"]);
        File.WriteAllText(_folder["in/a.mp4"], "This is no video.");
        File.WriteAllText(_folder["in/notes.txt"], "Nor is this.");
        _folder.Clip("in/b.y4m");
        _folder.Clip("in/more/c.png", 1, options: "");
        RunResult first = _folder.Run("restore", "in", "-o", "out", "-s", "none");
        Assert.Equal(1, first.Status);
        Assert.EndsWith("2 restored, 1 failed:\n  in/a.mp4\n", first.Errors);

        _folder.Clip("in/a.mp4");
        Assert.Contains("1 restored, 2 skipped", _folder.Run("restore", "in", "-o", "out", "-s", "none").Succeeds().Errors);
        Assert.Equal(
            ["out/a.mp4", "out/b.y4m", "out/more/c.png"], _folder.Files.Where(name => name.StartsWith("out", StringComparison.Ordinal)));
    }

    [Fact]
    public void WithoutFfmpegOpenCvStandsInAndDoctorSaysWhatToInstall()
    {
        _folder.Clip("in.mp4");
        _folder.Environment["PATH"] = "/nowhere";
        Assert.Contains("Sound, subtitles", _folder.Run("restore", "in.mp4", "-o", "out.mp4", "-s", "none").Succeeds().Errors);
        RunResult doctor = _folder.Run("doctor");
        Assert.Equal(1, doctor.Status);
        Assert.Matches("(?s)problem +FFmpeg .*install.*ok +OpenCV.*limited +display.*cameras.*vectors", doctor.Output);

        _folder.Environment.Remove("PATH");
        Assert.InRange(MeanDifference(_folder.Decode("in.mp4"), _folder.Decode("out.mp4")), 0, 4);
        Assert.Matches("ok +FFmpeg", _folder.Run("doctor").Succeeds().Output);
    }

    [LinuxFact("bash")]
    public void WildcardsStandForWhatMatchesOrElseForThemselves()
    {
        _folder.Shell("mkdir day1 day2 && touch day1/b.MP4 day2/a.mp4 day2/a.mp4.txt").Succeeds();
        Assert.Equal([_folder["day1/b.MP4"], _folder["day2/a.mp4"]], Wildcards.Matches(_folder["day?/*.mp4"]));
        Assert.Equal([_folder["night/*.mp4"]], Wildcards.Matches(_folder["night/*.mp4"]));
    }

    [Theory]
    [InlineData("ID=linuxmint|ID_LIKE=\"ubuntu debian\"", "apt-get")]
    [InlineData("VERSION_ID=9|ID=\"rocky\"|ID_LIKE=\"rhel centos fedora\"", "dnf")]
    [InlineData("ID=nixos", "your distribution")]
    public void EachSystemGetsItsOwnInstallCommand(string release, string said) =>
        Assert.Contains(said, InstallCommands.ForFfmpegOnLinux(release.Split('|')));

    [Fact]
    public void HelpHasExamples() =>
        Assert.Contains("Examples:\n  liverestore restore", _folder.Run("restore", "--help").Succeeds().Output);

    [Fact]
    public void ProgressShowsSpeedAndTimeLeft() => Assert.Equal(
        "[######------------------]  25%  frame 101  50.0 fps  2.00x  0:06 left",
        ProgressLine.Describe(
            new FileProgress
            {
                Frames = 101,
                Done = TimeSpan.FromSeconds(4),
                Length = TimeSpan.FromSeconds(16),
                FrameRate = 25,
                Elapsed = TimeSpan.FromSeconds(2),
            },
            withBar: true));
}
