using System.Diagnostics;

namespace LiveRestore.Web.Editing;

/// <summary>The steps that can be undone and redone. Its owner keeps it to one thread at a time.</summary>
internal sealed class History
{
    private const int MostSteps = 200;

    private static readonly TimeSpan GesturePause = TimeSpan.FromSeconds(1);

    private readonly List<Edits> _done = [], _undone = [];
    private (string? Name, long Timestamp) _gesture;

    public bool CanUndo => _done.Count > 0;

    public bool CanRedo => _undone.Count > 0;

    /// <summary>Notes what a change left behind. Changes of one <paramref name="gesture"/>, such as a drag, are one step.</summary>
    public void Record(Edits former, string? gesture)
    {
        if (gesture is null || gesture != _gesture.Name || Stopwatch.GetElapsedTime(_gesture.Timestamp) > GesturePause)
            _done.Add(former);
        if (_done.Count > MostSteps)
            _done.RemoveAt(0);
        _undone.Clear();
        _gesture = (gesture, Stopwatch.GetTimestamp());
    }

    public Edits Undo(Edits present) => Step(present, _done, _undone);

    public Edits Redo(Edits present) => Step(present, _undone, _done);

    private Edits Step(Edits present, List<Edits> from, List<Edits> to)
    {
        if (from is not [.., var next])
            return present;
        from.RemoveAt(from.Count - 1);
        to.Add(present);
        _gesture = default;
        return next;
    }
}
