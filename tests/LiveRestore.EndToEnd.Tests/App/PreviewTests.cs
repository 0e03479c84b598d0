using LiveRestore.Analysis;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Tests.Support;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Preview;

namespace LiveRestore.EndToEnd.Tests.App;

/// <summary>The preview against the file itself, and against what an export writes.</summary>
public sealed class PreviewTests : IDisposable
{
    private const string Grain = "-vf noise=alls=20:allf=t -pix_fmt yuv420p";

    private static readonly Edits Untouched = new([]);

    private readonly Workspace _folder = new();
    private readonly List<IDisposable> _held = [];
    private Previewer _previewer;

    public void Dispose()
    {
        _held.ForEach(each => each.Dispose());
        _folder.Dispose();
    }

    [Theory]
    [InlineData("ntsc.mkv", "-r 30000/1001 -g 12")]
    [InlineData("plain.y4m", "")]
    [InlineData("gaps.mp4", "-vf select=lt(mod(n\\,20)\\,7) -fps_mode vfr")]
    public void SeeksAndStepsFindEveryFrame(string name, string options)
    {
        Open(_folder.Clip(name, frames: 50, options: $"{options} -pix_fmt yuv420p"));
        Frame[] all = Read(name);
        foreach ((int from, int step) in (ReadOnlySpan<(int, int)>)[(42, 0), (42, -1), (7, -1), (6, 1), (20, 3), (0, -1), (49, 1)])
        {
            // The page has its times to the millisecond.
            PreviewAnswer shown = Ask(new(0, Math.Round(FrameCache.TimeOf(all[from]), 3), step), Untouched).Single();
            Frame expected = all[Math.Clamp(from + step, 0, all.Length - 1)];
            Assert.Equal(0, ErrorOf(expected, shown.Before));
            Assert.Equal(FrameCache.TimeOf(expected), shown.Time, tolerance: 0.002);
        }

        // In gaps.mp4 this frame is held for half a second.
        double justBeforeTheNext = FrameCache.TimeOf(all[14]) - 0.005;
        Assert.Equal(0, ErrorOf(all[13], Ask(new(0, justBeforeTheNext), Untouched).Single().Before));
        Assert.Equal(0, ErrorOf(all[^1], Ask(new(0, Time: 60), Untouched).Single().Before));
    }

    [Fact]
    public void ASettledFrameIsTheExportsAndTheNextComesAtOnce()
    {
        Open(_folder.Clip("in.y4m", frames: 130, options: Grain));
        Edits edits = With("denoise");
        new FileJob(_folder["in.y4m"], _folder["out.y4m"]) { Stages = edits.Stages }.Run();
        Frame[] exported = Read("out.y4m");

        PreviewAnswer[] late = Ask(new(0, 100 / 25.0), edits);
        Assert.Null(late[0].After);
        Assert.Equal([false, false, false, true], late.Select(shown => shown.IsSettled));
        (double first, double settled) = (ErrorOf(exported[100], late[1].After), ErrorOf(exported[100], late[^1].After));

        // A still scene is remembered for longer than the history that denoise declares. A squared error of 1.6 is 46 dB.
        Assert.True(settled < 1.6 && settled < first / 5, $"Squared errors: {first} with no history, {settled} when settled");
        Assert.True(Assert.Single(Ask(new(0, 100 / 25.0, Step: 1), edits)).IsSettled);
        Assert.True(Assert.Single(Ask(new(0, 100 / 25.0, Step: -2), edits)).IsSettled);
        Assert.Equal(0, ErrorOf(exported[30], Ask(new(0, 30 / 25.0), edits)[^1].After));
    }

    [Fact]
    public void MarksCutTheHistoryAndTheLookAheadAsTheyCutTheExport()
    {
        Clip clip = Open(_folder.Clip("in.mp4", frames: 60, options: Grain));
        Edits edits = With("noise", "median:from=1.2,to=1.36", "despeckle", "denoise")
            with
        { Marks = new(20 / 25.0, 35 / 25.0, 36 / 25.0) };
        new FileJob(clip.Path, _folder["out.y4m"]) { Stages = edits.Stages, Reading = clip.Part(edits.Marks) }.Run();
        Frame[] exported = Read("out.y4m");
        Assert.Equal(16, exported.Length);
        foreach (int number in (int[])[20, 29, 30, 33, 34, 35])
            Assert.Equal(0, ErrorOf(exported[number - 20], Ask(new(0, number / 25.0), edits)[^1].After));
    }

