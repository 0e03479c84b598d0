using System.ComponentModel;
using HdrHistogram;

namespace LiveRestore.Pipeline;

/// <summary>Times from a microsecond to an hour, to three significant digits, in constant memory.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class TimeHistogram
{
    private const long HourInMicroseconds = 3_600_000_000;

    private readonly LongHistogram _microseconds = new(HourInMicroseconds, 3);
    private double _sumMs;
    private double _maxMs;

    /// <summary>The times added.</summary>
    public long Count => _microseconds.TotalCount;

    /// <summary>Counts one time.</summary>
    public void Add(double milliseconds)
    {
        _microseconds.RecordValue(Math.Clamp((long)Math.Round(milliseconds * 1000), 0, HourInMicroseconds));
        _sumMs += milliseconds;
        _maxMs = Math.Max(_maxMs, milliseconds);
    }

    /// <summary>The time that <paramref name="percent"/> of all did not exceed.</summary>
    internal double At(double percent) => Count == 0 ? 0 : Math.Min(_maxMs, _microseconds.GetValueAtPercentile(percent) / 1000.0);

    /// <summary>Counts in bins of equal width from zero. The last also holds all that lies beyond it.</summary>
    internal long[] Bins(int count, double widthMs)
    {
        long[] bins = new long[count];
        foreach (var value in _microseconds.RecordedValues())
            bins[(int)Math.Min(count - 1, value.ValueIteratedTo / 1000.0 / widthMs)] += value.CountAtValueIteratedTo;
        return bins;
    }

    /// <summary>The distribution so far.</summary>
    public Percentiles Summarize() => Count == 0 ? default : new Percentiles(At(50), At(95), At(99), _maxMs, _sumMs / Count);
}
