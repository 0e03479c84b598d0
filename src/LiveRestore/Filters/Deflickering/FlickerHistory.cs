using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>What the histories of every vector width share.</summary>
internal static class FlickerHistory
{
    public const int MostLookahead = 30;

    /// <summary>How many earlier frames an estimate uses, and how many on each side of those their excursions are measured over.</summary>
    public const int Past = 30, Reach = 5;

    /// <summary>Flicker is as likely as not if the 4-norm of the shapes' variances, each over its error's, is this large.</summary>
    public const float LeastSignificance = 50;

    /// <summary>Shapes with this many half waves down the picture, or more, are bands.</summary>
    public const int FirstBand = 3;
}

/// <summary>
/// Separates the changes of light into flicker and what really happened. Each shape's log gain is a random walk plus flicker, and a
/// fixed-lag Kalman smoother tells them apart. The flicker's variance is learned from how far the gain goes out and comes back,
/// which a fade or a step never does, so steady footage is left as it is.
/// </summary>
internal sealed class FlickerHistory<V> where V : struct, ILanes<V>
{
    private const int Past = FlickerHistory.Past, Reach = FlickerHistory.Reach, Length = 128;

    // Variances of a log gain: of no flicker at all, and of the change across a cut.
    private const float Tiny = 1e-12f, Unrelated = 100;

    // With this much flicker beyond the floors, as a standard deviation, the floors are halved.
    private const float SureFlicker = 0.001f;

    // A step or a trend is real beyond 4.5 or 2.5 standard deviations of a change, whose variance is twice the flicker's.
    private const float StepBeyond = 2 * 4.5f * 4.5f, TrendBeyond = 2 * 2.5f * 2.5f, LeastStep = 0.04f;

    private readonly DeflickerWeights _weights;

    // Rings of frames, by shape: the sum of the changes so far, the last change's variance, and the square root of the excursion.
    private readonly FloatPlane _totals, _errors, _excursions;
    private readonly float[] _isBand, _variances;
    private readonly bool[] _isCut = new bool[Length];
    private readonly int _count;

    public FlickerHistory(GainBasis<V> basis, DeflickerWeights weights)
    {
        (_count, _weights) = (basis.Count, weights);
        _totals = new(_count, Length);
        _errors = new(_count, Length);
        _excursions = new(_count, Length);
        _variances = new float[_count];
        _isBand = [.. Enumerable.Range(0, _count).Select(i => i % basis.Cosines >= FlickerHistory.FirstBand ? 1f : 0)];
    }

    /// <summary>The frames so far.</summary>
    public long Count { get; private set; }

    public void Clear() => Count = 0;

    /// <summary>Adds a frame.</summary>
    /// <param name="change">Each shape's gain since the frame before.</param>
    /// <param name="errors">The variance of the error in that.</param>
    public void Add(ReadOnlySpan<float> change, ReadOnlySpan<float> errors) => Add(change, errors, isCut: false);

    /// <summary>Adds the first frame of a shot, which has nothing to be compared with.</summary>
    public void AddCut() => Add([], [], isCut: true);

