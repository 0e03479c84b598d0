using LiveRestore.Media;
using LiveRestore.Media.Ffmpeg.Writing;

namespace LiveRestore.EndToEnd.Tests.Files;

/// <summary>The ends of each encoder's scale of quality, as its wrapper in FFmpeg's libavcodec takes them.</summary>
public sealed class EncoderQualityTests
{
    [Theory]
    [InlineData("libx264", "h264", "-crf 0", 51)]
    [InlineData("libx265", "hevc", "-crf 0", 51)]
    [InlineData("libvpx-vp9", "vp9", "-crf 0", 63)]
    [InlineData("libaom-av1", "av1", "-crf 0", 63)]
    [InlineData("libsvtav1", "av1", "-crf 1", 63)]
    [InlineData("libvpx", "vp8", "-crf 4", 63)]
    [InlineData("libxeve", "evc", "-rc_mode CRF -crf 10", 49)]
    [InlineData("h264_nvenc", "h264", "-cq 1 -b:v 0", 51)]
    [InlineData("hevc_nvenc", "hevc", "-cq 1 -b:v 0", 51)]
    [InlineData("h264_qsv", "h264", "-global_quality:v:0 1", 51)]
    [InlineData("hevc_qsv", "hevc", "-global_quality:v:0 1", 51)]
    [InlineData("h264_amf", "h264", "-rc cqp -qp_i 0 -qp_p 0 -qp_b 0", 51)]
    [InlineData("hevc_amf", "hevc", "-rc cqp -qp_i 0 -qp_p 0", 51)]
    [InlineData("h264_vaapi", "h264", "-qp 1", 51)]
    [InlineData("hevc_vaapi", "hevc", "-qp 1", 51)]
    [InlineData("h264_vulkan", "h264", "-qp 0", 51)]
    public void ACrfOfZeroAsksForTheBest(string name, string codec, string best, int worst)
    {
        VideoEncoder encoder = Encoder(name, codec);
        Assert.Equal((best, worst), (encoder.QualityFor(new() { Crf = 0 }), encoder.Crf?.Worst));
    }

    // Their scales are reversed, go to 255, or differ among machines and versions of FFmpeg.
    [Theory]
    [InlineData("h264_videotoolbox", "h264")]
    [InlineData("hevc_mf", "hevc")]
    [InlineData("av1_nvenc", "av1")]
    [InlineData("av1_amf", "av1")]
    [InlineData("vp9_vaapi", "vp9")]
    [InlineData("mpeg2_qsv", "mpeg2")]
    public void OneWithoutACommonScaleGetsABitRate(string name, string codec)
    {
        VideoEncoder encoder = Encoder(name, codec);
        Assert.Equal((true, ""), (encoder.NeedsBitRate, encoder.QualityFor(new())));
    }

    [Theory]
    [InlineData("mjpeg_qsv")]
    [InlineData("mjpeg_vaapi")]
    public void HardwareJpegGetsAQualityAndNoBitRate(string name)
    {
        VideoEncoder encoder = Encoder(name, "mjpeg");
        Assert.Equal((false, "-global_quality:v:0 95"), (encoder.NeedsBitRate, encoder.Usual));
    }

    [Fact]
    public void H264ForEveryPlayerIsNeverLossless() =>
        Assert.Equal("-crf 1", Encoder("libx264", "h264").QualityFor(new VideoWriterOptions { Crf = 0.5, PlaysEverywhere = true }));

    private static VideoEncoder Encoder(string name, string codec) =>
        VideoEncoder.All.FirstOrDefault(known => known.Name == name)
        ?? VideoEncoder.ForFamily(new(codec, name, "") { NeedsBitRate = true }, hasCrf: name.StartsWith("lib", StringComparison.Ordinal));
}
