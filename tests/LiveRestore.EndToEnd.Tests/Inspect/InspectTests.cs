using System.Text.Json;
using System.Xml.Linq;
using LiveRestore.EndToEnd.Tests.Support;

namespace LiveRestore.EndToEnd.Tests.Inspect;

public sealed class InspectTests : IDisposable
{
    private static readonly string Footage = Path.Join(AppContext.BaseDirectory, "media", "box.mp4");

    private readonly Workspace _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void CleanFootageNeedsNothingAndPassesUntouched()
    {
        string clean = Excerpt("clean.y4m");

        Assert.EndsWith("There is nothing to do.\n", _folder.Run("inspect", clean).Succeeds().Output);
        _folder.Run("restore", clean, "-o", "out.y4m", "--preset", "auto").Succeeds();
        Assert.Equal(_folder.Decode(clean), _folder.Decode("out.y4m"));
    }

    [LinuxFact("bash")]
    public void TheAdvisedCommandRunsAsPrintedAndMendsThePicture()
    {
        const string Damaged = "-it's $HOME.png";
        string clean = Excerpt("clean.png", "-frames:v 1 -pix_fmt gray");
        _folder.Run("restore", clean, "-o", $"./{Damaged}", "-s", "noise:kind=salt-pepper,salt=0.1").Succeeds();

        JsonElement found = Json("inspect", "--json", "--plot", "plot.svg", "--", Damaged);
        _folder.Shell(found.GetProperty("command").GetString()).Succeeds();

        Assert.Equal(0.1, found.GetProperty("impulses").GetProperty("salt").GetDouble(), tolerance: 0.01);
        Assert.InRange(Json("compare", "--json", clean, "./-it's $HOME-restored.png").GetProperty("psnr").GetDouble(), 33, 99);
        Assert.Equal("svg", XDocument.Load(_folder["plot.svg"]).Root.Name.LocalName);
    }

    [Fact]
    public void ALongFileIsSampledAcrossItsLength()
    {
        string video =
            _folder.Ffmpeg("-f lavfi -i color=gray:size=96x64:duration=12 -vf noise=c0s=20:c0f=t:enable=gt(t\\,4) -c:v ffv1", "late.mkv");

        JsonElement found = Json("inspect", video, "--json", "--region", "8,8,64,48");

        JsonElement time = found.GetProperty("findings").EnumerateArray()
            .Single(finding => finding.GetProperty("kind").GetString() == "noise").GetProperty("times")[0];
        Assert.InRange(time.GetProperty("startMs").GetDouble(), 3500, 5000);
        Assert.InRange(time.GetProperty("endMs").GetDouble(), 11_000, 12_000);
        Assert.Equal("denoise", Assert.Single(found.GetProperty("stages").EnumerateArray()).GetString());
        Assert.InRange(found.GetProperty("histogram").GetProperty("timeMs").GetDouble(), 4000, 12_000);
        Assert.Equal(48, found.GetProperty("histogram").GetProperty("region").GetProperty("height").GetInt32());
    }

    [Theory]
    [InlineData("short.mp4", "-frames:v 40 -pix_fmt yuv420p -g 5 -movflags faststart")]
    [InlineData("long.mp4", "-frames:v 9000 -pix_fmt yuv420p -preset ultrafast -movflags faststart")]
    [InlineData("photo.jpg", "-frames:v 1 -s 320x240")]
    public void ATruncatedFileIsNamed(string name, string options)
    {
        byte[] whole = File.ReadAllBytes(_folder[_folder.Ffmpeg($"-f lavfi -i testsrc=size=48x32 {options}", name)]);
        File.WriteAllBytes(_folder[name], whole[..(whole.Length * 3 / 4)]);

        string output = _folder.Run("inspect", name).Succeeds().Output;

        Assert.Contains("No stage mends this: The file is cut short", output);
        Assert.DoesNotContain("nothing to do", output);
    }

    [Fact]
    public void InAFolderAutoCopiesWhatIsHealthyAndADryRunOnlySaysSo()
    {
        Directory.CreateDirectory(_folder["in"]);
        string clean = Excerpt("in/clean.y4m");
        _folder.Ffmpeg($"-i {clean} -vf noise=alls=20:allf=t", "in/noisy.y4m");
        string[] before = _folder.Files, command = ["restore", "in", "-o", "out", "--preset", "auto"];

        string[] plan = _folder.Run([.. command, "--dry-run", "--save-preset", "p.json"]).Succeeds().Output.TrimEnd().Split('\n');
        Assert.Collection(plan, line => Assert.Contains("clean.y4m: copy", line), line => Assert.Contains("restore with -s denoise", line));
        Assert.Equal(before, _folder.Files);
        Assert.False(Directory.Exists(_folder["out"]));

        Assert.Contains("1 restored, 1 copied with nothing to mend, 0 failed.", _folder.Run(command).Succeeds().Errors);
        Assert.Equal(File.ReadAllBytes(_folder[clean]), File.ReadAllBytes(_folder["out/clean.y4m"]));
        Assert.Contains("2 restored, 0 failed.", _folder.Run([.. command, "--overwrite", "--duration", "0.1"]).Succeeds().Errors);
    }

    [Theory]
    [InlineData(2, "X,Y,WIDTH,HEIGHT", "--region", "1,2,3")]
    [InlineData(1, "outside the picture of 96x64", "--region", "2147483647,0,16,16")]
    [InlineData(2, ".png or .svg", "--plot", "plot.pdf")]
    [InlineData(2, "two purposes", "--plot", "a.png", "--overwrite")]
    public void AMistakeIsNamed(int status, string phrase, params string[] options)
    {
        _folder.Run(["inspect", _folder.Clip("a.png", 1, options: ""), .. options]).FailsWith(status, phrase);

        Assert.Equal(["a.png"], _folder.Files);
    }

    [Fact]
    public void CompareAgreesWithFfmpegAndSaysWhenLengthsDiffer()
    {
        (string a, string b) = (_folder.Clip("a.y4m"), _folder.Ffmpeg("-i a.y4m -vf gblur -frames:v 8", "b.y4m"));
        string peer = _folder.RunOther("ffmpeg", "-i", a, "-i", b, "-lavfi", "psnr=shortest=1", "-f", "null", "-").Errors;

        RunResult result = _folder.Run("compare", a, b, "--json").Succeeds();

        double expected = JsonElement.Parse(peer.Split("average:")[1].Split(' ')[0]).GetDouble();
        Assert.Equal(expected, JsonElement.Parse(result.Output).GetProperty("psnr").GetDouble(), tolerance: 0.002);
        Assert.Contains("'a.y4m' is longer", result.Errors);
    }

    [Fact]
    public void CompareRefusesDifferentSizes() =>
        _folder.Run("compare", _folder.Clip("a.y4m"), _folder.Clip("b.y4m", size: "64x64")).FailsWith(1, "96x64 YUV 4:2:0", "64x64");

    private string Excerpt(string name, string options = "-frames:v 6")
    {
        File.Copy(Footage, _folder["box.mp4"]);
        return _folder.Ffmpeg($"-i box.mp4 -vf scale=320:-2 {options}", name);
    }

    private JsonElement Json(params string[] arguments) => JsonElement.Parse(_folder.Run(arguments).Succeeds().Output);
}
