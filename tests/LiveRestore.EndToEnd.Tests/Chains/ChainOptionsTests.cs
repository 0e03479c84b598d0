using System.Text.Json;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Filters;
using LiveRestore.Presets;

namespace LiveRestore.EndToEnd.Tests.Chains;

public sealed class ChainOptionsTests : IDisposable
{
    private readonly Workspace _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ASavedPresetGivesTheSamePicture()
    {
        string clip = _folder.Clip("a.y4m", 3);
        _folder.Run("restore", clip, "-o", "b.y4m", "-s", "median:radius=2", "-s", "unsharp", "--save-preset", "mine.json").Succeeds();
        _folder.Run("restore", clip, "-o", "c.y4m", "--preset", "mine.json").Succeeds();

        Assert.Equal(File.ReadAllBytes(_folder["b.y4m"]), File.ReadAllBytes(_folder["c.y4m"]));
        Assert.NotEqual(_folder.Decode(clip), _folder.Decode("c.y4m"));
    }

    [Fact]
    public void EveryReportAccountsForEveryFrameAndKeepsTheNameAsText()
    {
        string clip = _folder.Clip("<b>=1&.y4m", 7);
        _folder.Run(
            "restore", clip, "-o", "b.y4m", "-s", "median", "-s", "median", "--report", "r.json", "--report", "r.csv", "--report", "r.html")
            .Succeeds();

        JsonElement summary = JsonElement.Parse(File.ReadAllText(_folder["r.json"]));
        Assert.Equal(
            """{"captured":7,"processed":7,"dropped":0,"overBudget":0}""", JsonSerializer.Serialize(summary.GetProperty("frames")));
        Assert.Equal(
            ["median", "median#2"], summary.GetProperty("stages").EnumerateArray().Select(stage => $"{stage.GetProperty("label")}"));
        string[][] rows = [.. File.ReadLines(_folder["r.csv"]).Select(line => line.Split(','))];
        Assert.Equal(["frame", "0", "1", "2", "3", "4", "5", "6"], rows.Select(row => row[0]));
        Assert.All(rows, row => Assert.Equal(13, row.Length));
        string page = File.ReadAllText(_folder["r.html"]);
        Assert.Contains("&lt;b&gt;=1&amp;.y4m", page);
        Assert.DoesNotMatch("<b>|<script|src=|href=|NaN", page);
    }

    [Theory]
    [InlineData("Did you mean 'webcam'?", "--preset", "webcm")]
    [InlineData(".json, .csv or .html", "--report", "r.txt")]
    [InlineData("two purposes", "--report", "r.json", "--save-preset", "./r.json")]
    public void AMistakeIsNamedBeforeAnythingIsWritten(string phrase, params string[] options)
    {
        _folder.Run(["restore", _folder.Clip("a.y4m", 1), "-o", "b.y4m", .. options]).FailsWith(2, phrase);

        Assert.Equal(["a.y4m"], _folder.Files);
    }

    [Fact]
    public void StagesListsEveryDeclaration()
    {
        JsonElement listed = JsonElement.Parse(_folder.Run("stages", "--json").Succeeds().Output).GetProperty("stages");

        Assert.Equal(
            StageCatalog.BuiltIn.Stages.Select(stage => stage.Name),
                listed.EnumerateArray().Select(stage => $"{stage.GetProperty("name")}"));
        Assert.Contains("one of fast, balanced, best", _folder.Run("stages", "denoise").Succeeds().Output);
    }

    [Theory]
    [InlineData("unsharp denoise", true)]
    [InlineData("denoise laplacian median", true)]
    [InlineData("denoise unsharp", false)]
    [InlineData("unsharp noise denoise", false)]
    public void SharpeningBeforeDenoisingGetsAHint(string chain, bool hinted) =>
        Assert.Equal(hinted, ChainOrder.Hint(ChainText.Parse(chain.Split(' '))) is not null);
}
