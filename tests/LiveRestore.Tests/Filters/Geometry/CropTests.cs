using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Filters;

public sealed class CropTests
{
    private static readonly FrameFormat Tape = FrameFormat.Yuv420(320, 288);

    [Theory]
    [MemberData(nameof(TestClips.Formats), MemberType = typeof(TestClips))]
    public void WholeChromaSamplesAreCopied(FrameFormat format)
    {
        using Frame source = TestFrames.Random(format, 1);
        using Frame result = new CropStage { Left = 8, Top = 4, Right = 3, Bottom = 1 }.Apply(source);

        using Frame expected = TestFrames.Create(format with { Width = format.Width - 11, Height = format.Height - 5 }, (i, x, y) =>
            source[i][x + (8 >> (format.IsChroma(i) ? format.ChromaShiftX : 0)), y + (4 >> (format.IsChroma(i) ? format.ChromaShiftY : 0))]
            / source[i].LevelSize);
        Assert.Equal(expected.Format, result.Format);
        Assert.Equal(expected.Samples(), result.Samples());
    }

    [Theory]
    [InlineData(1, FieldOrder.BottomFirst)]
    [InlineData(2, FieldOrder.TopFirst)]
    [InlineData(3, FieldOrder.BottomFirst)]
    public void AnyEdgeKeepsColourOnItsPlaceAndInItsField(int top, FieldOrder order)
    {
        // Each plane is a ramp over the picture, and the later field is 100 levels brighter.
        static Frame Ramps(FrameFormat format, int left, int top) => TestFrames.Create(format, (plane, x, y) =>
            (plane == 0 ? x + y : (2 * x) + (2 * y)) + left + top + (y % 2 == 0 == (format.FieldOrder == FieldOrder.TopFirst) ? 0 : 100));
        using Frame source = Ramps(FrameFormat.Yuv420(64, 64, 10) with { FieldOrder = FieldOrder.TopFirst }, 0, 0);

        using Frame result = new CropStage { Left = 1, Top = top }.Apply(source), expected = Ramps(result.Format, 1, top);

        Assert.Equal((63, 64 - top, order), (result.Format.Width, result.Format.Height, result.Format.FieldOrder));
        for (int plane = 0; plane < 3; plane++)
            Assert.All(Enumerable.Range(8, 12), i => Assert.InRange(result[plane][i, i] - expected[plane][i, i], -1, 1));
    }

    [Fact]
    public void CuttingOffEverythingIsRefused() =>
        Assert.Contains("leaves nothing of a picture of 320x288", Assert.Throws<LiveRestoreException>(
            () => new CropStage { Left = 200, Right = 120 }.Describe(new StageInput(new StreamFormat(Tape)))).Message);

    [Theory]
    [MemberData(nameof(TestClips.Formats), MemberType = typeof(TestClips))]
    public void BarsAreFoundInEveryFormat(FrameFormat format)
    {
        Frame[] clip = TestClips.Pan(format, 3, speed: 20).Lit((x, y, time) =>
            time == 0 || x < 4 || y < 16 || y >= format.Height - 12 ? 0 : 1).Grainy(1);

        Assert.Equal("crop:left=4,right=0,top=16,bottom=12", new CropStage().DecideFrom(clip).ToString());
    }

    [Theory]
    [InlineData("night")]
    [InlineData("spotlight")]
    [InlineData("titles")]
    [InlineData("black sky")]
    [InlineData("caption bar")]
    [InlineData("slanted stripes")]
    [InlineData("a rope on the floor")]
    public void APictureWithoutBordersKeepsAll(string kind)
    {
        Frame[] clip = TestClips.Pan(Tape, 2, speed: 20);
        clip = kind switch
        {
            "night" => clip.Lit((_, _, _) => 0.03),
            "spotlight" => clip.Lit((x, y, _) => Math.Clamp(3 - (double.Hypot(x - 160, y - 144) / 40), 0, 1)),
            "titles" => clip.Lit((x, y, _) => x is > 90 and < 230 && y is > 100 and < 180 && (x / 3 % 2) + (y / 10 % 2) == 0 ? 1 : 0),
            "black sky" => clip.Lit((_, y, _) => y < 100 ? 0 : 1),
            "caption bar" => clip.Changed((plane, _, y, _, level) => y < 282 ? level : plane == 0 ? 200 : 128),
            "a rope on the floor" => clip.Changed((plane, x, y, _, _) =>
                plane == 0 && y > 280 && Math.Abs(x - 100 - (4 * (y - 280))) < 4 ? 30 : 128),
            _ => clip.Changed((plane, x, y, _, level) => plane == 0 ? 128 + (80 * Math.Sin((x + (3 * y)) / 4.0)) : level),
        };

        Assert.Equal("crop:left=0,right=0,top=0,bottom=0", new CropStage().DecideFrom(clip.Grainy(1)).ToString());
    }

    [Fact]
    public void SubtitlesInABarStay()
    {
        Frame[] clip = TestClips.Pan(Tape, 3, speed: 20).Lit((x, y, time) =>
            y is >= 40 and < 248 || (time == 1 && x is > 120 and < 200 && y is > 256 and < 270) ? 1 : 0);

        Assert.Equal("crop:left=0,right=0,top=40,bottom=14", new CropStage().DecideFrom(clip).ToString());
    }

    [Theory]
    [InlineData("torn")]
    [InlineData("noise")]
    [InlineData("grey")]
    public void ATapesRaggedLinesAreFound(string damage)
    {
        var random = new Random(1);
        Frame[] clip = [.. Enumerable.Range(0, 3).Select(time => TestFrames.Create(Tape, (plane, x, y) =>
            (damage, plane, IsRagged: (plane == 0 ? y : 2 * y) >= 282) switch
            {
                ("torn", 0, true) => TestFrames.Scene(0, x + (50 * time) + 13, y / 2.0),
                ("noise", 0, true) => random.Next(40, 200),
                ("grey", > 0, true) => 128,
                (_, 0, _) => TestFrames.Scene(0, x + (50 * time), y / 2.0),
                _ => 150,
            }))];

        Assert.Equal("crop:left=0,right=0,top=0,bottom=6", new CropStage().DecideFrom(clip.Grainy(1)).ToString());
    }
}
