using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Motion;

/// <summary>
/// Finds the motion at one scale by a predictive search: each node tries a few likely vectors and descends from the best, and then
/// the field is smoothed, which also applies Lucas and Kanade's correction of less than a sample.
/// </summary>
internal sealed class MotionSearch<V, P>(MotionField field, MotionField? coarser, MotionWeights weights)
    where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private const int MostTrials = 8, MostDiamonds = 6, StripRows = 4, Spacing = MotionField.Spacing, Patch = MotionField.Patch;

    // The radius of a diamond; the squared distance within which two vectors are one trial; the distance at which the penalty ends.
    private const float DiamondRadius = 1.25f, Near = 0.9f, PenaltyReach = 1.75f;

    private readonly FieldSmoother<V> _smoother = new(field, weights);

    public MotionField Field { get; } = field;

    /// <summary>What motion changes in one of the <see cref="RestingRegions"/>, in standard deviations of the noise, and its way.</summary>
    [MethodImpl(Kernel.Inline)]
    public Vector2 ShownIn(int regionColumn, int regionRow)
    {
        (int step, Vector2 sum) = ((1 << RestingRegions.Shift) / Spacing >> Field.Scale, Vector2.Zero);
        for (int row = regionRow * step; row <= Math.Min((regionRow + 1) * step, Field.Rows - 1); row++)
        {
            for (int column = regionColumn * step; column <= Math.Min((regionColumn + 1) * step, Field.Columns - 1); column++)
                sum += Field.At(column, row) * _smoother.Slope(column, row);
        }

        return sum / ((step + 1) * (step + 1));
    }

    public void Search(
        MarginPlane<short> current, MarginPlane<short> reference, MatchNoise noise, WorkerPool workers, RestingRegions? resting)
    {
        workers.ForStrips(Field.Rows, StripRows, (top, bottom, _) =>
        {
            for (int row = top; row < bottom; row++)
                SearchRow(current, reference, row, noise.All + weights.NoiseFloor, noise.Coarse + weights.NoiseFloor, resting);
        });
        _smoother.Smooth(1);
    }

    /// <summary>The lower quartile of the mismatches at the coarser scale's vectors, over a grid of nodes.</summary>
    public float LowMismatch(MarginPlane<short> current, MarginPlane<short> reference)
    {
        const int Side = 10;
        var matcher = new PatchMatcher<P>(current, reference);
        Span<float> mismatches = stackalloc float[Side * Side];
        Span<Vector2> around = stackalloc Vector2[4];
        for (int i = 0; i < mismatches.Length; i++)
        {
            (int column, int row) = (((2 * (i % Side)) + 1) * Field.Columns / (2 * Side), ((2 * (i / Side)) + 1) * Field.Rows / (2 * Side));
            mismatches[i] = matcher.Mismatch(column, row, FromCoarser(column, row, around));
        }

        mismatches.Sort();
        return mismatches[mismatches.Length / 4];
    }

    /// <summary>Corrects the vectors by a fraction, from the same places in planes of twice this scale's size.</summary>
    public void Refine(
        MarginPlane<short> current, MarginPlane<short> reference, MatchNoise noise, WorkerPool workers, RestingRegions? resting)
    {
        workers.ForStrips(Field.Rows, StripRows, (top, bottom, _) =>
        {
            for (int row = top; row < bottom; row++)
                RefineRow(current, reference, row, noise.All + weights.NoiseFloor, noise.Coarse + weights.NoiseFloor, resting);
        });
        _smoother.Smooth(2);
    }

    [MethodImpl(Kernel.Hot)]
    private void RefineRow(
        MarginPlane<short> current, MarginPlane<short> reference, int row, float noise, float coarseNoise, RestingRegions? resting)
    {
        var matcher = new PatchMatcher<P>(current, reference);
        int lastColumn = MotionField.NodesFor(current.Width) - 1, finerRow = Math.Min(2 * row, MotionField.NodesFor(current.Height) - 1);
        for (int column = 0; column < Field.Columns; column++)
        {
            if (Rests(resting, column, row))
                continue;
            PrefetchBelow(current, reference, finerRow + 2, column * Patch * Patch, Patch * Patch);
            Vector2 vector = Field.At(column, row);
            Evidence seen = matcher.Linearize(Math.Min(2 * column, lastColumn), finerRow, 2 * vector);
            float variance = (coarseNoise + (weights.Unexplained * Math.Max(0, seen.Mismatch - noise))) * weights.RefiningDoubt;
            _smoother.Observe(column, row, vector, seen.AtHalfSize(), variance);
        }
    }

    // Holds a resting node at zero, as firmly as sharp detail would.
    [MethodImpl(Kernel.Inline)]
    private bool Rests(RestingRegions? resting, int column, int row)
    {
        const float Firmness = 100;
        if (resting?.Hold(Field.Scale, Field.Scale, column * Spacing, row * Spacing, Spacing) != true)
            return false;
        _smoother.Observe(column, row, Vector2.Zero, new Evidence(Firmness, 0, Firmness, 0, 0, 0), 1);
        return true;
    }

    [MethodImpl(Kernel.Inline)]
    private static void PrefetchBelow(MarginPlane<short> current, MarginPlane<short> reference, int row, int from, int count)
    {
        int at = Math.Min(current.IndexOf(0, (row - 1) * Spacing) + from, current.IndexOf(0, current.Height));
        Kernel.Prefetch(ref current.Samples[at], count);
        Kernel.Prefetch(ref reference.Samples[at], count);
    }

    [MethodImpl(Kernel.Hot)]
    private void SearchRow(
        MarginPlane<short> current, MarginPlane<short> reference, int row, float noise, float coarseNoise, RestingRegions? resting)
    {
        var matcher = new PatchMatcher<P>(current, reference);
        Span<Vector2> tried = stackalloc Vector2[MostTrials], candidates = stackalloc Vector2[MostTrials - 1];
        float penalty = weights.DistancePenalty * coarseNoise, descendAbove = noise + (weights.DescendAbove * coarseNoise);
        Vector2 best = default;
        for (int column = 0; column < Field.Columns; column++)
        {
            if (Rests(resting, column, row))
                continue;
            PrefetchBelow(current, reference, row + 2, column * Spacing * Spacing, Spacing * Spacing);
            (candidates[0], candidates[1], candidates[2]) = (Vector2.Zero, best, Field.At(column, row));
            Vector2 predicted = FromCoarser(column, row, candidates[3..]);
            Evidence seen = matcher.Linearize(column, row, best = tried[0] = predicted);
            float mismatch = seen.Mismatch, cost = mismatch;
            if (mismatch > weights.GoodEnough * noise)
            {
                int trials = 1;
                foreach (Vector2 candidate in candidates)
                {
                    if (IsNear(candidate, tried[..trials]))
                        continue;
                    tried[trials++] = candidate;
                    Try(matcher, column, row, candidate, predicted, penalty, ref best, ref cost, ref mismatch);
                }
            }

            // What no candidate explains may be a small thing that moves on its own.
            for (int diamond = 0; diamond < MostDiamonds && mismatch > descendAbove; diamond++)
            {
                Vector2 centre = best, across = new(DiamondRadius, 0), down = new(0, DiamondRadius);
                Try(matcher, column, row, centre + across, predicted, penalty, ref best, ref cost, ref mismatch);
                Try(matcher, column, row, centre - across, predicted, penalty, ref best, ref cost, ref mismatch);
                Try(matcher, column, row, centre + down, predicted, penalty, ref best, ref cost, ref mismatch);
                Try(matcher, column, row, centre - down, predicted, penalty, ref best, ref cost, ref mismatch);
                if (best == centre)
                    break;
            }

            if (best != predicted)
                seen = matcher.Linearize(column, row, best);
            _smoother.Observe(column, row, best, seen, coarseNoise + (weights.Unexplained * Math.Max(0, mismatch - noise)));
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static void Try(in PatchMatcher<P> matcher, int column, int row, Vector2 vector, Vector2 predicted, float penalty,
        ref Vector2 best, ref float bestCost, ref float bestMismatch)
    {
        float mismatch = matcher.Mismatch(column, row, vector);
        float cost = mismatch + (penalty * Math.Min(Vector2.Distance(vector, predicted), PenaltyReach));
        if (cost < bestCost)
            (best, bestCost, bestMismatch) = (vector, cost, mismatch);
    }

    [MethodImpl(Kernel.Inline)]
    private static bool IsNear(Vector2 vector, ReadOnlySpan<Vector2> others)
    {
        foreach (Vector2 other in others)
        {
            if (Vector2.DistanceSquared(vector, other) < Near)
                return true;
        }

        return false;
    }

    // Gives the vectors of four coarser nodes about this one, and returns the vector that lies between them.
    [MethodImpl(Kernel.Inline)]
    private Vector2 FromCoarser(int column, int row, Span<Vector2> around)
    {
        if (coarser is null)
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
