using LiveRestore.Filters;
using LiveRestore.Filters.Denoising;
using LiveRestore.Frames;
using LiveRestore.Presets;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Support.TestClips;

namespace LiveRestore.Tests.Presets;

public sealed class FindingTests
{
    // The white card shows that the scene is well lit.
    private static readonly Frame[] Long =
        Pan(Small, 60).Changed((plane, x, y, _, level) => x < 16 && y < 16 ? plane == 0 ? 215 : 128 : level);
    private static readonly Frame[] Clean = Long[..15];

    [Fact]
    public void CleanFootageHasNone() => Assert.Empty(Diagnose(Long).Findings);

    [Theory]
    [InlineData(DamageKind.Dirt)]
    [InlineData(DamageKind.Flicker)]
    [InlineData(DamageKind.Bands)]
    [InlineData(DamageKind.Bands, DamageKind.Noise)]
    [InlineData(DamageKind.Dirt, DamageKind.Flicker, DamageKind.Noise)]
    [InlineData(DamageKind.Impulses, DamageKind.Flicker, DamageKind.Bands)]
    public void EachDamageIsNamedAndItsRemedyHelps(params DamageKind[] kinds)
    {
        Frame[] damaged = kinds.Reverse().Aggregate(Clean, Damage);
        Diagnosis diagnosis = Diagnose(damaged);

        Assert.Equal(kinds, diagnosis.Findings.Select(finding => finding.Kind));
        Assert.Distinct(diagnosis.Remedy);
        Assert.InRange(Psnr(Clean, damaged.Through(string.Join(' ', diagnosis.Remedy))) - Psnr(Clean, damaged), 4, 99);
    }

    [Theory]
    [InlineData(DamageKind.Dirt)]
    [InlineData(DamageKind.Flicker)]
    [InlineData(DamageKind.Noise)]
    public void DamageInAPartIsReportedWithItsTime(DamageKind kind)
    {
        Diagnosis diagnosis = Diagnose([.. Long[..30], .. Damage(Long[30..45], kind), .. Long[45..]]);
        Finding finding = Assert.Single(diagnosis.Findings);

        Assert.Equal((kind, (Long[30].Stamp.MediaTime, Long[44].Stamp.MediaTime)), (finding.Kind, Assert.Single(finding.Times)));
        Assert.Single(diagnosis.Remedy);
        Assert.Contains("from 0:01.0 to 0:01.4", diagnosis.ToString());
    }

    [Fact]
    public void DarknessAndACastAreOnlySuggested()
    {
        Diagnosis diagnosis =
            Diagnose(Clean[..3].Lit((_, _, _) => 0.35).Changed((plane, _, _, _, level) => plane switch { 1 => 118, 2 => 137, _ => level }));

        Assert.Equal([DamageKind.Darkness, DamageKind.ColorCast], diagnosis.Findings.Select(finding => finding.Kind));
        Assert.Contains("orange", diagnosis.Findings[1].Summary);
        Assert.Equal(Preset.Find("brighten").Stages, diagnosis.Findings[0].Remedy);
        Assert.Empty(diagnosis.Remedy);
    }

    [Fact]
    public void BlocksOrVeryFewBitsAreHardCompression()
    {
        Frame[] blocky =
            Clean[..1].Changed((plane, x, y, _, level) => plane == 0 ? (level + Clean[0][0][x / 8 * 8, y / 8 * 8] * 7) / 8 : level);

        Assert.Contains(Diagnose(blocky).Findings, finding => finding.Kind == DamageKind.Compression);
        Assert.Equal(DamageKind.Compression, Assert.Single(WithFewBits(Clean[..1]).Findings).Kind);
        // A screen at rest needs no more.
        Frame[] screen = TestLettering.Screen(Small, 15, scroll: 0).Changed((_, x, _, _, level) => x < 64 ? level : 128);
        Assert.DoesNotContain(WithFewBits(screen).Findings, finding => finding.Kind == DamageKind.Compression);

        static Diagnosis WithFewBits(Frame[] clip) => Diagnosis.Of(clip.Select(frame => frame.Lease()), 1, bitsPerPixel: 0.01);
    }

