using System.Drawing;
using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>One result of a stage, and the part of the stage's input that it shows.</summary>
internal readonly record struct StageResult(Frame Frame, RectangleF InputArea, double Phase);

/// <summary>Takes the results of a <see cref="StreamFilter"/> for one frame, and gives each its number and time.</summary>
public sealed class FrameResults
{
    private readonly StageSetup _setup;
    private readonly FramePool _pool;
    private List<StageResult> _added = [];
    private FrameStamp _source;
    private TimeSpan _interval;
    private long _lastNumber = -1;

    // A cut or a break belongs to the first result after it, which may be a later frame's.
    private bool _owesCut, _owesDiscontinuity;

    internal FrameResults(StageSetup setup, FramePool pool) => (_setup, _pool) = (setup, pool);

    /// <summary>The part of the source that the next results show. For each frame it starts as the stage declared it.</summary>
    public RectangleF InputArea { get; set; }

    /// <summary>What the next results come with. For each frame it starts as those of the source's facts that the stage keeps.</summary>
    public FrameFacts Facts { get; set; } = FrameFacts.None;

    /// <summary>A result in the declared format, for the filter to fill before it returns. It stays the chain's.</summary>
    /// <param name="phase">When it is shown, as a share of the time until the next frame: from 0 to below 1.</param>
    public Frame Add(double phase = 0) => Keep(_pool.Rent(_setup.Output, StampAt(phase), NextFacts()), phase);

    /// <summary>Makes a result of a frame as it is, without a copy.</summary>
    /// <param name="frame">Of the declared size and sample layout. It stays the caller's.</param>
    /// <param name="phase">When it is shown, as a share of the time until the next frame: from 0 to below 1.</param>
    public void Pass(Frame frame, double phase = 0) => Keep(frame.Lease(_setup.Output, StampAt(phase), NextFacts()), phase);

    internal void Begin(Frame source, Frame? next, List<StageResult> added)
    {
        (_source, _added) = (source.Stamp, added);
        InputArea = _setup.InputArea;
        Facts = source.Facts.Only(_setup.Keeps);
        _owesCut |= Facts.IsCut == true;
        _owesDiscontinuity |= _source.Discontinuity;

        // A frame that is held for long still shows its fields at the nominal rate.
        TimeSpan nominal = _setup.Input.AssumedFrameRate.Inverse.Times(1);
        _interval = next?.Stamp.MediaTime - _source.MediaTime is { Ticks: > 0 } actual && actual < 0.9 * nominal ? actual : nominal;
    }

    internal void Reset() => (_lastNumber, _owesCut, _owesDiscontinuity) = (-1, false, false);

    private FrameStamp StampAt(double phase)
    {
        if (phase is not (>= 0 and < 1))
            throw new ArgumentOutOfRangeException(nameof(phase), phase, "A result's phase is from 0 to below 1.");

        // The number follows from the source's, so it is the same wherever a run began, and dropped frames still leave gaps.
        long number = _setup.ChangesRate
            ? Math.Max(_lastNumber + 1, (long)(((_source.Sequence + phase) * _setup.RateFactor.Value) + 1e-6))
            : _source.Sequence;
        return new FrameStamp(number, _source.MediaTime + (phase * _interval), _source.CaptureTimestamp, _owesDiscontinuity);
    }

    private FrameFacts NextFacts() => Facts.IsCut is { } isCut && isCut != _owesCut ? Facts with { IsCut = _owesCut } : Facts;

    private Frame Keep(Frame result, double phase)
    {
        (_lastNumber, _owesCut, _owesDiscontinuity) = (result.Stamp.Sequence, false, false);
        _added.Add(new StageResult(result, InputArea, phase));
        return result;
    }
}
