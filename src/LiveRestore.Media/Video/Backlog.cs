using System.Diagnostics;

namespace LiveRestore.Media.Video;

/// <summary>Frames that wait in a driver or a pipe are stale, and are known by coming at once.</summary>
internal static class Backlog
{
    // A machine too slow ever to catch up must still show something.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    /// <summary>Calls <paramref name="skipFrame"/> until it has to wait for its frame, or fails.</summary>
    public static void Skip(Func<bool> skipFrame, double frameRate, CancellationToken stop)
    {
        long began = Stopwatch.GetTimestamp(), asked;
        do
        {
            stop.ThrowIfCancellationRequested();
            asked = Stopwatch.GetTimestamp();
        }
        while (skipFrame() && Stopwatch.GetElapsedTime(asked).TotalSeconds < 0.5 / frameRate && Stopwatch.GetElapsedTime(began) < Patience);
    }
}
