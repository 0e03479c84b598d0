using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Weights;

namespace LiveRestore.Filters.Denoising;

/// <summary>The fitted numbers of a blend.</summary>
internal sealed class BlendWeights(WeightTable table, string name)
{
    /// <summary>The evidence of change for each standard deviation of the mean difference nearby, which shows a faint change.</summary>
    public readonly float Mean = table[$"{name}.mean"];

    /// <summary>The same for the mean magnitude of the differences, which shows moving texture.</summary>
    public readonly float Magnitude = table[$"{name}.magnitude"];

    /// <summary>Evidence up to this is taken for noise.</summary>
    public readonly float Threshold = table[$"{name}.threshold"];

    /// <summary>Where nothing has changed, the new frame's share is Gain × (the coarser scale's variance)^GainPower.</summary>
    public readonly float Gain = table[$"{name}.gain"], GainPower = table[$"{name}.gain-power"];

    /// <summary>Where no history is kept, the most that a sample moves towards its neighbours, in standard deviations.</summary>
    public readonly float Smoothing = table[$"{name}.smoothing"];

    /// <summary>Above this activity, in standard deviations, a cell's smoothing falls as the square of its activity.</summary>
    public readonly float Busy = table[$"{name}.busy"];
}

/// <summary>What a blend reads.</summary>
/// <param name="Noisy">The new frame.</param>
/// <param name="Predicted">The last mean, moved onto it or not.</param>
/// <param name="CoarserVariance">For each cell, the variance that the Kalman filter was left with at a coarser scale.</param>
internal readonly record struct BlendPlanes(MarginPlane<short> Noisy, MarginPlane<short> Predicted, MarginPlane<short> CoarserVariance);

/// <summary>
/// One thread's scratch for the cheap levels' average over time: a recursive blend of samples. The Kalman filter at a coarser scale sets
/// the gain of each cell, and the evidence of change in the 5×3 samples about each sample raises it.
/// </summary>
internal sealed class Blender<W>(int widest) where W : struct, IWords<W>
{
    private const short One = short.MaxValue, Quarter = 8192;

    // Padding at each end of a line, in samples.
    private const int Margin = 2;

    // Of each column's three rows: the sum of the differences, the sum of their magnitudes, and the 1-2-1 mean. All are divided by four.
    private readonly ArraySegment<short> _differences = Line(widest), _magnitudes = Line(widest), _blurred = Line(widest);

    // For each sample: the share of its history that it kept, the most that it may keep, and the most that smoothing may move it.
    private readonly ArraySegment<short> _kept = Line(widest), _mostKept = Line(widest), _smoothingLimits = Line(widest);
    private readonly ArraySegment<short> _ofCells = Aligned.Allocate<short>(2 * W.Count);

    /// <summary>Blends some rows, from a multiple of eight, into an estimate whose noise is known. Sets their cells' variances.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Blend(in BlendPlanes planes, Estimate estimate, BlendWeights weights, int top, int bottom)
    {
        (MarginPlane<short> noisy, MarginPlane<short> predicted, MarginPlane<short> coarserVariance) = planes;
        float sigma = MathF.Sqrt(estimate.Noise.Variance);
        // A mean of 5×3 samples passes about the first three rings, which are 11 of the 64 coefficients.
        float sigmaOfMean = MathF.Sqrt(estimate.Noise.MeanVariance(0, 3) * 11 / 64);
        // evidence = Mean·|mean of 5×3 differences|/sigmaOfMean + Magnitude·(mean of 3×3 magnitudes, in every second column)/sigma
        var curve = new Curve(
            ByMean: PerLevel(weights.Mean / sigmaOfMean * 4 / 15),
            ByMagnitude: PerLevel(weights.Magnitude / sigma * 4 / 9),
            Threshold: Splat.Of(256 * weights.Threshold));
        for (int y = top; y < bottom; y++)
        {
            int at = noisy.IndexOf(0, y), above = at - noisy.Stride - Margin;
            if (y % Layer.Cell == 0)
                SpreadCells(coarserVariance, estimate, y / Layer.Cell, weights);
            SumDown(noisy.Samples[above..], predicted.Samples[above..], noisy.Stride, noisy.Width);
            BlendRow(noisy.Samples[at..], predicted.Samples[at..], estimate.Mean.Samples[at..], noisy.Stride, noisy.Width, curve);
            // A cell's middle row stands for it.
            if (y % Layer.Cell == Layer.Cell / 2 || (y == bottom - 1 && y % Layer.Cell < Layer.Cell / 2))
                SetVariances(estimate.State, y / Layer.Cell);
        }

        estimate.Mean.MirrorSides(top, bottom, WordPlanes.Reach);
    }

    private static ArraySegment<short> Line(int width) =>
        Aligned.Allocate<short>(Aligned.RoundUp(width + (2 * Margin), Layer.Cell * W.Count) + W.Count);

    // Evidence is in 256ths, and is found from eight times a sum in 64ths of a level.
    private static Splat PerLevel(float evidence) => Splat.Fraction(evidence * 256 / WordPlanes.Level / 8);

