using LiveRestore.Web.Storage;

namespace LiveRestore.Web.Editing;

/// <summary>Something that has gone wrong, and stays on the page until the user dismisses it.</summary>
internal sealed record Alert(int Id, DateTimeOffset Time, string Text);

/// <summary>Where a recording or a snapshot stands. The names are stored.</summary>
internal enum CaptureState
{
    Recording,
    Saved,
    Failed,
}

/// <summary>A recording or a snapshot.</summary>
internal sealed record Capture(int Id, DateTimeOffset Time, string Path, CaptureState State)
{
    /// <summary>Null for a snapshot.</summary>
    public double? Seconds { get; init; }

    /// <summary>What went wrong while it was made, such as a lost microphone.</summary>
    public IReadOnlyList<string> Problems { get; init; } = [];
}

internal sealed record JournalState(IReadOnlyList<Alert> Alerts, IReadOnlyList<Capture> Captures);

/// <summary>What must reach the user even if no page was open when it happened. Safe on any thread.</summary>
internal sealed class Journal : IDisposable
{
    private const int Version = 1, MostAlerts = 20, MostCaptures = 50;
    private const string Interrupted = "LiveRestore was stopped while it was recording, so the last moments may be missing.";

    private readonly Lock _gate = new();
    private readonly string? _path;
    private readonly IDisposable? _claim;
    private readonly List<Alert> _alerts = [];
    private readonly List<Capture> _captures = [];
    private int _lastId;

    /// <param name="path">Where it is kept between runs. With none, or while another running app has it, it lasts for this run.</param>
    public Journal(string? path = null)
    {
        if (path is null || (_claim = StoredFile.TryClaim(path)) is null)
            return;
        _path = path;
        Stored? stored = StoredFile.Read<Stored>(path, Version);
        foreach (Alert alert in stored?.Alerts.OfType<Alert>() ?? [])
            _alerts.Add(alert with { Id = ++_lastId });
        foreach (Capture capture in stored?.Captures.OfType<Capture>() ?? [])
            _captures.Add(capture with { Id = ++_lastId });
        foreach (Capture cut in _captures.FindAll(capture => capture.State == CaptureState.Recording))
            Update(cut with { State = CaptureState.Saved, Problems = [.. cut.Problems, Interrupted] });
    }

    public JournalState Describe()
    {
        lock (_gate)
            return new JournalState([.. _alerts], [.. _captures]);
    }

    /// <summary>A text that is shown already is not shown twice.</summary>
    public void Warn(string text) => Change(() =>
    {
        _alerts.RemoveAll(alert => alert.Text == text);
        _alerts.Add(new Alert(++_lastId, DateTimeOffset.UtcNow, text));
        _alerts.RemoveRange(0, Math.Max(0, _alerts.Count - MostAlerts));
    });

    public Capture Add(string path, CaptureState state)
    {
        lock (_gate)
        {
            var capture = new Capture(++_lastId, DateTimeOffset.UtcNow, path, state);
            Change(() =>
            {
                _captures.Add(capture);
                _captures.RemoveRange(0, Math.Max(0, _captures.Count - MostCaptures));
            });
            return capture;
        }
    }

    public void Update(Capture changed) => Change(() =>
    {
        if (_captures.FindIndex(capture => capture.Id == changed.Id) is >= 0 and var index)
            _captures[index] = changed;
    });

    public string PathOf(int id) => Describe().Captures.FirstOrDefault(capture => capture.Id == id)?.Path
        ?? throw new LiveRestoreException("That is no longer in the list.");

    /// <summary>Takes an alert or a finished capture off the page. No file is deleted.</summary>
    public void Dismiss(int id) => Change(() =>
    {
        _alerts.RemoveAll(alert => alert.Id == id);
        _captures.RemoveAll(capture => capture.Id == id && capture.State != CaptureState.Recording);
    });

    public void Dispose() => _claim?.Dispose();

    // If the disk refuses, the journal still lasts for this run, and may be what tells the user of that disk.
    private void Change(Action change)
    {
        lock (_gate)
        {
            change();
            if (_path is not null)
                StoredFile.TryWrite(_path, Version, new Stored(Version, [.. _alerts], [.. _captures]));
        }
    }

    private sealed record Stored(int Version, Alert?[] Alerts, Capture?[] Captures);
}
