using System.Diagnostics;
using System.Text.Json;
using LiveRestore.Cli.Latency;
using LiveRestore.EndToEnd.Tests.Support;
using LiveRestore.Media.OpenCv;
using OpenCvSharp;

namespace LiveRestore.EndToEnd.Tests.Live;

public sealed class WindowTests : IDisposable
{
    private readonly Workspace _folder = new();

    [LinuxFact("Xvfb")]
    public void TheKeysChangeWhatIsOnTheScreen()
    {
        // The chain turns a flat 100 into 120, which tells before from after.
        const int Before = 100, After = 120, Removed = 128 + (4 * (Before - After));
        File.WriteAllText(_folder["a.y4m"], $"YUV4MPEG2 W8 H6 F10:1 Cmono XCOLORRANGE=FULL\nFRAME\n{new string((char)Before, 48)}");
        using var screen = new VirtualScreen(_folder);
        using RunningProgram live = _folder.Start("live", "a.y4m", "--loop", "-s", "noise:sigma=0,mean=20", "--budget", "10000");

        Shows(Before, After);
        Shows(After, After, "mousemove 100 450 click 1");
        Shows(Before, After, "key 2");
        Shows(Removed, Removed, "key 4");
        Shows(Before, Before, "key 3 b");
        Shows(After, After, "key b");
        screen.Act("key s r");
        live.WaitForError("Saved the snapshot");
        live.WaitUntil(() => Directory.GetFiles(_folder.Root, "*.mp4").Any(path => new FileInfo(path).Length > 0), "a recording");
        screen.Act("key q");

        live.Wait().Succeeds();
        Assert.All(_folder.Decode(_folder.Files.Single(name => Path.GetExtension(name) == ".png")), sample => Assert.Equal(After, sample));
        Assert.NotEmpty(_folder.Decode(_folder.Files.Single(name => Path.GetExtension(name) == ".mp4")));

        void Shows(int left, int right, string action = null)
        {
            if (action is not null)
                screen.Act(action);
            live.WaitUntil(
                () => screen.Look().AsSpan(450 * VirtualScreen.Width) is var row && (row[240], row[720]) == (left, right),
                $"{left} and {right} after {action}");
        }
    }

    [LinuxFact("Xvfb")]
    public void LatencyFindsTheDelayOfALoopFromTheScreen()
    {
        const double DelayMs = 300;
        using var screen = new VirtualScreen(_folder);
        using var camera = new LoopbackCamera(VirtualScreen.Width / 2, VirtualScreen.Height / 2, () => screen.Look(2), framesOfDelay: 9);

        RunResult result = _folder.Run("latency", $"http://{camera.Address}/", "-s", "none", "--duration", "1.5", "--json").Succeeds();

        // A loaded machine really lengthens the loop, so only the lower bound is tight. The next test is exact.
        double median = JsonElement.Parse(result.Output).GetProperty("latencyMs").GetProperty("p50").GetDouble();
        Assert.InRange(median, DelayMs - 33, 10 * DelayMs);
    }

    [Theory]
    [InlineData(45, false)]
    [InlineData(700, true)]
    public void ACodeSeenAslantBlurredAndNoisyGivesTheDelay(double delayMs, bool mirrored)
    {
        const double CodeMs = 1000 / 60.0, RestoringMs = 5;
        OpenCvRuntime.Load();
        using var code = new TimeCode();
        using Mat card = code.CreateCard(), seen = new(), noise = new(240, 320, MatType.CV_8UC1);
        Point2f[] corners = mirrored
            ? [new(300, 30), new(25, 50), new(290, 215), new(35, 190)]
            : [new(20, 45), new(300, 20), new(30, 190), new(295, 220)];
        using Mat view = Cv2.GetPerspectiveTransform(
            [new(0, 0), new(TimeCode.Width, 0), new(0, TimeCode.Height), new(TimeCode.Width, TimeCode.Height)], corners);
        var meter = new DelayMeter();
        Cv2.SetTheRNG(1);
        long shown = 0;

        // The frames span the moment at which the code starts again from zero.
        for (double takenMs = 16_500; takenMs < 17_500; takenMs += 41.3)
        {
            for (; shown * CodeMs <= takenMs + delayMs; shown++)
                meter.Show(Ticks(shown * CodeMs));
            TimeCode.Draw(card, (long)(takenMs / CodeMs));
            Cv2.WarpPerspective(card, seen, view, noise.Size());
            Cv2.CvtColor(seen, seen, ColorConversionCodes.BGRA2GRAY);
            Cv2.GaussianBlur(seen, seen, default, 0.8);
            noise.Randn(40, 8);
            Cv2.AddWeighted(seen, 0.5, noise, 1, 0, seen);
            meter.Read(code.Read(seen), Ticks(takenMs + delayMs), RestoringMs);
        }

        DelaySummary delay = meter.Summarize();
        Assert.InRange(delay.Readings, 22, 25);
        Assert.Equal(delayMs + RestoringMs, delay.TotalMs.P50, 3.0);
        Assert.All(delay.Spread, bin => Assert.Equal(delayMs + RestoringMs, bin.Key, (CodeMs / 2) + 1));

        static long Ticks(double milliseconds) => (long)(milliseconds * Stopwatch.Frequency / 1000);
    }

    public void Dispose() => _folder.Dispose();
}
