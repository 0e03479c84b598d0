using System.Diagnostics;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Cameras;

/// <summary>Trusts a driver's timestamps only while they are possible: some drivers give zero, the future or another clock.</summary>
internal sealed class CaptureTimes
{
    private const double OldestMilliseconds = 2000;
    private const int FailuresTolerated = 3;

    private double _previous;
    private int _failures;

    public CaptureClock Clock => _failures < FailuresTolerated ? CaptureClock.Driver : CaptureClock.Arrival;

    /// <summary>When a frame was captured, on the clock of <see cref="Stopwatch"/>, which Linux drivers share.</summary>
    public long Of(double driverMilliseconds, long arrival)
    {
        double age = (arrival * 1000.0 / Stopwatch.Frequency) - driverMilliseconds;
        bool possible = age is >= 0 and < OldestMilliseconds && driverMilliseconds > _previous;
        // A first stamp that is impossible settles it; later ones may be a hiccup, such as a machine that slept.
        if (Clock == CaptureClock.Driver)
            _failures = possible ? 0 : _previous == 0 ? FailuresTolerated : _failures + 1;
        _previous = driverMilliseconds;
        return possible && Clock == CaptureClock.Driver ? arrival - (long)(age * Stopwatch.Frequency / 1000) : arrival;
    }
}
