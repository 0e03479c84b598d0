using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Analysis;

/// <summary>Finds the facts that a stage needs and that its frames do not yet have. It sees every frame of one stream, in order.</summary>
internal abstract class FactFinder
{
    /// <param name="format">Of the frames.</param>
    /// <param name="needs">What is to be found.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="width">Of the vectors.</param>
    /// <param name="coarseMotion">Motion at half the usual resolution will do.</param>
    public static FactFinder For(FrameFormat format, FactKinds needs, WorkerPool workers, VectorWidth width, bool coarseMotion = false)
    {
        int motionScale = Math.Max(1, WordPlanes.WorkingScale(format) + (coarseMotion ? 1 : 0));
        return width switch
        {
            VectorWidth.Bits512 => new FactFinder<Lanes512, Words256>(format, needs, motionScale, workers),
            VectorWidth.Bits256 => new FactFinder<Lanes256, Words256>(format, needs, motionScale, workers),
            _ => new FactFinder<Lanes128, Words128>(format, needs, motionScale, workers),
        };
    }

    /// <summary>The frame's facts, with those that are needed. It may keep a lease on the frame until the next one, or a reset.</summary>
    /// <param name="frame">The next of the stream.</param>
    /// <param name="hurried">Time is short, so the motion may be coarser.</param>
    public abstract FrameFacts Complete(Frame frame, bool hurried = false);

    public abstract void Reset();
}

internal sealed class FactFinder<V, P>(FrameFormat format, FactKinds needs, int motionScale, WorkerPool workers) : FactFinder
    where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private readonly NoiseTracker _noise = new();
    private CutDetector<V, P>? _cuts;
    private RepeatDetector<V>? _repeats;
    private MotionFinder<V, P>? _motion;
    private Frame? _earlier;

    // What was sought in the earlier frame. The rest came with it, so those detectors have not seen it.
    private FactKinds _sought;

    public override FrameFacts Complete(Frame frame, bool hurried = false)
    {
        FrameFacts facts = frame.Facts;
        FactKinds missing = needs & ~facts.Known;
        if (needs.HasFlag(FactKinds.Motion) && !(facts.Motion is MotionField known && known.Scale <= motionScale + (hurried ? 1 : 0)))
            missing |= FactKinds.Motion;
        Plane brightness = frame[format.MainPlane()];

        if (missing.HasFlag(FactKinds.Noise))
            facts = facts with { Noise = _noise.Update(brightness) };
        if (missing.HasFlag(FactKinds.Repeats))
            facts = facts with { IsRepeat = _earlier is not null && (_repeats ??= new(format)).IsRepeat(frame, _earlier) };
        if (missing.HasFlag(FactKinds.Cuts))
            facts = facts with { IsCut = FindCut(brightness) };
        if (missing.HasFlag(FactKinds.Motion))
            facts = facts with { Motion = FindMotion(brightness, facts, hurried) };

        _earlier?.Dispose();
        _earlier = (needs & ~FactKinds.Noise) == FactKinds.None ? null : frame.Lease();
        _sought = missing;
        return facts;
    }

    public override void Reset()
    {
        _noise.Reset();
        _repeats?.Reset();
        _earlier?.Dispose();
        (_earlier, _sought) = (null, FactKinds.None);
    }

    private bool FindCut(Plane brightness)
    {
        _cuts ??= new(format, workers);
        if (!_sought.HasFlag(FactKinds.Cuts))
        {
            _cuts.Reset();
            if (_earlier is not null)
                _cuts.IsCut(_earlier[format.MainPlane()]);
        }

        return _cuts.IsCut(brightness);
    }

    private MotionField FindMotion(Plane brightness, FrameFacts facts, bool hurried)
    {
        _motion ??= new(format, motionScale, workers);
        if (_earlier is null || facts.IsCut == true)
            return _motion.Start(brightness);
        if (!_sought.HasFlag(FactKinds.Motion))
            _motion.Start(_earlier[format.MainPlane()]);
        return facts.IsRepeat == true ? _motion.Still : _motion.Follow(brightness, hurried);
    }
}
