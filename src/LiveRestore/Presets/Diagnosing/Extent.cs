using LiveRestore.Analysis;

namespace LiveRestore.Presets;

/// <summary>How far one kind of damage reaches through the footage.</summary>
/// <param name="Typical">The middle one of the runs that have it or, if none has, of all.</param>
/// <param name="IsPresent">Enough runs have it.</param>
/// <param name="Times">When they are, if a good part of the footage is free of it.</param>
internal sealed record Extent(Examination Typical, bool IsPresent, IReadOnlyList<(TimeSpan Start, TimeSpan End)> Times)
{
    // Damage that a few runs lack has only been missed there.
    private const double NearlyAll = 0.75;

    /// <param name="runs">In order.</param>
    /// <param name="measure">How much of it a run has; null if the run cannot tell.</param>
    /// <param name="isDamaged">Whether that matters.</param>
    /// <param name="fewestRuns">So many must have it, or else most: more for what a scene may look like by chance.</param>
    public static Extent Of(
        IReadOnlyList<Examination> runs, Func<Examination, double?> measure, Func<Examination, bool> isDamaged, int fewestRuns)
    {
        Examination[] telling = [.. runs.Where(run => measure(run) is not null)], damaged = [.. telling.Where(isDamaged)];
        if (damaged.Length == 0 || damaged.Length < Math.Min(fewestRuns, (telling.Length / 2) + 1))
            return new(telling.Except(damaged).DefaultIfEmpty(runs[0]).MedianBy(run => measure(run) ?? 0), false, []);

        List<(TimeSpan Start, TimeSpan End)> times = [];
        for (int i = 0; i < telling.Length && damaged.Length < NearlyAll * telling.Length; i++)
        {
            if (isDamaged(telling[i]) && i > 0 && isDamaged(telling[i - 1]))
                times[^1] = (times[^1].Start, telling[i].Time.End);
            else if (isDamaged(telling[i]))
                times.Add(telling[i].Time);
        }

        return new(damaged.MedianBy(run => measure(run) ?? 0), true, times);
    }
}
