using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Weights;

namespace LiveRestore.Motion;

/// <summary>Follows the motion between the frames of a stream as they came: loads them, searches, and moves one onto another.</summary>
internal sealed class MotionTracker<V, P> where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private const int StripRows = 32;

    // Averaging leaves a quarter of white noise's variance at each scale, and more of a camera's.
    private const float NoisePerScale = 1 / 3f;

    // Chosen, not fitted: the stages that use this are fitted around them. The denoiser's own suit a search against a clean result, and
    // would follow faint bands.
    private static readonly MotionWeights Chosen = new(WeightTable.Parse("""
        motion.coherence 0.15
        motion.coherence-scale 0.25
        motion.stillness 0.5
        motion.stillness-scale 0.011
        motion.good-enough 1.3
        motion.descend-above 2
        motion.distance-penalty 0.065
        motion.noise-floor 0.08
        motion.unexplained 0.33
        motion.refining-doubt 1.4
        """));

    private readonly WorkerPool _workers;
    private readonly MotionEstimator<V, P> _backward, _forward;
    private readonly Warper<P>[] _warpers;
    private readonly MatchNoise[] _noise;
    private readonly int _width, _height;

    public MotionTracker(int width, int height, WorkerPool workers)
    {
        (_width, _height, _workers, _warpers) = (width, height, workers, workers.PerWorker(() => new Warper<P>()));
        MarginPlane<short>[] pyramid = NewPyramid();
        (_backward, _forward, _noise) = (new(pyramid, Chosen), new(pyramid, Chosen), new MatchNoise[pyramid.Length]);
    }

    /// <summary>The first scale at which the shorter side is at most so long.</summary>
    public int ScaleFor(int side)
    {
        int scale = 0;
        while (Math.Min(_width, _height) >> scale > side && scale < _noise.Length - 2)
            scale++;
        return scale;
    }

    public MarginPlane<short>[] NewPyramid() => WordPlanes.Pyramid(new MarginPlane<short>(_width, _height));

    /// <summary>Fills and mirrors a pyramid, or a single plane.</summary>
    public void Load(Plane source, params MarginPlane<short>[] pyramid)
    {
        int early = Math.Min(3, pyramid.Length);
        _workers.ForStrips(source.Height, StripRows, (top, bottom, _) =>
        {
            // The first scales are made while the strip is in the cache.
            LoadRows(source, pyramid[0], top, bottom);
            pyramid[0].MirrorSides(top, bottom, WordPlanes.Reach);
            for (int scale = 1; scale < early; scale++)
            {
                (top, bottom) = (top / 2, (bottom + 1) / 2);
                WordPlanes.Halve<P>(pyramid[scale - 1], pyramid[scale], top, bottom);
                pyramid[scale].MirrorSides(top, bottom, WordPlanes.Reach);
            }
        });
        for (int scale = 0; scale < early; scale++)
            pyramid[scale].MirrorEnds(WordPlanes.Reach);
        WordPlanes.Descend<P>(pyramid, early);
    }

    /// <summary>The vectors from one frame to its neighbour, until the next search in that direction.</summary>
    /// <param name="current">The frame whose nodes get vectors.</param>
    /// <param name="neighbour">The frame before or after it.</param>
    /// <param name="isLater">Which of the two.</param>
    /// <param name="scale">The finest scale that is searched.</param>
    /// <param name="refine">Correct the vectors by a fraction at the next finer one.</param>
    /// <param name="noise">The variance of the two frames' difference where they match, at that scale, in squared levels.</param>
    public MotionField Search(
        MarginPlane<short>[] current, MarginPlane<short>[] neighbour, bool isLater, int scale, bool refine, float noise)
    {
        for (int i = 0; i < _noise.Length; i++)
        {
            float variance = noise * MathF.Pow(NoisePerScale, i - scale);
            _noise[i] = new MatchNoise(variance, variance);
        }

        return (isLater ? _forward : _backward).Estimate(current, neighbour, _noise, scale, refine, _workers);
    }

    /// <summary>The same down to the finest scale, for frames whose noise is not known.</summary>
    public MotionField Search(MarginPlane<short>[] current, MarginPlane<short>[] neighbour, bool isLater) =>
        (isLater ? _forward : _backward).Estimate(current, neighbour, _workers);

    /// <summary>Moves a mirrored plane onto the frame of the field, patch by patch, and mirrors the result.</summary>
    public void Warp(MarginPlane<short> from, MarginPlane<short> to, Subsampling plane, MotionField field, bool overlap)
    {
        _workers.ForStrips(from.Height, StripRows, (top, bottom, worker) =>
            _warpers[worker].Warp(from, to, plane, field, top, bottom, overlap));
        to.MirrorEnds(WordPlanes.Reach);
    }

    public void Reset()
    {
        _backward.Reset();
        _forward.Reset();
    }

    [MethodImpl(Kernel.Hot)]
    private static void LoadRows(Plane source, MarginPlane<short> to, int top, int bottom)
    {
        for (int y = top; y < bottom; y++)
        {
            if (source.BitDepth == 8)
            {
                ReadOnlySpan<byte> bytes = source.PaddedRow<byte>(y);
                Words<P> words = to.Row(y);
                for (nint x = 0; x < source.Width; x += P.Count)
                    words[x] = P.LoadBytes(bytes, x) << int.Log2(WordPlanes.Level);
            }
            else
            {
                ReadOnlySpan<ushort> samples = source.PaddedRow<ushort>(y);
                Span<ushort> words = MemoryMarshal.Cast<short, ushort>(to.Row(y));
                (V toWords, V white) = (V.All(WordPlanes.Level / source.LevelSize), V.All<float>(WordPlanes.White));
                for (nint x = 0; x < source.Width; x += V.Count)
                    V.Min(V.LoadAsFloats(samples, x) * toWords, white).StoreRounded(words, x);
            }
        }
    }
}
