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
    private int _skipped;
    private int _shared;

    /// <param name="jobs">The files.</param>
    /// <param name="conclude">Runs before the summary.</param>
    public int Run(IReadOnlyList<FileJob> jobs, Action conclude)
    {
        for (int i = 0; i < jobs.Count && !Interruption.HasHappened; i++)
        {
            if (!jobs[i].Writing.Overwrite && File.Exists(jobs[i].Output))
                _skipped++;
            else
                RunOne(jobs[i], $"[{i + 1}/{jobs.Count}]");
        }

        conclude();
        int left = jobs.Count - _restored - _skipped - _shared - _failed.Count;
        string skipped = _skipped > 0 ? $", {_skipped} skipped as finished (--overwrite does them again)" : "";
        string shared = _shared > 0 ? $", {_shared} waiting for other parts" : "";
        string rest = left > 0 ? $", {left} left for a rerun" : "";
        terminal.Tell($"{_restored} restored{shared}{skipped}{rest}, {_failed.Count} failed{(_failed.Count > 0 ? ":" : ".")}");
        _failed.ForEach(input => terminal.Tell($"  {input}"));
        return left > 0 ? ExitStatus.Interrupted : _failed.Count > 0 ? ExitStatus.Failed : ExitStatus.Done;
    }

    private void RunOne(FileJob job, string place)
    {
        try
        {
            OutputFile.CreateFolder(Path.GetDirectoryName(job.Output)!);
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
        catch (Exception failure)
        {
            terminal.Tell($"{place} {Failures.Describe(failure)}");
            _failed.Add(job.Input);
        }
    }
}
