using System.Diagnostics;

namespace LiveRestore.Media.Live;

/// <summary>Keeps a source open only while its pictures are used, and a virtual camera listed in between.</summary>
/// <param name="source">The source.</param>
/// <param name="isUsed">Whether anything takes the pictures now.</param>
/// <param name="showBlank">Gives the virtual camera a black picture.</param>
internal sealed class CameraDemand(LiveSource source, Func<bool> isUsed, Action showBlank)
{
    private static readonly TimeSpan Polling = TimeSpan.FromMilliseconds(100), BlankInterval = TimeSpan.FromMilliseconds(400);

    /// <summary>How long the source stays open after its last use, since a program may close and reopen it as a call begins.</summary>
    public TimeSpan Linger { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>Follows the demand on a thread of its own, until it is stopped.</summary>
    public Task RunAsync(CancellationToken stop)
    {
        source.IsWanted = false;
        return Task.Factory.StartNew(() => Run(stop), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    private void Run(CancellationToken stop)
    {
        (TimeSpan wantedUntil, TimeSpan nextBlank) = (TimeSpan.Zero, TimeSpan.Zero);
        do
        {
            TimeSpan now = Stopwatch.GetElapsedTime(0);
            wantedUntil = isUsed() ? now + Linger + Polling : wantedUntil;
            source.IsWanted = now < wantedUntil;

            // The driver hands its last picture to the next reader, which must not be one of the room.
            if (!source.IsOpen && now >= nextBlank)
            {
                showBlank();
                nextBlank = now + BlankInterval;
            }
        }
        while (!stop.WaitHandle.WaitOne(Polling));
    }
}
