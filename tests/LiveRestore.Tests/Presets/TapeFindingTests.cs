using LiveRestore.Frames;
using LiveRestore.Presets;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Support.TestClips;
using static LiveRestore.Tests.Support.TestTapes;

namespace LiveRestore.Tests.Presets;

public sealed class TapeFindingTests
{
    private static readonly Frame[] Moving = Pan(FrameFormat.Yuv420(96, 64), 16, speed: 2);

    [Theory]
    [InlineData("video", FieldOrder.TopFirst, FieldOrder.TopFirst, "deinterlace")]
    [InlineData("video", FieldOrder.BottomFirst, FieldOrder.TopFirst, "mark-fields:order=bottom-first deinterlace")]
    [InlineData("video", FieldOrder.TopFirst, FieldOrder.Progressive, "mark-fields:order=top-first deinterlace")]
    [InlineData("film", FieldOrder.BottomFirst, FieldOrder.BottomFirst, "detelecine:keep-rate=false,order=bottom")]
    [InlineData("shifted", FieldOrder.TopFirst, FieldOrder.TopFirst, "detelecine:keep-rate=true,order=top")]
    [InlineData("progressive", FieldOrder.TopFirst, FieldOrder.TopFirst, "mark-fields")]
    [InlineData("progressive", FieldOrder.TopFirst, FieldOrder.Progressive, "")]
    [InlineData("still", FieldOrder.TopFirst, FieldOrder.BottomFirst, "deinterlace")]
    public void FieldsAreToldApartByThePicture(string source, FieldOrder order, FieldOrder marked, string remedy)
    {
        IEnumerable<Frame> twice = Moving.SelectMany(frame => new[] { frame, frame });
        IEnumerable<Frame> fields = source switch
        {
            "video" => Moving,
            "film" => PulledDown(Moving),
            "shifted" => twice.Skip(1),
            "progressive" => twice,
            _ => Enumerable.Repeat(Moving[0], 16),
        };
        Diagnosis diagnosis = Diagnose(Woven(fields.Take(16), order, marked).Grainy(3));

        Assert.Equal(remedy, string.Join(' ', diagnosis.FullRemedy.Except(diagnosis.Remedy)));
    }

    [Fact]
    public void JitterIsFoundAndIsNotTakenForInterlacing()
    {
        Diagnosis diagnosis = Diagnose(Jittery(Wide, 6, 0.7));

        Assert.Contains(diagnosis.Remedy, stage => stage.Definition.Name == "dejitter");
        Assert.Equal(diagnosis.Remedy, diagnosis.FullRemedy);
        Assert.InRange((double)diagnosis.ToJson()["jitter"], 0.6, 1.1);
    }

    [Fact]
    public void LateColorIsFoundWithItsKeys() => Assert.Matches(
        @"^align-chroma:right=(3\.[89]|4|4\.[12]),down=0,bleed=0$",
        Diagnose(LateColor(Wide, 2, 4, 0, 0)).Findings.Single(finding => finding.Kind == DamageKind.LateColor).Remedy.Single().ToString());

    [Fact]
    public void OnlyTheFullRemedyCropsAndMakesPixelsSquare()
    {
        Frame[] boxed = Pan(Small, 4).Changed((plane, _, y, _, level) => y is >= 8 and < 88 ? level : plane == 0 ? 16 : 128);
        Diagnosis diagnosis = Diagnose([.. boxed.Select(frame => frame.Lease(frame.Stream with { PixelAspect = new(16, 15) }))]);

        Assert.Equal("crop:left=0,right=0,top=8,bottom=8 scale", string.Join(' ', diagnosis.FullRemedy.Except(diagnosis.Remedy)));
    }

    private static Diagnosis Diagnose(Frame[] clip) => Diagnosis.Of(clip.Select(frame => frame.Lease()), threads: 1);
}
