using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Support.TestClips;
using static LiveRestore.Tests.Support.TestTapes;

namespace LiveRestore.Tests.Filters.Tape;

public sealed class DejitterTests
{
    private static readonly Frame[] Clean = Jittery(Wide, 12, 0), Damaged = Jittery(Wide, 12, 0.7);

    public static TheoryData<FrameFormat> Layouts =>
    [
        FrameFormat.Yuv420(203, 61, 10), new(200, 64, ColorModel.Rgb),
            new(200, 96, ColorModel.Yuv) { ChromaShiftX = 2, FieldOrder = FieldOrder.TopFirst },
    ];

    [Theory]
    [InlineData("dejitter", 0, 6)]
    [InlineData("dejitter:lookahead=0", 0, 3)]
    [InlineData("dejitter:lookahead=0", 1, 2.5)]
    public void LinesAreStraightened(string stage, int level, double gain) =>
        Assert.InRange(Psnr(Clean, Damaged.Through(stage, level: level)) - Psnr(Clean, Damaged), gain, 99);

    [Theory]
    [MemberData(nameof(Layouts))]
    public void EveryLayoutIsStraightened(FrameFormat format)
    {
        (Frame[] clean, Frame[] damaged) = (Jittery(format, 6, 0), Jittery(format, 6, 0.7));

        Assert.InRange(Psnr(clean, damaged.Through("dejitter")) - Psnr(clean, damaged), 3, 99);
    }

    [Fact]
    public void SlantedEdgesNoiseShakeAndCutsAreLeftAlone()
    {
        Frame[] shaken = Clean[..6].Changed((plane, x, y, time, _) => TestFrames.Scene(plane, x + (time * time % 5 * 3), y + (time % 2)));
        Frame[] zigzag = Clean[..6].Changed((plane, x, y, _, _) => TestFrames.Scene(plane, x + (y * y % 7 / 3.0), y));

        Assert.All([Clean[..6].Grainy(5), shaken, zigzag, [.. Clean[..3], .. shaken[3..]]],
            clip => Assert.Equal(double.PositiveInfinity, Psnr(clip, clip.Through("dejitter"))));
    }

    [Fact]
    public void AFigureThatJumpsOverAFlatGroundIsLeftAlone()
    {
        static double Figure(double x, double y) => double.Hypot(x / 2, y) < 18 ? TestFrames.Scene(0, x, y) : 200;
        Frame[] cartoon =
            Clean[..8].Changed((_, x, y, time, _) => y < 48 ? Figure(x - 60 - (time / 2 * 5), y - 24) : Figure(x - 130, y - 72));

        Assert.Equal(double.PositiveInfinity, Psnr(cartoon, cartoon.Through("dejitter")));
    }

    [Fact]
    public void AStillIsStraightenedByItself() =>
        Assert.InRange(Psnr(Clean[..1], Damaged[..1].Through("dejitter")) - Psnr(Clean[..1], Damaged[..1]), 1.5, 99);

    [Fact]
    public void TheResultIsTheSameAtEveryWidthAndOnAnyThreads()
    {
        Frame[] clip = Damaged[..5], expected = clip.Through("dejitter");

        Assert.Equal(double.PositiveInfinity, Psnr(expected, clip.Through("dejitter", threads: 3)));
        Assert.All(TestFrames.Widths, width =>
            Assert.InRange(Psnr(expected, clip.Through("dejitter", width)), 55, double.PositiveInfinity));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 100)]
    [InlineData(100, 3)]
    [InlineData(37, 33)]
    public void AnySizeIsFiltered(int width, int height)
    {
        Frame[] chaos = [.. Enumerable.Range(0, 4).Select(seed => TestFrames.Random(FrameFormat.Yuv420(width, height), seed))];

        Assert.Equal(4, chaos.Through("dejitter align-chroma align-chroma:right=-30,down=30,bleed=12").Length);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-2.3f)]
    [InlineData(40.75f)]
    public void ARowIsMovedByLanczosKernel(float offset)
    {
        static double Sinc(double x) => x == 0 ? 1 : double.SinPi(x) / (Math.PI * x);

        var random = new Random(1);
        float[] row = [.. Enumerable.Range(0, 83).Select(_ => 255 * random.NextSingle())], moved = new float[96];
        var shifter = new RowShifter<Lanes256>(row.Length);
        row.CopyTo(shifter.Row);
        shifter.Sample(offset, moved);

        Assert.All(Enumerable.Range(0, row.Length), x =>
        {
            int[] near = [.. Enumerable.Range((int)Math.Floor(x + offset) - 3, 8)];
            double Weight(int at) => Sinc(at - x - offset) * Sinc((at - x - offset) / 4);
            Assert.Equal(near.Sum(at => Weight(at) * row[Math.Clamp(at, 0, row.Length - 1)]) / near.Sum(Weight), moved[x], 0.01);
        });
    }

    [Fact]
    public void ABlocksOffsetIsThatOfLeastSquares()
    {
        var random = new Random(2);
        float[] row = [.. Enumerable.Range(0, 112).Select(_ => 255 * random.NextSingle())], other = [.. row.Reverse()];
        var matcher = new RowMatcher<Lanes256>(100);
        matcher.Match(row, other);
        double Mean(int x) => (row[x] + other[x]) / 2;
        double Gradient(int x) => ((8 * (Mean(x + 1) - Mean(x - 1))) - (Mean(x + 2) - Mean(x - 2))) / 12;

        Assert.All(Enumerable.Range(0, 3), block =>
        {
            int[] columns = [.. Enumerable.Range(matcher.CenterOf(block) - 16, 32)];
            Assert.Equal(columns.Sum(x => Gradient(x) * (row[x] - other[x])) / columns.Sum(x => Gradient(x) * Gradient(x)),
                matcher.Offsets[block], 1e-4);
        });
    }

    [Fact]
    public void SecondDifferencesAreSolvedToTheirMinimum()
    {
        var random = new Random(3);
        Measured[] measured = [.. Enumerable.Range(0, 9).Select(_ => new Measured((float)random.Gaussian(), 20 * random.NextSingle()))];
        float[] x = new float[9];
        SecondDifferences.Solve(measured, 0.5f, x, new double[36]);
        double Pull(int i) => i is > 0 and < 8 ? measured[i].Precision * (x[i - 1] - (2 * x[i]) + x[i + 1] - measured[i].Value) : 0;

        Assert.All(Enumerable.Range(0, 9), i => Assert.Equal(0, Pull(i - 1) - (2 * Pull(i)) + Pull(i + 1) + (x[i] / 0.5), 1e-3));
    }
}
