using System.Reactive.Linq;
using System.Text.Json;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Pipeline;
using LiveRestore.Tests.Support;
using static LiveRestore.EndToEnd.Tests.Files.Probes;

namespace LiveRestore.EndToEnd.Tests.Files;

/// <summary>Files through the public API alone.</summary>
public sealed class LibraryFileTests : IDisposable
{
    private readonly Workspace _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task OneCallRestoresAFileWithItsSoundAndTellsHowItGoes()
    {
        _folder.Ffmpeg($"{Picture} {Tone} {Quick} -c:a pcm_s16le -metadata title=Harbour", "in.mkv");
        List<FileProgress> progress = [];
        var pool = new FramePool();
        FileJobResult result =
            await new FileJob(_folder["in.mkv"], _folder["out.mp4"]) { Reading = new() { Pool = pool } }.RunAsync(progress.Add);

        Assert.Equal((FileJobOutcome.Done, 50, 0), (result.Outcome, result.Frames, pool.Outstanding));
        Assert.Contains("converted to aac", Assert.Single(result.Warnings));
        Assert.Equal(Enumerable.Range(1, 50).Select(n => n / 50.0), progress.Select(step => Math.Round(step.Fraction.Value, 2)));
        JsonElement file = _folder.Probe("out.mp4");
        Assert.Equal(("Harbour", 1), (file.Text("format", "tags", "title"), file.Streams("audio").Length));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ACancelledJobLeavesItsPartOnlyIfAskedTo(bool keepsPartial)
    {
        using var stop = new CancellationTokenSource();
        var job = new FileJob(_folder[_folder.Clip("in.y4m", 50)], _folder["out.y4m"]) { Stages = [], KeepsPartial = keepsPartial };
        FileJobResult result = job.Run(_ => stop.Cancel(), stop.Token);

        Assert.Equal(FileJobOutcome.Interrupted, result.Outcome);
        Assert.InRange(result.Frames, 1, 20);
        Assert.Equal(keepsPartial ? _folder["out.partial.y4m"] : null, result.PartialOutput);
        Assert.Equal(keepsPartial ? ["in.y4m", "out.partial.y4m"] : ["in.y4m"], _folder.Files);
    }

    [Fact]
    public async Task AStreamEndsInAFileWithTheSoundOfItsSource()
    {
        using var reader = VideoReader.Open(_folder[_folder.Ffmpeg($"{Picture} {Tone} {Quick}", "in.mp4")]);
        Assert.Contains("is the input", Assert.Throws<LiveRestoreException>(
            () => VideoFileWriter.Create(_folder["in.mp4"], reader, new VideoWriterOptions { Overwrite = true })).Message);
        using var writer = VideoFileWriter.Create(_folder["out.mkv"], reader, new VideoWriterOptions { Lossless = true });
        await FrameSource.Capture(reader.ReadAll).Restore(Array.Empty<Stage>()).WriteTo(writer);

        Assert.Equal(_folder.Decode("in.mp4"), _folder.Decode("out.mkv"));
        Assert.Single(_folder.Probe("out.mkv").Streams("audio"));
    }

    [Fact]
    public void FreshFramesFollowEachOtherAndOneOfAnotherSizeIsRefused()
    {
        using Frame frame = TestFrames.Random(FrameFormat.Yuv420(32, 16), 1), other = TestFrames.Random(FrameFormat.Yuv420(16, 32), 1);
        using (var writer = VideoFileWriter.CreateSilent(_folder["out.mp4"], frame.Format, 10))
        {
            for (int i = 0; i < 3; i++)
                writer.Write(frame);
            Assert.Contains("16x32", Assert.Throws<LiveRestoreException>(() => writer.Write(other)).Message);
            writer.Finish();
        }

        Assert.Equal([0, 0.1, 0.2], _folder.Frames("out.mp4").Select(shown => shown.Number("best_effort_timestamp_time")));
    }

    [Fact]
    public async Task ASecondSubscriptionStartsAgainOrThrows()
    {
        string path = _folder[_folder.Clip("in.y4m", 4)];
        IObservable<int> counted = VideoReader.Frames(path).Count();
        Assert.Equal((4, 4), (await counted, await counted));

        using var reader = VideoReader.Open(path);
        IObservable<int> once = FrameSource.Capture(reader.ReadAll).Count();
        Assert.Equal(4, await once);
        await Assert.ThrowsAsync<InvalidOperationException>(async () => await once);
    }
}
