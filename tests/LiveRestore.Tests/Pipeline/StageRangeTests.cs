using System.Reactive.Linq;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Pipeline;
using LiveRestore.Presets;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Pipeline;

/// <summary>The keys <c>from</c> and <c>to</c>.</summary>
public sealed class StageRangeTests
{
    private static readonly Frame[] Clip = [.. TestClips.Pan(FrameFormat.Yuv420(64, 48), 12).Grainy(10)
        .Select((frame, i) => frame.Lease(new FrameStamp(i, TimeSpan.FromSeconds(i / 25.0))))];

    [Theory]
    [InlineData("median:from=0.12,to=0.28", 0, 3, 7)]
    [InlineData("median:from=0.121", 0, 3, 12)]
    [InlineData("median:to=0.1", 0, 0, 3)]
    [InlineData("median:from=1:30.12,to=0:01:30.28", 90, 3, 7)]
    [InlineData("noise:kind=salt-pepper,from=0.4", 0, 10, 12)]
    public void OnlyTheFramesOfTheRangeChange(string stage, double origin, int first, int end) => Assert.Equal(
        Enumerable.Range(first, end - first),
        Enumerable.Range(0, Clip.Length).Zip(Run(Clip, stage, origin)).Where(each => !each.Second.SequenceEqual(Clip[each.First].Samples()))
            .Select(each => each.First));

    [Fact]
    public void AStageThatLooksAheadSeesNothingOutsideItsRange() =>
        Assert.Equal(Run(Clip[3..9], "denoise"), Run(Clip, "denoise:from=0.12,to=0.36")[3..9]);

    [Theory]
    [InlineData("median:from=2,to=2", "to must be later than from")]
    [InlineData("median:to=0", "to must be later than the start")]
    [InlineData("median:from=-1", "a time such as 12.5 or 1:30, not '-1'")]
    [InlineData("median:from=1:75", "not '1:75'")]
    [InlineData("median:from=1:-5", "not '1:-5'")]
    public void AWrongRangeIsRefused(string stage, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidStageException>(() => StageCatalog.BuiltIn.Parse(stage)).Message);

    [Fact]
    public void AStageThatChangesTheStreamTakesNoRange() => Assert.Contains(
        "Leave out from and to",
        Assert.Throws<InvalidStageException>(() => new ChainDescription([new DoubleFrames { From = 1 }], new(Clip[0].Stream))).Message);

    [Fact]
    public void APresetKeepsTheRange()
    {
        string path = Path.GetTempFileName();
        File.WriteAllText(path, PresetFile.Format([StageCatalog.BuiltIn.Parse("denoise:from=1:30,to=125.5")], path));
        Assert.Equal("denoise:from=90,to=125.5", Assert.Single(PresetFile.Load(path, StageCatalog.BuiltIn)).ToString());
        File.Delete(path);
    }

    private static int[][] Run(Frame[] frames, string stage, double origin = 0) => frames.ToObservable()
        .RestorePairs(new() { Threads = 1, LookAhead = true, TimeOrigin = TimeSpan.FromSeconds(origin) }, StageCatalog.BuiltIn.Parse(stage))
        .Select(pair => pair.After.Samples().ToArray()).ToArray().Wait();
}
