using LiveRestore.Pipeline;
using Spectre.Console;

namespace LiveRestore.Cli.Chains;

/// <summary>Where the milliseconds went, for the end of a run.</summary>
internal static class TimingTable
{
    public static void Write(RunSummary run) => Write(run, Console.Error);

    public static void Write(RunSummary run, TextWriter output)
    {
        if (run.Frames.Processed > 0)
            AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(output) }).Write(Build(run));
        output.WriteLine(Counts(run));
    }

    private static Table Build(RunSummary run)
    {
        bool budgeted = run.BudgetMs is not null;
        var table = new Table().Border(TableBorder.Rounded).BorderColor(Color.Grey).AddColumn("ms a frame");
        foreach (string heading in (string[])["p50", "p95", "p99", "max"])
            table.AddColumn(heading, column => column.RightAligned());
        if (budgeted)
            table.AddColumn("budget", column => column.RightAligned()).AddColumn("quality");

        AddRow("waiting", run.WaitMs);
        foreach (StageSummary stage in run.Stages)
            AddRow(stage.Label, stage.TimeMs, stage.ShareMs, stage.DescribeLevels());
        if (run.Stages.Count > 1)
            AddRow("all stages", run.ChainMs, run.BudgetMs);
        foreach (SinkSummary sink in run.Sinks)
            AddRow(sink.Sink.Name, sink.TimeMs);
        AddRow("end to end", run.LatencyMs);
        return table;

        void AddRow(string name, Percentiles time, double? budgetMs = null, string levels = "")
        {
            string[] cells = [name, .. new[] { time.P50, time.P95, time.P99, time.Max }.Select(Percentiles.Format)];
            string[] budgetCells = budgeted ? [budgetMs is { } share ? Percentiles.Format(share) : "", levels] : [];
            table.AddRow(cells.Concat(budgetCells).Select(cell => new Text(cell)));
        }
    }

    private static string Counts(RunSummary run)
    {
        FrameCounts frames = run.Frames;
        string rate = frames.Processed > 1 ? $" at {run.Fps:0.0} fps" : "";
        string late = run.BudgetMs is null ? "" : $", {frames.OverBudget} over budget";
        string each = Percentiles.Format(run.ProcessorMs / Math.Max(1, frames.Processed));
        string processor = frames.Processed > 1 ? $" Processor time: {each} ms a frame, {run.ProcessorCores * 100:0}% of a core." : "";
        return $"{frames.Captured} {(frames.Captured == 1 ? "frame" : "frames")}: {frames.Processed} processed{rate}, "
            + $"{frames.Dropped} dropped{late}.{processor} Latency starts from {run.ClockOrigin}.";
    }
}
