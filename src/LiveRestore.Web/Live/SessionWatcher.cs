using LiveRestore.Media.Live;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Hosting;

namespace LiveRestore.Web.Live;

/// <summary>Copies a session's warnings and recordings into the journal, whether or not a page is open. Safe on any thread.</summary>
internal sealed class SessionWatcher : IDisposable
{
    private const int MostProblems = 4;

    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(500);

    private readonly Lock _gate = new();
    private readonly LiveSession _session;
    private readonly Journal _journal;
    private readonly Timer _timer;
    private readonly Dictionary<Recording, Capture> _running = [];
    private readonly List<string> _troubledPaths = [];
    private Recording? _latest;
    private long _lastNotice;

    public SessionWatcher(LiveSession session, Journal journal)
    {
        (_session, _journal) = (session, journal);
        _timer = new Timer(_ => CatchUp(), null, Period, Period);
    }

    /// <summary>The notices that are shown in passing. "Saved" alone would be only half the truth of a recording with problems.</summary>
    public IReadOnlyList<Notice> NewsSince(long number)
    {
        lock (_gate)
        {
            IReadOnlyList<Notice> notices = _session.Notices.Since(number);
            CatchUp();
            return [.. notices.Where(notice =>
                !notice.IsWarning && !_troubledPaths.Exists(path => notice.Text.Contains(path, StringComparison.Ordinal)))];
        }
    }

    /// <summary>Does at once what the timer would do soon.</summary>
    public void CatchUp()
    {
        lock (_gate)
        {
            if (_session.Recorder.Current is { } current && current != _latest)
                _running[_latest = current] = _journal.Add(current.Path, CaptureState.Recording);

            // These have posted their last warning.
            Recording[] ended = [.. _running.Keys.Where(recording => recording.Completion.IsCompleted)];
            foreach (Notice notice in _session.Notices.Since(_lastNotice))
            {
                _lastNotice = notice.Number;
                if (notice.IsWarning)
                    Warn(notice.Text);
            }

            Array.ForEach(ended, Finish);
        }
    }

    public void Dispose()
    {
        _timer.Dispose();
        CatchUp();
    }

    private void Warn(string text)
    {
        _journal.Warn(text);
        foreach ((Recording recording, Capture capture) in _running.ToArray())
        {
            _troubledPaths.Add(capture.Path);
            _journal.Update(_running[recording] = capture with { Problems = [.. capture.Problems.Union([text]).Take(MostProblems)] });
        }
    }

    private void Finish(Recording recording)
    {
        Capture capture = _running[recording] with { Seconds = recording.Length.TotalSeconds };
        _running.Remove(recording);
        string? cause = recording.Completion.Exception is { } failure ? Refusals.Describe(failure) : null;
        bool isTold = cause is null || capture.Problems.Any(problem => problem.Contains(cause, StringComparison.Ordinal));
        _journal.Update(capture with
        {
            State = cause is null && File.Exists(capture.Path) ? CaptureState.Saved : CaptureState.Failed,
            Problems = isTold ? capture.Problems : [.. capture.Problems, cause!],
        });
    }
}
