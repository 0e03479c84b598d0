using LiveRestore.Media;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Preview;
using LiveRestore.Web.Storage;

namespace LiveRestore.Web.FileLists;

/// <summary>A file of the list. It has findings or a problem once it has been examined.</summary>
internal sealed record ListedFile(int Id, string Path)
{
    public IReadOnlyList<OfferedFinding>? Findings { get; init; }

    public string? Problem { get; init; }

    /// <summary>What its edits are stored under, once it has been examined.</summary>
    public string? EditsKey { get; init; }

    public bool IsPending => Findings is null && Problem is null;
}

/// <summary>Tells a page when to fetch the rows again.</summary>
internal sealed record FileListState(int Count, int Revision);

/// <summary>The files that the user has gathered, to export together. They are examined one after another, in the background.</summary>
internal sealed class FileList : IDisposable
{
    public const int MostFiles = 1000;

    private const int Version = 1;

    private readonly Lock _gate = new();
    private readonly CancellationTokenSource _closing = new();
    private readonly List<ListedFile> _files = [];
    private readonly string _path;
    private readonly FileExaminer _examiner;
    private readonly PreviewPriority _priority;
    private Task? _examining;
    private int _lastId, _revision;

    /// <param name="path">Where the list is kept between runs.</param>
    /// <param name="examiner">Shares the findings with the open file and the queue.</param>
    /// <param name="priority">Holds the examinations back while a preview is awaited.</param>
    public FileList(string path, FileExaminer examiner, PreviewPriority priority)
    {
        (_path, _examiner, _priority) = (path, examiner, priority);
        IEnumerable<string> stored = StoredFile.Read<Stored>(path, Version)?.Files.OfType<string>() ?? [];
        _files.AddRange(stored.Where(Path.IsPathFullyQualified).Take(MostFiles).Select(file => new ListedFile(++_lastId, file)));
    }

    public IReadOnlyList<ListedFile> Files
    {
        get
        {
            lock (_gate)
                return [.. _files];
        }
    }

    public FileListState Describe()
    {
        lock (_gate)
            return new FileListState(_files.Count, _revision);
    }

    /// <summary>Adds files, and the videos and pictures of folders and of the folders within them.</summary>
    /// <exception cref="LiveRestoreException">There is nothing to add, or the list would be too long. It then stays as it is.</exception>
    public void Add(IEnumerable<string> paths)
    {
        string[] found = [.. paths.SelectMany(Expand).Take(MostFiles + 1)];
        if (found.Length == 0)
            throw new LiveRestoreException("There are no videos or photos in that folder.");
        Change(() =>
        {
            string[] fresh =
                [.. found.Except(_files.Select(file => file.Path), Folders.PathComparer).Order(StringComparer.OrdinalIgnoreCase)];
            if (_files.Count + fresh.Length > MostFiles)
                throw new LiveRestoreException($"The list holds up to {MostFiles} files. Add fewer at a time, or clear it first.");
            _files.AddRange(fresh.Select(path => new ListedFile(++_lastId, path)));
        });
        Examine();
    }

    public void Remove(int id) => Change(() => _files.RemoveAll(file => file.Id == id));

    public void Clear() => Change(_files.Clear);

    /// <summary>Starts on the files that have not been examined. A list from an earlier run costs nothing until it is looked at.</summary>
    public void Examine()
    {
        lock (_gate)
        {
            if (!_closing.IsCancellationRequested && _files.Exists(file => file.IsPending))
                _examining ??= DedicatedThread.Run(ExamineAll);
        }
    }

    public void Dispose()
    {
        _closing.Cancel();
        Task? examining;
        lock (_gate)
            examining = _examining;
        examining?.Wait();
        _closing.Dispose();
    }

    private static IEnumerable<string> Expand(string path) => Directory.Exists(path) ? MediaIn(new DirectoryInfo(path))
        : File.Exists(path) ? [path]
        : throw new LiveRestoreException($"There is no folder or file '{path}'.");

    // Links to folders could lead in a circle, and a job's segments and earlier results are no originals.
    private static IEnumerable<string> MediaIn(DirectoryInfo folder)
    {
        FileSystemInfo[] entries = [.. folder.EnumerateFileSystemInfos("*", new EnumerationOptions())
            .Where(entry => !entry.Name.Contains(".unfinished", StringComparison.Ordinal))];
        HashSet<string> stems = [.. entries.Select(entry => Path.GetFileNameWithoutExtension(entry.Name))];
        return entries.OfType<FileInfo>().Where(file => MediaFormats.IsMedia(file.Name) && !IsResult(file.Name))
            .Select(file => file.FullName)
            .Concat(entries.OfType<DirectoryInfo>().Where(inner => inner.LinkTarget is null).SelectMany(MediaIn));

        bool IsResult(string name) =>
            name.LastIndexOf(FileOrigin.OutputSuffix, StringComparison.Ordinal) is > 0 and var end && stems.Contains(name[..end]);
    }

    private void ExamineAll()
    {
        while (NextPending() is { } file)
        {
            _priority.WaitForPreview();
            try
            {
                file = file with { Findings = _examiner.Examine(file.Path, _closing.Token), EditsKey = EditStore.KeyOfFile(file.Path) };
            }
            catch (Exception failure)
            {
                file = file with { Problem = Refusals.Describe(failure) };
            }

            lock (_gate)
            {
                if (_files.FindIndex(each => each.Id == file.Id) is >= 0 and var index)
                    _files[index] = file;
                _revision++;
            }
        }
    }

    private ListedFile? NextPending()
    {
        lock (_gate)
        {
            ListedFile? next = _closing.IsCancellationRequested ? null : _files.Find(file => file.IsPending);
            _examining = next is null ? null : _examining;
            return next;
        }
    }

    // If the disk refuses, the list still lasts for this run.
    private void Change(Action change)
    {
        lock (_gate)
        {
            change();
            _revision++;
            StoredFile.TryWrite(_path, Version, new Stored(Version, [.. _files.Select(file => file.Path)]));
        }
    }

    private sealed record Stored(int Version, string?[] Files);
}
