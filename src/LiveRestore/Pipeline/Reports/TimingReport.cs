using System.Globalization;

namespace LiveRestore.Pipeline;

/// <summary>A document about a run, in constant memory. Start it before the first frame, and write it once the stream has ended.</summary>
public abstract class TimingReport : IDisposable
{
    private LatencyLog? _log;
    private IDisposable? _subscription;

    private protected TimingReport()
    {
    }

    /// <summary>A summary for programs: counts, and percentiles for each stage and sink.</summary>
    /// <param name="log">The run's log.</param>
    /// <param name="source">Names the footage. It must hold no password.</param>
    public static TimingReport Json(LatencyLog log, string source) => new JsonReport(source).Follow(log);

    /// <summary>One page of charts, with no script and nothing to fetch.</summary>
    /// <inheritdoc cref="Json" path="/param"/>
    public static TimingReport Html(LatencyLog log, string source) => new HtmlReport(source).Follow(log);

    /// <summary>A row for every captured frame.</summary>
    /// <param name="log">The run's log.</param>
    /// <param name="spoolFolder">Where the rows wait, in a file that deletes itself; by default the temporary folder.</param>
    public static TimingReport Csv(LatencyLog log, string? spoolFolder = null) =>
        new CsvReport(spoolFolder ?? Path.GetTempPath()).Follow(log);

    /// <summary>Ends the report. Frames that a sink still holds are counted as they stand.</summary>
    public void Write(TextWriter output)
    {
        _log!.CloseAll();
        _subscription!.Dispose();
        Invariantly(() => Write(output, _log.Summarize()));
    }

    /// <summary>Stops following the log.</summary>
    public virtual void Dispose()
    {
        _subscription?.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>A decimal comma would break a row or a chart.</summary>
    private protected static void Invariantly(Action write)
    {
        CultureInfo users = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            write();
        }
        finally
        {
            CultureInfo.CurrentCulture = users;
        }
    }

    /// <summary>Takes each frame's record, in order. It is called on the pipeline's threads, so it must not wait.</summary>
    private protected virtual void Add(FrameRecord record)
    {
    }

    private protected abstract void Write(TextWriter file, RunSummary run);

    private TimingReport Follow(LatencyLog log)
    {
        (_log, _subscription) = (log, log.Records.Subscribe(Add));
        return this;
    }
}
