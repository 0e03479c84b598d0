using LiveRestore.Cli.Chains;
using LiveRestore.Cli.Reports;
using LiveRestore.Filters;
using LiveRestore.Media.Live;
using LiveRestore.Pipeline;
using LiveRestore.Presets;

namespace LiveRestore.Cli.Live;

/// <summary>A session with its terminal output and its reports, from the open source to the exit status.</summary>
internal sealed class LiveRun : IDisposable
{
    private readonly Stack<IDisposable> _parts = new();
    private readonly TerminalFeed _terminal;
    private readonly RunReports _reports;
    private readonly CancellationToken _interrupt;

    /// <summary>The source stays the caller's to dispose.</summary>
    public LiveRun(LiveSource source, SessionRequest request, CancellationToken interrupt)
    {
        _interrupt = interrupt;
        try
        {
            var log = new LatencyLog();
            _terminal = Own(new TerminalFeed(source.Notices, log));
            source.Notices.Tell($"Source: {source.Description}.");
            IReadOnlyList<Stage> stages =
                request.Chain.ResolveStages(() => source.Sample(Diagnosis.FramesWanted, interrupt), source.Notices.Tell);
            _reports = Own(request.Chain.OpenReports(log, source.Description));
            RestoreOptions options = request.Options with { Log = log };
            if (request.Chain.ChosenThreads is { } threads)
                options = options with { Threads = threads };
            Session = Own(new LiveSession(source, stages, options, interrupt) { Duration = request.Duration });
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public LiveSession Session { get; }

    /// <summary>Keeps something, such as a sink's device, until the session has finished.</summary>
    public T Own<T>(T part) where T : IDisposable
    {
        _parts.Push(part);
        return part;
    }

    /// <summary>Ends the session, writes the reports and the timings, and returns the exit status.</summary>
    /// <exception cref="LiveRestoreException">The source or a stage failed. What was recorded and measured until then is kept.</exception>
    public int Finish()
    {
        Session.Finish();
        _terminal.Dispose();
        _reports.Finish();
        if (Session.Completion.IsFaulted && !_interrupt.IsCancellationRequested)
            Session.Completion.GetAwaiter().GetResult();
        TimingTable.Write(Session.Chain.Log.Summarize());
        return Session.HasFailedSink ? ExitStatus.Failed : _interrupt.IsCancellationRequested ? ExitStatus.Interrupted : ExitStatus.Done;
    }

    public void Dispose()
    {
        Session?.Finish();
        while (_parts.TryPop(out IDisposable? part))
            part.Dispose();
    }
}
