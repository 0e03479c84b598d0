using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters.Denoising.Motion;

/// <summary>
/// Finds the motion at one level of the luma pyramid: each node tries a few likely steps, and then the field is smoothed.
/// </summary>
internal sealed class MotionLevel<V, P> where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private const int MostTrials = 8, LongestWalk = 6, StripRows = 4;

    // Other steps are tried when the mismatch is this many times the noise, and a walk starts this much coarse noise above it.
    private const float GoodEnough = 1.3f, WalkAbove = 2, WalkStride = 1.25f;

    // Steps within this squared distance are the same trial.
    private const float Near = 0.9f;

    // What each sample of distance from the expected step costs, as a share of the coarse noise, and up to what distance.
    private const float StepToll = 0.065f, TollReach = 1.75f;

    // A patch is doubted by its noise, which is never less than a floor, and by a share of what its step leaves unexplained.
    private const float NoiseFloor = 0.08f, Unexplained = 0.33f, PolishDoubt = 1.4f;

    private readonly Layer _luma;
    private readonly MotionField? _coarser;
    private readonly FieldSmoother<V> _smoother;

    public MotionLevel(Layer luma, MotionField? coarser)
    {
        (_luma, _coarser) = (luma, coarser);
        Field = new MotionField(luma.Width, luma.Height, luma.ShiftX);
        _smoother = new FieldSmoother<V>(Field);
    }

    public MotionField Field { get; }

    /// <summary>Finds the steps from the layer's new frame back to its last result.</summary>
    public void Search(WorkerPool workers)
    {
        (float noise, float coarseNoise) = NoiseOf(_luma);
        workers.ForStrips(Field.Rows, StripRows, (top, bottom, _) =>
        {
            for (int row = top; row < bottom; row++)
                SearchRow(row, noise, coarseNoise);
        });
        _smoother.Smooth(1);
    }

    /// <summary>Corrects the steps by a fraction, from the same places in luma at twice this level's size.</summary>
    public void Polish(Layer finer, WorkerPool workers)
    {
        (float noise, float coarseNoise) = NoiseOf(finer);
        workers.ForStrips(Field.Rows, StripRows, (top, bottom, _) =>
        {
            for (int row = top; row < bottom; row++)
                PolishRow(finer, row, noise, coarseNoise);
        });
        _smoother.Smooth(2);
    }

    // Coarse noise is what a search would chase, so that is what a step has to outweigh.
    private static (float All, float Coarse) NoiseOf(Layer luma) =>
        (luma.Noise.Band(0, int.MaxValue) + NoiseFloor, luma.Noise.Band(1, 13) + NoiseFloor);

    [MethodImpl(Kernel.Hot)]
    private void PolishRow(Layer finer, int row, float noise, float coarseNoise)
    {
        var matcher = new PatchMatcher<P>(finer.Noisy, finer.Clean);
        (int lastColumn, int finerRow) = (MotionField.NodesFor(finer.Width) - 1, Math.Min(2 * row, MotionField.NodesFor(finer.Height) - 1));
        for (int column = 0; column < Field.Columns; column++)
        {
            PrefetchBelow(finer, finerRow + 2, column * MotionField.Patch * MotionField.Patch, MotionField.Patch * MotionField.Patch);
            Vector2 step = Field.At(column, row);
            Evidence seen = matcher.Linearize(Math.Min(2 * column, lastColumn), finerRow, 2 * step);
            float doubt = (coarseNoise + (Unexplained * Math.Max(0, seen.Mismatch - noise))) * PolishDoubt;
            _smoother.Observe(column, row, step, seen.AtHalfSize(), doubt);
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static void PrefetchBelow(Layer luma, int row, int from, int count)
    {
        int at = Math.Min(luma.Noisy.IndexOf(0, (row - 1) * MotionField.Spacing) + from, luma.Noisy.IndexOf(0, luma.Height));
        Kernel.Prefetch(ref luma.Noisy.Samples[at], count);
        Kernel.Prefetch(ref luma.Clean.Samples[at], count);
    }

    [MethodImpl(Kernel.Hot)]
    private void SearchRow(int row, float noise, float coarseNoise)
    {
        var matcher = new PatchMatcher<P>(_luma.Noisy, _luma.Clean);
        Span<Vector2> tried = stackalloc Vector2[MostTrials], candidates = stackalloc Vector2[MostTrials - 1];
        Vector2 best = default;
        for (int column = 0; column < Field.Columns; column++)
        {
            PrefetchBelow(_luma, row + 2, column * MotionField.Spacing * MotionField.Spacing, MotionField.Spacing * MotionField.Spacing);
            (candidates[0], candidates[1], candidates[2]) = (Vector2.Zero, best, Field.At(column, row));
            Vector2 expected = FromCoarser(column, row, candidates[3..]);
            Evidence seen = matcher.Linearize(column, row, best = tried[0] = expected);
            float mismatch = seen.Mismatch, cost = mismatch, toll = StepToll * coarseNoise;
            if (mismatch > GoodEnough * noise)
            {
                int trials = 1;
                foreach (Vector2 candidate in candidates)
                {
                    if (IsNear(candidate, tried[..trials]))
                        continue;
                    tried[trials++] = candidate;
                    Try(matcher, column, row, candidate, expected, toll, ref best, ref cost, ref mismatch);
                }
            }

            // What no candidate explains may be a small thing that moves on its own.
            for (int walked = 0; walked < LongestWalk && mismatch > noise + (WalkAbove * coarseNoise); walked++)
            {
                Vector2 from = best;
                float stride = WalkStride;
                Try(matcher, column, row, from + new Vector2(stride, 0), expected, toll, ref best, ref cost, ref mismatch);
                Try(matcher, column, row, from - new Vector2(stride, 0), expected, toll, ref best, ref cost, ref mismatch);
                Try(matcher, column, row, from + new Vector2(0, stride), expected, toll, ref best, ref cost, ref mismatch);
                Try(matcher, column, row, from - new Vector2(0, stride), expected, toll, ref best, ref cost, ref mismatch);
                if (best == from)
                    break;
            }

            if (best != expected)
                seen = matcher.Linearize(column, row, best);
            _smoother.Observe(column, row, best, seen, coarseNoise + (Unexplained * Math.Max(0, mismatch - noise)));
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static void Try(in PatchMatcher<P> matcher, int column, int row, Vector2 step, Vector2 expected, float toll,
        ref Vector2 best, ref float bestCost, ref float bestMismatch)
    {
        float mismatch = matcher.Mismatch(column, row, step),
            cost = mismatch + (toll * Math.Min(Vector2.Distance(step, expected), TollReach));
        if (cost < bestCost)
            (best, bestCost, bestMismatch) = (step, cost, mismatch);
    }

    [MethodImpl(Kernel.Inline)]
    private static bool IsNear(Vector2 step, ReadOnlySpan<Vector2> others)
    {
        foreach (Vector2 other in others)
        {
            if (Vector2.DistanceSquared(step, other) < Near)
                return true;
        }

        return false;
    }

    // Gives the steps of four coarser nodes about this one, and returns the step that lies between them.
    [MethodImpl(Kernel.Inline)]
    private Vector2 FromCoarser(int column, int row, Span<Vector2> around)
    {
        if (_coarser is not { } coarser)
        {
            around.Clear();
            return Vector2.Zero;
        }

        (int left, int right, int top, int bottom) =
            (Math.Max(0, column - 1) / 2, (column + 2) / 2, Math.Max(0, row - 1) / 2, (row + 2) / 2);
        (around[0], around[1]) = (2 * coarser.At(left, top), 2 * coarser.At(right, top));
        (around[2], around[3]) = (2 * coarser.At(left, bottom), 2 * coarser.At(right, bottom));
        (left, right, top, bottom) = (column / 2, (column + 1) / 2, row / 2, (row + 1) / 2);
        return (coarser.At(left, top) + coarser.At(right, top) + coarser.At(left, bottom) + coarser.At(right, bottom)) / 2;
    }
}
