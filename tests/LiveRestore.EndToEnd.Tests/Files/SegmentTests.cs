using System.Text.Json;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Pipeline;
using LiveRestore.Presets;
using static LiveRestore.EndToEnd.Tests.Files.Probes;

namespace LiveRestore.EndToEnd.Tests.Files;

public sealed class SegmentTests : IDisposable
{
    private const string Noisy = "-f lavfi -i testsrc=size=64x48:rate=25:duration=6,format=yuv420p,noise=alls=14:allf=t";
    private const string Folder = "out.unfinished.y4m.segments";

    private readonly Workspace _folder = new();

    public void Dispose() => _folder.Dispose();

    // The last part has to seek. Noise that is seeded by a frame's number shows whether that is the same from anywhere.
    [Theory]
    [InlineData("mp4", "-f lavfi -i sine=duration=6 -preset superfast -x264-params open-gop=1:keyint=20:bframes=3")]
    [InlineData(
        "mkv", "-vf settb=1/1000,setpts=N*30+N*N/15+gt(N\\,60)*2500,setfield=tff -fps_mode passthrough -enc_time_base 1/1000 -c:v ffv1")]
    public void PartsInAnyOrderGiveEveryFrameOnceAtItsTime(string extension, string options)
    {
        string input = _folder.Ffmpeg($"{Noisy} {options}", $"in.{extension}");
        FileJob job = Job(input, "out.mkv", "noise:sigma=5") with { Writing = new() { Lossless = true } };
        (job with { Output = _folder["whole.mkv"] }).Run();
        FileJobResult[] parts = [.. ((int[])[3, 1, 2]).Select(number => (job with { Part = new JobPart(number, 3) }).Run())];

        Assert.Equal([FileJobOutcome.PartDone, FileJobOutcome.PartDone, FileJobOutcome.Done], parts.Select(part => part.Outcome));
        Assert.Equal(150, parts.Sum(part => part.Frames));
        Assert.Empty(parts.SelectMany(part => part.Warnings));
        Assert.Equal([input, "out.mkv", "whole.mkv"], _folder.Files);
        Assert.Equal(_folder.Decode("whole.mkv"), _folder.Decode("out.mkv"));
        Assert.Equal(Times(input), Times("out.mkv"), (a, b) => Math.Abs(a - b) < 0.001);
        Assert.Equal(extension == "mp4" ? 1 : 0, _folder.Probe("out.mkv", "-show_streams").Streams("audio").Length);
        Assert.Equal(0, (job with { Part = new JobPart(1, 3) }).Run().Frames);
    }

    [Fact]
    public void AResumedJobGivesTheFramesOfAnUnbrokenOneAndItsSeamsDoNotShow()
    {
        FileJob job = Job(_folder.Ffmpeg(Noisy, "in.y4m"), "out.y4m", "denoise");
        (job with { Output = _folder["one.y4m"], Segment = TimeSpan.FromMinutes(1) }).Run();
        (job with { Output = _folder["unbroken.y4m"] }).Run();
        FileJobResult first = RunUntil(job, frames: 104);
        byte[] unbroken = File.ReadAllBytes(_folder["unbroken.y4m"]), partial = File.ReadAllBytes(first.PartialOutput);
        Assert.Equal(first.Frames * 64 * 48 * 3 / 2, _folder.Decode("out.partial.y4m").Length);
        Assert.Equal(unbroken[..(100 * 64 * 48 * 3 / 2)], partial[..(100 * 64 * 48 * 3 / 2)]);

        var (log, pool) = (new LatencyLog(), new FramePool());
        List<FileProgress> progress = [];
        FileJobResult second = (job with { Log = log, Reading = new() { Pool = pool } }).Run(progress.Add);
        Assert.StartsWith("Resuming", Assert.Single(second.Warnings));
        Assert.Equal((50, 50, 0), (second.Frames, log.Summarize().Frames.Processed, pool.Outstanding));
        Assert.Equal((101 / 150.0, 1), (Math.Round(progress[0].Fraction.Value * 150) / 150, progress[^1].Fraction));
        Assert.Equal(unbroken, File.ReadAllBytes(_folder["out.y4m"]));
        Assert.False(Directory.Exists(_folder[Folder]));
        Assert.False(File.Exists(first.PartialOutput));

        double squares = unbroken.Zip(File.ReadAllBytes(_folder["one.y4m"]), (a, b) => (a - b) * (a - b)).Average();
        Assert.InRange(10 * Math.Log10(255 * 255 / squares), 44, double.PositiveInfinity);
    }

