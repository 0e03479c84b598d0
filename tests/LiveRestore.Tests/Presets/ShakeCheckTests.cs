using System.Numerics;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Presets;
using LiveRestore.Tests.Filters;

namespace LiveRestore.Tests.Presets;

public sealed class ShakeCheckTests
{
    [Fact]
    public void AShakyCameraIsNamedAndOnlyTheFullRemedySteadiesIt()
    {
        Diagnosis diagnosis = Diagnosis.Of(Shoot(ShakyClip.HandHeld), threads: 1);

        Assert.Equal(
            "The camera shakes. Steadying it crops up to 10% of the width.",
            Assert.Single(diagnosis.Findings, finding => finding.Kind == DamageKind.Shake).Summary);
        Assert.Contains(new StabilizeStage(), diagnosis.FullRemedy);
        Assert.DoesNotContain(diagnosis.Remedy, stage => stage is StabilizeStage);
    }

    [Fact]
    public void WeaveIsNamedAndCostsLessOfThePicture()
    {
        Finding finding = Assert.Single(
            FindingsOf((pixel, time) => pixel + (0.4f * new Vector2(MathF.Sin(time * time), MathF.Cos(2.5f * time)))));

        Assert.Contains("as film does in its gate", finding.Summary);
        Assert.InRange(Assert.IsType<StabilizeStage>(Assert.Single(finding.Remedy)).Keep.Value, 0.95, 0.98);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(2.3, 0)]
    [InlineData(0, 1.5)]
    public void ATripodAPanAndTextThatScrollsByWholePixelsAreNoShake(float across, float down) =>
        Assert.Empty(FindingsOf((pixel, time) => pixel + new Vector2(across * time, MathF.Floor(down * time))));

    private static Frame[] Shoot(ShakyClip.Camera camera) => ShakyClip.Shoot(Diagnosis.FramesWanted, camera);

    private static IReadOnlyList<Finding> FindingsOf(ShakyClip.Camera camera)
    {
        (var check, Frame[] clip) = (new ShakeCheck(), Shoot(camera));
        return check.VerdictOn([check.ReadingOf(clip)], clip[0].Format).Findings;
    }
}
