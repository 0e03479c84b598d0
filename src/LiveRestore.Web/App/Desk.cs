using System.Globalization;
using LiveRestore.Filters;
using LiveRestore.Media;
using LiveRestore.Media.Live;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Exports;
using LiveRestore.Web.Live;
using LiveRestore.Web.Preview;
using LiveRestore.Web.Storage;

namespace LiveRestore.Web.App;

/// <summary>All that the app has: the one thing that is open, which every tab shows, the queue, and what it stores.</summary>
internal sealed class Desk : IDisposable
{
    private const double SampleNoise = 12;

    private readonly Lock _opening = new();
    private readonly Precedence _precedence = new();
    private readonly AppOptions _options;
    private volatile Footage? _open;
    private bool _isClosed;

    public Desk(AppOptions options)
    {
        string data = Path.TrimEndingDirectorySeparator(Path.GetFullPath(options.DataFolder));
        _options = options;
        Recent = new RecentFiles(Path.Join(data, "recent.json"));
        Presets = new SavedPresets(Path.Join(data, "presets"));
        Copies = new Copies(Path.Join(data, "copies"));
        Queue = new ExportQueue(Path.Join(data, "queue"), _precedence);
        if (Queue.Unreadable.Order(StringComparer.Ordinal).ToArray() is { Length: > 0 } records)
        {
            Problem = "An earlier export cannot go on, because its record is damaged or from a later version of LiveRestore. "
                + $"Export it again, and delete {string.Join(" and ", records.Select(record => $"'{record}'"))}.";
        }
    }

    public RecentFiles Recent { get; }

    public SavedPresets Presets { get; }

    public Copies Copies { get; }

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

    /// <summary>If it cannot be opened, what was open stays so.</summary>
    public void OpenFile(string path)
    {
        bool isCopy = Copies.Holds(path);
        Replace(() => FileFootage.Open(path, isCopy ? _options.ResultsFolder : Path.GetDirectoryName(path) ?? path, _precedence));
        if (!isCopy)
            Recent.Add(path);
    }

    /// <summary>The bundled clip is stored clean, so a noisy copy is made.</summary>
    public Task OpenSampleAsync() => Copies.AddAsync("sample.y4m", async path =>
    {
        await new FileJob(SampleClip, path) { Stages = [new NoiseStage { Sigma = SampleNoise }] }.RunAsync();
        OpenFile(path);
    });

    public void OpenLiveSample() => Replace(() => CameraFootage.Start(
        LiveSource.OpenDegraded(SampleClip, new NoiseStage { Sigma = SampleNoise }, new LiveSourceOptions { Loop = true }),
        "liverestore demo",
        _options.ResultsFolder));

    public void OpenCamera(int index, LiveSourceOptions mode)
    {
        string size = mode.Size is var (width, height) ? $" --size {width}x{height}" : "";
        string rate = mode.FrameRate is { } fps ? string.Create(CultureInfo.InvariantCulture, $" --fps {fps:0.###}") : "";

        // A camera serves one reader at a time.
        if (_open is CameraFootage)
            Close();
        Replace(() =>
            CameraFootage.Start(LiveSource.Open($"{index}", mode), $"liverestore live {index}{size}{rate}", _options.ResultsFolder));
    }

    public void Close() => Replace(() => null);

    /// <summary>Finishes a recording, and leaves the queue for the next start.</summary>
    public void Dispose()
    {
        Queue.Dispose();
        lock (_opening)
        {
            Close();
            _isClosed = true;
        }

        Copies.Release();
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
            Copies.Sweep(_open is FileFootage file ? [file.Clip.Path, .. Queue.NeededInputs] : Queue.NeededInputs);
        }
    }
}
