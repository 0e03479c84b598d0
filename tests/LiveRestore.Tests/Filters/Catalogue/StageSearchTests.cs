using LiveRestore.Filters;

namespace LiveRestore.Tests.Filters.Catalogue;

public sealed class StageSearchTests
{
    [Theory]
    [InlineData("noise", "denoise")]
    [InlineData("Grainy", "denoise")]
    [InlineData("noi", "denoise")]
    [InlineData("too blurry", "unsharp")]
    [InlineData("blur", "unsharp")]
    [InlineData("stripes", "notch")]
    [InlineData("band", "band")]
    [InlineData("wien", "wiener")]
    public void TheRemedyComesFirst(string typed, string stage) => Assert.Equal(stage, StageCatalog.BuiltIn.Search(typed)[0].Name);

    [Fact]
    public void TheStageThatAddsNoiseIsStillFound() =>
        Assert.Contains(StageCatalog.BuiltIn.Search("noise"), stage => stage.Name == "noise");

    [Fact]
    public void NoWordsFindAllAndNonsenseNothing()
    {
        Assert.Equal(StageCatalog.BuiltIn.Stages.Count, StageCatalog.BuiltIn.Search(" ").Count);
        Assert.Empty(StageCatalog.BuiltIn.Search("xyzzy"));
    }
}
