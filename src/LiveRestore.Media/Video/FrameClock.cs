using LiveRestore.Frames;

namespace LiveRestore.Media.Video;

/// <summary>Gives each frame a later tick than the one before, and notices when that moves one in time.</summary>
/// <param name="tick">The seconds in a tick.</param>
/// <param name="allowsGaps">False for a format in which frames simply follow each other.</param>
/// <param name="origin">The time of tick zero; null for the first frame's.</param>
internal sealed class FrameClock(Rational tick, bool allowsGaps, TimeSpan? origin = null)
{
    private double _furthestMove;

    /// <summary>The latest frame's tick; -1 before the first.</summary>
    public long Last { get; private set; } = -1;

    public long Next(TimeSpan time)
    {
        Place(time, allowsGaps ? Math.Max(Last + 1, tick.TicksIn(time - (origin ?? time))) : Last + 1);
        return Last;
    }

    /// <summary>Notes the tick that a frame was given elsewhere.</summary>
    public void Place(TimeSpan time, long at)
    {
        Last = at;
        _furthestMove = Math.Max(_furthestMove, Math.Abs((tick.Times(at) - (time - (origin ??= time))).TotalSeconds));
    }

    /// <summary>Warns if a frame moved by more than its own length, or if the last one loses as much.</summary>
    /// <param name="holder">The format.</param>
    /// <param name="frameRate">The nominal rate.</param>
    /// <param name="lostLastFrame">How long the last frame should be shown, if the format cannot say that.</param>
    /// <param name="warn">Takes the warning.</param>
    public void Report(string holder, Rational frameRate, TimeSpan? lostLastFrame, Action<string> warn)
    {
        double interval = frameRate.Inverse.Value;
        if (_furthestMove > interval)
        {
            string moved = FormattableString.Invariant($"frames moved by up to {_furthestMove:0.00} s");
            warn($"The frame rate varies, which {holder} cannot hold: {moved}. A .mkv or a .mp4 keeps their times.");
        }
        else if (lostLastFrame?.TotalSeconds is { } held && held > Math.Max(2.5 * interval, 0.2))
        {
            warn(FormattableString.Invariant(
                $"The last frame is held for {held:0.##} s, which {holder} cannot say. A .mkv or a .mp4 can."));
        }
    }
}
