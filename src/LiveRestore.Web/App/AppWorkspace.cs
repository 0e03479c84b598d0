using System.Globalization;
using LiveRestore.Filters;
using LiveRestore.Media;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Live;
using LiveRestore.Presets;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Exports;
using LiveRestore.Web.FileLists;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Live;
using LiveRestore.Web.Preview;
using LiveRestore.Web.Storage;

namespace LiveRestore.Web.App;

/// <summary>What the app adds to the page's state.</summary>
internal sealed record AppState(IReadOnlyList<ExportRow> Exports, FileListState List, string? Problem);

/// <summary>All that the app has: the footage that is open, which every tab shows, the list of files, the queue and the stores.</summary>
internal sealed class AppWorkspace : IDisposable
{
    private const double SampleNoise = 12;

    private readonly Lock _opening = new();
    private readonly PreviewPriority _priority = new();
    private readonly FileExaminer _examiner = new();
    private readonly AppOptions _options;
    private volatile Footage? _open;
    private bool _isClosed;

    public AppWorkspace(AppOptions options)
    {
        string data = Path.TrimEndingDirectorySeparator(Path.GetFullPath(options.DataFolder));
        _options = options;
        Journal = new Journal(Path.Join(data, "journal.json"));
        Recent = new RecentFiles(Path.Join(data, "recent.json"));
        Presets = new SavedPresets(Path.Join(data, "presets"));
        Copies = new TemporaryCopies(Path.Join(data, "copies"));
        EditStore = new EditStore(Path.Join(data, "edits"), Journal.Warn);
        List = new FileList(Path.Join(data, "list.json"), _examiner, _priority);
        Queue = new ExportQueue(Path.Join(data, "queue"), _priority, SettleChain);
        if (Queue.Unreadable.Order(StringComparer.Ordinal).ToArray() is { Length: > 0 } records)
        {
            Problem = "An earlier export cannot go on, because its record is damaged or from a later version of LiveRestore. "
                + $"Export it again, and delete {string.Join(" and ", records.Select(record => $"'{record}'"))}.";
        }
    }

    public Journal Journal { get; }

    public RecentFiles Recent { get; }

    public SavedPresets Presets { get; }

    public TemporaryCopies Copies { get; }

    public EditStore EditStore { get; }

    public FileList List { get; }

    public ExportQueue Queue { get; }

    public Footage? Open => _open;

    public FileFootage File => _open as FileFootage ?? throw new LiveRestoreException("No file is open.");

    public CameraFootage Camera => _open as CameraFootage ?? throw new LiveRestoreException("No camera is open.");

    /// <summary>Why the file that the app was started with is not open, until another is.</summary>
    public string? Problem { get; set; }

    public bool HasSample => System.IO.File.Exists(_options.SampleClip);

    /// <summary>Where the list of folders begins.</summary>
    public string StartFolder => Folders.HasMedia(_options.StartFolder) ? _options.StartFolder
        : Recent.All.Select(Path.GetDirectoryName).FirstOrDefault(Directory.Exists) ?? _options.ResultsFolder;

    private string SampleClip => HasSample ? _options.SampleClip! : throw new LiveRestoreException("The sample is not installed.");

    /// <summary>What a camera's settings are remembered by. Its index changes when others are plugged in, and its name does not.</summary>
    public static string NameOf(CameraInfo camera, IEnumerable<CameraInfo> all) =>
        all.Count(other => other.Name == camera.Name && other.Index < camera.Index) is > 0 and var twins
            ? $"{camera.Name} ({twins + 1})"
            : camera.Name;

    public AppState Describe() => new(Queue.Describe(), List.Describe(), Problem);

    public FileOrigin OriginOf(string path) => Copies.Holds(path)
        ? new FileOrigin(path, _options.ResultsFolder, IsCopy: true)
        : new FileOrigin(path, Path.GetDirectoryName(path) ?? path, IsCopy: false);

