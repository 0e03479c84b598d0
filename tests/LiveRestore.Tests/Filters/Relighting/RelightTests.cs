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
            .Apply(Picture(1, 1, 1), result, new(2, 2.5f, 3), brightest: 0.9f);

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

    // With a white card and a grey one.
    private static Frame[] WellLit(FrameFormat format, int length) => Pan(format, length).Changed((plane, x, y, _, level) =>
        x >= 32 || y >= 32 ? level : format.IsChroma(plane) ? 128 : x >= 16 ? 120 : format.FullRange ? 240 : 222);
}
