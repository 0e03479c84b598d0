using System.Security.Cryptography;
using LiveRestore.Media;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Preview;
using LiveRestore.Web.Storage;

namespace LiveRestore.Web.Exports;

/// <summary>Runs exports one at a time. Each is a file in one folder, so the next app that starts takes up what this one leaves.</summary>
internal sealed class ExportQueue : IDisposable
{
    private const int FinishedKept = 30;

    private readonly object _gate = new();
    private readonly List<Export> _exports;
    private readonly string _folder;
    private readonly Precedence _precedence;
    private bool _isClosing;

    /// <summary>Takes up the stored exports that no running app has. A damaged file, or a later release's, is left alone.</summary>
    public ExportQueue(string folder, Precedence precedence)
    {
        (_folder, _precedence) = (folder, precedence);
        _exports = [.. StoredFiles().Select(TakeUp).OfType<Export>().OrderBy(export => export.Record.Queued)];
    }

    /// <summary>The records that are damaged, or a later release's.</summary>
    public IEnumerable<string> Unreadable => StoredFiles().Where(file => Read(file) is null && File.Exists(file));

    /// <summary>The inputs that any app's exports may still need.</summary>
    public IReadOnlyList<string> NeededInputs
    {
        get
        {
            lock (_gate)
            {
                return [.. StoredFiles().Select(Read).OfType<ExportRecord>().Concat(_exports.Select(export => export.Record))
                    .Where(record => record.State is not (ExportState.Done or ExportState.Damaged)).Select(record => record.Input)];
            }
        }
    }

    public void Start() => Change(() => _exports.FindAll(export => export.State == ExportState.Running)
        .ForEach(export => export.Enter(ExportState.Waiting)));

    public object[] Describe()
    {
        lock (_gate)
            return [.. _exports.Select(export => export.Describe())];
    }

    /// <summary>Whether an export that is not over reads or writes this path.</summary>
    public bool Uses(string path)
    {
        StringComparer names = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        lock (_gate)
        {
            return _exports.Exists(export => (!export.IsOver || export.Work is not null)
                && (names.Equals(export.Record.Output, path) || names.Equals(export.Record.Input, path)));
        }
    }

    public string OutputOf(string id)
    {
        lock (_gate)
            return Find(id).Record.Output;
    }

    /// <exception cref="LiveRestoreException">Another export uses its output.</exception>
    public void Add(FileJob job) => Change(() =>
    {
        RefuseIfUsed(job.Output);
        string file = Path.Join(_folder, $"{RandomNumberGenerator.GetHexString(12, lowercase: true)}.json");
        var export = new Export(file, ExportRecord.Of(job), StoredFile.TryClaim(file));
        export.Enter(ExportState.Waiting);
        _exports.Add(export);
        foreach (Export old in _exports.FindAll(each => each.State == ExportState.Done && each.Work is null).SkipLast(FinishedKept))
            Drop(old);
    });

    public void Pause(string id) => Change(id, export => !export.IsOver, export => export.Enter(ExportState.Paused));

    public void Resume(string id) => Change(id, export => export.State == ExportState.Paused, export => export.Enter(ExportState.Waiting));

    public void Cancel(string id) => Change(id, export => !export.IsOver, export =>
    {
        export.Enter(ExportState.Cancelled);
        if (export.Work is var (_, stop))
            _ = stop.CancelAsync();
        else
            Discard(export.Record);
    });

    public void Retry(string id) => Change(id, export => export.State is ExportState.Failed or ExportState.Cancelled, export =>
    {
        RefuseIfUsed(export.Record.Output);
        export.Enter(ExportState.Waiting);
    });

    /// <summary>Takes an export that is over off the list. Its output stays.</summary>
    public void Remove(string id) => Change(id, export => export.IsOver, export =>
    {
        if (export.State == ExportState.Failed && !Uses(export.Record.Output))
            Discard(export.Record);
        Drop(export);
    });

