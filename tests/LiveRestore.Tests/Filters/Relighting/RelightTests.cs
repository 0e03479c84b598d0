using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Support.TestClips;

namespace LiveRestore.Tests.Filters;

public sealed class RelightTests
{
    [Theory]
    [MemberData(nameof(Formats), MemberType = typeof(TestClips))]
    public void ADarkPictureIsBrightenedAndAWellLitOneLeftAlone(FrameFormat format)
    {
        Frame[] clean = WellLit(format, 1);

        Assert.InRange(Psnr(clean, clean.Through("relight")), 45, double.PositiveInfinity);
        Assert.InRange(Psnr(clean, clean.Lit((_, _, _) => 0.35).Through("relight")), 27, 99);
    }

    [Theory]
    [InlineData(0, 1, 1.25)]
    [InlineData(1, 1.45, 1.55)]
    public void ACastIsCorrectedOrKept(double keep, double least, double most)
    {
        Frame[] warm =
            WellLit(new FrameFormat(128, 96, ColorModel.Rgb), 1).Changed((plane, _, _, _, level) => level * (0.45 - (0.075 * plane)));
        Frame result = warm.Through($"relight:keep-cast={keep},target=180")[0];

        Assert.InRange((double)result[0][4, 4] / result[2][4, 4], least, most);
        Assert.InRange(result[0][4, 4], 170, 190);
    }

    [Theory]
    [InlineData(ColorMatrix.Bt601, 0.299, 0.114)]
    [InlineData(ColorMatrix.Bt709, 0.2126, 0.0722)]
    public void GainsOnYuvAreGainsOnRedGreenAndBlue(ColorMatrix matrix, double kr, double kb)
    {
        var format = new FrameFormat(37, 5, ColorModel.Yuv, 12) { Matrix = matrix, FullRange = true };
        Frame Picture(double red, double green, double blue) => TestFrames.Create(format, (plane, x, y) =>
        {
            (double r, double g, double b) = (red * (30 + x), green * (70 - x + y), blue * (20 + (9 * y)));
            double luma = (kr * r) + ((1 - kr - kb) * g) + (kb * b), grey = 2048 * 255.0 / 4095;
            return plane == 0 ? luma : grey + (plane == 1 ? (b - luma) / (2 * (1 - kb)) : (r - luma) / (2 * (1 - kr)));
        });

        using var host = new FilterHost(1);
        Frame result = Picture(0, 0, 0);
        new ToneMap<LiveRestore.Simd.Lanes256>(new FilterContext(format, host))
            .Apply(Picture(1, 1, 1), result, new ToneCurve(new(2, 2.5f, 3), Knee: 0.8f, Bend: 0));

        Assert.InRange(TestFrames.MaxDifference(Picture(2, 2.5, 3), result), 0, 4);
    }

    [Fact]
    public void ALampInADarkRoomKeepsItsShades()
    {
        Frame room =
            TestFrames.Create(TestFrames.Gray(512, 384, 16), (_, x, y) => y is >= 2 and < 6 && x < 20 ? 160 + (5 * x) : 20 + (x / 10));
        Frame result = new RelightStage().Apply(room);
        int[] lamp = [.. Enumerable.Range(0, 18).Select(x => result[0][x, 4])];

        Assert.InRange(result[0][300, 300], 2 * room[0][300, 300], ushort.MaxValue);
        Assert.Equal(lamp.Distinct().Order(), lamp);
    }

