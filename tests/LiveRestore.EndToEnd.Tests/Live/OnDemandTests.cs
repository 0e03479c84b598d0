using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Frames;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Live;

namespace LiveRestore.EndToEnd.Tests.Live;

/// <summary>The real camera is on only while the virtual one is read.</summary>
public sealed class OnDemandTests : IDisposable
{
    private readonly Workspace _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task TheCameraIsOpenOnlyWhileItIsUsedAndStartsAfreshEachTime()
    {
        (var pool, FrameFormat format) = (new FramePool(), FrameFormat.Yuv420(16, 16));
        (bool isUsed, int blanks, int openings, int freshStarts) = (false, 0, 0, 0);
        ScriptedInput latest = null;
        using var turns = new SemaphoreSlim(0);
        using var source = new LiveSource(new ClosedCamera(new CameraInfo(0, "Desk"), new CameraMode("YU12", 16, 16, 30)), Open, pool);
        using var stop = new CancellationTokenSource();
        var demand = new CameraDemand(source, () => Volatile.Read(ref isUsed), () => blanks++) { Linger = TimeSpan.Zero };
        Task following = demand.RunAsync(stop.Token);
        using IDisposable reading = source.Capture(stop.Token).Subscribe(
            frame => freshStarts += frame.Stamp is { Sequence: 0 } or { Discontinuity: true } ? 1 : 0);

        Await(() => blanks > 0);
        Assert.Equal(0, openings);
        for (int use = 1; use <= 2; use++)
        {
            isUsed = true;
            Await(() => freshStarts == use);
            Assert.False(latest.IsDisposed);
            (isUsed, blanks) = (false, 0);
            Await(() => latest.IsDisposed && blanks > 0);
        }

        Assert.Equal(2, openings);
        await stop.CancelAsync();
        await following;

        ScriptedInput Open(CancellationToken _)
        {
            openings++;
            return latest = new ScriptedInput(pool, format, Enumerable.Range(0, 100_000).Select(i => i / 30.0)) { Turn = turns };
        }

        void Await(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(
            () =>
            {
                turns.Release();
                Thread.Sleep(10);
                return condition();
            },
            RunningProgram.Patience));
    }

    [LinuxFact("/proc")]
    public void WithoutTheDriversEventAReaderIsKnownByItsOpenFile()
    {
        using FileStream own = File.Create(_folder["video"]);
        using var readers = new LoopbackReaders(_folder["video"], device: null);
        Assert.False(readers.Any() || readers.Any());

        using (RunningProgram reader = _folder.StartOther("sh", "-c", "exec cat 3<video"))
            reader.WaitUntil(readers.Any, "the reader to be seen");

        Assert.True(SpinWait.SpinUntil(() => !readers.Any(), RunningProgram.Patience));
    }

    [Fact]
    public void WhereReadersCannotBeSeenItIsRefused()
    {
        _folder.Run("live", "--virtual-camera", "obs", "--on-demand").FailsWith(1, "does not tell whether a program reads it");
        _folder.Run("live", "--on-demand").FailsWith(2, "Add --virtual-camera");
    }
}
