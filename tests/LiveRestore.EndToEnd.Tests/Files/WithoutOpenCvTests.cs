using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Frames;
using LiveRestore.Media.Stills;
using LiveRestore.Media.Video;
using LiveRestore.Tests.Support;

namespace LiveRestore.EndToEnd.Tests.Files;

/// <summary>Everything but cameras and the window works where OpenCV does not load.</summary>
public sealed class WithoutOpenCvTests : IDisposable
{
    private readonly Workspace _folder = new();

    public static TheoryData<FrameFormat, FrameFormat> Conversions => new()
    {
        { FrameFormat.Yuv420(70, 9), new FrameFormat(70, 9, ColorModel.Rgb) },
        { FrameFormat.Yuv420(37, 8, 10) with { Matrix = ColorMatrix.Bt709 }, new FrameFormat(37, 8, ColorModel.Rgb, 16) },
        { FrameFormat.Yuv420(131, 21), new FrameFormat(40, 6, ColorModel.Rgb) },
        { FrameFormat.Yuv420(40, 6), new FrameFormat(93, 14, ColorModel.Rgb) },
    };

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Conversions))]
    public void TheVectorConversionEqualsItsFormula(FrameFormat from, FrameFormat to)
    {
        var random = new Random(1);
        using Frame source = TestFrames.Create(from, (_, _, _) => 255 * random.NextDouble());
        (double kr, double kb) = from.Matrix == ColorMatrix.Bt709 ? (0.2126, 0.0722) : (0.299, 0.114);
        using Frame expected = TestFrames.Create(to, (plane, x, y) =>
        {
            double luma = (Level(0, x, y) - 16) / 219;
            double blue = luma + ((1 - kb) * (Level(1, x, y) - 128) / 112), red = luma + ((1 - kr) * (Level(2, x, y) - 128) / 112);
            double[] rgb = [red, (luma - (kr * red) - (kb * blue)) / (1 - kr - kb), blue];
            return 255 * Math.Clamp(rgb[plane], 0, 1);
        });

        using Frame converted = new FormatConverter(new FramePool()).Convert(source, to);

        Assert.Equal(expected.Samples(), converted.Samples(), (a, b) => Math.Abs(a - b) <= 1);

        // The mean over a box that is as large as a sample of the result or of the source, whichever is larger, in 8-bit levels.
        double Level(int plane, int x, int y)
        {
            double subsampling = plane == 0 ? 1 : 2, unit = 1 << (from.BitDepth - 8);
            (double across, double down) = (from.Width / subsampling / to.Width, from.Height / subsampling / to.Height);
            Plane samples = source[plane];
            return Enumerable.Range(-1, samples.Height + 2).Where(row => Share(row, y, down) > 0).Sum(row =>
                Enumerable.Range(-1, samples.Width + 2).Sum(column => Share(column, x, across) * Share(row, y, down)
                    * samples[Math.Clamp(column, 0, samples.Width - 1), Math.Clamp(row, 0, samples.Height - 1)])) / unit;
        }

        static double Share(int given, int made, double step) =>
            Math.Clamp(((Math.Max(1, step) + 1) / 2) - Math.Abs(given + 0.5 - ((made + 0.5) * step)), 0, 1) / Math.Max(1, step);
    }

    [Theory]
    [InlineData("png", "rgba")]
    [InlineData("png", "ya8")]
    [InlineData("png", "rgb48be")]
    [InlineData("tif", "gray16le")]
    [InlineData("tif", "rgb24")]
    [InlineData("bmp", "bgr24")]
    [InlineData("jpg", "yuvj444p")]
    public void StillsAreDecodedAlike(string extension, string layout)
    {
        StillFile file = StillFile.Load(_folder[_folder.Clip($"in.{extension}", 1, "38x22", $"-pix_fmt {layout}")]);
        using Frame usual = file.Decode(new FramePool(), null), other = file.Decode(new FramePool(), null, new SkiaCodec());
        Assert.Equal(usual.Format, other.Format);
        Assert.Equal(usual.Samples(), other.Samples());
    }

    [Theory]
    [InlineData(".png", 16, true)]
    [InlineData(".tif", 16, false)]
    [InlineData(".tif", 8, true)]
    [InlineData(".bmp", 8, true)]
    [InlineData(".bmp", 8, false)]
    public void OurOwnWritersKeepEverySample(string extension, int depth, bool alpha)
    {
        var random = new Random(2);
        var format = new FrameFormat(301, 300, ColorModel.Rgb, depth) { HasAlpha = alpha };
        using Frame picture = TestFrames.Create(format, (_, _, _) => 255 * random.NextDouble());
        StillImage.Write(_folder["out" + extension], picture, overwrite: false);
        Assert.True(picture.Samples().SequenceEqual(StillImage.Read(_folder["out" + extension]).Samples()));
    }

    [LinuxFact("LD_LIBRARY_PATH")]
    public void StillsAndRecordingsAreMadeWhenItsToolkitIsBroken()
    {
        File.WriteAllText(_folder["libgtk-3.so.0"], "");
        _folder.Environment["LD_LIBRARY_PATH"] = _folder.Root;
        _folder.Clip("in.png", 1, options: "");
        _folder.Clip("in.y4m", 3, options: "-pix_fmt yuv444p");

        Assert.Contains("All but cameras and the window work without it", _folder.Run("doctor").Succeeds().Output);
        _folder.Run("restore", "in.png", "-o", "out.webp", "-s", "none", "--lossless").Succeeds();
        _folder.Run("restore", "out.webp", "-o", "out.jpg", "-s", "none").Succeeds();
        _folder.Run("live", "in.y4m", "-s", "none", "--size", "48x32", "--record", "out.mkv").Succeeds();

        using Frame original = StillImage.Read(_folder["in.png"]);
        Assert.Equal(original.Samples(), StillImage.Read(_folder["out.webp"]).Samples());
        Assert.InRange(TestFrames.Psnr(original, StillImage.Read(_folder["out.jpg"])), 36, 99);
        Assert.Equal(48, _folder.Video("out.mkv").Number("width"));
    }
}
