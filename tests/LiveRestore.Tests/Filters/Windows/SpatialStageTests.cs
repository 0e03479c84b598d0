using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Filters;

/// <summary>What holds for every spatial stage.</summary>
public class SpatialStageTests
{
    private static readonly Frame Clean = TestFrames.Scene(FrameFormat.Yuv420(200, 150));

    public static TheoryData<string> Stages =>
        [.. Spatial().Select(stage => stage.Name == "convolve" ? "convolve:kernel=1 2;3 4" : stage.Name)];

    public static TheoryData<string> StagesThatFollowTheNoise =>
    [
        "gaussian", "bilateral", "guided", "nlm", "diffusion", "diffusion:conductance=inverse", "diffusion:conductance=constant",
        "tikhonov", "tikhonov:method=iteration", "tv", "edge-restore", "edge-restore:smooth=bilateral",
    ];

    public static TheoryData<string> StagesWithARadius =>
        [.. Spatial().Where(stage => stage.Parameters.Any(parameter => parameter.Name == "radius")).Select(stage => stage.Name)];

    [Theory]
    [MemberData(nameof(Stages))]
    public void ThreadsDoNotChangeTheResultAtAnyLevel(string text)
    {
        Stage stage = StageCatalog.BuiltIn.Parse(text);
        Frame noisy = Clean.WithNoise(15, seed: 1);
        for (int level = 0; level < stage.Levels.Count; level++)
            Assert.Equal(0, TestFrames.MaxDifference(stage.Apply(noisy, level: level), stage.Apply(noisy, threads: 4, level: level)));
    }

    [Theory]
    [MemberData(nameof(Stages))]
    public void AFlatPictureStaysAsItIs(string text)
    {
        foreach (int depth in new[] { 8, 10, 16 })
        {
            Frame flat = TestFrames.Create(new FrameFormat(37, 9, ColorModel.Rgb, depth), (plane, _, _) => plane * 127.5);
            Assert.InRange(TestFrames.MaxDifference(flat, StageCatalog.BuiltIn.Parse(text).Apply(flat)), 0, depth == 16 ? 1 : 0);
        }
    }

    [Theory]
    [MemberData(nameof(StagesWithARadius))]
    public void TheLargestRadiusKeepsAFlatPicture(string name)
    {
        double radius = StageCatalog.BuiltIn.Find(name).Parameter("radius").Max;
        foreach (int depth in new[] { 8, 16 })
        {
            Frame white = TestFrames.Create(TestFrames.Gray(5, 3, depth), (_, _, _) => 255);
            Frame result = StageCatalog.BuiltIn.Parse($"{name}:radius={radius}").Apply(white, VectorWidth.Bits256);
            Assert.InRange(TestFrames.MaxDifference(white, result), 0, depth == 16 ? 2 : 0);
        }
    }

    [Theory]
    [MemberData(nameof(StagesThatFollowTheNoise))]
    public void TheStrengthFollowsTheNoise(string text)
    {
        Stage stage = StageCatalog.BuiltIn.Parse(text);
        Frame heavy = Clean.WithNoise(25, seed: 2), light = Clean.WithNoise(3, seed: 3);

        Assert.InRange(TestFrames.Psnr(Clean, stage.Apply(heavy)) - TestFrames.Psnr(Clean, heavy), 4, 20);
        Assert.InRange(TestFrames.Psnr(Clean, stage.Apply(light)) - TestFrames.Psnr(Clean, light), 0, 20);
    }

    [Theory]
    [InlineData("laplacian")]
    [InlineData("unsharp")]
    [InlineData("enhance")]
    public void SharpeningHoldsBackOnNoise(string text)
    {
        double Gain(double sigma)
        {
            Frame flat = TestFrames.Create(TestFrames.Gray(128, 128, 16), (_, _, _) => 128), noisy = flat.WithNoise(sigma, seed: 4);
            return TestFrames.Psnr(flat, noisy) - TestFrames.Psnr(flat, StageCatalog.BuiltIn.Parse(text).Apply(noisy));
        }

        Assert.InRange(Gain(15), 0, Gain(1) / 3);
    }

    [Fact]
    public void AFilterIsNotMisledByItsLastFrame()
    {
        Frame first = TestFrames.Random(Clean.Format, 1), second = Clean.WithNoise(10, seed: 2);
        using var host = new FilterHost(2);
        foreach (string text in new[] { "mean:radius=9", "max:radius=9", "bilateral:sigma-range=20", "guided:by-luma=true,epsilon=50" })
        {
            var runner = new StageRunner(StageCatalog.BuiltIn.Parse(text), host);
            runner.Process(first).Dispose();
            Assert.Equal(0, TestFrames.MaxDifference(runner.Stage.Apply(second), runner.Process(second)));
        }
    }

    private static IEnumerable<StageDefinition> Spatial() =>
        StageCatalog.BuiltIn.Stages.Where(stage => stage.CreateDefault() is WindowStage or EnergyStage);
}
