using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Analysis;

/// <summary>
/// Fits a <see cref="NoiseProfile"/> to the flattest blocks of a sample. What ranks the blocks is never what is measured
/// in them, so choosing them does not bias the result.
/// </summary>
internal sealed class NoiseFit<V>(int capacity) where V : struct, ILanes<V>
{
    // In one picture, coefficients out to this squared radius are mostly scene, even in a flat block.
    private const int SceneRadius = 5;
    private const int FewestBlocks = 12;

    // The share of the blocks that is measured, and how many times their median power one may have.
    private const float PictureShare = 0.2f, PictureTrim = 2, Uneven = 0.8f;

    // Noise is white up to one tilt, wholly smeared a range above it, and taken for compressed above another.
    private const float WhiteTilt = 1.25f, TiltRange = 0.4f, CompressedTilt = 2.5f;

    // The same for changes. The trim is wider when so many blocks are plainly flat that the rest cannot matter.
    private const float ChangesShare = 0.3f, ChangesTrim = 2.5f, WideTrim = 6, FlatFrom = 0.38f, FlatRange = 0.17f;

    // Times the noise: the most detail that a plainly flat block has after cleaning, and in common with the last frame.
    private const float Faint = 2.5f, Common = 0.6f;

    // The variance is raised by the kurtosis, over a Gaussian's, to this power.
    private const float TailPower = 2;

    // A bin of brightness is drawn towards a gain of one as by this many blocks, and towards each next bin by this share.
    private const float GainPrior = 1, BinBlend = 0.25f, HighBinDoubt = 1.25f;

    private static readonly float[] CoarseDetail = Weights(radius => radius is > 0 and <= SceneRadius);

    private readonly float[] _common = PerBlock(capacity), _power = PerBlock(capacity),
        _weights = PerBlock(capacity), _keys = PerBlock(capacity);
    private readonly float[] _whitening = new float[BlockDct.Size];
    private readonly int[] _order = new int[capacity];

    /// <summary>The brightness of each block, for the caller to fill.</summary>
    public float[] Brightness { get; } = new float[capacity];

    /// <summary>How much of the scene each block holds, for the caller to fill before <see cref="FromChanges"/>.</summary>
    public float[] Detail { get; } = PerBlock(capacity);

    /// <summary>How many times the noise's variance each block holds, for the caller to fill before <see cref="FromChanges"/>.</summary>
    public float[] Spread { get; } = new float[capacity];

    /// <summary>Measures the fine coefficients of one picture, and infers the coarse ones from their trend.</summary>
    public void FromPicture(BlockSample<V> picture, NoiseProfile result)
    {
        Array.Fill(Spread, 1);
        picture.PowerOfBlocks(CoarseDetail, Detail);
        result.SetWhite(0);
        if (picture.Count == 0)
            return;
        int chosen = ShareOf(picture.Count, PictureShare);
        FitRoughly(picture, SceneRadius + 1, chosen, 2.5f, result);
        // If the very flattest blocks are much quieter than the other flat ones, those were not flat. Compressed
        // noise is as uneven as that, but tilts the spectrum more than texture does.
        int flattest = ShareOf(picture.Count, PictureShare / 6);
        if (Tilt(result) < CompressedTilt && MedianPower(flattest) < Uneven * MedianPower(chosen))
            chosen = flattest;
        Refit(picture, chosen, PictureTrim, result);

        float inner = result.Band(8, 13), outer = result.Band(16, 26), fine = result.Band(32, int.MaxValue);
        float smeared = Math.Clamp((Tilt(result) - WhiteTilt) / TiltRange, 0, 1);
        float slope = Math.Clamp(MathF.Log(inner / outer) / 10, 0, 0.12f);
        for (int k = 0; k < BlockDct.Size; k++)
        {
            int radius = NoiseProfile.SquaredRadius(k);
            float measured = radius > SceneRadius ? result.Spectrum[k] : inner * MathF.Exp(slope * (10.5f - radius));
            result.Spectrum[k] = float.Lerp(fine, measured, smeared);
        }
    }