    /// <summary>Interrupts the work, and leaves it stored as it stands.</summary>
    public void Dispose()
    {
        List<Task> working = [];
        Change(() =>
        {
            _isClosing = true;
            foreach (Export export in _exports.Where(export => export.Work is not null))
            {
                export.Enter(export.State, export.Record.Message);
                working.AddRange(export.Work!.Value.Task, export.Work.Value.Stop.CancelAsync());
            }
        });
        Task.WaitAll(working);
        _exports.ForEach(export => export.Dispose());
    }

    private static ExportRecord? Read(string file) => StoredFile.Read<ExportRecord>(file, ExportRecord.PresentVersion);

    private static Export? TakeUp(string file)
    {
        IDisposable? claim = StoredFile.TryClaim(file);
        if (claim is not null && Read(file) is { } record)
            return new Export(file, record, claim);
        claim?.Dispose();
        return null;
    }

    private static void Discard(ExportRecord record)
    {
        try
        {
            record.ToJob().DiscardSegments();
        }
        catch (LiveRestoreException)
        {
            // The disk may have gone, and the segments with it.
        }
    }

    // A write that was killed leaves a file with a second dot in its name.
    private IEnumerable<string> StoredFiles() => Directory.Exists(_folder)
        ? Directory.GetFiles(_folder, "*.json", new EnumerationOptions()).Where(file => Path.GetFileName(file).Count('.') == 1)
        : [];

    private Export Find(string id) =>
        _exports.Find(export => export.Id == id) ?? throw new LiveRestoreException("That export is no longer in the queue.");

    private void RefuseIfUsed(string output)
    {
        if (Uses(output))
            throw new LiveRestoreException($"Another export in the queue uses '{Path.GetFileName(output)}'. Choose another name.");
    }

    private void Drop(Export export)
    {
        _exports.Remove(export);
        export.Forget();
    }

    // Two pages may press the same button, so a command that no longer applies does nothing.
    private void Change(string id, Func<Export, bool> applies, Action<Export> change) => Change(() =>
    {
        if (Find(id) is var export && applies(export))
            change(export);
    });

    /// <summary>Makes a change, and then lets the next export run if none does.</summary>
    private void Change(Action change)
    {
        lock (_gate)
        {
            change();
            if (!_isClosing && !_exports.Exists(export => export.State == ExportState.Running)
                && _exports.Find(export => export.State == ExportState.Waiting) is { } next)
            {
                next.Enter(ExportState.Running);
                if (next.Work is null)
                {
                    var stop = new CancellationTokenSource();
                    next.Work = (OwnThread.Run(() => Run(next, stop.Token)), stop);
                }
            }

            Monitor.PulseAll(_gate);
        }
    }

    private void Run(Export export, CancellationToken stop)
    {
        (ExportState State, string? Message)? end;
        try
        {
            FileJob job = export.Record.ToJob() with { Warn = line => Change(() => export.Warn(line)) };
            FileJobResult result = job.Run(progress => Report(export, progress), stop);
            end = result.Outcome switch
            {
                FileJobOutcome.Done => (ExportState.Done, null),
                FileJobOutcome.Damaged => (ExportState.Damaged, result.Message),
                _ => null,
            };
        }
        catch (Exception failure)
        {
            end = stop.IsCancellationRequested ? null : (ExportState.Failed, Refusals.Describe(failure));
        }

        if (end is null && export.State == ExportState.Cancelled)
            Discard(export.Record);
        Change(() =>
        {
            if (end is var (state, message) && _exports.Contains(export))
                export.Enter(state, message);
            (export.Work, export.Progress) = (null, null);
        });
    }

    private void Report(Export export, FileProgress progress)
    {
        lock (_gate)
        {
            export.Progress = progress;
            while (export.State is ExportState.Paused or ExportState.Waiting && !_isClosing)
                Monitor.Wait(_gate);
        }

        _precedence.Yield();
    }
}