    [Fact]
    public void HardCompressionIsDenoised()
    {
        Frame[] blocky =
            Clean.Changed((plane, x, y, time, level) => plane == 0 ? (level + Clean[time][0][x / 8 * 8, y / 8 * 8] * 7) / 8 : level);
        Diagnosis diagnosis = Diagnose(blocky);

        Assert.False(diagnosis.Findings.Single(finding => finding.Kind == DamageKind.Compression).HasNoRemedy);
        Assert.Single(diagnosis.Remedy.OfType<DenoiseStage>());
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(15, 0)]
    [InlineData(15, 3)]
    public void AutoDoesNotHarmTextOnAScreen(int length, int scroll)
    {
        Frame[] screen = TestLettering.Screen(Small, length, scroll);
        IReadOnlyList<Stage> remedy = Diagnose(screen).Remedy;

        Assert.All(remedy, stage => Assert.IsType<DenoiseStage>(stage));
        Assert.InRange(Psnr(screen, screen.Through(string.Join(' ', remedy))), 40, double.PositiveInfinity);
    }

    [Fact]
    public void GrainThatMayBeAStillsOwnTextureIsRemovedOnlyAsFarAsItIsNotSeen()
    {
        Frame[] fur =
            Clean[..1].Changed((plane, x, y, _, _) => plane > 0 ? 128 : 128 + (50 * Math.Sin(x + (3 * Math.Sin(y / 3.0))))).Grainy(7);
        DenoiseStage remedy = Assert.Single(Diagnose(fur).Remedy.OfType<DenoiseStage>());

        Assert.InRange(Psnr(fur, fur.Through((remedy with { Strength = 1 }).ToString())), 0, 38);
        Assert.InRange(Psnr(fur, fur.Through(remedy.ToString())), 40, 44);
    }

    [Theory]
    [InlineData(ColorModel.Yuv, 160, 1, 0.2)]
    [InlineData(ColorModel.Yuv, 160, 6, 0.1)]
    [InlineData(ColorModel.Rgb, 160, 1, 0.2)]
    [InlineData(ColorModel.Yuv, 1001, 1, 0.2)]
    public void ATrialOfTheDenoiserReadsTheNoise(ColorModel model, int width, int length, double tolerance)
    {
        using var host = new FilterHost(1);
        DenoiseTrial trial = DenoiseTrial.Of(Pan(new FrameFormat(width, 120, model), length).Grainy(9), host);

        Assert.True(trial.IsSurelyNoise);
        Assert.All(trial.Planes, plane => Assert.Equal(1, plane.Sigma / 9, tolerance));
        Assert.All(trial.Planes, plane => Assert.InRange(plane.Smear, 0.75, 1.3));
    }

    [Theory]
    [InlineData(0.5, 50)]
    [InlineData(0.8, 20)]
    public void RepeatedFramesAreNamedAsHavingNoRemedy(double pace, int percent)
    {
        Diagnosis diagnosis = Diagnose([.. Long[..30].Select((frame, time) => Long[(int)(time * pace)].Lease(frame.Stamp))]);

        Assert.True(Assert.Single(diagnosis.Findings) is { Kind: DamageKind.RepeatedFrames, HasNoRemedy: true });
        Assert.Equal(percent / 100.0, (double)diagnosis.ToJson()["repeatedFrames"], 0.04);
    }

    [Fact]
    public void ASceneThatStopsHasNoRepeatedFrames() =>
        Assert.Empty(Diagnose([.. Clean.Select((frame, time) => Clean[Math.Min(time, 8)].Lease(frame.Stamp))]).Findings);

    private static Diagnosis Diagnose(Frame[] clip) => Diagnosis.Of(clip.Select(frame => frame.Lease()), threads: 2);

    private static Frame[] Damage(Frame[] clip, DamageKind kind) => kind switch
    {
        DamageKind.Dirt => clip.Dirty(),
        DamageKind.Flicker => clip.Flickering(),
        DamageKind.Bands => clip.Banded(),
        DamageKind.Noise => clip.Grainy(7),
        _ => clip.Through("noise:kind=salt-pepper,salt=0.02"),
    };
}
