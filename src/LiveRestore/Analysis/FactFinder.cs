using System.Numerics;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Threading;
using Plane = LiveRestore.Frames.Plane;

namespace LiveRestore.Analysis;

/// <summary>Finds the facts that a stage needs and that its frames do not yet have. It sees every frame of one stream, in order.</summary>
internal abstract class FactFinder
{
    public static FactFinder For(FrameFormat format, FactKinds needs, WorkerPool workers, VectorWidth width) => width switch
    {
        VectorWidth.Bits128 => new FactFinder<Lanes128, Words128>(format, needs, workers),
        _ => new FactFinder<Lanes256, Words256>(format, needs, workers),
    };

    /// <summary>The frame's facts, with those that are needed.</summary>
    public abstract FrameFacts Complete(Frame frame);

    public abstract void Reset();
}

internal sealed class FactFinder<V, P>(FrameFormat format, FactKinds needs, WorkerPool workers) : FactFinder
    where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private const int LongestShortSide = 280;

    // Within a shot, the frame before explains more than this share of a frame's variance, whatever the light does.
    private const float LeastExplained = 0.5f;

    // The mean squared difference, in levels, below which a small copy has not changed.
    private const float RepeatVariance = 0.02f;

    private readonly NoiseTracker _noise = new();
    private Pictures? _pictures;
    private bool _hasEarlier;

    public override FrameFacts Complete(Frame frame)
    {
        FrameFacts facts = frame.Facts;
        FactKinds missing = needs & ~facts.Known;
        Plane brightness = frame[format.MainPlane()];
        if (missing.HasFlag(FactKinds.Noise))
            facts = facts with { Noise = _noise.Update(brightness) };
        bool compares = (missing & ~FactKinds.Noise) != FactKinds.None;
        if (compares)
            facts = (_pictures ??= new Pictures(format, workers)).Compare(brightness, _hasEarlier, facts);
        _hasEarlier = compares;
        return facts;
    }

    public override void Reset()
    {
        _noise.Reset();
        _hasEarlier = false;
    }

    private sealed class Pictures
    {
        private readonly MotionTracker<V, P> _tracker;
        private readonly MarginPlane<short> _aligned;
        private readonly int _scale;
        private MarginPlane<short>[] _current, _earlier;

        public Pictures(FrameFormat format, WorkerPool workers)
        {
            _tracker = new(format.Width, format.Height, workers);
            (_current, _earlier) = (_tracker.NewPyramid(), _tracker.NewPyramid());
            _scale = _tracker.ScaleFor(LongestShortSide);
            _aligned = new(_current[_scale].Width, _current[_scale].Height);
        }

        public FrameFacts Compare(Plane brightness, bool hasEarlier, FrameFacts known)
        {
            (_current, _earlier) = (_earlier, _current);
            _tracker.Load(brightness, _current);
            if (!hasEarlier)
                _tracker.Reset();
            MarginPlane<short>[] earlier = hasEarlier ? _earlier : _current;
            MotionField motion = _tracker.Search(_current, earlier, isLater: false, _scale + 1, refine: true, noise: 1);
            _tracker.Warp(earlier[_scale], _aligned, new Subsampling(_scale, _scale), motion, overlap: false);
            return known with
            {
                IsCut = known.IsCut ?? (!hasEarlier || Match(_current[_scale], _aligned).Explained < LeastExplained),
                IsRepeat = known.IsRepeat ?? (hasEarlier && Match(_current[_scale], earlier[_scale]).Difference < RepeatVariance),
                Motion = known.Motion ?? motion.Copy(),
            };
        }

        private static (double Explained, double Difference) Match(MarginPlane<short> a, MarginPlane<short> b)
        {
            const int Step = 3;
            const double FlatVariance = 4;
            (double count, double sumA, double sumB, double sumAA, double sumBB, double sumAB) = (0, 0, 0, 0, 0, 0);
            for (int y = 0; y < a.Height; y += Step)
            {
                for (int x = 0; x < a.Width; x += Step)
                {
                    Vector2 pair = new Vector2(a[x, y], b[x, y]) / WordPlanes.Level;
                    (count, sumA, sumB) = (count + 1, sumA + pair.X, sumB + pair.Y);
                    (sumAA, sumBB, sumAB) = (sumAA + (pair.X * pair.X), sumBB + (pair.Y * pair.Y), sumAB + (pair.X * pair.Y));
                }
            }

            double covariance = Math.Max(0, Central(sumAB, sumA, sumB));
            double explained = covariance * covariance / (Central(sumAA, sumA, sumA) * Central(sumBB, sumB, sumB));
            return (explained, (sumAA + sumBB - (2 * sumAB)) / count);

            double Central(double product, double first, double second) => ((product - (first * second / count)) / count) + FlatVariance;
        }
    }
}
