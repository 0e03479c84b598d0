using System.Diagnostics;
using LiveRestore.Frames;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Live;
using LiveRestore.Media.Video;

namespace LiveRestore.EndToEnd.Tests.Live;

public class LiveSourceTests
{
    private static readonly FrameFormat Format = FrameFormat.Yuv420(16, 16);

    private readonly FramePool _pool = new();
    private readonly List<double> _pauses = [];

    [Fact]
    public void ALostInputIsReconnectedWithGrowingPausesAndHistoryIsReset()
    {
        var first = new ScriptedInput(_pool, Format, [5, 5.1], isLostAtEnd: true);
        int attempts = 0;
        using LiveSource source = Source(first, _ =>
        {
            Assert.True(first.IsDisposed);
            return ++attempts < 7 ? throw new LiveRestoreException("Not yet.") : new ScriptedInput(_pool, Format, [0, 0.1]);
        });

        FrameStamp[] stamps = Stamps(source);

        Assert.Equal([0.25, 0.5, 1, 2, 4, 4, 4], _pauses);
        Assert.Equal([0, 1, 2, 3], stamps.Select(stamp => stamp.Sequence));
        Assert.Equal([false, false, true, false], stamps.Select(stamp => stamp.Discontinuity));
        Assert.All(stamps.Zip(stamps.Skip(1)), pair => Assert.True(pair.Second.MediaTime > pair.First.MediaTime));
        Assert.Equal(
            ["It is lost. Reconnecting.", "Still trying. Not yet.", "Reconnected to the script."],
            source.Notices.Since(0).Select(notice => notice.Text));
        Assert.Equal(0, _pool.Outstanding);
    }

    [Fact]
    public void OnlyAConnectionThatLastsShortensThePausesAgain()
    {
        var lengths = new Queue<int>([1, 40, 1]);
        using LiveSource source = Source(Connect(), _ => Connect());

        Assert.Equal(42, Stamps(source).Length);
        Assert.Equal([0.25, 0.25], _pauses);

        ScriptedInput Connect() => new(_pool, Format, Enumerable.Range(0, lengths.Dequeue()).Select(i => i / 30.0), lengths.Count > 0);
    }

    [Fact]
    public void ASamplesFramesAreNumberedSoThatADiagnosisSeesOneRun()
    {
        using LiveSource source = Source(new ScriptedInput(_pool, Format, [5, 5.04, 5.08], isLostAtEnd: false), null);
        Frame[] sample = [.. source.Sample(3)];

        Assert.Equal([0, 1, 2], sample.Select(frame => frame.Stamp.Sequence));
        Array.ForEach(sample, frame => frame.Dispose());
    }

    [Fact]
    public void StoppingEndsTheAttemptsToReconnect()
    {
        using var stop = new CancellationTokenSource();
        using LiveSource source = Source(new ScriptedInput(_pool, Format, [], isLostAtEnd: true), _ =>
        {
            stop.Cancel();
            throw new LiveRestoreException("Not yet.");
        });

        Assert.Throws<OperationCanceledException>(() => source.Read(stop.Token).Count());
        Assert.False(source.IsConnected);
    }

    [Fact]
    public void AStreamThatClaimsTheWrongRateIsTimedByTheClock()
    {
        var timeline = new LiveTimeline();
        FrameStamp last = default;
        for (int i = 0; i <= 300; i++)
            last = timeline.Next(new FrameStamp(0, TimeSpan.FromSeconds(i / 25.0), Ticks(1 + (i / 5.0))), reconnected: false, exact: false);

        Assert.Equal(60, last.MediaTime.TotalSeconds, 0.26);
    }

    [Fact]
    public void AnOutageKeepsItsLengthOnTheTimeline()
    {
        var timeline = new LiveTimeline();
        timeline.Next(new FrameStamp(0, TimeSpan.FromSeconds(90), Ticks(100)), reconnected: false, exact: false);
        FrameStamp resumed = timeline.Next(new FrameStamp(0, TimeSpan.Zero, Ticks(107)), reconnected: true, exact: false);

        Assert.Equal(7, resumed.MediaTime.TotalSeconds, 3);
    }

    [Theory]
    [InlineData(99_980, 99.98, true)]
    [InlineData(100_033, 100, false)]
    [InlineData(0, 100, false)]
    [InlineData(40, 100, false)]
    public void ADriverStampCountsOnlyIfItIsPossible(double driverMs, double expectedSeconds, bool trusted)
    {
        var times = new CaptureTimes();

        Assert.Equal(expectedSeconds, times.Of(driverMs, Ticks(100)) / (double)Stopwatch.Frequency, 4);
        Assert.Equal(trusted ? CaptureClock.Driver : CaptureClock.Arrival, times.Clock);
    }

    [Theory]
    [InlineData("rtsp://admin:hunter2@127.0.0.1:554/a", "rtsp://admin:***@127.0.0.1:554/a")]
    [InlineData("rtsp://admin:hunter2@/#x@127.0.0.1/a", "rtsp://admin:***@127.0.0.1/a")]
    [InlineData("http://hunter2@127.0.0.1/a", "http://***@127.0.0.1/a")]
    [InlineData("http://127.0.0.1:81/v.cgi?user=me&pwd=hunter2&rate=5", "http://127.0.0.1:81/v.cgi?user=me&pwd=***&rate=5")]
    [InlineData("srt://127.0.0.1:9000?passphrase=hunter2", "srt://127.0.0.1:9000?passphrase=***")]
    public void AnAddressPrintsWithoutItsPassword(string url, string shown)
    {
        StreamAddress address = StreamAddress.TryParse(url);

        Assert.Equal(shown, address.ToString());
        Assert.Equal($"{shown}: cannot resolve ***", address.HideIn($"{url}: cannot resolve hunter2"));
    }

    private static long Ticks(double seconds) => (long)(seconds * Stopwatch.Frequency);

    private static FrameStamp[] Stamps(LiveSource source) => [.. source.Read(default).Select(frame =>
    {
        using (frame)
            return frame.Stamp;
    })];

    private LiveSource Source(ILiveInput input, Func<CancellationToken, ILiveInput> reconnect) =>
        new(input, reconnect, _pool) { Pause = (time, _) => _pauses.Add(time.TotalSeconds) };
}
