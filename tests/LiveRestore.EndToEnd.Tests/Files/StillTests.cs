using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.OpenCv;
using LiveRestore.Media.Stills;
using LiveRestore.Tests.Support;
using OpenCvSharp;

namespace LiveRestore.EndToEnd.Tests.Files;

public sealed class StillTests : IDisposable
{
    private const string Source =
        "-f lavfi -i testsrc=size=33x21,format=rgba64le,geq=r=X*1901:g=Y*3001:b=random(1)*65535:a=X*1800+900 -frames:v 1";

    private readonly Workspace _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("png", "rgba64be", "rgba64be")]
    [InlineData("png", "gray16be", "gray16be")]
    [InlineData("png", "ya8", "ya8")]
    [InlineData("tif", "rgba", "rgba")]
    [InlineData("tif", "ya8", "rgba")]
    [InlineData("bmp", "bgr24", "bgr24")]
    public void SamplesAndLayoutAreKept(string extension, string stored, string written)
    {
        _folder.Ffmpeg($"{Source} -pix_fmt {stored}", $"in.{extension}");
        Assert.Empty(_folder.Rewrite($"in.{extension}", $"out.{extension}"));
        Assert.Equal(_folder.Decode($"in.{extension}", $"-pix_fmt {written}"), _folder.Decode($"out.{extension}"));
    }

    [Fact]
    public void APictureIsDeinterlacedToItsFirstField()
    {
        _folder.Ffmpeg(@"-f lavfi -i color=size=32x32,format=gray,geq=60+120*mod(Y\,2) -frames:v 1", "in.png");
        new FileJob(_folder["in.png"], _folder["out.png"]) { Stages = [new DeinterlaceStage()] }.Run();
        Assert.All(_folder.Decode("out.png"), sample => Assert.InRange(sample, 50, 70));
    }

    // Where the stored top left corner of a 3x2 picture is shown, and how wide the result is.
    [Theory]
    [InlineData(2, 2, 0, 3)]
    [InlineData(3, 2, 1, 3)]
    [InlineData(4, 0, 1, 3)]
    [InlineData(5, 0, 0, 2)]
    [InlineData(6, 1, 0, 2)]
    [InlineData(7, 1, 2, 2)]
    [InlineData(8, 0, 2, 2)]
    public void ExifOrientationIsAppliedOnce(byte orientation, int x, int y, int width)
    {
        using Frame stored = TestFrames.Create(TestFrames.Gray(3, 2), (_, column, row) => column + row == 0 ? 255 : 0);
        byte[] exif =
            [0xFF, 0xE1, 0, 34, .. "Exif\0\0MM\0*"u8, 0, 0, 0, 8, 0, 1, 1, 0x12, 0, 3, 0, 0, 0, 1, 0, orientation, 0, 0, 0, 0, 0, 0];
        File.WriteAllBytes(_folder["in.jpg"], [0xFF, 0xD8, .. exif, .. StillImage.Encode(stored, ".jpg").AsSpan(2)]);
        _folder.Rewrite("in.jpg", "out.jpg");

        // OpenCV obeys the tag when it is asked for grey, as a viewer would.
        using Mat shown = Cv2.ImDecode(File.ReadAllBytes(_folder["out.jpg"]), ImreadModes.Grayscale);
        shown.MinMaxLoc(out Point _, out Point brightest);
        Assert.Equal((x, y, width), (brightest.X, brightest.Y, shown.Width));
        Assert.True(StillFile.Load(_folder["out.jpg"]).Header is { Exif: not null, IsGray: true });
    }

    [Theory]
    [InlineData("jpg", 300)]
    [InlineData("png", 300)]
    [InlineData("tif", 300)]
    [InlineData("webp", 0)]
    public void ProfileAndResolutionAreKept(string extension, double dotsPerInch)
    {
        byte[] profile = new byte[70_001];
        new Random(1).NextBytes(profile);
        ((byte[])[.. Bytes.Of(profile.Length, 4, true), .. new byte[12], .. "RGB "u8]).CopyTo(profile, 0);
        using Frame picture = TestFrames.Scene(new FrameFormat(40, 30, ColorModel.Rgb));
        var header = new StillHeader(StillFormat.ForPath(".png")) { Profile = profile, DotsPerInch = (300, 300) };
        File.WriteAllBytes(_folder["in.png"], StillImage.Encode(picture, ".png", header));
        _folder.Rewrite("in.png", $"out.{extension}");

        header = StillFile.Load(_folder[$"out.{extension}"]).Header;
        Assert.Equal(profile, header.Profile);
        Assert.Equal(dotsPerInch, header.DotsPerInch?.X ?? 0, 0.1);
        Assert.InRange(TestFrames.Psnr(picture, StillImage.Read(_folder[$"out.{extension}"])), 28, double.PositiveInfinity);
    }

    [Fact]
    public void PaddedRunLengthRowsAreRead()
    {
        byte[] palette = [0, 0, 0, 0, 200, 200, 200, 0], rows = [4, 1, 0, 0, 4, 0, 0, 0, 4, 1, 0, 1];
        int[] fields = [62 + rows.Length, 0, 62, 40, 3, 3, 0x80001, 1, rows.Length, 0, 0, 2, 0];
        File.WriteAllBytes(_folder["in.bmp"], [.. "BM"u8, .. fields.SelectMany(field => Bytes.Of(field, 4, false)), .. palette, .. rows]);
        Assert.Equal([200, 200, 200, 0, 0, 0, 200, 200, 200], StillImage.Read(_folder["in.bmp"]).Samples());
    }

    [Fact]
    public void NumberedPicturesAreAVideoBothWays()
    {
        _folder.Clip(
            "in.mkv", 3, options: "-vf scale=out_color_matrix=bt709,format=yuv444p,setparams=colorspace=bt709 -colorspace bt709 -c:v ffv1");
        _folder.Rewrite("in.mkv", "frames/%03d.png");
        Assert.Equal(["frames/001.png", "frames/002.png", "frames/003.png", "in.mkv"], _folder.Files);
        _folder.Rewrite(
            "frames/%03d.png", "out.mkv", new VideoWriterOptions { Lossless = true }, new VideoReaderOptions { SequenceFrameRate = 10 });
        Assert.Equal("10/1", _folder.Video("out.mkv").Text("r_frame_rate"));
        Assert.InRange(
            Probes.MeanDifference(_folder.Decode("in.mkv", "-pix_fmt rgb24"), _folder.Decode("out.mkv", "-pix_fmt rgb24")), 0, 0.5);

        var overwriting = new VideoWriterOptions { Overwrite = true, Inputs = [_folder["frames/%03d.png"]] };
        Assert.Contains(
            "is the input", Assert.Throws<LiveRestoreException>(() => _folder.Rewrite("in.mkv", "frames/%03d.png", overwriting)).Message);
    }

    [Fact]
    public void NumberedScansAreReadPastAGapAtTheirFullDepth()
    {
        _folder.Clip("it's 100%% %04d.dpx", 4, options: "-pix_fmt gbrp10le");
        File.Delete(_folder["it's 100% 0002.dpx"]);
        var reading = new VideoReaderOptions { FrameRate = 24, Start = TimeSpan.FromSeconds(1 / 24.0) };
        Assert.Contains(
            "gaps", Assert.Single(_folder.Rewrite("it's 100% %04d.dpx", "out.mkv", new VideoWriterOptions { Lossless = true }, reading)));
        Assert.Equal([.. _folder.Decode("it's 100% 0003.dpx"), .. _folder.Decode("it's 100% 0004.dpx")], _folder.Decode("out.mkv"));
        Assert.Equal("24/1", _folder.Video("out.mkv").Text("r_frame_rate"));
    }

    [Fact]
    public void TagsTravelBetweenJpegAndTiffAndTheirLossIsNamed()
    {
        // Big-endian: a make, and a directory of the exposure, which holds the fraction 1/250.
        byte[] exif =
        [
            .. "MM\0*"u8, 0, 0, 0, 8, 0, 2, 1, 0x0F, 0, 2, 0, 0, 0, 4, .. "Ace\0"u8, 0x87, 0x69, 0, 4, 0, 0, 0, 1, 0, 0, 0, 38, 0, 0, 0, 0,
            0, 1, 0x82, 0x9A, 0, 5, 0, 0, 0, 1, 0, 0, 0, 56, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 250,
        ];
        var header = new StillHeader(StillFormat.ForPath(".jpg"));
        header.TakeExif(exif);
        File.WriteAllBytes(_folder["in.jpg"], StillImage.Encode(TestFrames.Scene(TestFrames.Gray(40, 30)), ".jpg", header));
        Assert.Empty(_folder.Rewrite("in.jpg", "first.tif"));
        Assert.Empty(_folder.Rewrite("first.tif", "second.tif"));
        Assert.Empty(_folder.Rewrite("second.tif", "out.jpg"));

        var tags = _folder.Frames("out.jpg")[0].GetProperty("tags").EnumerateObject().ToList();
        Assert.Equal("Ace", tags.Single(tag => tag.Name == "Make").Value.ToString());
        Assert.Matches(@"^ *1:250 *$", tags.Single(tag => tag.Name.EndsWith("ExposureTime", StringComparison.Ordinal)).Value.ToString());
        Assert.Contains("the EXIF tags", Assert.Single(_folder.Rewrite("second.tif", "out.bmp")));
    }

    [Fact]
    public void OnlyTheChromaOfSubsampledVideoIsEnlarged()
    {
        FrameFormat format = FrameFormat.Yuv420(8, 6) with { FullRange = true };
        using Frame frame = TestFrames.Create(format, (plane, x, y) => plane == 0 ? (30 * x) + y : 128);
        File.WriteAllBytes(_folder["out.png"], StillImage.Encode(frame, ".png"));
        Assert.Equal(frame.Samples().Take(48), StillImage.Read(_folder["out.png"]).Samples().Take(48));
    }

    [Fact]
    public void TheFieldsOfInterlacedVideoKeepTheirOwnColours()
    {
        FrameFormat format = FrameFormat.Yuv420(8, 10) with { FieldOrder = FieldOrder.TopFirst };
        using Frame frame = TestFrames.Create(format, (plane, _, row) => plane < 2 ? 128 : row % 2 == 0 ? 200 : 60);
        File.WriteAllBytes(_folder["out.png"], StillImage.Encode(frame, ".png"));
        using Frame picture = StillImage.Read(_folder["out.png"]);
        Assert.All(Enumerable.Range(0, 10), row => Assert.Equal(row % 2 == 0 ? 245 : 22, picture[0][3, row], 1.5));
    }

    [Fact]
    public void TheTilesOfAPhotoAreLaidOutAndCropped()
    {
        var grid = TileGrid.Of(Probed.Parse("""
            {"groups": [{"type": "Tile Grid", "disposition": {"default": 1}, "components": [{"width": 30, "height": 14, "subcomponents": [
                {"stream_index": 1, "tile_horizontal_offset": 0, "tile_vertical_offset": 0},
                {"stream_index": 0, "tile_horizontal_offset": 16, "tile_vertical_offset": 0}]}]}]}
            """).List("groups"));
        _folder.Ffmpeg("-f lavfi -i color=white:16x16 -f lavfi -i color=black:16x16 -map 0 -map 1 -t 0.04 -c:v ffv1", "tiles.mkv");
        byte[] photo = File.ReadAllBytes(
            _folder[_folder.Ffmpeg($"-i tiles.mkv -filter_complex {grid.Filters} -pix_fmt gray -f rawvideo", "photo")]);
        Assert.Equal(Enumerable.Range(0, 30 * 14).Select(at => at % 30 < 16 ? 0 : 255), photo.Select(level => (int)level));
    }

    [Fact]
    public void AMissingLibraryIsNamedWithItsPackage()
    {
        string said = OpenCvRuntime.Explain(
            "Unable to load shared library 'OpenCvSharpExtern'.\nlibOpenCvSharpExtern.so: cannot open shared object file: No such file\n"
            + "libdrm.so.2: cannot open shared object file: No such file or directory", "linux-x64");
        Assert.Matches(@"needs libdrm\.so\.2.*install libdrm2$", said);
        Assert.Matches("Ubuntu 24.04.*install libavcodec60$", OnArm("libavcodec.so.60"));
        Assert.EndsWith("install libtesseract5", OnArm("libtesseract.so.5"));
        Assert.EndsWith("install libgtk-3-0", OnArm("libgtk-3.so.0"));

        static string OnArm(string library) => OpenCvRuntime.Explain($"{library}: cannot open shared object file", "linux-arm64");
    }
}
