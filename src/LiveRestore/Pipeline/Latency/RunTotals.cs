namespace LiveRestore.Pipeline;

/// <summary>The counts and histograms behind a <see cref="RunSummary"/>.</summary>
internal sealed class RunTotals
{
    private readonly TimeHistogram _latency = new();
    private readonly TimeHistogram _wait = new();
    private readonly TimeHistogram _chain = new();
    private readonly OrderedDictionary<string, StageTotals> _stages = [];
    private readonly OrderedDictionary<Sink, TimeHistogram> _sinks = [];
    private long _dropped;
    private long _overBudget;
    private double _durationMs;
    private double? _budgetMs;

    public FrameCounts Frames => new(_latency.Count + _dropped, _latency.Count, _dropped, _overBudget);

    public void Add(FrameRecord record)
    {
        _durationMs = Math.Max(_durationMs, record.CapturedMs + record.LatencyMs);
        if (!record.Processed)
        {
            _dropped++;
            return;
        }

        _overBudget += record.OverBudget ? 1 : 0;
        _budgetMs = record.BudgetMs;
        _latency.Add(record.LatencyMs);
        _wait.Add(record.WaitMs);
        _chain.Add(record.ChainMs);
        foreach (StageTiming stage in record.Stages)
            Entry(_stages, stage.Label).Add(stage);
        foreach (SinkTiming sink in record.Sinks)
            Entry(_sinks, sink.Sink).Add(sink.TimeMs);
    }

    public RunSummary Summarize(string clockOrigin, double processorMs) => new(clockOrigin)
    {
        Frames = Frames,
        DurationMs = _durationMs,
        ProcessorMs = processorMs,
        BudgetMs = _budgetMs,
        LatencyMs = _latency.Summarize(),
        WaitMs = _wait.Summarize(),
        ChainMs = _chain.Summarize(),
        Stages = [.. _stages.Values.Select(stage => stage.Summarize())],
        Sinks = [.. _sinks.Select(sink => new SinkSummary(sink.Key, sink.Value.Count, sink.Value.Summarize()))],
    };

    private static TValue Entry<TKey, TValue>(OrderedDictionary<TKey, TValue> entries, TKey key)
        where TKey : notnull where TValue : new() =>
        entries.TryGetValue(key, out TValue? entry) ? entry : entries[key] = new TValue();

    private sealed class StageTotals
    {
        private readonly TimeHistogram _time = new();
        private readonly OrderedDictionary<string, long> _levels = [];
        private StageTiming _last;

        public void Add(StageTiming timing)
        {
            _time.Add(timing.TimeMs);
            _levels[timing.Level] = _levels.GetValueOrDefault(timing.Level) + 1;
            _last = timing;
        }

        public StageSummary Summarize() => new(_last, _time.Summarize(), [.. _levels]);
    }
}
