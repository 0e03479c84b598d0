using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Reactive.Linq;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Frames;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Ffmpeg.Nut;
using LiveRestore.Media.Live;
using LiveRestore.Media.Video;
using LiveRestore.Pipeline;
using LiveRestore.Tests.Support;

namespace LiveRestore.EndToEnd.Tests.Live;

public sealed class SoundTests : IDisposable
{
    private readonly Workspace _folder = new();

    [Theory]
    [InlineData("in.mp4", "out.mp4")]
    [InlineData("in.ts", "out.webm")]
    public async Task ALoopedFileKeepsItsSoundInStepThoughFramesDrop(string input, string output)
    {
        using var source = LiveSource.Open(_folder[_folder.Flashes(input, 0.6, 0.75)], new LiveSourceOptions { Loop = true });

        // It joins in the middle of the first pass, and the end of each flash is dropped.
        await Record(source, output, frame => frame >= 2 && frame % 15 is not (8 or 9 or 10), frames: 45);

        _folder.AssertInStep(output, flashes: 3);
    }

    [Fact]
    public async Task AStreamKeepsItsSoundInStepAcrossAReconnection()
    {
        byte[] stream = File.ReadAllBytes(_folder[_folder.Flashes("in.mkv", 1.2, 1.2, "-c:v mjpeg -pix_fmt yuvj420p -c:a mp2")]);
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        // Each connection breaks off long before the length that its header promises, which has FFmpeg play it in its own time.
        int length = stream.AsSpan().IndexOf((byte[])[0x44, 0x89, 0x88]) + 3;
        BinaryPrimitives.WriteDoubleBigEndian(stream.AsSpan(length), 60_000);
        Task serving = Task.Run(async () =>
        {
            for (int connection = 0; connection < 2; connection++)
            {
                using TcpClient viewer = await server.AcceptTcpClientAsync();
                await viewer.GetStream().WriteAsync(stream);
            }
        });
        using var source = LiveSource.Open($"tcp://{server.LocalEndpoint}");

        await Record(source, "out.mkv", _ => true, frames: 58);

        await serving;
        Assert.Contains(source.Notices.Since(0), notice => notice.Text.StartsWith("Reconnected", StringComparison.Ordinal));
        _folder.AssertInStep("out.mkv", flashes: 3);
    }

    [Theory]
    [InlineData(1.0002)]
    [InlineData(0.9998)]
    public void AMicrophoneThatDriftsStallsAndStartsWithABacklogIsInStepAfterAnHour(double secondsPerSecond)
    {
        (var clock, var random, var errors) = (new ArrivalClock(), new Random(1), new List<double>());
        byte[] samples = new byte[SoundChunk.BytesIn(TimeSpan.FromMilliseconds(50))];
        Queue<double> heardAt = [];
        double arrival = 2;
        for (int i = 0; i < 72_000; i++)
        {
            var chunk = new SoundChunk(TimeSpan.FromMilliseconds(50 * i), samples);
            // After half an hour the driver loses a second of sound.
            double lost = i >= 36_000 ? 1 : 0, delay = i % 1000 == 500 ? 1.5 : 0.1 * Math.Pow(random.NextDouble(), 8);
            heardAt.Enqueue((chunk.Time.TotalSeconds * secondsPerSecond) + lost);
            arrival = Math.Max(arrival, (chunk.End.TotalSeconds * secondsPerSecond) + lost + delay);
            clock.Add(chunk, TimeSpan.FromSeconds(arrival));
            errors.AddRange(clock.Release(TimeSpan.FromSeconds(arrival)).Select(timed => timed.Time.TotalSeconds - heardAt.Dequeue()));
        }

        Assert.InRange(errors.Count, 71_980, 72_000);
        Assert.InRange(errors.Max(Math.Abs), 0, 0.02);
    }

