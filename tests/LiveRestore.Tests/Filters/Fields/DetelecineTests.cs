using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Support.TestClips;
using static LiveRestore.Tests.Support.TestTapes;

namespace LiveRestore.Tests.Filters;

public sealed class DetelecineTests
{
    private static readonly FrameFormat Tiny = FrameFormat.Yuv420(96, 48);
    private static readonly Frame[] Film = Pan(Tiny, 24, speed: 2), Other =
        Film.Changed((plane, x, y, time, _) => TestFrames.Scene(plane, 500 - x + (3 * time), 300 + y));

    [Theory]
    [InlineData(FieldOrder.TopFirst, 0, "detelecine")]
    [InlineData(FieldOrder.BottomFirst, 1, "detelecine")]
    [InlineData(FieldOrder.TopFirst, 3, "detelecine:lookahead=2")]
    public void EachFilmFrameComesBackOnceAtItsEvenTime(FieldOrder order, int skipped, string stage)
    {
        Frame[] fields = [.. PulledDown(Film).SkipWhile(frame => frame != Film[skipped])];
        Frame[] result = Woven(fields, order).Through(stage);

        AssertSame(Film[skipped..], result);
        Assert.All(result.Zip(result.Skip(1)), pair =>
            Assert.Equal(1000 / 24.0, (pair.Second.Stamp.MediaTime - pair.First.Stamp.MediaTime).TotalMilliseconds, 0.01));
        Assert.Equal((new Rational(24, 1), FieldOrder.Progressive), (result[0].Stream.FrameRate, result[0].Format.FieldOrder));
    }

    [Fact]
    public void AnyEditIsFollowedAndAFieldWithoutAPartnerIsDeinterlaced() => Assert.All(Enumerable.Range(0, 25), edit =>
    {
        Frame[] fields = [.. PulledDown(Film).Take(10 + (edit / 5)), .. PulledDown(Other).Skip(edit % 5).Take(12)];
        fields = fields[..(fields.Length / 2 * 2)];
        var pictures = fields.CountBy(frame => frame).ToArray();
        Frame[] result = Woven(fields, FieldOrder.TopFirst).Through("detelecine");

        Assert.Equal(pictures.Length, result.Length);
        Assert.All(pictures.Zip(result), pair =>
            Assert.InRange(TestFrames.Psnr(pair.First.Key, pair.Second), pair.First.Value > 1 ? double.PositiveInfinity : 30,
                double.PositiveInfinity));
    });

    [Fact]
    public void TheCadenceIsKeptThroughNoiseAndAStillScene()
    {
        Frame[] film = [.. Film[..6], .. Enumerable.Repeat(Film[6], 20), .. Film[7..13]];
        Frame[] result = Woven(PulledDown(film), FieldOrder.TopFirst).Grainy(5).Through("detelecine");

        Assert.Equal(film.Length, result.Length);
        Assert.All(film.Zip(result), pair => Assert.InRange(TestFrames.Psnr(pair.First, pair.Second), 33.5, 35));
    }

    [Fact]
    public void AStretchOfTrueVideoIsDeinterlacedAtTheFilmsRate()
    {
        Frame[] result = Woven([.. Film[..20], .. Other[..20].Skip(5), .. Film[..5]], FieldOrder.TopFirst).Through("detelecine");

        Assert.Equal(16, result.Length);
        Assert.All(result[..8], (frame, i) => Assert.InRange(TestFrames.Psnr(Film[i * 5 / 2], frame), 30, 99));
    }

    [Fact]
    public void AStretchOfProgressiveVideoIsThinnedToTheFilmsRate() =>
        AssertSame([.. Film.Where((_, i) => i % 5 != 4)], Film.Through("detelecine:keep-rate=false"));

    [Fact]
    public void TheSampleDecidesTheOrderAndWhetherTheRateStays()
    {
        static Frame[] Decided(Frame[] clip) => clip.Through(new DetelecineStage().DecideFrom(clip).ToString());

        AssertSame(Film, Decided(Woven(PulledDown(Film), FieldOrder.BottomFirst, marked: FieldOrder.Progressive)));
        AssertSame(Film, Decided(Film));
        AssertSame(Film[1..^1], Decided(Woven(Film.SelectMany(frame => new[] { frame, frame }).Skip(1), FieldOrder.TopFirst))[..^1]);
    }

    [Theory]
    [InlineData(1, 1, 3)]
    [InlineData(3, 70, 1)]
    [InlineData(67, 31, 10)]
    public void AnySizeAndLengthGivesFrames(int width, int height, int length) =>
        Assert.InRange(Pan(FrameFormat.Yuv420(width, height, 10), length).Through("detelecine").Length,
            (length * 4 / 5) is 0 ? 1 : length * 4 / 5, length);

    [Fact]
    public void ThumbnailsAndLinksFollowTheirFormulasAtEveryWidth() => Assert.All(TestFrames.Widths, width =>
    {
        Frame[] frames = [TestFrames.Random(TestFrames.Gray(70, 14), 1), TestFrames.Random(TestFrames.Gray(70, 14), 2)];
        var comparer = IFieldComparer.For(frames[0].Format, width);
        var fields = Enumerable.Range(0, 4).Select(_ => comparer.NewThumbnail()).ToArray();
        for (int field = 0; field < 4; field++)
            comparer.Sketch(frames[field / 2][0], field % 2, fields[field]);
        int[] binomial = [1, 6, 15, 20, 15, 6, 1];
        var inner = (from y in Enumerable.Range(2, 3) from x in Enumerable.Range(0, 17) select (X: x, Y: y)).ToArray();
        double Plain(int field, int x, int y) => Enumerable.Range((2 * y) - 3, 7).Where(row => row % 2 == field % 2)
            .Sum(row => binomial[row - (2 * y) + 3] / 32.0 * Enumerable.Range(4 * x, 4).Average(column =>
                frames[field / 2][0][column, row]));
        double Change(int from, int to, int x, int y) => Math.Max(0, Math.Abs(Plain(from, x, y) - Plain(to, x, y)) - 2);
        double Rms(Func<int, int, double> value) => Math.Sqrt(inner.Sum(at => Math.Pow(value(at.X, at.Y), 2)) / (17 * 7));
        double motion = Math.Min(Rms((x, y) => Change(0, 2, x, y)), Rms((x, y) => Change(1, 3, x, y)));
        double mismatch = Rms((x, y) => Math.Min(Change(1, 2, x, y), Math.Max(Change(0, 2, x, y), Change(1, 3, x, y))));
        FieldLink link = comparer.Compare(fields[0], fields[1], fields[2], fields[3]);

        Assert.Equal(motion, link.Motion, 0.01);
        Assert.Equal(Math.Min(motion, mismatch), link.Mismatch, 0.01);
    });

    private static void AssertSame(Frame[] expected, Frame[] actual) =>
        Assert.Equal((expected.Length, double.PositiveInfinity), (actual.Length, Psnr(expected, actual)));
}
