using System.Diagnostics;
using System.Globalization;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media.Live;
using LiveRestore.Pipeline;

namespace LiveRestore.Benchmarks;

/// <summary>Whole live runs at 30 fps. <c>--seconds N</c> sets the length of each; the default is a minute.</summary>
internal sealed class LiveBenchmark : IBenchmark
{
    private const string SecondsOption = "--seconds", Best = "denoise:quality=best";
    private const double TightBudgetMs = 25, LatencyLimitMs = 30;

    public string Name => "live";

    private static double Seconds =>
        Environment.GetCommandLineArgs().SkipWhile(argument => argument != SecondsOption).ElementAtOrDefault(1) is { } text
            ? double.Parse(text, CultureInfo.InvariantCulture)
            : 60;

    public void Run(TextWriter markdown, string only)
    {
        (string Name, Func<string> Measure)[] runs =
        [
            ("720p, no stage", () => Plain(720, [], null)),
            ("720p, default chain", () => Plain(720, ["denoise"], null)),
            ("1080p, best, 25 ms", () => Plain(1080, [Best], TightBudgetMs)),
            ("1080p, best, 25 ms, one core busy", Disturbed),
            ("180p, recording", Recording),
        ];
        markdown.WriteLine($"| {Seconds} s at 30 fps | Frames | Dropped | Latency p50, ms | p95 | p99 | Share of a core | Budget "
            + "| Quality | Remarks |");
        markdown.WriteLine("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | --- | --- |");
        foreach ((string name, Func<string> measure) in runs.Where(run => only == SecondsOption || run.Name.Contains(only)))
            markdown.WriteLine($"| {name} | {measure()} |");
    }

    private static string Plain(int height, string[] stages, double? budgetMs) => $"{Measure(height, stages, budgetMs, _ => { })} |";

    // The other process runs for the second quarter, which leaves half the run to climb back in.
    private static string Disturbed()
    {
        List<FrameRecord> records = [];
        (double fromMs, double untilMs) = (Seconds * 250, Seconds * 500);
        string figures = Measure(1080, [Best], TightBudgetMs, session =>
        {
            session.Chain.Log.Records.Subscribe(records.Add);
            Thread.Sleep((int)fromMs);
            using var busy = Process.Start("ffmpeg", "-v error -nostdin -filter_threads 1 -f lavfi -i testsrc2 -threads 1 -f null -");
            Thread.Sleep((int)(untilMs - fromMs));
            busy.Kill();
        });

        // It has recovered from the start of the first second that is as good as an undisturbed run must be.
        FrameRecord[] disturbed = [.. records.Where(record => record.CapturedMs >= fromMs && record.CapturedMs < untilMs)];
        int firstBad = Array.FindIndex(disturbed, IsBad);
        FrameRecord recovered = disturbed.Where((_, i) => i > firstBad && disturbed.Skip(i).Take(30).Count(IsBad) <= 1).FirstOrDefault();
        string usual = records.Where(record => record.Processed && record.CapturedMs < fromMs)
            .CountBy(Level).MaxBy(level => level.Value).Key;
        FrameRecord regained = records.Find(record => record.CapturedMs >= untilMs && record.Processed && Level(record) == usual);
        return $"{figures} | {disturbed.Count(IsBad)} of {disturbed.Length} disturbed frames late or dropped; "
            + $"recovered {After(recovered, firstBad < 0 ? fromMs : disturbed[firstBad].CapturedMs)}; "
            + $"back at {usual} {After(regained, untilMs)}";

        static bool IsBad(FrameRecord record) => !record.Processed || record.LatencyMs > LatencyLimitMs;

        static string Level(FrameRecord record) => record.Stages[0].Level;

        static string After(FrameRecord record, double sinceMs) =>
            record is null ? "never" : $"after {(record.CapturedMs - sinceMs) / 1000:0.0} s";
    }

    private static string Recording()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("liverestore-");
        List<string> megabytes = [];
        FramePool pool = null;
        string figures = Measure(180, ["denoise"], null, session =>
        {
            pool = session.Source.Pool;
            session.Recorder.Start(Path.Join(folder.FullName, "recording.mp4"));
            for (int quarter = 0; quarter < 4; quarter++)
            {
                Thread.Sleep(TimeSpan.FromSeconds(Seconds * 0.245));
                megabytes.Add($"{Environment.WorkingSet / 1e6:0}");
            }
        });
        folder.Delete(recursive: true);
        return $"{figures} | memory at each quarter {string.Join(", ", megabytes)} MB; "
            + $"{pool.Allocated} frames allocated, {pool.Outstanding} leaked";
    }

    /// <summary>Runs a session into a sink on its own thread, and <paramref name="meanwhile"/> on this one.</summary>
    private static string Measure(int height, string[] stages, double? budgetMs, Action<LiveSession> meanwhile)
    {
        var pool = new FramePool();
        using var source = new LiveSource(new SimulatedCamera(height * 16 / 9, height, pool), reconnect: null, pool);
        var options = new RestoreOptions { Budget = budgetMs is { } ms ? TimeSpan.FromMilliseconds(ms) : null };
        using var session = new LiveSession(source, stages.Select(StageCatalog.BuiltIn.Parse), options)
        {
            Duration = TimeSpan.FromSeconds(Seconds),
        };
        _ = session.Attach(new Sink("sink"), _ => { });
        session.Start();
        meanwhile(session);
        session.Completion.GetAwaiter().GetResult();
        session.Finish();

        RunSummary run = session.Chain.Log.Summarize();
        IEnumerable<string> levels = run.Stages.SelectMany(stage => stage.Levels)
            .Select(level => $"{level.Key} {100.0 * level.Value / run.Frames.Processed:0}%");
        return $"{run.Frames.Captured} | {run.Frames.Dropped} | {run.LatencyMs.P50:0.00} | {run.LatencyMs.P95:0.00} | "
            + $"{run.LatencyMs.P99:0.00} | {run.ProcessorCores * 100:0}% | {run.BudgetMs:0.0} | {string.Join(", ", levels)}";
    }
}
