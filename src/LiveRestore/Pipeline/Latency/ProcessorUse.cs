namespace LiveRestore.Pipeline;

/// <summary>The processor time that the whole program has used during a run, on all its threads.</summary>
/// <param name="read">Gives the processor time since the program started.</param>
internal sealed class ProcessorUse(Func<TimeSpan> read)
{
    private const double WindowMs = 1000;

    private TimeSpan? _start;
    private (double RunMs, double UsedMs) _windowStart;
    private double? _lastWindowCores;

    /// <summary>From the first reading to the last.</summary>
    public double TotalMs { get; private set; }

    /// <summary>How many cores that kept busy in the last whole second, or so far if the run is shorter.</summary>
    public double RecentCores { get; private set; }

    /// <summary>Takes a reading, at a time in the run that starts from zero.</summary>
    public void Update(double runMs)
    {
        TimeSpan now = read();
        TotalMs = (now - (_start ??= now)).TotalMilliseconds;
        double elapsedMs = runMs - _windowStart.RunMs, cores = elapsedMs > 0 ? (TotalMs - _windowStart.UsedMs) / elapsedMs : 0;
        if (elapsedMs >= WindowMs)
            (_lastWindowCores, _windowStart) = (cores, (runMs, TotalMs));
        RecentCores = _lastWindowCores ?? cores;
    }
}
