using LiveRestore.Media.Live;
using LiveRestore.Pipeline;

namespace LiveRestore.Cli.Live;

/// <summary>Prints the notices and, on a terminal, a line of figures. It has its own thread, since a terminal can stall.</summary>
internal sealed class TerminalFeed : IDisposable
{
    private const int PollMilliseconds = 50, PollsPerStatus = 10;

    private readonly NoticeBoard _notices;
    private readonly LatencyLog _log;
    private readonly Thread _thread;
    private readonly TaskCompletionSource _stop = new();
    private long _printed;
    private int _statusLength;

    public TerminalFeed(NoticeBoard notices, LatencyLog log)
    {
        (_notices, _log) = (notices, log);
        _thread = new Thread(Run) { IsBackground = true, Name = "terminal" };
        _thread.Start();
    }

    /// <summary>Prints what is left, and clears the figures.</summary>
    public void Dispose()
    {
        _stop.TrySetResult();
        _thread.Join();
    }

    private void Run()
    {
        for (int poll = 1; !_stop.Task.Wait(PollMilliseconds); poll++)
        {
            PrintNotices();
            if (poll % PollsPerStatus == 0 && !Console.IsErrorRedirected && _log.Snapshot() is { Frames.Captured: > 0 } now)
            {
                ShowStatus($"{now.Fps:0.0} fps, latency {now.LatencyMs:0.0} ms, {now.Frames.Dropped} dropped, "
                    + $"{now.ProcessorCores * 100:0}% of a core. Ctrl+C stops.");
            }
        }

        PrintNotices();
        ShowStatus("");
    }

    private void PrintNotices()
    {
        foreach (Notice notice in _notices.Since(_printed))
        {
            ShowStatus("");
            Console.Error.WriteLine(Failures.OneLine(notice.Text));
            _printed = notice.Number;
        }
    }

    private void ShowStatus(string text)
    {
        if (_statusLength + text.Length > 0)
            Console.Error.Write($"\r{new string(' ', _statusLength + "^C".Length)}\r{text}");
        _statusLength = text.Length;
    }
}
