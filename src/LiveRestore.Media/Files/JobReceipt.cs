using LiveRestore.Filters;
using LiveRestore.Media.Files.Segments;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Stills;
using static System.FormattableString;

namespace LiveRestore.Media.Files;

/// <summary>
/// Tells the files that a job has made from any others of their names. A file's label says which job made it, and holds a hash of what
/// was made, so it no longer counts once the file has been changed.
/// </summary>
internal sealed class JobReceipt(FileJob job, IReadOnlyList<Stage> stages, double frameRate)
{
    private const int Version = 1;

    private readonly Lazy<string> _key = new(() => JobRecord.KeyOfRequest(job, stages, frameRate));

    /// <summary>Whether the output is this job's finished result.</summary>
    public bool IsOnOutput => FirstFile() is { } path && IsOn(path);

    /// <summary>Lets a part that comes late know that nothing is left to do.</summary>
    public void MarkOutput()
    {
        if (FirstFile() is { } path)
            Mark(path, mayAddFile: job.Part is not null);
    }

    /// <summary>Notes that these files, which an interruption has left, go once the job is complete.</summary>
    public void MarkPartial(IReadOnlyList<string> files)
    {
        foreach (string path in job.CanBeResumed ? files : [])
            Mark(path, mayAddFile: files.Count == 1);
    }

    public void RemovePartials() => Try(() =>
    {
        if (!job.CanBeResumed)
            return;
        string folder = Path.GetDirectoryName(Path.GetFullPath(job.Output)) ?? ".";
        string stem = NumberedName.Parse(job.Output) is null ? OutputFile.ShortStem(job.Output) + "." : "";
        foreach (string path in Directory.GetFiles(folder, "*.partial*"))
        {
            if (Path.GetFileName(path).StartsWith(stem, StringComparison.Ordinal) && IsOn(path))
                FileLabel.Delete(path);
        }
    });

    // A receipt only spares work or tidies up, so the job does not fail for want of one.
    private static void Try(Action action)
    {
        try
        {
            action();
        }
        catch (Exception failure) when (failure is LiveRestoreException || FileErrors.IsOne(failure))
        {
        }
    }

    private bool IsOn(string path)
    {
        bool isOn = false;
        Try(() => isOn = FileLabel.Read(path) is { } label && label == LabelFor(path));
        return isOn;
    }

    private void Mark(string path, bool mayAddFile) => Try(() => FileLabel.Write(path, LabelFor(path), mayAddFile));

    private string LabelFor(string path) => Invariant($"{Version} {_key.Value} {new FileInfo(path).Length} {JobRecord.HashOf(path)}");

    private string? FirstFile() => File.Exists(job.Output) ? job.Output
        : NumberedName.Parse(job.Output) is { } pattern && pattern.FindAll() is [var first, ..] ? pattern.PathOf(first)
        : null;
}
