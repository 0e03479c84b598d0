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

    /// <summary>
    /// The vectors from <paramref name="current"/> to the same places in <paramref name="reference"/>, until the next call.
    /// </summary>
    /// <param name="current">The frame whose nodes get vectors.</param>
    /// <param name="reference">An earlier or a later frame.</param>
    /// <param name="noise">Of their difference, at each scale.</param>
    /// <param name="finestScale">The last scale that is searched.</param>
    /// <param name="refine">Correct the vectors by a fraction at the next finer scale, if there is one.</param>
    /// <param name="workers">The threads.</param>
    public MotionField Estimate(
        MarginPlane<short>[] current, MarginPlane<short>[] reference, MatchNoise[] noise, int finestScale, bool refine, WorkerPool workers)
    {
        for (int scale = _searches.Length - 1; scale >= finestScale; scale--)
            _searches[scale].Search(current[scale], reference[scale], noise[scale], workers);
        if (refine && finestScale > 0)
            _searches[finestScale].Refine(current[finestScale - 1], reference[finestScale - 1], noise[finestScale - 1], workers);
        return _searches[finestScale].Field;
    }

    public void Reset() => Array.ForEach(_searches, search => search.Field.Clear());
}
