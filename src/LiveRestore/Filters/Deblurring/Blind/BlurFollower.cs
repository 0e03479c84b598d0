using LiveRestore.Analysis;
using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>Follows the blur of a video: steadily within a shot, and afresh at a cut or when the picture's sharpness jumps.</summary>
internal sealed class BlurFollower(ITileSpectra spectra)
{
    /// <summary>The frames from one measurement to the next.</summary>
    public const int Interval = 8;

    /// <summary>The frames that an estimate depends on, with its fading in.</summary>
    public const int History = (MeasurementsKept + 2) * Interval;

    private const int MeasurementsKept = 3, TilesAtCut = 192, TilesLater = 48, TilesWatched = 8;

    // A change of the leakage's logarithm, as when a pan stops or the focus is found.
    private const double Jump = 0.9;

    private readonly Queue<float[][]> _measurements = new();
    private double _leakage;

    public BlurEstimate Estimate { get; private set; } = BlurEstimate.Unknown;

    /// <summary>Looks at the next frame. Returns true if the estimate owes nothing to the frames before it.</summary>
    public bool Follow(Frame frame)
    {
        bool isFresh = _measurements.Count == 0 || frame.Facts.IsCut == true
            || (Estimate.Softness == Softness.Soft && Math.Abs(Leakage(frame) - _leakage) > Jump);
        if (!isFresh && frame.Stamp.Sequence % Interval != 0)
            return false;
        while (_measurements.Count > (isFresh ? 0 : MeasurementsKept - 1))
            _measurements.Dequeue();
        _measurements.Enqueue(spectra.Measure(frame, isFresh ? TilesAtCut : TilesLater, frame.Stamp.Sequence / Interval));
        Estimate = BlurEstimate.Of(spectra.Bins, [.. _measurements.SelectMany(tiles => tiles)]);
        _leakage = Estimate.Softness == Softness.Soft ? Leakage(frame) : 0;
        return isFresh;
    }

    public void Reset() => _measurements.Clear();

    private double Leakage(Frame frame) => Estimate.Leakage(spectra.Bins, spectra.Measure(frame, TilesWatched, turn: 0));
}