    [Theory]
    [InlineData("a byte of a segment", "is damaged", 100)]
    [InlineData("the end of a segment", "is damaged", 100)]
    [InlineData("a segment's record", "is damaged", 100)]
    [InlineData("the input", "an input that has changed", 150)]
    [InlineData("the chain", "a different chain", 150)]
    [InlineData("the kernel", "a different chain", 150)]
    [InlineData("the version", "a different version", 150)]
    public void WhatHasChangedIsNoticedAndNeverMixedIn(string changed, string said, int redone)
    {
        byte[] video = new byte[150 * (6 + 256)];
        new Random(1).NextBytes(video);
        for (int at = 0; at < video.Length; at += 6 + 256)
            "FRAME\n"u8.CopyTo(video.AsSpan(at));
        File.WriteAllBytes(_folder["in.y4m"], [.. "YUV4MPEG2 W16 H16 F25:1 Cmono\n"u8, .. video]);
        File.WriteAllText(_folder["k.csv"], "1,2,1");
        FileJob job = Job("in.y4m", "out.y4m", $"blur:psf={_folder["k.csv"]}") with { KeepsPartial = false };
        RunUntil(job, frames: 104);

        job = changed == "the chain" ? job with { Stages = [] } : job;
        Change(changed);
        FileJobResult result = job.Run();
        (job with { Output = _folder["fresh.y4m"], Segment = TimeSpan.FromMinutes(1) }).Run();
        Assert.Contains(result.Warnings, line => line.Contains(said, StringComparison.Ordinal));
        Assert.Equal(redone, result.Frames);
        Assert.Equal(File.ReadAllBytes(_folder["fresh.y4m"]), File.ReadAllBytes(_folder["out.y4m"]));
        Assert.Equal(["fresh.y4m", "in.y4m", "k.csv", "out.y4m"], _folder.Files);
    }

    [Fact]
    public async Task TwoThatTakeTheSameSegmentsDoNoDamage()
    {
        FileJob job = Job(_folder.Ffmpeg(Noisy, "in.y4m"), "frames/%03d.png", "median") with { Part = new JobPart(1, 1) };
        using var together = new Barrier(2);
        Action<FileProgress> inStep = progress => _ = progress.Frames == 1 && together.SignalAndWait(RunningProgram.Patience);
        FileJobResult[] results = await Task.WhenAll(job.RunAsync(inStep), job.RunAsync(inStep));
        (job with { Output = _folder["alone/%03d.png"], Part = null, Segment = TimeSpan.FromMinutes(1) }).Run();

        Assert.Contains(results, result => result.Outcome == FileJobOutcome.Done);
        Assert.Equal(301, _folder.Files.Length);
        Assert.All(Enumerable.Range(1, 150), number => Assert.Equal(
            File.ReadAllBytes(_folder[$"alone/{number:000}.png"]), File.ReadAllBytes(_folder[$"frames/{number:000}.png"])));
    }

    // The second part's FFmpeg is a script that seeks a second further than it is asked to.
    [LinuxFact("bash")]
    public void ASeekThatIsNotExactShowsAtTheSeamAndIsDoneAgain()
    {
        _folder.Clip("in.mkv", frames: 150, size: "32x32", "-pix_fmt yuv420p -c:v ffv1");
        WrapFfmpeg("""[[ $last == -ss ]] && word=$((${word%.*} + 1)).${word#*.}; words+=("$word"); last=$word""");
        const string Command = "liverestore restore in.mkv -o out.y4m -s none --segment 3 --part";
        RunResult second = _folder.Shell($"PATH=$PWD:$PATH {Command} 2/2 && {Command} 1/2").Succeeds();

        Assert.Contains("Seeking in the input is not exact", second.Errors);
        Assert.Equal(_folder.Decode("in.mkv"), _folder.Decode("out.y4m"));
    }

