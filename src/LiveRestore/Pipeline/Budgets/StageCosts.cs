namespace LiveRestore.Pipeline;

/// <summary>
/// What each quality level of a stage would take now. Only one level runs at a time, so a level's cost is kept as the least that it
/// has taken, times the slowdown that the running level shows: when other work leaves the machine, every estimate falls with it.
/// </summary>
internal sealed class StageCosts(int levelCount)
{
    private const double ResolutionMs = 0.001;

    // However busy the machine, a program that wants the processor gets some of it, so a load explains only so much.
    private const double LeastOwnPart = 1.0 / 3;

    private readonly double[] _loadAtLeast = new double[levelCount];
    private readonly double?[] _leastMs = new double?[levelCount];

    // When one level beats its own record, the others probably would too. That is only a guess, and lapses once they are measured.
    private readonly double[] _hopedGain = [.. Enumerable.Repeat(1.0, levelCount)];
    private double _slowdown = 1;

    /// <summary>Costs that were all measured while other programs had this share of the processors.</summary>
    public static StageCosts Measured(double[] timesMs, double load)
    {
        var costs = new StageCosts(timesMs.Length);
        for (int level = 0; level < timesMs.Length; level++)
            costs.Observe(level, timesMs[level], load);
        return costs;
    }

    /// <summary>What a level that takes <paramref name="timeMs"/> under a load would take without waiting its turn.</summary>
    public double OwnMs(int level, double timeMs, double load) =>
        Math.Max(timeMs * (1 - load), Math.Min(timeMs, _leastMs[level] ?? timeMs) * LeastOwnPart);

    /// <summary>Once a load has ended, the levels that were only ever measured under it deserve another try.</summary>
    public void ForgetLoad()
    {
        for (int level = 0; level < levelCount; level++)
            _hopedGain[level] = Math.Min(_hopedGain[level], Math.Max(LeastOwnPart, 1 - _loadAtLeast[level]));
        _slowdown = 1;
    }

    /// <summary>Bypass is free. A level that has never run is taken to cost half the one above it, and the first nothing.</summary>
    public double PredictMs(int level) => level < 0 || level >= levelCount
        ? 0
        : _leastMs[level] * _hopedGain[level] * _slowdown ?? PredictMs(level - 1) / 2;

    public void Observe(int level, double timeMs, double load)
    {
        timeMs = Math.Max(timeMs, ResolutionMs);
        double leastMs = _leastMs[level] ?? timeMs / _slowdown;
        if (timeMs < leastMs)
        {
            for (int other = 0; other < levelCount; other++)
                _hopedGain[other] *= timeMs / leastMs;
            leastMs = timeMs;
        }

        _loadAtLeast[level] = _leastMs[level] is null ? load : Math.Min(load, _loadAtLeast[level]);
        (_leastMs[level], _hopedGain[level], _slowdown) = (leastMs, 1, timeMs / leastMs);
    }
}
