using System.Diagnostics;

namespace LiveRestore.Benchmarks;

internal static class Timing
{
    private const int Rounds = 5;

    /// <summary>
    /// The median milliseconds of each contender. They take turns in short rounds, so that a slow moment of the
    /// machine falls on all of them and their ratio stays true.
    /// </summary>
    public static double[] Medians(params Action[] contenders)
    {
        var times = contenders.Select(_ => new List<double>()).ToArray();
        for (int round = -1; round < Rounds; round++)
        {
            for (int i = 0; i < contenders.Length; i++)
            {
                var turn = Stopwatch.StartNew();
                do
                {
                    double time = Once(contenders[i]);
                    if (round >= 0)
                        times[i].Add(time);
                }
                while (turn.ElapsedMilliseconds < 40);
            }
        }

        return [.. times.Select(Median)];
    }

    public static double Once(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    /// <summary>The median of each measurement, over rounds that all take the same ones.</summary>
    public static double[] MedianOfEach(IReadOnlyList<double[]> rounds) =>
        [.. rounds[0].Select((_, column) => Median(rounds.Select(round => round[column])))];

    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[sorted.Length / 2];
    }
}
