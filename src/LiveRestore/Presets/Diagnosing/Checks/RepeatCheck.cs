using LiveRestore.Analysis;
using LiveRestore.Frames;

namespace LiveRestore.Presets;

/// <summary>
/// Looks for frames that repeat the one before while the scene moves, as from a slow camera in a fast recording or a film that was
/// sped up to a video's rate. A scene at rest is no such thing, so a repeat counts only between frames that plainly differ.
/// </summary>
internal sealed class RepeatCheck : Check<(int Repeats, int Steps)>
{
    // A run moves if its blocks change by so many levels, in the root mean square, on a quarter of its steps.
    private const double LeastMotion = 1;

    // A repeat that was encoded anew changes by at most this share of what the steps on both sides of it do.
    private const double MostOfMotion = 0.15;
    private const int LongestHold = 3, FewestRepeats = 2;
    private const double LeastShare = 0.1;

    protected override (int Repeats, int Steps) Measure(IReadOnlyList<Frame> run)
    {
        float[][] means = [.. run.Select(frame => BlockMeans.Of(frame[frame.Format.MainPlane()]))];
        double[] changes = [.. means.Zip(means.Skip(1), (before, after) =>
            Math.Sqrt(before.Zip(after, (a, b) => (double)(a - b) * (a - b)).DefaultIfEmpty().Average()))];
        double motion = changes.OrderDescending().ElementAtOrDefault(changes.Length / 4);
        if (motion < LeastMotion)
            return (0, 0);

        // Each hold is counted with the moving step that ends it, so that the ends of the run do not bias the share.
        int[] moving = [.. Enumerable.Range(0, changes.Length).Where(step => changes[step] > MostOfMotion * motion)];
        int[] holds = [.. moving.Zip(moving.Skip(1), (from, to) => IsHold(changes, from, to) ? to - from - 1 : 0)];
        return (holds.Sum(), holds.Sum() + holds.Length);
    }

    protected override Verdict Conclude(IReadOnlyList<(int Repeats, int Steps)> readings, FrameFormat format)
    {
        (int repeats, int steps) = (readings.Sum(run => run.Repeats), readings.Sum(run => run.Steps));
        double share = repeats >= FewestRepeats && repeats >= LeastShare * steps ? (double)repeats / steps : 0;
        object json = new { repeatedFrames = share };
        if (share == 0)
            return new("Repeats", steps > 0 ? "None." : "None in sight: nothing moves in these frames.", json);
        string summary =
            $"About {share * 100:0}% of the frames repeat the one before, so motion is less smooth than the frame rate suggests.";
        return new("Repeats", summary, json, new Finding(DamageKind.RepeatedFrames, summary));
    }

    private static bool IsHold(double[] changes, int from, int to) => to - from - 1 <= LongestHold
        && changes[(from + 1)..to].All(change => change <= MostOfMotion * Math.Min(changes[from], changes[to]));
}