    [Fact]
    public void AResumedJobFindsItsPlaceInRecordingsWhoseClockRestarts()
    {
        const string Slow = "=size=32x32:rate=2:duration=40 -pix_fmt yuv420p -c:v libx264 -preset ultrafast -g 4";
        _folder.Join("in.ts", _folder.Ffmpeg($"-f lavfi -i testsrc{Slow}", "a.ts"), _folder.Ffmpeg($"-f lavfi -i testsrc2{Slow}", "b.ts"));
        FileJob job = Job("in.ts", "out.y4m") with { Segment = TimeSpan.FromSeconds(32) };
        RunUntil(job with { KeepsPartial = false }, frames: 132);

        Assert.Equal(FileJobOutcome.Done, job.Run().Outcome);
        Assert.Equal(_folder.Decode("in.ts"), _folder.Decode("out.y4m"));
    }

    [Theory]
    [InlineData("another chain")]
    [InlineData("an empty file")]
    [InlineData("an edit")]
    public void APartTakesOnlyItsOwnJobsOutputForFinished(string maker)
    {
        FileJob job = Job(_folder.Clip("in.y4m", frames: 60, size: "32x32"), "out.y4m", "median") with { Part = new JobPart(1, 1) };
        (maker == "another chain" ? job with { Stages = [] } : job).Run();
        if (maker != "another chain")
            File.WriteAllBytes(job.Output, maker == "an edit" ? [.. File.ReadAllBytes(job.Output)[..^1], 1] : []);
        byte[] before = File.ReadAllBytes(job.Output);

        Assert.Equal(FailureCause.OutputExists, Assert.Throws<InvalidJobException>(() => job.Run()).Cause);
        Assert.Equal(before, File.ReadAllBytes(job.Output));
    }

    [Fact]
    public void APartialFileThatWasChangedOrIsAnotherJobsStays()
    {
        FileJob job = Job(_folder.Clip("in.y4m", frames: 40, size: "32x32"), "out.y4m", "median");
        RunUntil(job with { Stages = [] }, frames: 5);
        File.AppendAllText(RunUntil(job, frames: 5).PartialOutput, "x");
        RunUntil(job, frames: 5);
        job.Run();

        Assert.Equal(["in.y4m", "out.partial-2.y4m", "out.partial.y4m", "out.y4m"], _folder.Files.Where(name => name[0] != '.'));
    }

    // The first machine's FFmpeg is a script that changes one setting of the encoder, which shows in the stream's headers.
    [LinuxFact("bash")]
    public void SegmentsFromAnUnlikeEncoderAreDoneAgain()
    {
        _folder.Clip("in.y4m", frames: 20, size: "64x48");
        WrapFfmpeg("""words+=("$word"); [[ $word == libx264 ]] && words+=(-coder cavlc)""");
        const string Command = "liverestore restore in.y4m -o out.mp4 -s none --segment 0.4 --part";
        RunResult second = _folder.Shell($"PATH=$PWD:$PATH {Command} 1/2 && {Command} 2/2").Succeeds();

        Assert.Contains("differs from this machine's", second.Errors);
        Assert.InRange(MeanDifference(_folder.Decode("in.y4m"), _folder.Decode("out.mp4")), 0, 2);
    }

    [Fact]
    public void ShortSegmentsHoldNoMoreFramesThanOnePiece()
    {
        FileJob job = Job(_folder.Clip("in.y4m", frames: 50, size: "32x32"), "out.y4m", "denoise");
        (FramePool whole, FramePool cut) = (new(), new());
        (job with { Output = _folder["whole.y4m"], Reading = new() { Pool = whole } }).Run();
        (job with { Segment = TimeSpan.FromSeconds(0.2), Reading = new() { Pool = cut } }).Run();

        Assert.InRange(cut.Allocated, 1, 1.4 * whole.Allocated);
        Assert.Equal(0, cut.Outstanding);
    }