    [Fact]
    public void APassingObjectDoesNotPumpButACutIsFollowedAtOnce()
    {
        Frame[] clip = WellLit(TestFrames.Gray(128, 96), 40).Lit((_, _, time) => time < 38 ? 0.4 : 1)
            .Changed((_, x, y, time, level) => time is >= 30 and < 34 && x > 100 && y > 70 ? 125 : level);
        int[] corner = [.. clip.Through("relight").Select(frame => frame[0][20, 4])];

        Assert.InRange(corner[..38].Max() - corner[..38].Min(), 0, 6);
        Assert.Equal(clip[38][0][20, 4], corner[38]);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(16)]
    public void ANightSceneIsLiftedAndItsLampKeepsItsGlow(int depth)
    {
        static double Glow(int x, int y) => 205 * Math.Exp(-(Math.Pow(x - 90, 2) + Math.Pow(y - 20, 2)) / 200);
        Frame[] night = Pan(FrameFormat.Yuv420(128, 96, depth), 1)
            .Changed((plane, x, y, _, level) => plane > 0 ? 128 : 16 + (Math.Pow(level / 128, 2) * 14) + Glow(x, y));
        Plane lifted = night.Through("relight")[0][0];
        double[] levels = [.. lifted.Samples().Select(sample => (sample / (double)(1 << (depth - 8))) - 16).Order()];
        int[] byInput = [.. night[0][0].Samples().Zip(lifted.Samples()).OrderBy(pair => pair.First).Select(pair => pair.Second)];

        Assert.InRange(levels[levels.Length / 2], 50, 70);
        Assert.InRange(levels.Count(level => level >= 218), 0, levels.Length / 100);
        Assert.InRange(lifted.LevelAt(90, 20) - lifted.LevelAt(100, 20), 10, 99);
        Assert.Equal(byInput.Order(), byInput);
    }

    [Theory]
    [InlineData(256, 192, 1)]
    [InlineData(1280, 720, 6)]
    public void ADateStampDoesNotStopIt(int width, int height, int stroke)
    {
        Frame[] dark = Pan(TestFrames.Gray(width, height), 1).Lit((_, _, _) => 0.25);
        Frame[] stamped = dark.Changed((_, x, y, _, level) => y < height / 14 && x < width / 2 && x / stroke % 3 == 0 ? 255 : level);

        Assert.InRange((double)stamped.Through("relight")[0][0][100, 100] / dark.Through("relight")[0][0][100, 100], 0.93, 1.05);
    }

    [Theory]
    [InlineData(TransferFunction.Pq)]
    [InlineData(TransferFunction.Hlg)]
    [InlineData(TransferFunction.Linear)]
    public void HdrIsJudgedAndBrightenedAsLight(TransferFunction transfer)
    {
        // The signal of an ordinary level, where white is 100 nits.
        double Signal(double level) => (Math.Pow(level / 255, 2.2), transfer) switch
        {
            (var light, TransferFunction.Pq) when Math.Pow(light / 100, 0.1593017578125) is var y =>
                Math.Pow((0.8359375 + (18.8515625 * y)) / (1 + (18.6875 * y)), 78.84375),
            (var light, TransferFunction.Hlg) when 12 * 0.147 * Math.Pow(light, 1 / 1.2) is var scene =>
                scene <= 1 ? Math.Sqrt(scene) / 2 : (0.17883277 * Math.Log(scene - 0.28466892)) + 0.55991073,
            (var light, _) => light,
        };
        Frame[] Graded(double exposure) => [.. WellLit(TestFrames.Gray(128, 96, 16), 1)
            .Changed((_, _, _, _, level) => 255 * Signal(exposure * level))
            .Select(frame => frame.Lease(frame.Stream with { Transfer = transfer }))];

        Assert.InRange(Psnr(Graded(1), Graded(1).Through("relight")), 55, double.PositiveInfinity);
        Assert.InRange(Psnr(Graded(1), Graded(0.3).Through("relight")), 38, 99);
    }

    [Fact]
    public void ARunThatStartsItsHistoryEarlyGivesTheSameFrames()
    {
        var stream = new StreamFormat(TestFrames.Gray(64, 48)) { FrameRate = new(5, 1) };
        Frame[] fading =
            [.. WellLit(stream.Frame, 30).Lit((_, _, time) => 0.7 * Math.Pow(0.97, time)).Select(frame => frame.Lease(stream))];
        int history = new RelightStage().Describe(new StageInput(stream)).History;

        Assert.Equal(15, history);
        Assert.Equal(fading.Through("relight")[25].Samples(), fading[(25 - history)..].Through("relight")[history].Samples());
    }

    // With a white card and a grey one.
    private static Frame[] WellLit(FrameFormat format, int length) => Pan(format, length).Changed((plane, x, y, _, level) =>
        x >= 32 || y >= 32 ? level : format.IsChroma(plane) ? 128 : x >= 16 ? 120 : format.FullRange ? 240 : 222);
}
