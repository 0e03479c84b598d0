using LiveRestore.Frames;
using LiveRestore.Threading;

namespace LiveRestore.Presets;

/// <summary>The examinations of some footage, in order. It is cut into runs as it comes, so only a few are in memory at once.</summary>
internal sealed class Survey : IDisposable
{
    /// <summary>Enough frames to tell flicker from a change of light. A longer run is cut into several.</summary>
    public const int RunLength = 15;

    // A live source may drop a frame or two without breaking a run.
    private const int LongestStep = 3, MostThreads = 4;

    // A few frames left over after whole runs would show little, and less surely.
    private const int ShortestRest = 6;

    private readonly List<Examination> _runs = [];
    private readonly List<object?[]> _readings = [];
    private readonly List<List<Frame>> _waiting = [];
    private int _longestRun;

    public IReadOnlyList<Examination> Runs => _runs;

    /// <summary>For each run, the reading of each of <see cref="Check.All"/>.</summary>
    public IReadOnlyList<object?[]> Readings => _readings;

    /// <summary>That of the first frame. Frames of another are passed over.</summary>
    public FrameFormat? Format { get; private set; }

    public int Frames { get; private set; }

    /// <summary>Takes over the frames. Their numbers tell which follow one another.</summary>
    public void Examine(IEnumerable<Frame> frames, int threads)
    {
        using var workers = new WorkerPool(Math.Min(threads, MostThreads));
        var examiners = new Examiner?[workers.ThreadCount];
        try
        {
            foreach (Frame frame in frames)
            {
                if (frame.Format != (Format ??= frame.Format))
                    frame.Dispose();
                else if (_waiting is [.., { Count: < RunLength } run] && Follows(run[^1].Stamp, frame.Stamp))
                    run.Add(frame);
                else
                    _waiting.Add([frame]);
                if (_waiting.Count > workers.ThreadCount)
                    ExamineWaiting(workers.ThreadCount, workers, examiners);
            }

            ExamineWaiting(_waiting.Count, workers, examiners);
        }
        finally
        {
            Array.ForEach(examiners, examiner => examiner?.Dispose());
        }
    }

    public void Dispose()
    {
        _runs.ForEach(run => run.Dispose());
        _waiting.ForEach(run => run.ForEach(frame => frame.Dispose()));
    }

    private static bool Follows(FrameStamp before, FrameStamp now) =>
        now.Sequence - before.Sequence is > 0 and <= LongestStep && !now.Discontinuity;

    private void ExamineWaiting(int count, WorkerPool workers, Examiner?[] examiners)
    {
        _longestRun = _waiting.Take(count).Select(run => run.Count).Append(_longestRun).Max();
        var results = new Examination?[count];
        object?[]?[] readings = new object?[count][];
        try
        {
            workers.For(count, (run, worker) =>
            {
                if (_waiting[run].Count < Math.Min(ShortestRest, _longestRun))
                    return;
                results[run] = (examiners[worker] ??= new Examiner(Format!)).Examine(_waiting[run]);
                readings[run] = [.. Check.All.Select(check => check.ReadingOf(_waiting[run]))];
            });
            _readings.AddRange(readings.OfType<object?[]>());
        }
        finally
        {
            _runs.AddRange(results.OfType<Examination>());
        }

        Frames += _waiting.Take(count).Sum(run => run.Count);
        _waiting[..count].ForEach(run => run.ForEach(frame => frame.Dispose()));
        _waiting.RemoveRange(0, count);
    }
}