    /// <summary>The flicker in one of the last frames, for each shape, from every frame so far.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Estimate(long frame, Span<float> flicker)
    {
        (long first, long last) = (Math.Max(0, frame - Past), Count - 1);
        LearnVariances(first, last);
        Vectors<V> result = flicker, variances = _variances.AsSpan();
        for (nint i = 0; i < _count; i += V.Count)
        {
            // The flicker in this frame and its error variance, by a Kalman filter from the past and by another from the future.
            V r = variances[i], forward = V.Zero, forwardVariance = r, backward = V.Zero, backwardVariance = V.All(Unrelated);
            for (long t = first + 1; t <= frame; t++)
            {
                (forward, forwardVariance) = (forward + Change(t, i), forwardVariance + RealChange(t, i, r));
                V gain = r / (r + forwardVariance);
                (forward, forwardVariance) = (forward * gain, forwardVariance * gain);
            }

            for (long t = last; t > frame; t--)
            {
                V gain = r / (r + backwardVariance);
                (backward, backwardVariance) = ((backward * gain) - Change(t, i), (backwardVariance * gain) + RealChange(t, i, r));
            }

            result[i] = V.MultiplyAdd(backward - forward, forwardVariance / (forwardVariance + backwardVariance), forward);
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static Span<float> Row(FloatPlane ring, long frame) => ring.Row((int)(frame & (Length - 1)));

    [MethodImpl(Kernel.Inline)]
    private static V At(FloatPlane ring, long frame, nint i) => V.Load<float>(Row(ring, frame), i);

    private void Add(ReadOnlySpan<float> change, ReadOnlySpan<float> errors, bool isCut)
    {
        long frame = Count++;
        _isCut[frame % Length] = isCut;
        Span<float> totals = Row(_totals, frame), before = Row(_totals, frame + Length - 1);
        for (int i = 0; i < _count; i++)
            totals[i] = frame == 0 ? 0 : before[i] + (isCut ? 0 : change[i]);
        if (isCut)
            Row(_errors, frame).Clear();
        else
            errors.CopyTo(Row(_errors, frame));
        for (long earlier = Math.Max(1, frame - Reach); earlier < frame; earlier++)
            MeasureExcursion(earlier);
    }

    [MethodImpl(Kernel.Inline)]
    private V Change(long frame, nint i) => At(_totals, frame, i) - At(_totals, frame - 1, i);

    // The variance of what really happened between a frame and the one before. Where the whole picture steps, any shape may.
    [MethodImpl(Kernel.Hot)]
    private V RealChange(long frame, nint i, V flicker)
    {
        float overall = Row(_totals, frame)[0] - Row(_totals, frame - 1)[0];
        if (_isCut[frame % Length] || overall * overall > (StepBeyond * _variances[0]) + (LeastStep * LeastStep))
            return V.All(Unrelated);
        V trend = At(_totals, Math.Min(Count - 1, frame + Reach - 1), i) - At(_totals, Math.Max(0, frame - Reach), i);
        V unexplained = V.Max((trend * trend) - (flicker * TrendBeyond), V.Zero) * (V.All(1f) - V.Load<float>(_isBand, i));
        return (flicker * _weights.Drift) + (At(_errors, frame, i) * _weights.Error) + (unexplained * _weights.Trend);
    }

    // The white and the black top-hat over time: how far a frame stands above, or below, something on both its sides.
    [MethodImpl(Kernel.Hot)]
    private void MeasureExcursion(long frame)
    {
        Vectors<V> roots = Row(_excursions, frame);
        for (nint i = 0; i < _count; i += V.Count)
        {
            V now = At(_totals, frame, i), lowBefore = now, highBefore = now, lowAfter = now, highAfter = now;
            for (int step = 1; step <= Reach; step++)
            {
                V before = At(_totals, Math.Max(0, frame - step), i), after = At(_totals, Math.Min(Count - 1, frame + step), i);
                (lowBefore, highBefore) = (V.Min(lowBefore, before), V.Max(highBefore, before));
                (lowAfter, highAfter) = (V.Min(lowAfter, after), V.Max(highAfter, after));
            }

            roots[i] = V.Sqrt(V.Min(highBefore, highAfter) - V.Max(lowBefore, lowAfter));
        }
    }

    // The flicker's variance in each shape. Deviations are averaged as square roots, so that a single flash hardly counts.
    [MethodImpl(Kernel.Hot)]
    private void LearnVariances(long first, long last)
    {
        Vectors<V> variances = _variances.AsSpan();
        V sure = V.Zero, significance = V.Zero;
        for (nint i = 0; i < _count; i += V.Count)
        {
            V excursion = V.Zero, change = V.Zero, error = V.Zero, isBand = V.Load<float>(_isBand, i);
            for (long t = first + 1; t < last; t++)
            {
                excursion += At(_excursions, t, i);
                change += V.Sqrt(V.Abs(Change(t, i)));
                error += V.Sqrt(V.Sqrt(At(_errors, t, i)));
            }

            float frames = Math.Max(1, last - first - 1);
            V seen = (Variance(excursion, frames) * _weights.Excursion) + (Variance(change, frames) * isBand * _weights.BandChange);
            V margin = V.MultiplyAdd(isBand, V.All(_weights.BandErrorMargin - _weights.ErrorMargin), V.All(_weights.ErrorMargin));
            error = Variance(error, frames);
            variances[i] = seen - (error * margin);
            V overError = seen / (error + Floor(i));
            significance += overError * overError * overError * overError;
            sure += V.Max(variances[i] - Floor(i), V.Zero);
        }

        // Sun through leaves changes every shape about as much as the error terms, and flicker a few of them far more.
        float belief = 1 - (1 / (1 + (significance.Sum() / MathF.Pow(FlickerHistory.LeastSignificance, 4))));

        // Where the light surely flickers in some shapes, a little in the others is flicker too.
        float floorShare = 1 / (1 + (sure.Sum() / (SureFlicker * SureFlicker)));
        for (nint i = 0; i < _count; i += V.Count)
            variances[i] = V.Max((variances[i] - (Floor(i) * floorShare)) * (belief * belief), V.All(Tiny));

        V Floor(nint i)
        {
            V isBand = V.Load<float>(_isBand, i);
            V least = V.MultiplyAdd(isBand, V.All(_weights.LeastBands - _weights.LeastFlicker), V.All(_weights.LeastFlicker));
            return least * least;
        }

        static V Variance(V roots, float frames)
        {
            V root = roots * (1 / frames), deviation = root * root;
            return deviation * deviation;
        }
    }
}
