using LiveRestore.EndToEnd.Tests.Support;

namespace LiveRestore.EndToEnd.Tests;

public sealed class LibraryExampleTests : IDisposable
{
    private static readonly string Example = Path.Join(AppContext.BaseDirectory, "Example");

    private readonly Workspace _folder = new();

    [Theory]
    [InlineData("FileToFile.cs")]
    [InlineData("CameraToRecorder.cs")]
    [InlineData("Diagnose.cs")]
    [InlineData("OwnStage.cs")]
    [InlineData("Smear.cs")]
    [InlineData("Widen.cs")]
    public void TheManualShowsTheExampleThatIsCompiled(string file)
    {
        static string Read(string name) => File.ReadAllText(Path.Join(AppContext.BaseDirectory, "docs", name)).ReplaceLineEndings("\n");

        Assert.Contains($"```csharp\n{Read(file)}```", Read("library.md"));
    }

    [Theory]
    [InlineData("file")]
    [InlineData("camera")]
    [InlineData("diagnose")]
    public void TheExampleDenoisesAndKeepsTheSound(string example)
    {
        string clip = _folder.Ffmpeg(
            "-f lavfi -i color=gray:size=96x64:rate=10:d=0.8,noise=alls=25:allf=t -f lavfi -i sine=d=0.8 -c:v ffv1 -pix_fmt yuv420p",
            "a.mkv");

        _folder.RunOther(Example, example, clip, "clean.mp4").Succeeds();

        Assert.InRange(Noise("clean.mp4"), 0, 0.5 * Noise(clip));
        Assert.Equal(1, _folder.Probe("clean.mp4", "-select_streams a -show_streams").GetProperty("streams").GetArrayLength());

        double Noise(string name) => _folder.Decode(name, "-pix_fmt gray")[^(96 * 64)..].Average(sample => Math.Abs(sample - 128));
    }

    [Fact]
    public void TheExampleInvertsEveryFrame()
    {
        string clip = _folder.Ffmpeg("-f lavfi -i color=black:size=32x32:rate=25 -frames:v 3 -pix_fmt yuv420p", "black.mkv");

        RunResult result = _folder.RunOther(Example, clip);

        Assert.Equal(3, result.Output.Split('\n').Count(line => line.EndsWith($"the corner is {255 - 16}", StringComparison.Ordinal)));
    }

    [Fact]
    public void TheExamplesOwnStagesLookAheadAndChangeTheSize()
    {
        string clip = _folder.Ffmpeg("-f lavfi -i color=size=32x32:rate=25,format=gray,geq=lum=60+4*X+2*N -frames:v 5", "ramp.y4m");

        _folder.RunOther(Example, "stages", clip, "wide.y4m").Succeeds();

        Assert.StartsWith("YUV4MPEG2 W64 H32 F25:1 Ip A1:2", File.ReadLines(_folder["wide.y4m"]).First());
        Assert.Equal([63, 63, 67, 67], _folder.Decode("wide.y4m")[..4]);
    }

    public void Dispose() => _folder.Dispose();
}