    [Fact]
    public void BothSidesShowTheSamePartAtTheResultsSize()
    {
        Clip clip = Open(_folder.Clip("in.y4m"));
        Edits edits = With("crop:left=16,top=8", "scale:height=112");
        new FileJob(clip.Path, _folder["out.y4m"]) { Stages = edits.Stages }.Run();
        PreviewAnswer shown = Ask(new(0, 5 / 25.0), edits)[^1];
        Assert.Equal((160, 112, 0), (shown.Before.Format.Width, shown.Before.Format.Height, ErrorOf(Read("out.y4m")[5], shown.After)));

        // The two differ only by their kernels. A shift of one pixel would give an error of hundreds.
        Assert.InRange(ErrorOf(shown.Before, shown.After), 0, 10);
    }

    [Theory]
    [InlineData(true, "plain.mkv", "-vf fps=30000/1001")]
    [InlineData(false, "plain.mkv", "-vf fps=30000/1001")]
    [InlineData(true, "gaps.mp4", "-vf select=not(between(n\\,9\\,9)) -fps_mode vfr")]
    public void StepsGoThroughEveryResultOfAnotherRate(bool doubles, string name, string options)
    {
        Clip clip = Open(_folder.Clip(name, frames: 15, options: $"{options} -pix_fmt yuv420p"));
        var edits = Edits.Of([doubles ? new DoubleFrames() : new DropFrames()]);
        new FileJob(clip.Path, _folder["out.mkv"]) { Stages = edits.Stages, Writing = new() { Lossless = true } }.Run();
        Frame[] exported = Read("out.mkv");
        double time = 0;
        foreach ((int number, int step) in exported.Select((_, i) => (i, i == 0 ? 0 : 1))
            .Concat(Enumerable.Range(0, exported.Length - 1).Reverse().Select(i => (i, -1))))
        {
            PreviewAnswer shown = Ask(new(0, Math.Round(time, 3), step), edits)[^1];
            Assert.Equal(FrameCache.TimeOf(exported[number]), time = shown.Time, tolerance: 0.002);
            Assert.Equal(0, ErrorOf(exported[number], shown.After));
            Assert.Equal(time, Ask(new(0, Math.Round(time, 3)), edits)[^1].Time, tolerance: 0.002);
        }
    }

    [Fact]
    public void AChainWithoutMemorySettlesEarlyAndACancelledRequestSpoilsNothing()
    {
        Open(_folder.Clip("in.y4m", frames: 90, options: Grain));
        using var newer = new CancellationTokenSource();
        int answers = 0;
        Assert.ThrowsAny<OperationCanceledException>(() => _previewer.Answer(new(0, 3), With("median"), Overtake, newer.Token));
        Assert.Equal(1, answers);
        Assert.Equal([false, true], Ask(new(1, 3), With("median")).Select(shown => shown.IsSettled));

        void Overtake(PreviewAnswer shown)
        {
            answers++;
            newer.Cancel();
        }
    }

    private static Edits With(params string[] stages) => Edits.Of(stages.Select(StageCatalog.BuiltIn.Parse));

    private static double ErrorOf(Frame a, Frame b)
    {
        using var comparison = new Comparison(a.Format);
        comparison.Add(a, b);
        return comparison.Overall.MeanSquaredError;
    }

    private Clip Open(string name)
    {
        var clip = Clip.Open(_folder[name], _ => { });
        _previewer = Hold(new Previewer(clip, new PreviewPriority(), default));
        return clip;
    }

    private Frame[] Read(string name) => [.. Hold(VideoReader.Open(_folder[name])).ReadAll().Select(Hold)];

    private PreviewAnswer[] Ask(PreviewRequest request, Edits edits)
    {
        List<PreviewAnswer> answers = [];
        _previewer.Answer(request, edits, Keep, default);
        return [.. answers];

        void Keep(PreviewAnswer shown) =>
            answers.Add(shown with { Before = Hold(shown.Before.Lease()), After = shown.After is null ? null : Hold(shown.After.Lease()) });
    }

    private T Hold<T>(T disposable) where T : IDisposable
    {
        _held.Add(disposable);
        return disposable;
    }
}
