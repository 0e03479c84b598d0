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
        Assert.Equal(DamageKind.Compression, Assert.Single(Diagnosis.Of([Clean[0].Lease()], 1, bitsPerPixel: 0.01).Findings).Kind);
    }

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
