using System.Xml.Linq;

namespace LiveRestore.Pipeline;

/// <summary>One page that needs nothing else and runs no script. It is built as a tree of elements, so text stays text.</summary>
internal sealed class HtmlReport(string source) : TimingReport
{
    private const int MostChangesListed = 100, StageColors = 6, MostBins = 80;

    private readonly Timeline _timeline = new();
    private readonly TimeHistogram _latency = new();
    private readonly Dictionary<string, string> _levels = [];
    private readonly List<(double AtMs, string Text)> _changes = [];
    private long _changeCount;

    private protected override void Add(FrameRecord record)
    {
        _timeline.Add(record);
        if (record.Processed)
            _latency.Add(record.LatencyMs);
        foreach (StageTiming stage in record.Stages)
        {
            if (_levels.TryGetValue(stage.Label, out string? former) && former != stage.Level && _changeCount++ < MostChangesListed)
                _changes.Add((record.CapturedMs, $"{stage.Label}: {former} → {stage.Level}"));
            _levels[stage.Label] = stage.Level;
        }
    }

    private protected override void Write(TextWriter file, RunSummary run)
    {
        string name =
            string.Concat(source.EnumerateRunes().Select(rune => rune.Value is < ' ' or 0xFFFE or 0xFFFF ? "\uFFFD" : rune.ToString()));
        XElement page = Element("main", null,
            Element("h1", null, "Latency report"),
            Element("p", "source", name),
            Element("p", "quiet", $"{run.DurationMs / 1000:0.0} s. Latency starts from {run.ClockOrigin}."),
            Figures(run),
            run.Frames.Processed == 0
                ? Element("p", null, "No frame was processed.")
                : new[] { LatencyOverTime(run), Distribution(run), StagesOverTime(run), Split(run), Changes() });
        using var template = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream("report.html")!);
        file.Write(template.ReadToEnd().Replace("<main></main>", page.ToString(SaveOptions.DisableFormatting)));
    }

    // The empty text makes an empty element close with a tag of its own, as HTML needs.
    private static XElement Element(string tag, string? style, params object?[] content) =>
        new(tag, style is null ? null : new XAttribute("class", style), "", content);

    private static string Ms(double value) => $"{Percentiles.Format(value)} ms";

    private static string StageStyle(int index) => $"stage{index % StageColors}";

    private static XElement Key(string style, string text) => Element("span", "key", Element("i", style), text);

    private static XElement Section(string title, IEnumerable<XElement> keys, params object?[] content) =>
        Element("section", null, Element("header", null, Element("h2", null, title), keys), content);

    private static XElement Figures(RunSummary run)
    {
        FrameCounts frames = run.Frames;
        double processorMs = run.ProcessorMs / Math.Max(1, frames.Processed);
        return Element("dl", null,
            Figure("Median latency", Ms(run.LatencyMs.P50), $"worst {Ms(run.LatencyMs.Max)}"),
            Figure("99th percentile", Ms(run.LatencyMs.P99), $"95th {Ms(run.LatencyMs.P95)}"),
            Figure("Frame rate", $"{run.Fps:0.0} fps", $"{frames.Processed:N0} processed"),
            Figure("Processor", $"{run.ProcessorCores * 100:0}%", $"of a core; {Ms(processorMs)} a frame"),
            Figure("Dropped", $"{frames.Dropped:N0}", $"of {frames.Captured:N0} captured"),
            run.BudgetMs is { } budgetMs ? Figure("Over budget", $"{frames.OverBudget:N0}", $"budget {Ms(budgetMs)}") : null);

        static XElement Figure(string name, string value, string detail) =>
            Element("div", null, Element("dt", null, name), Element("dd", "figure", value), Element("dd", "quiet", detail));
    }

    private static XElement Split(RunSummary run)
    {
        (string Style, string Name, Percentiles Time, string Budget, string Note)[] parts =
        [
            ("waiting", "waiting", run.WaitMs, "", ""),
            .. run.Stages.Select((stage, i) =>
                (StageStyle(i), $"{stage.Label}{stage.Stage.ToString()[stage.Stage.Definition.Name.Length..]}", stage.TimeMs,
                    stage.ShareMs is { } shareMs ? Percentiles.Format(shareMs) : "", stage.DescribeLevels())),
            .. run.Sinks.Select(sink => ("sink", sink.Sink.Name, sink.TimeMs, "",
                $"{sink.Delivered:N0} frames{(sink.Sink.InBackground ? ", in the background" : "")}")),
            ("mean", "end to end", run.LatencyMs, "", ""),
        ];
        double longestMs = Math.Max(double.Epsilon, parts.Max(part => part.Time.Mean));
        string[] headings = ["ms a frame", "", "mean", "p50", "p95", "p99", "max", "budget", ""];
        return Section("Where the time goes", [], Element("table", null,
            Element("thead", null, Element("tr", null, headings.Select(heading => Element("th", null, heading)))),
            Element("tbody", null, parts.Select(part => Element("tr", null,
                Element("th", null, part.Name),
                Element("td", "bar", Element("i", part.Style, new XAttribute("style", $"width:{part.Time.Mean / longestMs * 100:0.#}%"))),
                new[] { part.Time.Mean, part.Time.P50, part.Time.P95, part.Time.P99, part.Time.Max }.Select(time =>
                    Element("td", null, Percentiles.Format(time))),
                Element("td", null, part.Budget),
                Element("td", "quiet", part.Note))))));
    }

    // One stall must not flatten the rest of a chart, so it is cut off; the table has its height.
    private static double Ceiling(Percentiles time) => Math.Min(time.Max, 2.5 * time.P99);

    private static SvgChart OverTime(string description, double endMs, double highestMs, out double unitMs)
    {
        (unitMs, string unit) = endMs > 600_000 ? (60_000, "min") : (1000, "s");
        return new SvgChart(description, endMs / unitMs, unit, highestMs, "ms");
    }

    private XElement LatencyOverTime(RunSummary run)
    {
        var spans = _timeline.Spans();
        SvgChart chart = OverTime("End-to-end latency over the run", spans[^1].ToMs, Ceiling(run.LatencyMs), out double unitMs);
        chart.Bars(spans.Select(span => (span.FromMs / unitMs, span.ToMs / unitMs, span.Slice.WorstLatencyMs)), "worst");
        chart.Bars(spans.Select(span => (span.FromMs / unitMs, span.ToMs / unitMs, span.Slice.MeanLatencyMs)), "mean");
        chart.Flags(spans.Where(span => span.Slice.Dropped > 0).Select(span => (span.FromMs / unitMs, span.ToMs / unitMs)), "dropped");
        return Section("Latency over time", [Key("mean", "mean"), Key("worst", "worst"), Key("dropped", "frames dropped")], chart.Svg);
    }

    private XElement Distribution(RunSummary run)
    {
        double endMs = Math.Max(0.01, Ceiling(run.LatencyMs) * 1.15), binMs = SvgChart.RoundStep(endMs / MostBins);
        double[] percents = Array.ConvertAll(_latency.Bins((int)(endMs / binMs) + 1, binMs), frames => 100.0 * frames / _latency.Count);
        var chart = new SvgChart("The share of frames at each latency", percents.Length * binMs, "ms", percents.Max(), "%");

        // A rare stall still gets a bar that can be seen.
        double leastShown = percents.Max() / 100;
        chart.Bars(
            percents.Select((percent, bin) => (bin * binMs, (bin + 0.9) * binMs, percent > 0 ? Math.Max(percent, leastShown) : 0)), "mean");
        chart.VerticalRule(run.LatencyMs.P50, "p50", 0);
        chart.VerticalRule(run.LatencyMs.P95, "p95", 1);
        chart.VerticalRule(run.LatencyMs.P99, "p99", 2);
        bool cutOff = run.LatencyMs.Max > percents.Length * binMs;
        XElement[] keys = cutOff ? [Element("span", "key", $"the last bar holds all up to {Ms(run.LatencyMs.Max)}")] : [];
        return Section("Distribution", keys, chart.Svg);
    }

    private XElement? StagesOverTime(RunSummary run)
    {
        if (run.Stages.Count == 0)
            return null;
        var spans = _timeline.Spans();
        SvgChart chart = OverTime("Each stage's time over the run, stacked", spans[^1].ToMs,
            Math.Max(Ceiling(run.ChainMs), run.BudgetMs ?? 0), out double unitMs);
        for (int last = run.Stages.Count - 1; last >= 0; last--)
        {
            StageSummary[] stacked = [.. run.Stages.Take(last + 1)];
            chart.Bars(spans.Select(span =>
                (span.FromMs / unitMs, span.ToMs / unitMs, stacked.Sum(stage => span.Slice.MeanStageMs(stage.Label)))), StageStyle(last));
        }

        if (run.BudgetMs is { } budgetMs)
            chart.HorizontalRule(budgetMs, $"budget {Ms(budgetMs)}");
        return Section("Stages over time", run.Stages.Select((stage, i) => Key(StageStyle(i), stage.Label)), chart.Svg);
    }

    private XElement? Changes() => _changes.Count == 0 ? null : Section("Changes of quality", [],
        Element("ol", null,
            _changes.Select(change => Element("li", null, Element("span", "quiet", $"{change.AtMs / 1000:0.0} s"), change.Text))),
        _changeCount > _changes.Count
            ? Element("p", "quiet", $"And {_changeCount - _changes.Count:N0} more. A CSV report lists them all.")
            : null);
}