    // Works out a row of cells' limits on keeping and on smoothing, and repeats each for the cell's eight columns.
    [MethodImpl(Kernel.Hot)]
    private void SpreadCells(MarginPlane<short> variances, Estimate estimate, int row, BlendWeights weights)
    {
        const short LogOfUnitVariance = 14 * Fixed.Octave, LogOfOne = (15 * Fixed.Octave) - 1, LeastLogGain = -6 * Fixed.Octave;
        static W Log(float value) => W.All(Splat.Of(MathF.Log2(value) * Fixed.Octave));
        Words<W> variance = variances.Row(row), activity = estimate.Activity.Row(row), noiseGain = estimate.NoiseGain.Row(row),
            cells = _ofCells;
        Words<Words128> mostKept = _mostKept, limits = _smoothingLimits;
        float sigma = MathF.Sqrt(estimate.Noise.Variance), fineSigma = MathF.Sqrt(estimate.Noise.MeanVariance(2, 6));
        W gain = Log(weights.Gain), halfPower = W.All(Splat.Fraction(weights.GainPower / 2)), busy = Log(weights.Busy * sigma);
        W logLimit = Log(weights.Smoothing * fineSigma * WordPlanes.Level);
        for (int x = 0; x < variances.Width; x += W.Count)
        {
            W logGain = (((W.Log2(W.Max(variance[x], W.All(1))) - W.All(LogOfUnitVariance)) * halfPower) << 1) + gain;
            cells.Vector(0) = W.All(One) - W.Exp2(W.Clamp(logGain, W.All(LeastLogGain), W.Zero) + W.All(LogOfOne));
            W excess = W.Clamp(activity[x] - noiseGain[x] - busy, W.Zero, W.All(4 * Fixed.Octave));
            cells.Vector(1) = W.Exp2(W.Clamp(logLimit + noiseGain[x] - (excess << 1), W.Zero, W.All(13 * Fixed.Octave)));
            ReadOnlySpan<short> values = _ofCells;
            for (int i = 0; i < W.Count; i++)
                (mostKept[(x + i) * Layer.Cell], limits[(x + i) * Layer.Cell]) =
                    (Words128.All(values[i]), Words128.All(values[W.Count + i]));
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void SumDown(Words<W> noisy, Words<W> predicted, nint stride, int width)
    {
        Words<W> differences = _differences, magnitudes = _magnitudes, blurred = _blurred;
        // Larger differences are change beyond doubt, and their sums would overflow.
        W most = W.All(2000), least = W.Zero - most;
        // The last cell's variance is taken from the whole cell.
        for (nint x = 0, end = Aligned.RoundUp(width, Layer.Cell) + (2 * Margin); x < end; x += W.Count)
        {
            W above = noisy[x], here = noisy[x + stride], below = noisy[x + (2 * stride)];
            W a = W.Clamp((above - predicted[x]) * Quarter, least, most),
                b = W.Clamp((here - predicted[x + stride]) * Quarter, least, most);
            W c = W.Clamp((below - predicted[x + (2 * stride)]) * Quarter, least, most);
            differences[x] = a + b + c;
            magnitudes[x] = W.Magnitude(a, most) + W.Magnitude(b, most) + W.Magnitude(c, most);
            blurred[x] = ((above + below) * (short)(Quarter / 4)) + (here * (short)(Quarter / 2));
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void BlendRow(Words<W> noisy, Words<W> predicted, Words<W> mean, nint stride, int width, in Curve curve)
    {
        Words<W> differences = _differences, magnitudes = _magnitudes, blurred = _blurred, kept = _kept, mostKept = _mostKept,
            limits = _smoothingLimits;
        W byMean = W.All(curve.ByMean), byMagnitude = W.All(curve.ByMagnitude), threshold = W.All(curve.Threshold), most = W.All(4095);
        for (nint x = 0; x < width; x += W.Count)
        {
            // The rows that come next are fetched while there is arithmetic to do.
            noisy.Prefetch(x + (2 * stride));
            predicted.Prefetch(x + (2 * stride));
            mean.Prefetch(x + stride);
            W difference = differences[x] + differences[x + 1] + differences[x + 2] + differences[x + 3] + differences[x + 4];
            W magnitude = W.Min(magnitudes[x] + magnitudes[x + 2] + magnitudes[x + 4], most);
            W evidence = W.AddSaturate((W.Magnitude(difference, most) << 3) * byMean, (magnitude << 3) * byMagnitude);
            W ramp = W.Min(W.Above(evidence, threshold), W.All(255)) << 7, bell = W.All(One) - (ramp * ramp);
            W keep = bell * bell * mostKept[x], sample = noisy[x];
            W smoothing = W.Clamp(blurred[x + 1] + (blurred[x + 2] << 1) + blurred[x + 3] - sample, W.Zero - limits[x], limits[x]);
            kept[x] = keep;
            mean[x] = Fixed.Between(sample + (smoothing * (W.All(One) - keep)), predicted[x], keep);
        }
    }

    // A blend that keeps k of its history settles at a variance of (1 − k)/(1 + k).
    [MethodImpl(Kernel.Hot)]
    private void SetVariances(CellState state, int row)
    {
        MarginPlane<short> cells = state.Planes[CellState.CoarseVariance];
        Words<W> coarse = cells.Row(row), fine = state.Planes[CellState.FineVariance].Row(row), kept = _kept;
        W half = W.All(One / 2);
        for (nint x = 0; x < cells.Width; x += W.Count)
        {
            W halfKept = Cells.SumsOver64(kept.From(x * Layer.Cell)) << 2;
            coarse[x] = fine[x] = W.Ratio(W.Above(half, halfKept), W.AddSaturate(half, halfKept)) * CellState.UnitVariance;
        }
    }

    private readonly record struct Curve(Splat ByMean, Splat ByMagnitude, Splat Threshold);
}
