using LiveRestore.Media;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Storage;

namespace LiveRestore.Web.Exports;

/// <summary>A row of the page's list of exports.</summary>
internal sealed record ExportRow(
    string Id, string Name, string Folder, ExportState State, double? Fraction, double? SecondsLeft, string? Message,
    IReadOnlyList<string> Warnings);

/// <summary>An export in this app's queue, and its files on the disk. The queue guards it with its lock.</summary>
/// <param name="file">Where its record is stored.</param>
/// <param name="record">What to do, and how far it is.</param>
/// <param name="claim">Keeps other running apps from doing it too.</param>
internal sealed class Export(string file, ExportRecord record, IDisposable? claim) : IDisposable
{
    private const string Unstored = "This export is not stored, so it will not go on after LiveRestore is closed.";
    private const int LongestStem = 40;

    private string? _storingProblem;

    public string Id => Path.GetFileNameWithoutExtension(file);

    public ExportRecord Record { get; private set; } = record;

    public ExportState State => Record.State;

    public bool IsOver => State is not (ExportState.Waiting or ExportState.Running or ExportState.Paused);

    /// <summary>Null unless it is running and has restored a frame.</summary>
    public FileProgress? Progress { get; set; }

    /// <summary>
    /// What its job writes. A file that is to replace another waits beside it, so that cancelling, or a change to the old file,
    /// counts until the last moment.
    /// </summary>
    public string WrittenPath => WrittenPathOf(Record);

    public bool HasSegments => FilesOf(Record).HasSegments();

    public void Enter(ExportState state, string? message = null) =>
        Store(Record with { State = state, Message = message, Fraction = SafeFraction() ?? Record.Fraction });

    public void Store(ExportRecord changed)
    {
        Record = changed;
        _storingProblem = StoredFile.TryWrite(file, ExportRecord.PresentVersion, Record) is { } problem ? $"{Unstored} {problem}" : null;
    }

    public void Warn(string line) => Record = Record with { Warnings = [.. Record.Warnings.Union([line])] };

    /// <summary>Takes the finished segments along to where a changed record's job will look for them.</summary>
    /// <exception cref="LiveRestoreException">They cannot be written there.</exception>
    public void MoveSegmentsFor(ExportRecord changed) => FilesOf(Record).MoveSegmentsTo(WrittenPathOf(changed));

    /// <summary>Deletes all that unfinished runs have left. A file at the output is never touched.</summary>
    public void Discard()
    {
        FilesOf(Record).DiscardLeftovers();
        if (WrittenPath != Record.Output)
            StoredFile.TryDelete(WrittenPath);
        Store(Record with { Fraction = null });
    }

    /// <summary>Gives the complete file its name. If it may not or cannot replace the one there, it takes a free name.</summary>
    /// <exception cref="IOException">It cannot be renamed at all.</exception>
    public void Publish()
    {
        (string written, string output) = (WrittenPath, Record.Output);
        if (written == output)
            return;
        string obstacle = "is no longer the file that you agreed to replace";
        try
        {
            if (!Record.NeedsConsent)
            {
                File.Move(written, output, overwrite: true);
                return;
            }
        }
        catch (Exception failure) when (Refusals.IsOfFiles(failure))
        {
            obstacle = "cannot be replaced, perhaps because another program has it open";
        }

        string extension = Path.GetExtension(output);
        string free = Folders.FreeStem(output[..^extension.Length], stem => !Path.Exists(stem + extension)) + extension;
        File.Move(written, free);
        Record = Record with { Output = free, Overwrite = false, Replaces = null };
        Warn($"“{Path.GetFileName(output)}” {obstacle}. It is kept, and the result is “{Path.GetFileName(free)}”.");
    }

    public ExportRow Describe() => new(
        Id,
        Path.GetFileName(Record.Output),
        Path.GetDirectoryName(Record.Output)!,
        State,
        Fraction: State == ExportState.Running ? Progress?.Fraction ?? Record.Fraction : Record.Fraction,
        Progress?.TimeLeft?.TotalSeconds,
        Record.Message is { } message ? WithShortNames(message) : null,
        [.. Record.Warnings.Select(WithShortNames), .. IsOver || _storingProblem is null ? [] : new[] { _storingProblem }]);

    public void Forget()
    {
        StoredFile.TryDelete(file);
        Dispose();
    }

    public void Dispose() => claim?.Dispose();

    private string WrittenPathOf(ExportRecord export) => !export.Overwrite ? export.Output : Path.Join(
        Path.GetDirectoryName(export.Output),
        $"{string.Concat(Path.GetFileNameWithoutExtension(export.Output).EnumerateRunes().Take(LongestStem))}"
            + $".replacement-{Id}{Path.GetExtension(export.Output)}");

    // The stages play no part in where a job keeps its files, and a record's may be unknown to this release.
    private FileJob FilesOf(ExportRecord export) => new(export.Input, WrittenPathOf(export));

    /// <summary>The share that finished segments hold, from which a stopped job goes on.</summary>
    private double? SafeFraction()
    {
        TimeSpan segment = FilesOf(Record).Segment;
        return Progress is { } now ? (now with { Done = segment * Math.Floor(now.Done / segment) }).Fraction : null;
    }

    // Whole paths would bury the cause in a narrow list.
    private string WithShortNames(string message) => message
        .Replace($"'{Record.Input}'", $"'{Path.GetFileName(Record.Input)}'", StringComparison.Ordinal)
        .Replace($"'{WrittenPath}'", $"'{Path.GetFileName(Record.Output)}'", StringComparison.Ordinal);
}