    /// <summary>If it cannot be opened, what was open stays so.</summary>
    public void OpenFile(string path)
    {
        // The running recording has its whole length only once it has ended. It may have been reached through a link.
        if (_open is CameraFootage camera && Path.GetFileName(camera.Session.Recorder.Current?.Path) == Path.GetFileName(path))
            camera.Record(on: false);
        FileOrigin origin = OriginOf(path);
        Replace(() => FileFootage.Open(origin, _examiner, EditStore, _priority));
        if (!origin.IsCopy)
            Recent.Add(path);
    }

    /// <summary>The bundled clip is stored clean, so a noisy copy is made.</summary>
    public Task OpenSampleAsync() => Copies.AddAsync("sample.y4m", async path =>
    {
        await new FileJob(SampleClip, path) { Stages = [new NoiseStage { Sigma = SampleNoise }] }.RunAsync();
        OpenFile(path);
    });

    public void OpenLiveSample()
    {
        var origin = new CameraOrigin("The sample", "liverestore demo", new LiveSourceOptions { Loop = true });
        StartCamera(origin, () => LiveSource.OpenDegraded(SampleClip, new NoiseStage { Sigma = SampleNoise }, origin.Mode));
    }

    public void OpenCamera(int index, LiveSourceOptions mode)
    {
        string size = mode.Size is var (width, height) ? $" --size {width}x{height}" : "";
        string rate = mode.FrameRate is { } fps ? string.Create(CultureInfo.InvariantCulture, $" --fps {fps:0.###}") : "";
        IReadOnlyList<CameraInfo> all = CameraList.All();
        string name = all.FirstOrDefault(camera => camera.Index == index) is { } listed ? NameOf(listed, all) : $"Camera {index}";

        // A camera serves one reader at a time.
        if (_open is CameraFootage)
            Close();
        StartCamera(new CameraOrigin(name, $"liverestore live {index}{size}{rate}", mode), () => LiveSource.Open($"{index}", mode));
    }

    public void Close() => Replace(() => null);

    /// <summary>Deletes the copies that are neither open, nor listed, nor needed by an export.</summary>
    public void SweepCopies()
    {
        lock (_opening)
        {
            string[] open = _open is FileFootage file ? [file.Clip.Path] : [];
            Copies.Sweep([.. open, .. List.Files.Select(listed => listed.Path), .. Queue.NeededInputs]);
        }
    }

    /// <summary>Finishes a recording, and leaves the queue for the next start.</summary>
    public void Dispose()
    {
        Queue.Dispose();
        List.Dispose();
        lock (_opening)
        {
            Close();
            _isClosed = true;
        }

        Copies.Release();
        Journal.Dispose();
    }

    private void StartCamera(CameraOrigin origin, Func<LiveSource> open) =>
        Replace(() => CameraFootage.Start(open(), origin, _options.ResultsFolder, EditStore, Journal));

    /// <summary>Adds what an export of the list leaves until its turn: the file's remedy, and the stages for a size.</summary>
    private ExportRecord SettleChain(ExportRecord record, CancellationToken stop)
    {
        if (record is { AwaitsRemedy: false, Size: null })
            return record;
        Edits edits = Edits.Of(ChainText.Parse(record.Stages));
        if (record.AwaitsRemedy)
            edits = OfferedFinding.TickAll(edits, _examiner.Examine(record.Input, stop));
        if (record.Size is not null)
            edits = PlainControls.SetSize(edits, record.Size, Clip.Open(record.Input, _ => { }).Stream);
        return record with { Stages = [.. edits.Stages.Select(stage => $"{stage}")] };
    }

    private void Replace(Func<Footage?> open)
    {
        lock (_opening)
        {
            if (_isClosed)
                throw new OperationCanceledException();
            Footage? former = _open;
            (_open, Problem) = (open(), null);
            (former as IDisposable)?.Dispose();
            SweepCopies();
        }
    }
}
