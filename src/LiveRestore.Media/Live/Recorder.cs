using System.Reactive.Linq;

namespace LiveRestore.Media.Live;

/// <summary>Starts and stops a session's recordings, one at a time. Its notices tell how each ended. Safe on any thread.</summary>
public sealed class Recorder
{
    private readonly LiveSession _session;
    private readonly Lock _gate = new();
    private (Recording Recording, CancellationTokenSource End, Task Finished)? _running;

    internal Recorder(LiveSession session) => _session = session;

    /// <summary>How the next recordings are made.</summary>
    public RecordingOptions Options { get; set; } = new();

    /// <summary>Null while nothing is being recorded.</summary>
    public Recording? Current
    {
        get
        {
            lock (_gate)
                return _running is { Finished.IsCompleted: false } running ? running.Recording : null;
        }
    }

    /// <summary>Records the restored frames from now on.</summary>
    /// <exception cref="LiveRestoreException">The file cannot be written, or a recording is running.</exception>
    public void Start(string path) => Start(path, Options);

    /// <summary>Records to a new file in the session's folder, unless a recording is running. If it cannot, the user is told why.</summary>
    public bool TryStart()
    {
        try
        {
            lock (_gate)
            {
                if (Current is null)
                    Start(FreshFile.NameForNow(_session.Folder, ".mp4"), Options with { IfTaken = IfTaken.Number });
            }

            return true;
        }
        catch (LiveRestoreException failure)
        {
            _session.Notices.Warn(failure.Message);
            return false;
        }
    }

    /// <summary>Ends the recording, if there is one. The task ends when its file is complete.</summary>
    public Task StopAsync()
    {
        lock (_gate)
        {
            (_, CancellationTokenSource? end, Task? finished) = _running.GetValueOrDefault();
            _running = null;
            end?.Cancel();
            end?.Dispose();
            return finished ?? Task.CompletedTask;
        }
    }

    private void Start(string path, RecordingOptions options)
    {
        lock (_gate)
        {
            if (Current is { } current)
                throw new LiveRestoreException($"{current.Path} is being recorded. Stop that first.");
            var end = new CancellationTokenSource();
            options = options with { Stream = _session.Output };
            var recording = Recording.Start(_session.Frames.TakeUntil(end.Token), path, _session.Source, options);
            _running = (recording, end, _session.Supervise(recording.Completion, "The recording has stopped."));
        }
    }
}
