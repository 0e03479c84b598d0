using System.Text.Json;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Filters;
using LiveRestore.Media;
using LiveRestore.Pipeline;
using LiveRestore.Tests.Support;
using static LiveRestore.EndToEnd.Tests.Files.Probes;

namespace LiveRestore.EndToEnd.Tests.Files;

/// <summary>Files from chains that change the rate or the size.</summary>
public sealed class ReshapingTests : IDisposable
{
    private const string Picture = "-f lavfi -i testsrc=size=64x48:rate=30000/1001:duration=1.001,format=yuv420p";

    private readonly Workspace _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("out.mp4", 2.0)]
    [InlineData("out.mkv", 0.8)]
    [InlineData("out.mov", 0.8)]
    [InlineData("out.avi", 2.0)]
    [InlineData("out.avi", 0.8)]
    [InlineData("out.ts", 2.0)]
    [InlineData("out.y4m", 2.0)]
    [InlineData("out.y4m", 0.8)]
    public void EveryWriterTakesTheNewRateAndKeepsTheLength(string output, double factor)
    {
        string input = _folder.Ffmpeg($"{Picture} -f lavfi -i sine=duration=1.001 {Quick} -c:a pcm_s16le", "in.mov");
        FileJobResult result = (Job(input, output, RateStage(factor)) with { Writing = new() { Lossless = output == "out.avi" } }).Run();

        double interval = 1.001 / 30 / factor;
        Assert.Equal(30 * factor, result.Frames);
        Assert.Equal(Enumerable.Range(0, (int)(30 * factor)).Select(i => i * interval), Times(output), (a, b) => Math.Abs(a - b) < 0.0011);
        JsonElement probed = _folder.Probe(output, "-show_streams -show_format");
        Assert.Equal(factor > 1 ? "60000/1001" : "24000/1001", probed.Streams("video")[0].GetProperty("r_frame_rate").GetString());
        Assert.Equal(1.001, probed.GetProperty("format").Number("duration"), 0.06);
        Assert.Equal(output == "out.y4m" ? 0 : 1, probed.Streams("audio").Length);
        Assert.DoesNotContain(result.Warnings, line => line.Contains("frame", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(2.0, "01:02:03;20")]
    [InlineData(0.8, "01:02:03:08")]
    public void TheTimeCodeChaptersAndSubtitlesNameTheSameMoments(double factor, string timecode)
    {
        File.WriteAllText(_folder["s.srt"], "1\n00:00:00,500 --> 00:00:00,900\nHello\n");
        File.WriteAllText(_folder["c.txt"], ";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=400\nEND=1000\n");
        string input = _folder.Ffmpeg(
            $"{Picture} -i s.srt -i c.txt -map 0 -map 1 -map_chapters 2 -timecode 01:02:03;10 -c:v ffv1", "in.mkv");
        Job(input, "out.mkv", RateStage(factor)).Run();

        JsonElement probed = _folder.Probe("out.mkv", "-show_format -show_chapters -show_packets -select_streams s");
        Assert.Equal(timecode, probed.GetProperty("format").GetProperty("tags").GetProperty("TIMECODE").GetString());
        Assert.Equal(0.4, probed.GetProperty("chapters")[0].Number("start_time"), 0.001);
        Assert.Equal(0.5, probed.GetProperty("packets")[0].Number("pts_time"), 0.001);
    }

    // A segment of a tenth of a second at 10 frames a second is one frame, and every fifth gives no result.
    [Theory]
    [InlineData(2.0, "out.mkv", 0.5)]
    [InlineData(0.8, "out.mkv", 0.4)]
    [InlineData(0.8, "out.y4m", 0.1)]
    public void SegmentsAndPartsGiveTheFramesAndTimesOfOnePiece(double factor, string output, double segment)
    {
        string input = _folder.Ffmpeg("-f lavfi -i testsrc=size=64x48:rate=10:duration=1.5,format=yuv420p", "in.y4m");
        FileJob job = Job(input, output, new KeepQuarter(), RateStage(factor)) with { Writing = new() { Lossless = true } };
        (job with { Output = _folder[$"whole-{output}"] }).Run();
        foreach (int number in (int[])[2, 1])
            (job with { Segment = TimeSpan.FromSeconds(segment), Part = new JobPart(number, 2) }).Run();

        Assert.Equal(15 * factor * 32 * 24 * 3 / 2, _folder.Decode(output).Length);
        Assert.Equal(_folder.Decode($"whole-{output}"), _folder.Decode(output));
        Assert.Equal(Times($"whole-{output}"), Times(output), (a, b) => Math.Abs(a - b) < 0.0011);
    }

    [Fact]
    public void NumberedPicturesAndReportsHaveOneForEachResult()
    {
        var log = new LatencyLog();
        (Job(_folder.Ffmpeg(Picture, "in.y4m"), "frames/%03d.png", new DropFrames(), new DoubleFrames()) with { Log = log }).Run();

        Assert.Equal(48, Directory.GetFiles(_folder["frames"]).Length);
        Assert.Equal((48, 0), (log.Summarize().Frames.Processed, log.Summarize().Frames.Dropped));
    }

    [Fact]
    public void SideBySideShowsTheSamePartOfBoth()
    {
        (Job(_folder.Ffmpeg(Picture, "in.y4m"), "out.y4m", new KeepQuarter()) with { SideBySide = true }).Run();

        byte[][] rows = [.. _folder.Decode("out.y4m").Chunk(64).Take(24)];
        Assert.Equal(30 * 64 * 24 * 3 / 2, _folder.Decode("out.y4m").Length);
        Assert.All(rows, row => Assert.Equal(row[..32], row[32..]));
    }

    [Fact]
    public void ATapeIsCroppedDenoisedAndScaledToSquarePixelsInItsOwnColours()
    {
        const string Tape = "testsrc2=size=160x104:duration=0.4,noise=alls=8:allf=t,pad=180:144:10:20,setsar=16/15,format=yuv420p";
        _folder.Ffmpeg($"-f lavfi -i {Tape} -c:v ffv1", "tape.mkv");
        _folder.Run("restore", "tape.mkv", "-o", "out.mp4", "-s", "crop", "-s", "denoise", "-s", "scale:height=780").Succeeds();

        JsonElement video = _folder.Probe("out.mp4", "-show_streams").Streams("video")[0];
        Assert.Equal((1280, 780), (video.Number("width"), video.Number("height")));
        Assert.Equal("1:1", video.GetProperty("sample_aspect_ratio").GetString());
        Assert.Equal("smpte170m", video.GetProperty("color_space").GetString());
    }

    [Fact]
    public async Task AWriterOfTheLibraryIsOpenedFromTheChain()
    {
        using VideoReader reader = VideoReader.Open(_folder[_folder.Ffmpeg($"{Picture} {Quick}", "in.mp4")]);
        Stage[] stages = [new KeepQuarter(), new DoubleFrames()];
        using var writer = VideoFileWriter.CreateFor(_folder["out.mp4"], reader, new ChainDescription(stages, new(reader.Stream)).Output);
        await FrameSource.Capture(reader.ReadAll).Restore(stages).WriteTo(writer);

        Assert.Equal(60 * 32 * 24 * 3 / 2, _folder.Decode("out.mp4").Length);
        Assert.Equal(1.001, _folder.Probe("out.mp4", "-show_streams").Streams("video")[0].Number("duration"), 0.002);
    }

    private static Stage RateStage(double factor) => factor > 1 ? new DoubleFrames() : new DropFrames();

    private FileJob Job(string input, string output, params Stage[] stages) =>
        new(_folder[input], _folder[output]) { Stages = stages, Threads = 1 };

    private double[] Times(string name)
    {
        double[] times = [.. _folder.Frames(name).Select(frame => frame.Number("best_effort_timestamp_time"))];
        return [.. times.Select(time => time - times[0])];
    }
}
