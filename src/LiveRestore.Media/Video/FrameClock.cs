namespace LiveRestore.Media.Video;

/// <summary>Gives each frame a later tick than the one before, counted from the first, and notices when that moves one in time.</summary>
/// <param name="tick">The seconds in a tick.</param>
/// <param name="allowsGaps">False for a format in which frames simply follow each other.</param>
internal sealed class FrameClock(Rational tick, bool allowsGaps)
{
    private long _last = -1;
    private double _furthestMove;

    /// <summary>The first frame's time.</summary>
    public TimeSpan Origin { get; private set; }

    public long Next(TimeSpan time)
    {
        if (_last < 0)
            Origin = time;
        _last = allowsGaps ? Math.Max(_last + 1, tick.TicksIn(time - Origin)) : _last + 1;
        _furthestMove = Math.Max(_furthestMove, Math.Abs((tick.Times(_last) - (time - Origin)).TotalSeconds));
        return _last;
    }

    /// <summary>Warns if a frame moved by more than its own length.</summary>
    public void Report(string holder, Rational frameRate, Action<string> warn)
    {
        if (_furthestMove > frameRate.Inverse.Value)
        {
            string moved = FormattableString.Invariant($"frames moved by up to {_furthestMove:0.00} s");
            warn($"The frame rate varies, which {holder} cannot hold: {moved}. A .mkv or a .mp4 keeps their times.");
        }
    }
}
