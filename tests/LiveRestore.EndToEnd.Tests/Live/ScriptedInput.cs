using System.Diagnostics;
using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.EndToEnd.Tests.Live;

/// <summary>Gives flat frames with the times in <paramref name="seconds"/> without waiting for them, then ends or is lost.</summary>
internal sealed class ScriptedInput(FramePool pool, FrameFormat format, IEnumerable<double> seconds, bool isLostAtEnd = false) : ILiveInput
{
    private readonly Queue<double> _seconds = new(seconds);

    public string Description => "the script";

    public FrameFormat Format => format;

    public double FrameRate { get; init; } = 30;

    public CaptureClock Clock => CaptureClock.Release;

    public bool IsDisposed { get; private set; }

    /// <summary>If given, each read waits for it first.</summary>
    public SemaphoreSlim Turn { get; init; }

    public void CatchUp(CancellationToken stop)
    {
    }

    public Frame Read(CancellationToken stop)
    {
        Turn?.Wait(stop);
        if (!_seconds.TryDequeue(out double time))
            return isLostAtEnd ? throw new LiveRestoreException("It is lost.") : null;
        Frame frame = pool.Rent(format, new FrameStamp(0, TimeSpan.FromSeconds(time), Stopwatch.GetTimestamp()));
        for (int i = 0; i < format.PlaneCount; i++)
            frame[i].Memory.Span.Fill(128);
        return frame;
    }

    public void Dispose() => IsDisposed = true;
}
