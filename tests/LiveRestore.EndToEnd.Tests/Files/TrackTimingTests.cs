using System.Runtime.InteropServices;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Media;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Ffmpeg.Writing;
using static LiveRestore.EndToEnd.Tests.Files.Probes;

namespace LiveRestore.EndToEnd.Tests.Files;

/// <summary>Every track arrives, at its time, or a warning says what became of it.</summary>
public sealed class TrackTimingTests : IDisposable
{
    private readonly Workspace _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("pcm_s16le", "mov")]
    [InlineData("ac3", "avi")]
    public void SoundAfterAGapStaysInStep(string codec, string extension)
    {
        const string Beep = @"-f lavfi -i aevalsrc=gte(t\,1.5)*sin(4000*t):s=48000:d=2 -af aselect=not(between(t\,0.5\,1))";
        _folder.Ffmpeg($"{Picture} {Beep} {Quick} -c:a {codec}", "in.mkv");

        Assert.Contains("gap or overlap at 0.5", Assert.Single(_folder.Rewrite("in.mkv", $"out.{extension}")));

        byte[] sound = File.ReadAllBytes(_folder[_folder.Ffmpeg($"-i out.{extension} -ar 8000 -f s16le", "sound")]);
        Assert.Equal(1.5, Array.FindIndex(MemoryMarshal.Cast<byte, short>(sound).ToArray(), sample => sample > 10_000) / 8000.0, 0.02);
    }

    [Theory]
    [InlineData("ts")]
    [InlineData("mpg")]
    public void APartIsFoundInTheLaterOfTwoJoinedRecordings(string extension)
    {
        const string Options = ":size=32x32:rate=25 -c:v mpeg2video";
        _folder.Ffmpeg($"-f lavfi -i color=black:d=12{Options}", $"a.{extension}");
        _folder.Ffmpeg($@"-f lavfi -i color=black:d=30{Options} -vf negate=enable=between(t\,7\,9)", $"b.{extension}");
        string joined = _folder.Join($"in.{extension}", $"a.{extension}", $"b.{extension}");

        // A program stream stamps only one frame in each pack, which here holds seconds of them.
        using (VideoReader whole = VideoReader.Open(_folder[joined]))
            Assert.Equal(42, whole.Duration.Value.TotalSeconds, extension == "ts" ? 1.0 : 6.0);
        using VideoReader part = VideoReader.Open(_folder[joined], new VideoReaderOptions { Start = TimeSpan.FromSeconds(20) });
        Assert.True(part.Read()[0][0, 0] > 200);
        using VideoReader single = VideoReader.Open(_folder[$"b.{extension}"]);
        Assert.False(single.Info.Source.ClockJumps);
    }

    [Theory]
    [InlineData("apng", "mp4")]
    [InlineData("apng", "gif")]
    [InlineData("gif", "webm")]
    public void AnAnimationKeepsItsHeldLastFrame(string from, string to)
    {
        int delay = from == "gif" ? 200 : 2;
        _folder.Ffmpeg($"-f lavfi -i testsrc=size=32x32:rate=10:duration=0.6 -final_delay {delay}", $"in.{from}");
        Assert.DoesNotMatch("timing|and wrote", string.Concat(_folder.Rewrite($"in.{from}", $"out.{to}")));
        Assert.Equal(2.5, _folder.Probe($"out.{to}", "-show_format").Number("format", "duration"), 0.01);
    }

    [Fact]
    public void H264InAviHasNoEmptyFrame()
    {
        _folder.Ffmpeg($"{Picture} {Tone} -t 0.4 {Quick}", "in.mp4");
        _folder.Rewrite("in.mp4", "out.avi", new VideoWriterOptions { Codec = "h264" });
        Assert.Equal(Enumerable.Range(0, 10), _folder.Frames("out.avi").Select(frame => (int)frame.Number("best_effort_timestamp")));
    }

    // The picture changes at every fifth frame. Between, it is repeated, or the source has no frame.
    [Theory]
    [InlineData("libtheora", "null", 0.4)]
    [InlineData("libtheora", @"select=lt(mod(n\,5)\,2)", 60)]
    [InlineData("libvpx", "null", 60)]
    public void InOggEveryPictureComesOnTime(string encoder, string thinning, double segment)
    {
        const string Steps = "-f lavfi -i color=size=32x32:rate=25:d=0.8,geq=lum=20+40*floor(N/5):cb=128:cr=128";
        _folder.Ffmpeg($"{Steps} {Tone} -t 0.8 -vf {thinning} -vsync passthrough {Quick} -qp 0", "in.mp4");

        var job = new FileJob(_folder["in.mp4"], _folder["out.ogv"]) { Stages = [], Writing = new() { Encoder = encoder } };
        (job with { Segment = TimeSpan.FromSeconds(segment) }).Run();

        byte[] shown = _folder.Decode("out.ogv", "-vf fps=25,extractplanes=y,scale=2:2");
        Assert.Equal(Enumerable.Range(0, 16).Select(frame => frame / 5), shown.Chunk(4).Take(16).Select(frame => frame[0] / 40));
    }

    [Fact]
    public void ATrackThatBeginsLateInADvdIsFound()
    {
        const string Late = "-itsoffset 12 -f lavfi -i sine=d=1:r=48000";
        _folder.Ffmpeg($"-f lavfi -i testsrc=size=32x32:rate=25:d=60 {Late} -c:v mpeg2video -c:a ac3 -f dvd", "in.vob");
        using VideoReader reader = VideoReader.Open(_folder["in.vob"]);
        Assert.Contains(reader.OtherParts, part => part.Contains("ac3", StringComparison.Ordinal));
    }

    [Fact]
    public void TheReadBackNamesATrackThatMovedOrEndsEarly()
    {
        _folder.Ffmpeg($"{Picture} {Tone} {Tone} {Tone} -map 0 -map 1 -map 2 -map 3 {Quick} -c:a flac", "in.mkv");
        const string Tones = $"{Tone} -itsoffset 0.5 {Tone} -t 1 {Tone}";
        _folder.Ffmpeg($"-t 1.2 {Picture} {Tones} -map 0 -map 1 -map 2 -map 3 {Quick} -c:a flac", "out.mkv");
        SourceFile source = Describe("in.mkv"), written = Describe("out.mkv");
        var audit = new TimingAudit(written.Path, written.Video, new Extent(0, 1.96, 2), default);

        Assert.Equal("the picture lasts 1.2 s in place of 2 s", audit.OfPicture(0.04));
        Assert.Equal(
            [null, "audio stream 2 (flac) starts 0.5 s late", "audio stream 3 (flac) ends 1 s early"],
            source.Sound.Zip(written.Sound, (meant, held) => audit.OfTrack(source, meant, held, isPadded: false)));

        SourceFile Describe(string name) => new SourceProbe(FfmpegInstallation.Find(), _folder[name], default).Describe(default, null);
    }

    [Fact]
    public void AWarningGivesTheTrueReasonAndNamesHowATrackWasChosen()
    {
        const string Marks = "-disposition:a:0 comment -disposition:a:1 default";
        _folder.Ffmpeg($"{Picture} {Tone} {Tone} -map 0 -map 1 -map 2 -t 0.4 {Quick} -c:a aac {Marks}", "in.mkv");

        Assert.Empty(_folder.Rewrite("in.mkv", "out.mkv"));
        Assert.Contains("since FLV holds one sound track: audio stream 2", string.Concat(_folder.Rewrite("in.mkv", "out.flv")));
        Assert.Matches("audio stream 2 .* is the default.*'commentary'", Assert.Single(_folder.Rewrite("in.mkv", "out.ts")));
    }

    [Fact]
    public void InterlacingThatWebMCannotMarkIsNamed()
    {
        _folder.Clip("in.y4m", 2, options: "-vf setfield=tff -pix_fmt yuv420p");
        Assert.Contains("interlaced", Assert.Single(_folder.Rewrite("in.y4m", "out.webm")));
    }
}
