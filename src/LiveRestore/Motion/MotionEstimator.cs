using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Motion;

/// <summary>
/// The variance of a plane's noise in squared levels: over all frequencies, and over the coarse ones that a search would chase.
/// </summary>
internal readonly record struct MatchNoise(float All, float Coarse);

/// <summary>Finds the motion between two pyramids of luma, from the coarsest scale to a finer one. Its last field seeds the next.</summary>
/// <typeparam name="V">Floats.</typeparam>
/// <typeparam name="P">Words no wider than a patch: 256 bits at most.</typeparam>
internal sealed class MotionEstimator<V, P> where V : struct, ILanes<V> where P : struct, IWords<P>
{
    // What two clean pictures of one place differ by, in squared levels. It falls to a third at each scale.
    private const float LeastNoise = 1;

    private readonly MotionSearch<V, P>[] _searches;

    /// <param name="pyramid">Any pyramid of the size that will be searched; see <see cref="WordPlanes.Pyramid"/>.</param>
    /// <param name="weights">The fitted numbers.</param>
    public MotionEstimator(MarginPlane<short>[] pyramid, MotionWeights weights)
    {
        _searches = new MotionSearch<V, P>[pyramid.Length];
        for (int scale = pyramid.Length - 1; scale >= 0; scale--)
        {
            var field = new MotionField(pyramid[scale].Width, pyramid[scale].Height, scale);
            _searches[scale] = new(field, _searches.ElementAtOrDefault(scale + 1)?.Field, weights);
        }
    }

    /// <summary>The search at one scale, as the last estimate left it.</summary>
    public MotionSearch<V, P> this[int scale] => _searches[scale];

    /// <summary>
    /// The vectors from <paramref name="current"/> to the same places in <paramref name="reference"/>, until the next call.
    /// </summary>
    /// <param name="current">The frame whose nodes get vectors.</param>
    /// <param name="reference">An earlier or a later frame.</param>
    /// <param name="noise">Of their difference, at each scale.</param>
    /// <param name="finestScale">The last scale that is searched.</param>
    /// <param name="refine">Correct the vectors by a fraction at the next finer scale, if there is one.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="resting">Where there is known to be no motion.</param>
    public MotionField Estimate(
        MarginPlane<short>[] current, MarginPlane<short>[] reference, MatchNoise[] noise, int finestScale, bool refine, WorkerPool workers,
        RestingRegions? resting = null)
    {
        for (int scale = _searches.Length - 1; scale >= finestScale; scale--)
            _searches[scale].Search(current[scale], reference[scale], noise[scale], workers, resting);
        if (refine && finestScale > 0)
            _searches[finestScale].Refine(current[finestScale - 1], reference[finestScale - 1], noise[finestScale - 1], workers, resting);
        return _searches[finestScale].Field;
    }

    /// <summary>The same down to the finest scale. The noise at each is taken from the patches that the coarser one fits best.</summary>
    public MotionField Estimate(MarginPlane<short>[] current, MarginPlane<short>[] reference, WorkerPool workers)
    {
        for (int scale = _searches.Length - 1; scale >= 0; scale--)
        {
            // At the coarsest scale nothing is known of the motion, so a mismatch tells nothing of the noise.
            float noise = scale < _searches.Length - 1 ? _searches[scale].LowMismatch(current[scale], reference[scale]) : 0;
            noise = Math.Max(noise, LeastNoise / MathF.Pow(3, scale));
            _searches[scale].Search(current[scale], reference[scale], new MatchNoise(noise, noise), workers, resting: null);
        }

        return _searches[0].Field;
    }

    public void Reset() => Array.ForEach(_searches, search => search.Field.Clear());
}
