using LiveRestore.Media;
using LiveRestore.Web.Storage;

namespace LiveRestore.Web.Exports;

/// <summary>An export in this app's queue, which guards it with its lock.</summary>
/// <param name="file">Where its record is stored.</param>
/// <param name="record">What to do, and how far it is.</param>
/// <param name="claim">Keeps other running apps from doing it too.</param>
internal sealed class Export(string file, ExportRecord record, IDisposable? claim) : IDisposable
{
    private const string Unstored = "This export is not stored, so it will not go on after LiveRestore is closed.";

    private string? _storingProblem;

    public string Id => Path.GetFileNameWithoutExtension(file);

    public ExportRecord Record { get; private set; } = record;

    public ExportState State => Record.State;

    public bool IsOver => State is not (ExportState.Waiting or ExportState.Running or ExportState.Paused);

    /// <summary>The job, from its start until it has wound up. A paused one waits inside.</summary>
    public (Task Task, CancellationTokenSource Stop)? Work { get; set; }

    public FileProgress? Progress { get; set; }

    public void Enter(ExportState state, string? message = null)
    {
        Record = Record with { State = state, Message = message, Fraction = Progress?.Fraction ?? Record.Fraction };
        try
        {
            StoredFile.Write(file, Record);
            _storingProblem = null;
        }
        catch (LiveRestoreException failure)
        {
            _storingProblem = $"{Unstored} {failure.Message}";
        }
    }

    public void Warn(string line) => Record = Record with { Warnings = [.. Record.Warnings.Union([line])] };

    public object Describe() => new
    {
        Id,
        name = Path.GetFileName(Record.Output),
        folder = Path.GetDirectoryName(Record.Output),
        State,
        fraction = Progress?.Fraction ?? Record.Fraction,
        secondsLeft = Progress?.TimeLeft?.TotalSeconds,
        message = Record.Message is { } message ? Shortened(Shortened(message, Record.Input), Record.Output) : null,
        warnings = IsOver || _storingProblem is null ? Record.Warnings : [.. Record.Warnings, _storingProblem],
    };

    public void Forget()
    {
        StoredFile.TryDelete(file);
        Dispose();
    }

    public void Dispose() => claim?.Dispose();

    // Whole paths would bury the cause in a narrow list.
    private static string Shortened(string message, string path) =>
        message.Replace($"'{path}'", $"'{Path.GetFileName(path)}'", StringComparison.Ordinal);
}
