using System.Collections.Concurrent;

namespace LiveRestore.Pipeline;

/// <summary>
/// A row for every captured frame. Stages and sinks may join during a run, so rows are spooled to disk on a thread of their own,
/// and get their header once all the columns are known. No cell holds text from outside the program.
/// </summary>
internal sealed class CsvReport : TimingReport
{
    // Over half an hour of a camera's frames. A disk that stalls for longer fails the report; it never holds up the chain.
    private const int MostWaitingRows = 65_536;

    private readonly List<string> _columns =
        ["frame", "media_ms", "captured_ms", "status", "latency_ms", "wait_ms", "chain_ms", "budget_ms"];
    private readonly BlockingCollection<FrameRecord> _waiting = new(MostWaitingRows);
    private readonly Task _spooling;
    private FileStream? _spool;
    private bool _overflowed;

    public CsvReport(string spoolFolder) => _spooling = Task.Factory.StartNew(
        () => Invariantly(() => Spool(spoolFolder)), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private protected override void Add(FrameRecord record) => _overflowed |= !_waiting.TryAdd(record);

    private protected override void Write(TextWriter file, RunSummary run)
    {
        _waiting.CompleteAdding();
        _spooling.GetAwaiter().GetResult();
        if (_overflowed)
            throw new IOException("the disk could not keep up");
        file.WriteLine(string.Join(',', _columns));
        _spool!.Position = 0;
        using var rows = new StreamReader(_spool, leaveOpen: true);
        while (rows.ReadLine() is { } row)
            file.WriteLine(row + new string(',', _columns.Count - 1 - row.AsSpan().Count(',')));
    }

    public override void Dispose()
    {
        base.Dispose();
        _waiting.CompleteAdding();
        Task.WaitAny(_spooling);
        _spool?.Dispose();
    }

    private static string Time(double? milliseconds) => $"{milliseconds:0.###}";

    private void Spool(string folder)
    {
        // The writer is the only buffer, so that closing the spool on a full disk has nothing left to fail on.
        _spool = File.Create(Path.Join(folder, $".liverestore-{Guid.NewGuid():N}.partial"), bufferSize: 0, FileOptions.DeleteOnClose);
        if (!OperatingSystem.IsWindows())
            File.Delete(_spool.Name);
        using var rows = new StreamWriter(_spool, bufferSize: 1 << 16, leaveOpen: true);
        foreach (FrameRecord record in _waiting.GetConsumingEnumerable())
            rows.WriteLine(string.Join(',', Cells(record)));
    }

    private List<string> Cells(FrameRecord record)
    {
        string status = !record.Processed ? "dropped" : record.OverBudget ? "over-budget" : "processed";
        List<string> cells = [$"{record.Stamp.Sequence}", Time(record.Stamp.MediaTime.TotalMilliseconds), Time(record.CapturedMs), status];
        if (record.Processed)
            cells.AddRange(Time(record.LatencyMs), Time(record.WaitMs), Time(record.ChainMs), Time(record.BudgetMs));
        foreach (StageTiming stage in record.Stages)
        {
            Set($"{stage.Label}_ms", Time(stage.TimeMs));
            Set($"{stage.Label}_level", stage.Level);
        }

        foreach (SinkTiming sink in record.Sinks)
            Set($"{sink.Sink.Name.Replace(' ', '-')}_ms", Time(sink.TimeMs));
        return cells;

        void Set(string column, string value)
        {
            if (!_columns.Contains(column))
                _columns.Add(column);
            cells.AddRange(Enumerable.Repeat("", _columns.Count - cells.Count));
            cells[_columns.IndexOf(column)] = value;
        }
    }
}
