using System.Text.Json;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Media;
using static LiveRestore.EndToEnd.Tests.Files.Probes;

namespace LiveRestore.EndToEnd.Tests.Files;

public sealed class PictureKeepingTests : IDisposable
{
    private const string Grain =
        "-f lavfi -i testsrc=size=97x65,format=yuva444p16le,geq=lum=random(1)*65535:cb=random(2)*65535:a=X*600 -frames:v 2";

    private readonly Workspace _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("yuv420p", "mkv")]
    [InlineData("yuva422p10le", "mkv")]
    [InlineData("gray16le", "mkv")]
    [InlineData("bgra", "mkv")]
    [InlineData("rgb24", "mp4")]
    public void LosslessOutputIsBitExact(string pixelFormat, string extension)
    {
        _folder.Ffmpeg($"{Grain} -pix_fmt {pixelFormat} -c:v rawvideo", "in.nut");
        Assert.Empty(_folder.Rewrite("in.nut", $"out.{extension}", new VideoWriterOptions { Lossless = true }));
        Assert.Equal(_folder.Decode("in.nut"), _folder.Decode($"out.{extension}", $"-pix_fmt {pixelFormat}"));
    }

    [Fact]
    public void OddSizesAreNeitherCroppedNorPadded()
    {
        _folder.Clip("in.y4m", 2, "97x65");
        Assert.Contains("4:4:4", Assert.Single(_folder.Rewrite("in.y4m", "out.MP4")));
        JsonElement video = _folder.Video("out.MP4");
        Assert.Equal(("h264", 97, 65), (video.Text("codec_name"), video.Number("width"), video.Number("height")));
    }

    [Fact]
    public void ColorTagsRangeAndPixelShapeAreKept()
    {
        const string Tags = "setparams=range=pc:colorspace=bt709:color_primaries=bt470bg:color_trc=bt470bg";
        _folder.Clip("in.mp4", 2, options: $"-vf scale=out_range=pc,format=yuv422p10le,{Tags},setsar=32/27");
        _folder.Rewrite("in.mp4", "out.mkv");
        JsonElement video = _folder.Video("out.mkv");
        string[] keys = ["pix_fmt", "color_range", "color_space", "color_primaries", "color_transfer", "sample_aspect_ratio"];
        Assert.Equal(["yuv422p10le", "pc", "bt709", "bt470bg", "bt470bg", "32:27"], keys.Select(key => video.Text(key)));
        Assert.InRange(MeanDifference(_folder.Decode("in.mp4", "-pix_fmt rgb24"), _folder.Decode("out.mkv", "-pix_fmt rgb24")), 0, 3);
    }

    [Fact]
    public void HdrMetadataIsKept()
    {
        const string Hdr = "master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50):max-cll=1000,400";
        _folder.Clip("in.mkv", 2, options: $"-vf format=yuv420p10le,setparams=color_trc=smpte2084 -c:v libx265 -x265-params {Hdr}");
        Assert.Empty(_folder.Rewrite("in.mkv", "out.mp4"));
        JsonElement frame = _folder.Frames("out.mp4")[0];
        JsonElement[] data = [.. frame.GetProperty("side_data_list").EnumerateArray()];
        string[] keys = ["red_x", "green_y", "min_luminance", "max_content", "max_average"];
        Assert.Equal(["34000/50000", "34500/50000", "50/10000", "1000", "400"], keys.Select(key => data.Max(item => item.Text(key))));
        Assert.Equal("smpte2084", frame.Text("color_transfer"));
    }

    // The display matrix of an MP4 track: a quarter turn, and a quarter turn with a mirror.
    [Theory]
    [InlineData(1, -1, "transpose=clock")]
    [InlineData(1, 1, "transpose=cclock_flip")]
    public void TurnedVideoComesOutUpright(int b, int c, string turning)
    {
        Turn(_folder.Clip("plain.mp4", 2), b, c, "in.mp4");
        _folder.Rewrite("in.mp4", "out.mp4", new VideoWriterOptions { Lossless = true });
        Assert.Equal(_folder.Decode("plain.mp4", $"-vf {turning}"), _folder.Decode("out.mp4"));
    }

    [Fact]
    public void FieldOrderIsKeptUnlessDeinterlaced()
    {
        _folder.Clip("in.mpg", 4, options: "-vf setfield=bff -c:v mpeg2video -flags +ildct+ilme");
        _folder.Rewrite("in.mpg", "out.mp4");
        Assert.All(
            _folder.Frames("out.mp4"), frame => Assert.Equal(("1", "0"), (frame.Text("interlaced_frame"), frame.Text("top_field_first"))));
        _folder.Rewrite("in.mpg", "out.y4m", reading: new VideoReaderOptions { Deinterlace = true });
        Assert.Contains(" Ip ", File.ReadLines(_folder["out.y4m"]).First());
        _folder.Run("restore", "in.mpg", "-o", "stage.y4m", "-s", "deinterlace:rate=frame").Succeeds();
        Assert.Equal(_folder.Decode("stage.y4m"), _folder.Decode("out.y4m"));
        Assert.NotEqual(_folder.Decode("in.mpg"), _folder.Decode("out.y4m"));
    }

    [Fact]
    public void VideoThatIsTurnedOnItsSideIsDeinterlacedBeforeThat()
    {
        _folder.Clip("plain.mp4", 4, options: "-vf setfield=tff -pix_fmt yuv420p -flags +ildct+ilme -preset ultrafast");
        Turn("plain.mp4", 1, -1, "in.mp4");
        _folder.Rewrite("in.mp4", "out.y4m", reading: new VideoReaderOptions { Deinterlace = true });
        Assert.Equal(_folder.Decode("plain.mp4", "-vf bwdif=send_frame:tff,transpose=clock"), _folder.Decode("out.y4m"));
    }

    [Fact]
    public void AlphaIsKeptWhereItFitsAndNamedWhereItDoesNot()
    {
        _folder.Ffmpeg($"{Grain} -s 96x64 -pix_fmt yuva420p -c:v libvpx-vp9 -cpu-used 8", "in.webm");
        _folder.Rewrite("in.webm", "out.mov");
        byte[] alpha = _folder.Decode("out.mov", "-vf format=rgba,alphaextract");
        Assert.InRange(alpha[90] - alpha[5], 180, 220);
        Assert.Contains("with alpha", Assert.Single(_folder.Rewrite("in.webm", "out.mp4")));
    }

    [Theory]
    [InlineData("-pix_fmt yuvj420p -c:v mjpeg", "limited range")]
    [InlineData("-vf scale=out_color_matrix=bt709,format=yuv420p,setparams=colorspace=bt709 -colorspace bt709 -c:v ffv1", "BT.601")]
    public void WhatAFormatCannotMarkIsConvertedAndNamed(string options, string said)
    {
        _folder.Ffmpeg($"-f lavfi -i color=0xd04020:size=32x32,format=rgb24 -frames:v 1 {options}", "in.mkv");
        Assert.Contains(said, Assert.Single(_folder.Rewrite("in.mkv", "out.avi")));
        Assert.InRange(MeanDifference(_folder.Decode("in.mkv", "-pix_fmt rgb24"), _folder.Decode("out.avi", "-pix_fmt rgb24")), 0, 2);
        Assert.Contains("cannot mark", Assert.Single(_folder.Rewrite("in.mkv", "exact.avi", new VideoWriterOptions { Lossless = true })));
    }

    [Fact]
    public void DvsChromaBecomesWhatPlaysEverywhere()
    {
        _folder.Clip("in.y4m", 1, options: "-pix_fmt yuv411p");
        Assert.Matches("4:1:1.*4:2:0", Assert.Single(_folder.Rewrite("in.y4m", "out.mp4")));
    }

    [Fact]
    public void AnyEncoderIsTriedFirstAndSaysWhyItCannotBeUsed()
    {
        _folder.Clip("in.y4m", 2);
        Assert.Empty(_folder.Rewrite("in.y4m", "out.avi", new VideoWriterOptions { Encoder = "utvideo", Lossless = true }));
        Assert.Equal("utvideo", _folder.Video("out.avi").Text("codec_name"));
        Assert.Equal(_folder.Decode("in.y4m"), _folder.Decode("out.avi"));

        var job = new FileJob(_folder["in.y4m"], _folder["out.mkv"]) { Writing = new() { Encoder = "h261" } };
        Assert.Matches("h261 cannot be used for 96x64.*(size|dimensions)", Assert.Throws<LiveRestoreException>(() => job.Run()).Message);
        job = job with { Writing = new() { Encoder = "utvido" } };
        Assert.Contains("Did you mean 'utvideo'?", Assert.Throws<InvalidJobException>(job.Check).Message);
        Assert.Equal(["in.y4m", "out.avi"], _folder.Files);
    }

    private void Turn(string plain, int b, int c, string turned)
    {
        byte[] file = File.ReadAllBytes(_folder[plain]);
        int matrix = file.AsSpan().IndexOf("tkhd"u8) + 44;
        int[] values = [0, b << 16, 0, c << 16, 0];
        for (int i = 0; i < values.Length; i++)
            System.Buffers.Binary.BinaryPrimitives.WriteInt32BigEndian(file.AsSpan(matrix + (4 * i)), values[i]);
        File.WriteAllBytes(_folder[turned], file);
    }
}
