using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Support.TestClips;
using static LiveRestore.Tests.Support.TestTapes;

namespace LiveRestore.Tests.Filters.Tape;

public sealed class AlignChromaTests
{
    private static readonly Frame[] Clean = LateColor(Wide, 2, 0, 0, 0);

    public static TheoryData<FrameFormat> Layouts =>
    [
        Wide, FrameFormat.Yuv420(203, 97, 10), new(200, 96, ColorModel.Rgb) { HasAlpha = true },
        new(200, 96, ColorModel.Yuv) { ChromaShiftX = 2 },
            new(200, 96, ColorModel.Yuv) { ChromaShiftX = 1, FieldOrder = FieldOrder.TopFirst },
    ];

    [Theory]
    [MemberData(nameof(Layouts))]
    public void TheOffsetIsFoundAndUndone(FrameFormat format)
    {
        (Frame[] clean, Frame[] late) = (LateColor(format, 2, 0, 0, 0), LateColor(format, 2, 4.6, 1.5, 0));
        var decided = (AlignChromaStage)new AlignChromaStage().DecideFrom(late);

        Assert.Equal(4.6, decided.Right.Value, 0.4);
        Assert.Equal(1.5, decided.Down.Value, 0.4);
        Assert.All([decided.ToString(), "align-chroma"], stage =>
            Assert.InRange(Psnr(clean, late.Through(stage)) - Psnr(clean, late), 9, 99));
    }

    [Fact]
    public void BleedingIsFoundAndTightened()
    {
        Frame[] smeared = LateColor(Wide, 2, 3, 0, 4);

        Assert.InRange(Psnr(Clean, smeared.Through("align-chroma")) - Psnr(Clean, smeared.Through("align-chroma:bleed=0")), 2, 99);
    }

    [Fact]
    public void HealthyColorAndGreyAreLeftAlone() => Assert.All(
        [Clean, Clean.Grainy(4), Clean.Changed((plane, _, _, _, level) => plane == 0 ? level : 128).Grainy(3),
            Pan(TestFrames.Gray(128, 96), 2)],
        clip => Assert.Equal(double.PositiveInfinity, Psnr(clip, clip.Through("align-chroma"))));

    [Fact]
    public void DotCrawlAndRainbowsGetNoWorse()
    {
        // The subcarrier has a period of about four pixels, and the opposite sign in the next line.
        const string Stage = "align-chroma:right=4,down=0,bleed=3";
        Frame[] late = LateColor(new(200, 96, ColorModel.Yuv) { ChromaShiftX = 1 }, 1, 4, 0, 3), expected = late.Through(Stage);
        Frame[] dots = late.Changed((plane, x, y, _, level) => level + (plane == 0 ? 10 * double.CosPi((x / 1.89) + y) : 0));
        Frame[] rainbows = late.Changed((plane, x, y, _, level) => level + (plane == 0 ? 0 : 8 * double.CosPi((x / 9.0) + y)));

        Assert.InRange(Psnr(expected, dots.Through(Stage)) - Psnr(late, dots), -0.1, 99);
        Assert.InRange(Psnr(expected, rainbows.Through(Stage)) - Psnr(late, rainbows), -0.1, 99);
    }

    [Fact]
    public void TheResultFollowsItsFormulaAtEveryWidth()
    {
        Frame frame = TestFrames.Random(new(90, 5, ColorModel.Yuv), 1);
        static double[] Filter(double[] row, params double[] taps) => [.. row.Select((_, x) =>
            taps.Select((tap, i) => tap * row[Math.Clamp(x + i - (taps.Length / 2), 0, row.Length - 1)]).Sum())];
        static double[] Blur(double[] row, double sigma)
        {
            double[] bell =
                [.. Enumerable.Range((int)(-3 * sigma), (int)(6 * sigma) + 1).Select(x => Math.Exp(-x * x / (2 * sigma * sigma)))];
            return Filter(row, [.. bell.Select(tap => tap / bell.Sum())]);
        }

        static double[] Sharpened(double[] row) => [.. row.Zip(Blur(row, 2), (sharp, blurred) => (2 * sharp) - blurred)];
        double[] Row(int plane, int y) => [.. Enumerable.Range(0, 90).Select(x => (double)frame[plane][x, y])];
        double[] luma = Filter(Row(0, 2), 0.25, 0.5, 0.25), guide = Sharpened(Blur(luma, 2)), slope = Filter(guide, -1, 0, 1);
        double[] smooth = [.. Row(1, 2).Select((level, x) => (frame[1][x, 1] + (2 * level) + frame[1][x, 3]) / 4)], sharp =
            Sharpened(smooth);
        double[] fit = Blur([.. Filter(sharp, -1, 0, 1).Zip(slope, (a, b) => a * b)], 3), power =
            Blur([.. slope.Select(a => (a * a) + 40)], 3);

        Assert.All(TestFrames.Widths, width =>
        {
            Frame result = new AlignChromaStage { Right = 0, Down = 0, Bleed = 2 }.Apply(frame, width);
            Assert.All(Enumerable.Range(0, 90), x => Assert.Equal(
                Math.Clamp(frame[1][x, 2] + sharp[x] - smooth[x] + (fit[x] / power[x] * (luma[x] - guide[x])), 0, 255), result[1][x, 2],
                    0.51));
        });
    }
}
