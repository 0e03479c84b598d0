using System.CommandLine;
using LiveRestore.Cli.Live;
using LiveRestore.Cli.Window;
using LiveRestore.Media.Live;
using LiveRestore.Pipeline;

namespace LiveRestore.Cli.Latency;

/// <summary><c>latency</c>: the delay from the screen, through a camera that looks at it, to the restored frame.</summary>
internal static class LatencyCommand
{
    private const int MostBars = 12, LongestBar = 40;

    private static readonly TimeSpan UsualDuration = TimeSpan.FromSeconds(10);

    public static Command Create()
    {
        Argument<string?> source = LiveCommand.SourceArgument("The camera (index, name or device) or stream that looks at the screen");
        var json = new Option<bool>("--json") { Description = "Print the result as data" };
        var command = new Command("latency", "Measure glass-to-glass latency with a camera pointed at the screen") { source, json };
        var options = new SessionOptions(command);
        command.SetAction(result => Run(result.GetValue(source), options.Read(result, result.GetValue(source)), result.GetValue(json)));
        return command.WithExamples(
            "liverestore latency                      the first camera, through the default chain",
            "liverestore latency 1 -s none --json     the second camera alone, as data");
    }

    private static int Run(string? name, SessionRequest request, bool json)
    {
        CancellationToken interrupt = Interruption.Token;
        using NativeWindow window = NativeWindow.TryOpen()
            ?? throw new LiveRestoreException("There is no display, and 'latency' needs one to show its code. Run it on a desktop.");
        using LiveSource source = LiveSource.Open(name, request.Source, interrupt);
        // The duration counts from the first reading, which leaves time to aim the camera.
        using var run = new LiveRun(source, request with { Duration = null }, interrupt);
        var meter = new DelayMeter();
        using (var screen = new CodeScreen(window, meter))
        {
            source.Notices.Tell("Point the camera at the window, so that it sees all four corner marks.");
            TimeSpan aiming = request.Duration is null ? TimeSpan.FromMinutes(1) : UsualDuration;
            screen.Run(run.Session, request.Duration ?? UsualDuration, aiming);
        }

        int status = run.Finish();
        DelaySummary delay = meter.Summarize();
        if (delay.Readings == 0 && status != ExitStatus.Interrupted)
        {
            throw new LiveRestoreException(
                $"The code was not found in any of {delay.Frames} frames. Bring all four corner marks into view and into focus.");
        }

        if (json)
            Console.Out.WriteJson(AsData(delay, source));
        else if (delay.Readings > 0)
            Console.WriteLine(string.Join(Environment.NewLine, Describe(delay)));
        return status;
    }

    private static object AsData(DelaySummary delay, LiveSource source) => new
    {
        version = 1,
        source = source.Description,
        frames = delay.Frames,
        readings = delay.Readings,
        latencyMs = delay.TotalMs,
        screenToCaptureMs = delay.LoopMs,
        distribution = delay.Spread.Select(bin => new { ms = bin.Key, readings = bin.Value }),
    };

    private static IEnumerable<string> Describe(DelaySummary delay)
    {
        yield return $"{delay.Readings} readings in {delay.Frames} frames";
        yield return $"{"ms",-18}{"p50",8}{"p95",8}{"p99",8}{"max",8}";
        yield return Row("glass to glass", delay.TotalMs);
        yield return Row("screen to capture", delay.LoopMs);
        yield return "";
        int least = delay.Spread[0].Key, width = ((delay.Spread[^1].Key - least) / MostBars) + 1;
        long[] bars = new long[((delay.Spread[^1].Key - least) / width) + 1];
        foreach ((int milliseconds, long readings) in delay.Spread)
            bars[(milliseconds - least) / width] += readings;
        for (int i = 0; i < bars.Length; i++)
            yield return $"{least + (i * width),6} ms {new string('#', Length(bars[i]))} {bars[i]}";

        int Length(long readings) => (int)Math.Ceiling(LongestBar * readings / (double)bars.Max());

        static string Row(string name, Percentiles time) => $"{name,-18}{time.P50,8:0.0}{time.P95,8:0.0}{time.P99,8:0.0}{time.Max,8:0.0}";
    }
}
