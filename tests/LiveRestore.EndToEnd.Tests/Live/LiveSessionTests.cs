using System.Globalization;
using LiveRestore.Cli.Window;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media.Live;
using LiveRestore.Media.Video;
using LiveRestore.Pipeline;
using LiveRestore.Tests.Support;

namespace LiveRestore.EndToEnd.Tests.Live;

public sealed class LiveSessionTests : IDisposable
{
    private static readonly FrameFormat Format = FrameFormat.Yuv420(64, 48);

    private readonly Workspace _folder = new();
    private readonly FramePool _pool = new();
    private readonly SemaphoreSlim _turn = new(1);

    [Theory]
    [InlineData("a.mp4")]
    [InlineData("-10:30 100%d.mkv")]
    [InlineData("a.webm")]
    [InlineData("a.ts")]
    public void EachFrameIsRecordedAtItsOwnTime(string name)
    {
        double[] seconds = [0, 0.1, 0.15, 1, 7.5, 30, 30.04, 60];
        Run(Input(Format, seconds), session => session.Recorder.Start(_folder[name]));

        double[] times = [.. _folder.Probe(name, "-show_packets").GetProperty("packets").EnumerateArray()
            .Select(packet => double.Parse(packet.GetProperty("pts_time").GetString(), CultureInfo.InvariantCulture))];
        Assert.Equal(seconds, times.Select(time => Math.Round(time - times[0], 2)));
    }

    [Theory]
    [InlineData("a.y4m")]
    [InlineData("a.avi")]
    public void AFileWithoutTimestampsHasItsGapsFilled(string name)
    {
        Run(Input(Format, [0, 0.5, 1, 2.9667]), session => session.Recorder.Start(_folder[name]));

        string duration = _folder.Probe(name, "-show_format").GetProperty("format").GetProperty("duration").GetString();
        Assert.Equal(3, double.Parse(duration, CultureInfo.InvariantCulture), 0.04);
    }

    [Fact]
    public void ARecordingKeepsItsSizeWhenTheSourceComesBackWithAnother()
    {
        ILiveInput first = Input(FrameFormat.Yuv420(65, 49), [0, 0.1], isLostAtEnd: true);
        Run(first, session => session.Recorder.Start(_folder["a.y4m"]), _ =>
        {
            _turn.Release();
            return Input(new FrameFormat(33, 20, ColorModel.Rgb), [0, 0.1]);
        });

        // The last picture is RGB grey of 128, which is luma 126.
        byte[] samples = _folder.Decode("a.y4m");
        Assert.Equal(0, samples.Length % (64 * 48 * 3 / 2));
        Assert.Equal((128, 126), (samples[0], samples[^(64 * 48)]));
    }

    [Fact]
    public void AStalledOrFailedSinkCostsTheChainNothing()
    {
        using var released = new ManualResetEventSlim();
        LiveSession ended = Run(Input(Format, Enumerable.Range(0, 50).Select(i => i / 30.0)), session =>
        {
            session.Attach(new Sink("stalled"), _ => released.Wait());
            session.Attach(new Sink("broken sink"), _ => throw new LiveRestoreException("It broke."));
            session.Completion.ContinueWith(_ => released.Set(), TaskScheduler.Default);
        });

        RunSummary run = ended.Chain.Log.Summarize();
        Assert.Equal((50, 50), (run.Frames.Captured, run.Frames.Processed));
        Assert.InRange(Assert.Single(run.Sinks).Delivered, 1, 2);
        Assert.True(ended.HasFailedSink);
        Assert.Contains(ended.Notices.Since(0), notice => notice.Text == "The broken sink has stopped. It broke.");
    }

    [Fact]
    public void ARecordingWithoutFramesLeavesNoFileAndReplacesNone()
    {
        File.WriteAllText(_folder["old.mp4"], "precious");
        foreach (string name in (string[])["new.mp4", "old.mp4"])
        {
            Run(Input(Format, []), session =>
            {
                session.Recorder.Options = new RecordingOptions { IfTaken = IfTaken.Replace };
                session.Recorder.Start(_folder[name]);
            });
            _turn.Release();
        }

        Assert.Equal(["old.mp4"], _folder.Files);
        Assert.Equal("precious", File.ReadAllText(_folder["old.mp4"]));
    }

    [Fact]
    public void ASnapshotOutlivesTheFrameThatWasLentForIt()
    {
        Run(Input(Format, []), session =>
        {
            using (Frame lent = _pool.Rent(TestFrames.Gray(8, 8)))
            {
                lent[0].Memory.Span.Fill(77);
                _ = session.SaveSnapshotAsync(lent);
            }

            using Frame next = _pool.Rent(TestFrames.Gray(8, 8));
            next[0].Memory.Span.Fill(200);
        });

        Assert.Equal(Enumerable.Repeat((byte)77, 64), _folder.Decode(Assert.Single(_folder.Files)));
    }

    [Fact]
    public void TheStrengthDialTurnsOnlyStagesThatHaveOneAndStaysInRange()
    {
        using var chain = new StageChain([StageCatalog.BuiltIn.Parse("denoise"), new NoiseStage()], new RestoreOptions());

        Strength.Step(chain, 2);
        Assert.Equal("denoise:strength=1.2 noise", string.Join(' ', chain.Stages));
        Strength.Step(chain, -1000);
        Assert.Equal("denoise:strength=0 noise", string.Join(' ', chain.Stages));
    }

    [Theory]
    [InlineData(ColorMatrix.Bt709, false, 63, 102, 240)]
    [InlineData(ColorMatrix.Bt601, true, 76, 85, 255)]
    public void RedStaysRedOnItsWayToAVirtualCamera(ColorMatrix matrix, bool fullRange, int y, int u, int v)
    {
        var converter = new FormatConverter(_pool);
        int[] samples = [y, u, v];
        using Frame red = TestFrames.Create(Format with { Matrix = matrix, FullRange = fullRange }, (i, _, _) => samples[i]);

        using Frame converted = converter.Convert(red, Format with { Matrix = ColorMatrix.Bt601 });

        Assert.Equal([81, 90, 240], Enumerable.Range(0, 3).Select(plane => converted[plane][5, 5]), (a, b) => Math.Abs(a - b) <= 1);
    }

    public void Dispose()
    {
        _folder.Dispose();
        _turn.Dispose();
    }

    private ScriptedInput Input(FrameFormat format, IEnumerable<double> seconds, bool isLostAtEnd = false) =>
        new(_pool, format, seconds, isLostAtEnd) { Turn = _turn };

    // Each frame is read only once the one before has left the chain, so none is dropped however slow the machine is.
    private LiveSession Run(ILiveInput input, Action<LiveSession> prepare, Func<CancellationToken, ILiveInput> reconnect = null)
    {
        using var source = new LiveSource(input, reconnect, _pool) { Pause = (_, _) => { } };
        using var session = new LiveSession(source, []) { Folder = _folder.Root };
        prepare(session);
        session.Frames.Subscribe(_ => _turn.Release());
        session.Start();
        Assert.True(session.Completion.Wait(RunningProgram.Patience));
        session.Finish();
        Assert.Equal(0, _pool.Outstanding);
        return session;
    }
}
