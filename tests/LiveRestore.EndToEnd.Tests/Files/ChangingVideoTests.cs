using System.Runtime.InteropServices;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Frames;
using LiveRestore.Media;
using static LiveRestore.EndToEnd.Tests.Files.Probes;

namespace LiveRestore.EndToEnd.Tests.Files;

/// <summary>Recordings whose start says little of the rest.</summary>
public sealed class ChangingVideoTests : IDisposable
{
    private readonly Workspace _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void MostOfTheVideoDecidesAndEachChangeIsNamed()
    {
        const string Later = "-aspect 16:9 -vf setfield=tff,setparams=colorspace=bt709 -colorspace bt709 -flags +ildct+ilme";
        _folder.Join(
            "in.ts", _folder.Clip("a.ts", 4), _folder.Clip("b.ts", 40, "160x128", $"{Later} -pix_fmt yuv420p -output_ts_offset 0.16"));
        List<string> warnings = [];
        using var reader = VideoReader.Open(_folder["in.ts"], new VideoReaderOptions { Warn = warnings.Add });
        Assert.InRange(reader.ReadAll().Count(), 43, 44);

        FrameFormat format = reader.Format;
        Assert.Equal((160, 128, FieldOrder.TopFirst, ColorMatrix.Bt709), (format.Width, format.Height, format.FieldOrder, format.Matrix));
        Assert.Equal(16 / 9.0, reader.PixelAspect * 160 / 128, 0.001);
        Assert.Collection(
            warnings,
            line => Assert.Contains("At 0 s the size is 96x64", line),
            line => Assert.Contains("aspect ratio", line),
            line => Assert.Contains("BT.601, but all of the video is marked as limited-range BT.709", line));
    }

    [Fact]
    public void AFewInterlacedFramesAreNamed()
    {
        const string Interlaced = "-vf setfield=bff -flags +ildct+ilme -pix_fmt yuv420p -output_ts_offset 2";
        _folder.Join("in.ts", _folder.Clip("a.ts", 50), _folder.Clip("b.ts", 4, options: Interlaced));
        Assert.Matches(@"At (1\.9|2)[.0-9]* s frames are interlaced", Assert.Single(_folder.Rewrite("in.ts", "out.y4m")));
    }

    [Fact]
    public void APictureAndASoundThatBeginLateAreFound()
    {
        _folder.Ffmpeg(
            $"-f lavfi -i testsrc=size=32x32:rate=5:duration=16 -itsoffset 13 {Tone} -c:v libx264 {Quick} -g 55 -c:a aac", "whole.ts");
        File.WriteAllBytes(_folder["in.ts"], File.ReadAllBytes(_folder["whole.ts"])[(188 * 20)..]);
        Assert.Empty(_folder.Rewrite("in.ts", "out.mkv"));
        var file = _folder.Probe("out.mkv");
        (var video, var sound) = (file.Streams("video")[0], Assert.Single(file.Streams("audio")));
        Assert.Equal(25, video.Number("nb_read_frames"));
        Assert.InRange(sound.Number("nb_read_frames"), 86, 89);
        Assert.Equal(2, sound.Number("start_time") - video.Number("start_time"), 0.03);
    }

    [Fact]
    public void ConvertedSoundStaysInStepWhereTheClockRestarts()
    {
        const string Flash = "color=size=32x32:duration=11,negate=enable=gte(t\\,1.99)";
        const string Click = "aevalsrc=gte(t\\,2)*sin(4000*t):s=32000:d=11";
        string piece = _folder.Ffmpeg($"-f lavfi -i {Flash} -f lavfi -i {Click} -c:v libx264 {Quick} -c:a ac3", "piece.ts");
        _folder.Rewrite(_folder.Join("in.ts", piece, piece, piece), "out.flv");

        _folder.Ffmpeg("-i out.flv -vf fps=100:start_time=0,scale=1:1 -pix_fmt gray -f rawvideo picture -ar 8000 -f s16le", "sound");
        short[] sound = MemoryMarshal.Cast<byte, short>(File.ReadAllBytes(_folder["sound"])).ToArray();
        double flash = Array.FindIndex(File.ReadAllBytes(_folder["picture"]), 2300, level => level > 128) / 100.0;
        double start = _folder.Probe("out.flv", "-show_format").Number("format", "start_time");
        double soundStart = _folder.Probe("out.flv", "-show_streams").Streams("audio")[0].Number("start_time") - start;
        Assert.Equal(flash, soundStart + (Array.FindIndex(sound, 184_000, sample => sample > 10_000) / 8000.0), 0.03);
    }
}
