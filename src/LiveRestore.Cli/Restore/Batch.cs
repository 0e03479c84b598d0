using LiveRestore.Media;
using LiveRestore.Media.Platform;

namespace LiveRestore.Cli.Restore;

/// <summary>
/// Restores files one after another, whatever becomes of each. An output exists only once it is complete, so it is skipped.
/// </summary>
internal sealed class Batch(ProgressLine terminal)
{
    private readonly List<string> _failed = [];
    private int _restored;
    private int _copied;
    private int _skipped;
    private int _shared;

    /// <param name="files">What to do with each.</param>
    /// <param name="conclude">Runs before the summary.</param>
    public int Run(IReadOnlyList<Treatment> files, Action conclude)
    {
        for (int i = 0; i < files.Count && !Interruption.HasHappened; i++)
        {
            if (files[i].IsFinished)
                _skipped++;
            else
                RunOne(files[i], $"[{i + 1}/{files.Count}]");
        }

        conclude();
        int left = files.Count - _restored - _copied - _skipped - _shared - _failed.Count;
        string copied = _copied > 0 ? $", {_copied} copied with nothing to mend" : "";
        string skipped = _skipped > 0 ? $", {_skipped} skipped as finished (--overwrite does them again)" : "";
        string shared = _shared > 0 ? $", {_shared} waiting for other parts" : "";
        string rest = left > 0 ? $", {left} left for a rerun" : "";
        terminal.Tell($"{_restored} restored{copied}{shared}{skipped}{rest}, {_failed.Count} failed{(_failed.Count > 0 ? ":" : ".")}");
        _failed.ForEach(input => terminal.Tell($"  {input}"));
        return left > 0 ? ExitStatus.Interrupted : _failed.Count > 0 ? ExitStatus.Failed : ExitStatus.Done;
    }

    private void RunOne(Treatment file, string place)
    {
        FileJob job = file.Job;
        try
        {
            OutputFile.CreateFolder(Path.GetDirectoryName(job.Output)!);
            if (file.IsCopyEnough)
            {
                job.Copy(Interruption.Token);
                terminal.Tell($"{place} Copied '{job.Input}' to '{job.Output}'.");
                _copied++;
                return;
            }

            string label = $"{place} {Path.GetFileName(job.Input)}";
            FileJobResult result = job.Run(progress => terminal.Show(progress, label), Interruption.Token);
            terminal.Tell($"{place} {result.Message}");
            if (result.Outcome == FileJobOutcome.Done)
                _restored++;
            else if (result.Outcome == FileJobOutcome.PartDone)
                _shared++;
            else if (result.Outcome == FileJobOutcome.Damaged)
                _failed.Add(job.Input);
        }
        catch (OperationCanceledException) when (Interruption.HasHappened)
        {
            terminal.Tell($"{place} Interrupted.");
        }
        catch (Exception failure)
        {
            terminal.Tell($"{place} {Failures.Describe(failure)}");
            _failed.Add(job.Input);
        }
    }
}
