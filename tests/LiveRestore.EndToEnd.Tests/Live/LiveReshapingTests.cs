using LiveRestore.Cli.Window;
using LiveRestore.EndToEnd.Tests.Files;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Live;
using LiveRestore.Pipeline;
using LiveRestore.Tests.Support;
using OpenCvSharp;
using View = LiveRestore.Cli.Window.View;

namespace LiveRestore.EndToEnd.Tests.Live;

/// <summary>Live runs of chains that change the rate or the size.</summary>
public sealed class LiveReshapingTests : IDisposable
{
    private static readonly FrameFormat Format = FrameFormat.Yuv420(64, 48);

    private readonly Workspace _folder = new();
    private readonly FramePool _pool = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a.mkv", 2.0, false)]
    [InlineData("a.y4m", 2.0, true)]
    [InlineData("a.y4m", 0.8, false)]
    public void ARecordingHasTheChainsSizeAndRate(string name, double factor, bool sideBySide)
    {
        Run([new KeepQuarter(), factor > 1 ? new DoubleFrames() : new DropFrames()], session =>
        {
            session.Recorder.Options = new RecordingOptions { KeepEveryFrame = true, SideBySide = sideBySide };
            session.Recorder.Start(_folder[name]);
        });

        double[] times = [.. _folder.Frames(name).Select(frame => frame.Number("best_effort_timestamp_time"))];
        Assert.Equal(Enumerable.Range(0, (int)(15 * factor)).Select(i => i / 30.0 / factor), times, (a, b) => Math.Abs(a - b) < 0.001);
        Assert.Equal(times.Length * (sideBySide ? 64 : 32) * 24 * 3 / 2, _folder.Decode(name).Length);
    }

    [Fact]
    public void APictureWhoseShapeChangesIsFittedIntoTheRecordingAndNotStretched()
    {
        Run([], session =>
        {
            session.Recorder.Options = new RecordingOptions { KeepEveryFrame = true };
            session.Recorder.Start(_folder["a.y4m"]);
            session.Chain.Stages = [StageCatalog.BuiltIn.Parse("crop:left=16,right=16")];
        });

        int[] middleRow = [.. _folder.Decode("a.y4m").AsSpan(24 * 64, 64).ToArray()];
        Assert.Equal([.. Enumerable.Repeat(16, 16), .. Enumerable.Repeat(128, 32), .. Enumerable.Repeat(16, 16)], middleRow);
    }

    [Fact]
    public async Task BordersOfAPlayedFileAreFoundWithoutLosingItsFirstFrames()
    {
        _folder.Ffmpeg("-f lavfi -i testsrc2=size=128x96:rate=100:duration=0.2,pad=160:96:16:0,format=yuv420p", "in.y4m");
        using var source = LiveSource.Open(_folder["in.y4m"], new LiveSourceOptions());
        using var session = new LiveSession(source, [new CropStage()], new RestoreOptions { Delivery = DeliveryPolicy.Blocking() });
        List<int> widths = [];
        session.Frames.Subscribe(frames => widths.Add(frames.After.Format.Width));
        session.Start();
        await session.Completion.WaitAsync(RunningProgram.Patience);

        Assert.Equal(128, session.Output.Frame.Width);
        Assert.Equal(Enumerable.Repeat(128, 20), widths);
    }

    // Each frame is read only once the camera has had all that came before, so none is skipped however slow the machine is.
    [Fact]
    public async Task AVirtualCameraGetsEveryResultAtTheChainsSize()
    {
        using var turn = new SemaphoreSlim(1);
        using var source = new LiveSource(new ScriptedInput(_pool, Format, [0, 1, 2]) { Turn = turn, FrameRate = 2 }, null, _pool);
        using var session = new LiveSession(source, [new KeepQuarter(), new DoubleFrames()]);
        List<(int Width, int Sample)> shown = [];
        using var camera = new VirtualCamera(session.Output.Frame, _ => new Outlet(frame =>
        {
            shown.Add((frame.Format.Width, frame[0][0, 0]));
            if (frame[0][0, 0] == 127)
                turn.Release();
        }));
        _ = session.Supervise(camera.ShowAsync(session.Frames), "It stopped.");
        session.Start();
        await session.Completion.WaitAsync(RunningProgram.Patience);
        session.Finish();

        Assert.Equal([(32, 128), (32, 127), (32, 128), (32, 127), (32, 128), (32, 127)], shown);
    }

    [Fact]
    public void TheWipeOfACroppedPictureShowsNoEdge()
    {
        using var chain = new StageChain([new KeepQuarter()], new RestoreOptions());
        using FramePair frames = chain.Process(TestFrames.Scene(Format));
        using Frame before = new BeforeAligner().Align(frames);
        using var composer = new ViewComposer();
        using Mat wiped = new(24, 32, MatType.CV_8UC4), restored = new(24, 32, MatType.CV_8UC4);

        composer.Compose(View.Wipe, 0.5, (before, frames.After), 4 / 3.0, wiped);
        composer.Compose(View.Restored, 0.5, (before, frames.After), 4 / 3.0, restored);

        Assert.Equal(0, Cv2.Norm(wiped, restored, NormTypes.INF));
    }

    private void Run(Stage[] stages, Action<LiveSession> prepare)
    {
        using var source = new LiveSource(new ScriptedInput(_pool, Format, Enumerable.Range(0, 15).Select(i => i / 30.0)), null, _pool);
        using var session = new LiveSession(source, stages, new RestoreOptions { Delivery = DeliveryPolicy.Blocking() });
        prepare(session);
        session.Start();
        Assert.True(session.Completion.Wait(RunningProgram.Patience));
        session.Finish();
        Assert.Equal(0, _pool.Outstanding);
    }

    private sealed class Outlet(Action<Frame> write) : ICameraOutlet
    {
        public void Write(Frame frame) => write(frame);

        public void Dispose()
        {
        }
    }
}