    /// <summary>
    /// Measures every coefficient of what changed between frames, where the scene is flat. Noise with heavy tails is
    /// reported as stronger than it is, because its peaks are what a filter would take for detail.
    /// </summary>
    /// <param name="picture">Blocks of the new frame.</param>
    /// <param name="changes">The same blocks of the history, which become their changes.</param>
    /// <param name="result">The noise.</param>
    /// <returns>The kurtosis over a Gaussian's, at least one; and from zero to one, how sure it is that no scene was measured.</returns>
    public (float Tail, float Certainty) FromChanges(BlockSample<V> picture, BlockSample<V> changes, NoiseProfile result)
    {
        result.SetWhite(0);
        if (changes.Count == 0)
            return (1, 0);
        changes.Subtract(picture, _common);
        int fewest = ShareOf(changes.Count, ChangesShare), flat = 0;
        FitRoughly(changes, 1, ShareOf(changes.Count, 0.5f), 5, result);

        // Where the two frames have next to nothing in common, and little survived cleaning, only noise has changed, however much.
        float noise = result.Band(1, int.MaxValue);
        for (int rank = 0; rank < changes.Count && _keys[rank] < Faint * noise; rank++)
        {
            int block = _order[rank];
            if (_common[block] > Common * noise * result.GainAt(Brightness[block]))
                continue;
            flat++;
            if (rank >= fewest)
                _order[fewest++] = block;
        }

        float certainty = Math.Clamp((((float)flat / changes.Count) - FlatFrom) / FlatRange, 0, 1);
        Refit(changes, fewest, float.Lerp(ChangesTrim, WideTrim, certainty), result);

        int chosen = 0;
        for (int block = 0; block < changes.Count; block++)
        {
            chosen += _weights[block] > 0 ? 1 : 0;
            _weights[block] /= result.GainAt(Brightness[block]);
        }

        // Missed motion makes tails too, but in the coarse coefficients alone.
        float fine = Tail(changes, chosen, 14, int.MaxValue), coarse = Math.Min(fine, Tail(changes, chosen, 1, 13));
        (float coarseFactor, float fineFactor) = (MathF.Pow(coarse, TailPower * certainty), MathF.Pow(fine, TailPower * certainty));
        for (int k = 0; k < BlockDct.Size; k++)
            result.Spectrum[k] *= float.Lerp(coarseFactor, fineFactor, Math.Clamp((NoiseProfile.SquaredRadius(k) - 5) / 30f, 0, 1));
        return (MathF.Pow(coarse, certainty), certainty);
    }

    // The scene fades out towards the finest bands and leaves white noise level there; smeared noise keeps falling.
    private static float Tilt(NoiseProfile noise) => noise.Band(25, 41) / noise.Band(50, int.MaxValue);

    private static float[] PerBlock(int capacity) => new float[Aligned.RoundUp(capacity, Aligned.Floats)];

    private static float[] Weights(Func<int, bool> counts) =>
        [.. Enumerable.Range(0, BlockDct.Size).Select(k => counts(NoiseProfile.SquaredRadius(k)) ? 1f : 0)];

    private static int ShareOf(int count, float share) => Math.Min(count, Math.Max(FewestBlocks, (int)(count * share)));

    // A first spectrum puts every block's power on one scale; that gives the gains; and those a better ranking of the blocks.
    private void FitRoughly(BlockSample<V> sample, int fromRadius, int chosen, float largestGain, NoiseProfile result)
    {
        RankByDetail(sample.Count, result);
        Average(sample, chosen, float.PositiveInfinity, result);
        MeasureBlocks(sample, fromRadius, result);
        FitGains(sample.Count, largestGain, result);
        for (int i = 0; i < sample.Count; i++)
            _power[i] /= result.GainAt(Brightness[i]);
        RankByDetail(sample.Count, result);
    }

    // Measures the flattest blocks again, without those whose power is more than some times their median.
    [MethodImpl(Kernel.Hot)]
    private void Refit(BlockSample<V> sample, int chosen, float trim, NoiseProfile result)
    {
        int count = sample.Count;
        Average(sample, chosen, trim * MedianPower(chosen), result);

        // The spectrum is that of the picture's average block.
        float meanGain = 0;
        for (int i = 0; i < count; i++)
            meanGain += result.GainAt(Brightness[i]) / count;
        result.SetScaled(result, meanGain);
        for (int bin = 0; bin < NoiseProfile.Bins; bin++)
            result.Gains[bin] /= meanGain;
    }