    [LinuxFact("bash")]
    public void GnuParallelFinishesAFolderAfterAPartIsKilled()
    {
        Directory.CreateDirectory(_folder["in"]);
        _folder.Ffmpeg($"{Noisy} -f lavfi -i sine=duration=6 {Quick}", "in/long.mp4");
        _folder.Clip("in/short.y4m");
        const string Command = "restore in -o out -s none --lossless --segment 2 --part";
        using (RunningProgram doomed = _folder.Start([.. Command.Split(' '), "2/2"]))
        {
            doomed.WaitUntil(() => Directory.Exists(_folder["out/long.unfinished.mp4.segments"]), "a segment");
            doomed.Signal("KILL");
        }

        _folder.Shell($"HOME=$PWD/home parallel --will-cite --retries 3 liverestore {Command} {{}}/2 ::: 1 2").Succeeds();
        Assert.Equal(["long.mp4", "short.y4m"], Directory.GetFileSystemEntries(_folder["out"]).Select(Path.GetFileName).Order());
        Assert.Equal(_folder.Decode("in/long.mp4"), _folder.Decode("out/long.mp4"));
        JsonElement sound = Assert.Single(_folder.Probe("out/long.mp4", "-show_streams").Streams("audio"));
        Assert.Equal(6, sound.Number("duration"), 0.03);
    }

    private static FileJobResult RunUntil(FileJob job, int frames)
    {
        using var stop = new CancellationTokenSource();
        FileJobResult result = job.Run(progress => (progress.Frames == frames ? stop : null)?.Cancel(), stop.Token);
        Assert.Equal(FileJobOutcome.Interrupted, result.Outcome);
        return result;
    }

    private FileJob Job(string input, string output, params string[] stages) =>
        new(_folder[input], _folder[output]) { Stages = [.. ChainText.Parse(stages)], Segment = TimeSpan.FromSeconds(2), Threads = 1 };

    // Puts an ffmpeg into the folder that rewrites each word of its arguments.
    private void WrapFfmpeg(string forEachWord)
    {
        File.WriteAllText(
            _folder["ffmpeg"], $$"""
            #!/bin/bash
            words=(); for word; do {{forEachWord}}; done
            PATH=${PATH#*:} exec ffmpeg "${words[@]}"
            """);
        _folder.Shell("chmod +x ffmpeg").Succeeds();
    }

    private double[] Times(string name)
    {
        double[] times = [.. _folder.Frames(name).Select(frame => frame.Number("best_effort_timestamp_time"))];
        return [.. times.Select(time => time - times[0])];
    }

    private void Change(string what)
    {
        (string pattern, Func<byte[], byte[]> change) = what switch
        {
            "a byte of a segment" => ("*-000001-*.y4m", FlipLast),
            "the end of a segment" => ("*-000000-*.y4m", bytes => bytes[..^9]),
            "a segment's record" => ("*-000001.json", bytes => bytes[..^9]),
            "the input" => ("in.y4m", FlipLast),
            "the kernel" => ("k.csv", _ => [.. "1,4,1"u8]),
            "the version" => ("*-job.json", bytes => [.. "{\"version\":1"u8, .. bytes.AsSpan(bytes.IndexOf((byte)','))]),
            _ => ("in.y4m", (Func<byte[], byte[]>)(bytes => bytes)),
        };

        // The time stays, so that only the content can tell.
        string path = Assert.Single(Directory.GetFiles(_folder.Root, pattern, SearchOption.AllDirectories));
        DateTime written = File.GetLastWriteTimeUtc(path);
        File.WriteAllBytes(path, change(File.ReadAllBytes(path)));
        File.SetLastWriteTimeUtc(path, written);

        static byte[] FlipLast(byte[] bytes) => [.. bytes[..^1], (byte)~bytes[^1]];
    }
}
