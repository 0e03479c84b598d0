using LiveRestore.Media;

namespace LiveRestore.Cli.Restore;

/// <summary>Shows progress on standard error: a bar redrawn in place on a terminal, and an occasional plain line in a log.</summary>
internal sealed class ProgressLine : IDisposable
{
    private const int BarCells = 24;

    private readonly bool _redraws = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
    private readonly Lock _gate = new();
    private TimeSpan _nextDrawing;
    private int _shownLength;

    private TimeSpan Interval => TimeSpan.FromSeconds(_redraws ? 0.2 : 10);

    public static string Describe(FileProgress progress, bool withBar)
    {
        string speed = $"frame {progress.Frames}"
            + (progress.Speed is { } rate ? $"  {rate:0.0} fps  {rate / progress.FrameRate:0.00}x" : "");
        if (progress.Fraction is not { } done)
            return $"{speed}  {Clock(progress.Done)} done";
        string bar = withBar ? $"[{new string('#', (int)(done * BarCells)).PadRight(BarCells, '-')}] " : "";
        return $"{bar}{(int)(done * 100),3}%  {speed}{(progress.TimeLeft is { } left ? $"  {Clock(left)} left" : "")}";

        static string Clock(TimeSpan time) => time.TotalHours >= 1 ? $"{(int)time.TotalHours}:{time:mm\\:ss}" : $"{time:m\\:ss}";
    }

    public void Show(FileProgress progress, string label)
    {
        if (progress.Frames == 1)
            _nextDrawing = _redraws ? TimeSpan.Zero : Interval;
        if (progress.Elapsed < _nextDrawing)
            return;
        _nextDrawing = progress.Elapsed + Interval;
        string line = Failures.OneLine($"{Describe(progress, _redraws)}  {label}".TrimEnd());
        if (_redraws)
            Draw(line);
        else
            Tell(line);
    }

    /// <summary>Prints a line above the bar. Safe on any thread.</summary>
    public void Tell(string line)
    {
        lock (_gate)
        {
            Clear();
            Console.Error.WriteLine(Failures.OneLine(line));
        }
    }

    public void Clear()
    {
        lock (_gate)
        {
            if (_shownLength > 0)
                Console.Error.Write($"\r{new string(' ', _shownLength)}\r");
            _shownLength = 0;
        }
    }

    public void Dispose() => Clear();

    // A line that wraps cannot be drawn over.
    private void Draw(string line)
    {
        int room = Console.WindowWidth is > 1 and var width ? width - 1 : 79;
        lock (_gate)
        {
            line = line.PadRight(_shownLength);
            _shownLength = Math.Min(line.Length, room);
            Console.Error.Write($"\r{line[.._shownLength]}");
        }
    }
}
