using System.Diagnostics;

namespace LiveRestore.Media.Live;

/// <summary>A line for the user. Numbers rise from one. The text may quote outside text, such as a device's name.</summary>
public sealed record Notice(long Number, string Text, bool IsWarning, long Timestamp);

/// <summary>The latest things that the user should know. Readers come for them, so a stalled one holds up no poster.</summary>
public sealed class NoticeBoard
{
    private const int Kept = 100;

    private readonly Queue<Notice> _notices = new();
    private long _posted;

    /// <summary>Posts a piece of news.</summary>
    public void Tell(string text) => Post(text, isWarning: false);

    /// <summary>Posts something that has gone wrong.</summary>
    public void Warn(string text) => Post(text, isWarning: true);

    /// <summary>The notices after the one of this number, oldest first.</summary>
    public IReadOnlyList<Notice> Since(long number)
    {
        lock (_notices)
            return _posted <= number ? [] : [.. _notices.Where(notice => notice.Number > number)];
    }

    private void Post(string text, bool isWarning)
    {
        lock (_notices)
        {
            if (_notices.Count == Kept)
                _notices.Dequeue();
            _notices.Enqueue(new Notice(++_posted, text, isWarning, Stopwatch.GetTimestamp()));
        }
    }
}