    private float Tail(BlockSample<V> sample, int chosen, int fromRadius, int toRadius)
    {
        (float sum, int count) = (0, 0);
        for (int k = 0; k < BlockDct.Size; k++)
        {
            if (NoiseProfile.SquaredRadius(k) >= fromRadius && NoiseProfile.SquaredRadius(k) <= toRadius)
                (sum, count) = (sum + (chosen * sample.Concentration(k, _weights)), count + 1);
        }

        return Math.Clamp(sum / count / 3, 1, 3);
    }

    private void RankByDetail(int count, NoiseProfile noise)
    {
        for (int i = 0; i < count; i++)
            (_order[i], _keys[i]) = (i, Detail[i] / noise.GainAt(Brightness[i]));
        _keys.AsSpan(0, count).Sort(_order.AsSpan(0, count));
    }

    private void Average(BlockSample<V> sample, int chosen, float powerLimit, NoiseProfile result)
    {
        Array.Clear(_weights);
        float total = 0;
        foreach (int block in _order.AsSpan(0, chosen))
        {
            if (_power[block] > powerLimit)
                continue;
            _weights[block] = 1 / Spread[block];
            total += result.GainAt(Brightness[block]);
        }

        sample.PowerOfCoefficients(_weights, result.Spectrum);
        result.SetScaled(result, 1 / total);
    }

    private void MeasureBlocks(BlockSample<V> sample, int fromRadius, NoiseProfile noise)
    {
        // Bands that compression has all but emptied would drown the rest if they were whitened fully.
        float floor = noise.Band(fromRadius, int.MaxValue) / 2, expected = 0;
        for (int k = 0; k < BlockDct.Size; k++)
        {
            _whitening[k] = NoiseProfile.SquaredRadius(k) >= fromRadius ? 1 / (noise.Spectrum[k] + floor) : 0;
            expected += _whitening[k] * noise.Spectrum[k];
        }

        sample.PowerOfBlocks(_whitening, _power);
        for (int i = 0; i < sample.Count; i++)
            _power[i] /= expected * Spread[i];
    }

    // Each bin has the median power of its own flattest blocks, drawn towards its neighbours' when it has few.
    private void FitGains(int count, float largestGain, NoiseProfile result)
    {
        Span<float> logGains = stackalloc float[NoiseProfile.Bins], trust = stackalloc float[NoiseProfile.Bins];
        for (int bin = 0; bin < NoiseProfile.Bins; bin++)
        {
            int members = 0;
            foreach (int block in _order.AsSpan(0, count))
            {
                if (Math.Clamp((int)(Brightness[block] / NoiseProfile.BinWidth), 0, NoiseProfile.Bins - 1) == bin)
                    _keys[members++] = _power[block];
            }

            int flattest = (members + 3) / 4;
            logGains[bin] = flattest == 0 ? 0 : MathF.Log(Math.Clamp(Median(flattest), 0.1f, largestGain));
            // Scene only ever adds power, so a bin that reads high is the less likely to be right.
            trust[bin] = flattest / (1 + (HighBinDoubt * Math.Max(0, logGains[bin]) * logGains[bin]));
        }

        for (int bin = 0; bin < NoiseProfile.Bins; bin++)
        {
            (float sum, float weights) = (0, GainPrior);
            for (int other = 0; other < NoiseProfile.Bins; other++)
            {
                float weight = trust[other] * MathF.Pow(BinBlend, Math.Abs(other - bin));
                (sum, weights) = (sum + (weight * logGains[other]), weights + weight);
            }

            result.Gains[bin] = MathF.Exp(sum / weights);
        }
    }

    private float MedianPower(int flattest)
    {
        for (int i = 0; i < flattest; i++)
            _keys[i] = _power[_order[i]];
        return Median(flattest);
    }

    private float Median(int count)
    {
        _keys.AsSpan(0, count).Sort();
        return _keys[count / 2];
    }
}
