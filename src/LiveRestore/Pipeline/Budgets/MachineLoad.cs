namespace LiveRestore.Pipeline;

/// <summary>
/// How hard other programs press on the processors. A stage's times alone cannot tell: a cheap level slips in between them and
/// looks as quick as ever, and a dear one that waits its turn looks slow.
/// </summary>
/// <param name="othersShare">Their share of the processors since it was last asked, from 0 to 1.</param>
internal sealed class MachineLoad(Func<double> othersShare)
{
    private const double SampleEveryMs = 250;
    private const double BusyShare = 0.25;

    // A load has ended when this little of its peak is left. It also seems to shrink, but less, whenever the chain takes more.
    private const double LeftWhenEnded = 0.4, LeastFall = 0.2;

    private double _sampledMs = double.NegativeInfinity;
    private double _latest, _peak;

    /// <summary>The share of the processors that others have had in the last half second.</summary>
    public double Share { get; private set; }

    public bool IsBusy => Math.Max(Share, _latest) > BusyShare;

    /// <summary>Runs some work, and takes the load during it for the present one.</summary>
    public void MeasureDuring(Action work)
    {
        othersShare();
        work();
        _peak = _latest = Share = othersShare();
    }

    /// <summary>Call after each frame. It tells whether a load has just ended.</summary>
    public bool Update(double nowMs)
    {
        if (nowMs - _sampledMs < SampleEveryMs)
            return false;
        double sample = othersShare();
        (Share, _latest, _sampledMs) = ((sample + _latest) / 2, sample, nowMs);
        bool hasEnded = Share < _peak * LeftWhenEnded && _peak - Share > LeastFall;
        _peak = hasEnded ? Share : Math.Max(_peak, Share);
        return hasEnded;
    }
}