    [Theory]
    [InlineData(30, 1.004)]
    [InlineData(30, 0.996)]
    public void TheEncoderStretchesDriftingSoundToItsTimestamps(int seconds, double secondsPerSecond)
    {
        FrameFormat format = FrameFormat.Yuv420(16, 16) with { Matrix = ColorMatrix.Bt601 };
        (var ffmpeg, var rate) = (FfmpegInstallation.Find(), new Rational(1, 1));
        using ChildProcess encoder = ffmpeg.Start(RecordingPlan.Arguments(ffmpeg, _folder["a.mp4"], format, rate, null, true), new());
        var nut = new NutWriter(encoder.Input, format, RecordingPlan.TimeBase, rate) { HasSound = true };
        var track = new SoundTrack(chunk => nut.WriteSound(chunk.Samples.Span, RecordingPlan.TimeBase.TicksIn(chunk.Time)));
        using Frame picture = TestFrames.Create(format, (_, _, _) => 128);
        byte[] quiet = new byte[SoundChunk.BytesIn(TimeSpan.FromSeconds(0.1))], loud = [.. quiet.Select((_, i) => (byte)(i / 4 * 8))];
        List<double> beeps = [];
        for (int i = 0; i < seconds * 10; i++)
        {
            var chunk = new SoundChunk(TimeSpan.FromSeconds(i * 0.1 * secondsPerSecond), i % 50 == 48 ? loud : quiet);
            if (i % 10 == 0)
                nut.Write(picture, RecordingPlan.TimeBase.TicksIn(chunk.Time));
            track.Add(chunk);
            beeps.AddRange(i % 50 == 48 ? [chunk.Time.TotalSeconds] : []);
        }

        encoder.Input.Dispose();
        Assert.Equal(0, encoder.WaitForExit());
        double start = _folder.Times("a.mp4", "v")[1] - secondsPerSecond;
        Assert.Equal(beeps, _folder.BeepsIn("a.mp4").Select(time => time - start), (due, heard) => Math.Abs(due - heard) < 0.01);
    }

    [Fact]
    public void TheTrackHasNoGapAndNoOverlapWhateverComes()
    {
        List<(double Time, double Length, bool IsSound)> written = [];
        var track = new SoundTrack(chunk =>
            written.Add((chunk.Time.TotalMilliseconds, chunk.Length.TotalMilliseconds, chunk.Samples.Span[0] != 0)));
        byte[] samples = [.. Enumerable.Repeat((byte)1, SoundChunk.BytesIn(TimeSpan.FromMilliseconds(100)))];

        foreach (int time in (int[])[-500, -40, 61, 100, 0, 250])
            track.Add(new SoundChunk(TimeSpan.FromMilliseconds(time), samples));
        track.KeepUpWith(TimeSpan.FromMilliseconds(3400));

        Assert.Equal([(0, 60, true), (61, 100, true), (161, 39, true), (200, 50, false), (250, 100, true), (350, 50, false)], written);
    }

    [Fact]
    public void AlsaListsItsCardsAndNotItsConverters()
    {
        const string Converters = "Auto-detected sources for alsa:\n  null [Discard] (none)\n* default [Default]\n  oss [OSS]\n";
        MicrophoneInfo[] listed = MicrophoneList.Parse("alsa", $"{Converters}  hw:CARD=C920,DEV=0 [C920 [USB]\nDirect] (none)\n");

        Assert.Empty(MicrophoneList.Parse("alsa", Converters));
        Assert.Equal(["Default", "C920 [USB], Direct"], listed.Select(microphone => microphone.Description));
        Assert.Same(listed[1], MicrophoneList.Choose(listed, "c920"));
        Assert.Same(listed[0], MicrophoneList.Choose(listed, null));
    }

    public void Dispose() => _folder.Dispose();

    private Task Record(LiveSource source, string name, Func<long, bool> keeps, int frames) => Recording.Start(
        source.Capture().Take(frames).Where(frame => keeps(frame.Stamp.Sequence)).RestorePairs(new RestoreOptions { Threads = 1 }),
        _folder[name], source, new RecordingOptions { KeepEveryFrame = true }).Completion.WaitAsync(RunningProgram.Patience);
}
