using System.CommandLine;
using LiveRestore.Cli.Live;
using LiveRestore.Cli.Page;
using LiveRestore.Cli.Window;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Pipeline;
using LiveRestore.Web.Editing;

namespace LiveRestore.EndToEnd.Tests.Page;

public sealed class EditingTests
{
    private static readonly FrameFormat Format = FrameFormat.Yuv420(64, 64);
    private static readonly StageCatalog Catalog = StageCatalog.BuiltIn;

    [Fact]
    public void NoStageStartsWithAFileOrTakesOne()
    {
        Stage[] stages = [.. Catalog.Stages.Select(StageEdits.CreateExample)];
        Assert.DoesNotContain(stages, stage => stage.Files().Any());
        var files = stages.SelectMany(stage => stage.Definition.Parameters
            .Where(parameter => parameter.Kind == ParameterKind.File).Select(parameter => (Stage: stage, parameter.Name))).ToList();
        Assert.NotEmpty(files);
        Assert.All(files, file => Assert.Contains(
            "only the command line", Assert.Throws<InvalidStageException>(() => file.Stage.With(file.Name, "k.csv")).Message));
    }

    [Theory]
    [InlineData("wiener:gaussian=2,k=0.1", "defocus", "3", "wiener:k=0.1,defocus=3")]
    [InlineData("mean:kind=contraharmonic,radius=2,order=1", "kind", "harmonic", "mean:kind=harmonic,radius=2")]
    [InlineData("gaussian:sigma=2,radius=3", "sigma", null, "gaussian:radius=3")]
    [InlineData("gaussian:sigma=2,radius=3", "sigma", "4", "gaussian:sigma=4,radius=3")]
    public void OnlyWhatContradictsANewValueGivesWay(string stage, string parameter, string? value, string expected) =>
        Assert.Equal(expected, Catalog.Parse(stage).With(parameter, value).ToString());

    [Fact]
    public void AStageLeftAloneKeepsItsHistory()
    {
        byte[] untouched = LastRow(_ => { });
        Assert.NotEqual(untouched, LastRow(
            editor => editor.Replace(Array.Empty<Stage>()), editor => editor.Replace([Catalog.Parse("denoise")])));
        Assert.Equal(untouched, LastRow(
            editor => editor.Add(Catalog.Parse("unsharp")),
            editor => editor.Tune(editor.Edits.Chain[1].Id, "amount", "0"),
            editor => editor.Move(editor.Edits.Chain[1].Id, -1),
            editor => editor.Remove(editor.Edits.Chain[0].Id)));
    }

    [Fact]
    public void AnEditKeepsWhatTheWindowChanged()
    {
        using var chain = new StageChain([Catalog.Parse("denoise")], new RestoreOptions());
        var editor = new ChainEditor(() => new(Format), chain);
        int id = editor.Edits.Chain[0].Id;
        Strength.Step(chain, 2);
        editor.Tune(id, "sigma", "5");
        Assert.Equal("denoise:strength=1.2,sigma=5", Assert.Single(chain.Stages).ToString());
    }

    [Fact]
    public void ADragIsOneStepAndANewEditEndsRedoing()
    {
        var editor = new ChainEditor(() => new(Format));
        editor.Add(Catalog.Parse("denoise"));
        editor.SetStrength(0.9);
        editor.SetStrength(0);
        editor.Change(edits => edits with { Marks = new(In: 2) });
        editor.Replace(editor.Edits.Stages);
        Assert.Equal(("denoise:strength=0", 2), Present());
        editor.Undo();
        Assert.Equal(("denoise:strength=0", null), Present());
        editor.Undo();
        Assert.Equal(("denoise", null), Present());
        editor.Redo();
        Assert.Equal(("denoise:strength=0", null), Present());
        editor.Add(Catalog.Parse("unsharp"));
        Assert.Equal((true, false), editor.Can);

        (string, double?) Present() => (string.Join(' ', editor.Edits.Stages), editor.Edits.Marks.In);
    }

    [Fact]
    public void TheDialTurnsEachStageWithinItsOwnRange()
    {
        var editor = new ChainEditor(() => new(Format));
        editor.Replace([Catalog.Parse("deflicker:strength=0.2"), Catalog.Parse("denoise"), Catalog.Parse("median")]);
        editor.SetStrength(1.5);
        Assert.Equal("deflicker denoise:strength=1.5 median", string.Join(' ', editor.Edits.Stages));
        Assert.Equal(1.5, StrengthDial.Read(editor.Edits.Stages));
    }

    [Theory]
    [InlineData("1,5", "gaussian:sigma=1.5")]
    [InlineData("0,125", "gaussian:sigma=0.125")]
    [InlineData("1,500", "can be read in two ways")]
    [InlineData("1,2,3", "not '1,2,3'")]
    public void ACommaIsADecimalSignUnlessItMayPartThousands(string typed, string expected)
    {
        var editor = new ChainEditor(() => new(Format));
        int id = editor.Add(Catalog.Parse("gaussian"));
        Assert.Contains(expected, Record.Exception(() => editor.Tune(id, "sigma", typed))?.Message ?? $"{editor.Edits.Stages[0]}");
    }

    [Fact]
    public void TheChainsLengthIsLimited()
    {
        using var chain = new StageChain(Enumerable.Repeat(Catalog.Parse("median"), ChainEditor.MostStages), new RestoreOptions());
        Assert.Throws<LiveRestoreException>(() => new ChainEditor(() => new(Format), chain).Add(Catalog.Parse("median")));
        Assert.Equal(ChainEditor.MostStages, chain.Stages.Count);
    }

    [Theory]
    [InlineData("--serve --preset auto --record a.mp4 --size 640x480 --overwrite", "--serve --size 640x480 -s none")]
    [InlineData("rtsp://me:secret@camera.test/1 --serve 9000 -s median", "'rtsp://me:***@camera.test/1' --serve 9000 -s none")]
    [InlineData("--loop -- -a.mp4", "--loop -s none -- -a.mp4")]
    public void TheCommandLineKeepsTheSourceAndNoOutputOrPassword(string given, string expected)
    {
        ParseResult result = LiveCommand.Create().Parse(given);
        Assert.Equal($"liverestore live {expected}", new EquivalentCommand(result, result.GetValue<string>("SOURCE")).With([]));
    }

    /// <summary>Denoises the same ten noisy frames, with an edit before each of the last few, and returns a row of the last.</summary>
    private static byte[] LastRow(params Action<ChainEditor>[] edits)
    {
        using var chain = new StageChain([Catalog.Parse("denoise")], new RestoreOptions { Threads = 1 });
        var editor = new ChainEditor(() => new(Format), chain);
        var random = new Random(1);
        byte[] row = [];
        for (int number = 0; number < 10; number++)
        {
            edits.ElementAtOrDefault(number + edits.Length - 10)?.Invoke(editor);
            using Frame frame = chain.Pool.Rent(Format, new FrameStamp(number, TimeSpan.FromSeconds(number / 25.0)));
            for (int i = 0; i < Format.PlaneCount; i++)
            {
                Plane plane = frame[i];
                for (int at = 0; at < plane.Width * plane.Height; at++)
                    plane[at % plane.Width, at / plane.Width] = random.Next(100, 150);
            }

            using FramePair restored = chain.Process(frame);
            row = restored.After[0].Row<byte>(32).ToArray();
        }

        return row;
    }
}
