using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Web.Editing;

namespace LiveRestore.EndToEnd.Tests.App;

/// <summary>What ticks and the plain controls do to a chain.</summary>
public sealed class FindingTests
{
    private static readonly StreamFormat Pal = new(FrameFormat.Yuv420(720, 576)) { PixelAspect = new(16, 15), FrameRate = new(25, 1) };
    private static readonly OfferedFinding Noise = Finding("Noise", "denoise"), Compression = Finding("Compression", "denoise");
    private static readonly OfferedFinding Dark = Finding("Darkness", "denoise", "relight") with { IsSuggestion = true };

    private readonly ChainEditor _editor = new(() => Pal) { AwaitsRemedy = true };

    private string Chain => string.Join(' ', _editor.Edits.Stages);

    [Fact]
    public void AFindingTakesBackOnlyWhatItAddedAndTheUserLeftAlone()
    {
        Assert.Equal(["denoise relight", ""], After(Dark.Tick, Dark.Untick));

        _editor.Change(Dark.Tick);
        _editor.Tune(_editor.Edits.Chain[0].Id, "sigma", "5");
        Assert.Equal(["denoise:sigma=5", "denoise:sigma=5 relight", "denoise:sigma=5"], After(Dark.Untick, Dark.Tick, Dark.Untick));
        Assert.Equal(["denoise:sigma=5", "denoise:sigma=5"], After(Noise.Tick, Noise.Untick));
    }

    [Fact]
    public void ASharedStageGoesWithItsLastFindingAndComesBackWithItsStrength()
    {
        _editor.ReceiveFindings([Noise, Dark, Compression]);
        _editor.SetStrength(1.5);
        Assert.Equal(["denoise:strength=1.5", "", "denoise:strength=1.5"], After(Noise.Untick, Compression.Untick, Noise.Tick));
    }

    [Fact]
    public void TheExaminationsEndUndoesNothingThatWasSetMeanwhile()
    {
        _editor.Change(edits => PlainControls.SetCrop(edits, new Margins(8, 0, 8, 0), Pal));
        _editor.Remove(_editor.Add(StageCatalog.BuiltIn.Parse("deflicker")));
        _editor.ReceiveFindings([Finding("Borders", "crop:top=72"), Finding("Flicker", "deflicker"), Noise]);
        Assert.Equal("crop:left=8,right=8,top=0,bottom=0 denoise", Chain);

        var chosen = new ChainEditor(() => Pal) { AwaitsRemedy = true };
        chosen.Replace([StageCatalog.BuiltIn.Parse("unsharp")]);
        chosen.ReceiveFindings([Noise]);
        Assert.Equal("unsharp", $"{Assert.Single(chosen.Edits.Stages)}");
    }

    [Theory]
    [InlineData(720, 576, "1080p", 1440, 1080)]
    [InlineData(1800, 800, "720p", 1280, 534)]
    [InlineData(540, 1024, "4k", 2160, 3840)]
    public void ASizeFitsAScreenTurnedAsThePictureIs(int width, int height, string size, int resultWidth, int resultHeight)
    {
        StreamFormat source = Pal with { Frame = FrameFormat.Yuv420(width, height) };
        Edits squared = Finding("NonSquarePixels", "scale").Tick(new Edits([])), sized = PlainControls.SetSize(squared, size, source);
        PlainSettings settings = PlainControls.Read(sized, source);
        Assert.Equal((size, resultWidth, resultHeight), (settings.Size, settings.Result.Width, settings.Result.Height));
        Assert.Equal(size, PlainControls.Read(Finding("NonSquarePixels", "scale").Untick(sized), source).Size);
        Assert.True(PlainControls.SetSize(sized, "original", source).IsSameAs(squared));
    }

    private static OfferedFinding Finding(string kind, params string[] remedy) =>
        new(kind, kind, [.. remedy.Select(StageCatalog.BuiltIn.Parse)]);

    private string[] After(params Func<Edits, Edits>[] changes) => [.. changes.Select(change =>
    {
        _editor.Change(change);
        return Chain;
    })];
}
