using System.Text.Json;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Media;
using LiveRestore.Media.Ffmpeg.Writing;
using static LiveRestore.EndToEnd.Tests.Files.Probes;

namespace LiveRestore.EndToEnd.Tests.Files;

/// <summary>Whatever describes time stays true of the output.</summary>
public sealed class TimeKeepingTests : IDisposable
{
    private readonly Workspace _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("gif")]
    [InlineData("mp4")]
    [InlineData("mkv")]
    public void AHeldLastFrameKeepsItsLength(string extension)
    {
        _folder.Ffmpeg("-f lavfi -i testsrc=size=32x32:rate=10:duration=0.6 -final_delay 200 -loop 2", "in.gif");
        _folder.Rewrite("in.gif", $"out.{extension}");
        Assert.Equal(2.5, _folder.Probe($"out.{extension}", "-show_format").Number("format", "duration"), 0.01);
        if (extension == "gif")
            Assert.True(File.ReadAllBytes(_folder["out.gif"]).AsSpan().IndexOf("NETSCAPE2.0\x03\x01\x02\0"u8) > 0);
    }

    [Fact]
    public void SoundThatAnEditListHidesStaysAway()
    {
        _folder.Ffmpeg($"-ss 1.2 -i {_folder.Ffmpeg($"{Picture} {Tone} {Quick}", "whole.mp4")} -c copy", "in.mp4");
        _folder.Rewrite("in.mp4", "out.mkv");
        Assert.Equal(0.8, _folder.Probe("out.mkv", "-show_format").Number("format", "duration"), 0.05);
    }

    [Fact]
    public void ARawStreamTakesTheRateThatItIsGiven()
    {
        _folder.Clip("in.264", 10, options: $"{Quick} -f h264");
        var job = new FileJob(_folder["in.264"], _folder["out.mp4"]) { Stages = [], Reading = new() { FrameRate = 5 } };
        Assert.Empty(job.Run().Warnings);
        Assert.Equal(2, _folder.Probe("out.mp4", "-show_format").Number("format", "duration"), 0.01);
        Assert.Equal(["in.264", "out.mp4"], _folder.Files);
    }

    [Fact]
    public void APartHasItsOwnTimeCodeAndSubtitles()
    {
        File.WriteAllText(_folder["words.srt"], "1\n00:00:00,100 --> 00:00:00,300\nBefore\n\n2\n00:00:01,400 --> 00:00:01,800\nWithin\n");
        _folder.Ffmpeg($"{Picture} -i words.srt {Quick} -c:s mov_text -timecode 10:00:59:10", "in.mov");
        _folder.Rewrite("in.mov", "out.mkv", reading: new VideoReaderOptions { Start = TimeSpan.FromSeconds(1) });
        JsonElement video = _folder.Video("out.mkv");
        Assert.Equal(("10:01:00:10", 25, 0), (video.Text("tags", "TIMECODE"), video.Number("nb_read_frames"), video.Number("start_time")));
        Assert.Matches(
            @"^1\s+00:00:00,400 --> 00:00:00,800\s+(<.*>)?Within(<.*>)?\s+$",
            File.ReadAllText(_folder[_folder.Ffmpeg("-i out.mkv", "out.srt")]));
    }

    [Theory]
    [InlineData("00:00:59;28", 2, "00:01:00;02")]
    [InlineData("00:09:59;29", 1, "00:10:00;00")]
    [InlineData("00:00:00;00", 107_892, "01:00:00;00")]
    [InlineData("23:59:59:29", 1, "00:00:00:00")]
    public void TimeCodesCountAsNtscDoes(string code, int frames, string later) =>
        Assert.Equal(later, Timecode.After(code, TimeSpan.FromSeconds(frames * 1.001 / 30), 30 / 1.001));
}
