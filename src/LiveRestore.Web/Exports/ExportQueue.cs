using System.Security.Cryptography;
using LiveRestore.Media;
using LiveRestore.Media.Platform;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Storage;

namespace LiveRestore.Web.Exports;

/// <summary>Runs exports one at a time. Each is a file in one folder, so the next app that starts takes up what this one leaves.</summary>
internal sealed class ExportQueue : IDisposable
{
    private const int FinishedKept = 30;

    private readonly Lock _gate = new();
    private readonly List<Export> _exports;
    private readonly string _folder;
    private readonly PreviewPriority _priority;
    private readonly Func<ExportRecord, CancellationToken, ExportRecord> _settleChain;

    // From a job's start until it has wound up, which is a little after it is paused or cancelled.
    private (Export Export, Task Task, CancellationTokenSource Stop)? _job;
    private bool _isClosing;

    /// <summary>Takes up the stored exports that no running app has. A damaged file, or a later release's, is left alone.</summary>
    /// <param name="folder">Holds the records.</param>
    /// <param name="priority">Slows the job while a preview is awaited.</param>
    /// <param name="settleChain">Completes the stages of a record whose turn has come.</param>
    public ExportQueue(string folder, PreviewPriority priority, Func<ExportRecord, CancellationToken, ExportRecord> settleChain)
    {
        (_folder, _priority, _settleChain) = (folder, priority, settleChain);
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

    public IReadOnlyList<ExportRow> Describe()
    {
        lock (_gate)
            return [.. _exports.Select(export => export.Describe())];
    }

    /// <summary>Whether an export that is not over reads or writes this path.</summary>
    public bool Uses(string path) => UsedByAnother(path, except: null);

    public string OutputOf(string id)
    {
        lock (_gate)
            return Find(id).Record.Output;
    }

    /// <exception cref="LiveRestoreException">Another export uses its output.</exception>
    public void Add(ExportRecord record) => Change(() =>
    {
        RefuseIfUsed(record.Output, except: null);
        string file = Path.Join(_folder, $"{RandomNumberGenerator.GetHexString(12, lowercase: true)}.json");
        var export = new Export(file, record, StoredFile.TryClaim(file));
        export.Enter(ExportState.Waiting);
        _exports.Add(export);
        foreach (Export old in _exports.FindAll(each => each.State == ExportState.Done).SkipLast(FinishedKept))
            Drop(old);
    });

    /// <summary>Ends its job, which frees the frames and the FFmpeg processes. It goes on from its finished segments.</summary>
    public void Pause(string id) => Change(id, export => !export.IsOver, export =>
    {
        export.Enter(ExportState.Paused);
        StopJobOf(export);
    });

    public void Resume(string id) => Change(id, export => export.State == ExportState.Paused, export => export.Enter(ExportState.Waiting));

    public void Cancel(string id) => Change(id, export => !export.IsOver, export =>
    {
        export.Enter(ExportState.Cancelled);
        if (!StopJobOf(export))
            export.Discard();
    });

    /// <summary>Queues a failed or cancelled export again.</summary>
    /// <param name="id">The export.</param>
    /// <param name="folder">Another folder for the output, to which the finished segments move; null keeps it.</param>
    /// <param name="mayReplace">The user has agreed to replace the file that stands at the output.</param>
    public void Retry(string id, string? folder, bool mayReplace)
    {
        Export export;
        Task windingUp;
        lock (_gate)
            (export, windingUp) = (Find(id), _job is { Export.IsOver: true } job && job.Export.Id == id ? job.Task : Task.CompletedTask);
        windingUp.Wait();
        ExportRecord record = export.Record;
        if (!CanRetry(export))
            return;
        if (folder is not null && Path.Join(folder, Path.GetFileName(record.Output)) is var output && output != record.Output)
            record = record with { Output = output, Overwrite = false, Replaces = null };
        OutputFile.Check(record.Output, overwrite: true, record.Input);
        RefuseIfUsed(record.Output, except: export);
        record = record.WithConsent(mayReplace);

        // Copying to another disk may take minutes, so the lock is not held.
        export.MoveSegmentsFor(record);
        Change(id, CanRetry, _ => export.Store(record with { State = ExportState.Waiting, Message = null, Warnings = [] }));
    }

    /// <summary>Takes an export that is over off the list. Its output stays.</summary>
    /// <param name="id">The export.</param>
    /// <param name="mayDiscard">The user has agreed to lose the finished segments of a failed one.</param>
    public void Remove(string id, bool mayDiscard) => Change(id, export => export.IsOver, export =>
    {
        if (export.State == ExportState.Failed && !Uses(export.Record.Output))
        {
            if (export.HasSegments && !mayDiscard)
            {
                throw Refusals.NeedsConsent(
                    $"A part of “{Path.GetFileName(export.Record.Output)}” is finished, and trying again would go on from there.");
            }

            export.Discard();
        }

        Drop(export);
    });

    /// <summary>Interrupts the work, and leaves it stored as it stands.</summary>
    public void Dispose()
    {
        Task working;
        lock (_gate)
        {
            _isClosing = true;
            working = _job is var (export, task, _) && StopJobOf(export) ? task : Task.CompletedTask;
        }

        working.Wait();
        _exports.ForEach(export => export.Dispose());
    }

    private static bool CanRetry(Export export) => export.State is ExportState.Failed or ExportState.Cancelled;

    private static ExportRecord? Read(string file) =>
        StoredFile.Read<ExportRecord>(file, ExportRecord.PresentVersion) is { IsSound: true } record ? record : null;

    private static Export? TakeUp(string file)
    {
        IDisposable? claim = StoredFile.TryClaim(file);
        if (claim is not null && Read(file) is { } record)
            return new Export(file, record, claim);
        claim?.Dispose();
        return null;
    }

    // A write that was killed leaves a file with a second dot in its name.
    private IEnumerable<string> StoredFiles() => Directory.Exists(_folder)
        ? Directory.GetFiles(_folder, "*.json", new EnumerationOptions()).Where(file => Path.GetFileName(file).Count('.') == 1)
        : [];

    private Export Find(string id) =>
        _exports.Find(export => export.Id == id) ?? throw new LiveRestoreException("That export is no longer in the queue.");

    private bool UsedByAnother(string path, Export? except)
    {
        lock (_gate)
        {
            return _exports.Where(export => !export.IsOver).Append(_job?.Export).Any(export => export is not null && export != except
                && (Folders.PathComparer.Equals(export.Record.Output, path) || Folders.PathComparer.Equals(export.Record.Input, path)));
        }
    }

    private void RefuseIfUsed(string output, Export? except)
    {
        if (UsedByAnother(output, except))
            throw new LiveRestoreException($"Another export in the queue uses '{Path.GetFileName(output)}'. Choose another name.");
    }

    private bool StopJobOf(Export export)
    {
        if (_job is not { } job || job.Export != export)
            return false;
        _ = job.Stop.CancelAsync();
        return true;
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

    /// <summary>Makes a change, and then starts the next export if none is at work.</summary>
    private void Change(Action change)
    {
        lock (_gate)
        {
            change();
            if (_isClosing || _job is not null || _exports.Find(export => export.State == ExportState.Waiting) is not { } next)
                return;
            next.Enter(ExportState.Running);
            var stop = new CancellationTokenSource();
            _job = (next, DedicatedThread.Run(() => Run(next, stop.Token)), stop);
        }
    }

    private void Run(Export export, CancellationToken stop)
    {
        FileJobResult? result = null;
        Exception? failure = null;
        try
        {
            result = Restore(export, stop);
        }
        catch (Exception thrown)
        {
            failure = stop.IsCancellationRequested ? null : thrown;
        }

        Change(() =>
        {
            _job = null;
            Conclude(export, result, failure);
            export.Progress = null;
            if (!_exports.Contains(export))
                export.Forget();
        });
    }

    private FileJobResult Restore(Export export, CancellationToken stop)
    {
        ExportRecord settled = _settleChain(export.Record, stop);
        Change(() => export.Store(export.Record with { Stages = settled.Stages, AwaitsRemedy = false, Size = null }));
        FileJob job = settled.ToJob(export.WrittenPath) with { Warn = Warn };
        FileJobResult result = job.Run(Report, stop);
        if (settled.Overwrite && result.Outcome != FileJobOutcome.Interrupted)
        {
            // A power cut must not leave an empty file where a good one was.
            using var written = new FileStream(job.Output, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            written.Flush(flushToDisk: true);
        }

        return result;

        void Warn(string line)
        {
            if (Refusals.ConcernsTheUser(line))
                Change(() => export.Warn(line));
        }

        void Report(FileProgress progress)
        {
            lock (_gate)
                export.Progress = progress;
            _priority.WaitForPreview();
        }
    }

    private static void Conclude(Export export, FileJobResult? result, Exception? failure)
    {
        bool isComplete = result?.Outcome is FileJobOutcome.Done or FileJobOutcome.Damaged;
        try
        {
            if (export.State == ExportState.Cancelled)
            {
                // The job does not stop in its last step.
                if (isComplete)
                    StoredFile.TryDelete(export.WrittenPath);
                export.Discard();
            }
            else if (isComplete)
            {
                export.Publish();
                export.Store(export.Record with
                {
                    State = result!.Outcome == FileJobOutcome.Done ? ExportState.Done : ExportState.Damaged,
                    Message = result.Outcome == FileJobOutcome.Done
                        ? null
                        : $"'{export.Record.Input}' is truncated or damaged. The export holds all of it that could be read.",
                    Fraction = 1,
                });
            }
            else
            {
                export.Enter(failure is null ? export.State : ExportState.Failed, failure is null ? null : Refusals.Describe(failure));
            }
        }
        catch (Exception thrown) when (Refusals.IsOfFiles(thrown))
        {
            export.Enter(ExportState.Failed, Refusals.Describe(thrown));
        }
    }
}
