using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Weights;

namespace LiveRestore.Analysis;

/// <summary>The shape of the network of <see cref="NoiseMeter{W}"/>, its inputs for a whole frame, and its outputs.</summary>
internal static class NoiseNetwork
{
    /// <summary>
    /// The outputs: for each ring, what to add to the lesser of a block's detail and its change; for each ring, the logarithm of the
    /// block's weight; and the logarithm of the gain at its brightness.
    /// </summary>
    public const int Attention = Rings, Gain = 2 * Rings;

    /// <summary>The limit on the logarithm of a block's weight, either way.</summary>
    public const float AttentionRange = 12;

    private const int Rings = NoiseSample.Rings, Summarised = NoiseSample.Speed + 1;

    public static NetworkShape Shape { get; } = new("noise", NoiseSample.Inputs, (2 * Summarised) + (2 * Rings) + 6, 48, 32, Gain + 1);

    /// <summary>The same for a picture with no prediction, where noise has to be told from texture by its look alone.</summary>
    public static NetworkShape StillShape { get; } =
        Shape with { Name = "still.noise", Context = Shape.Context + (2 * Rings), First = 80, Second = 48 };

    /// <summary>Two to a power, linear between whole powers as <see cref="IWords{W}.Exp2"/> is.</summary>
    [MethodImpl(Kernel.Inline)]
    public static float AttentionOf(float output) =>
        BitConverter.Int32BitsToSingle(
            float.ConvertToIntegerNative<int>((float.ClampNative(output, -AttentionRange, AttentionRange) + 127) * (1 << 23)));

    public static int BinOf(float brightness) =>
        Math.Clamp((int)(brightness * NoiseModel.BrightnessBins / 256), 0, NoiseModel.BrightnessBins - 1);

    /// <summary>
    /// Fills the context with the mean of each input, its mean among the blocks below that, and the other layers' estimates.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    public static FrameStatistics Describe(NoiseSample sample, int scale, NoiseModel? luma, NoiseModel? finer, Span<float> context)
    {
        Span<short> counted = stackalloc short[NoiseSample.MostSites];
        int count = MarkDetailed(sample, counted), pairs = 0, acrossGrid = 0;
        for (int site = 1; site < sample.Count; site += 2)
        {
            if (counted[site] + counted[site - 1] == 0)
                continue;
            Span<short> finest = sample[NoiseSample.Picture + Rings - 1];
            (pairs, acrossGrid) = (pairs + 1, acrossGrid + finest[site] - finest[site - 1]);
        }

        Span<float> means = context[..Summarised], quiet = context.Slice(Summarised, Summarised), rest = context[(2 * Summarised)..];
        for (int input = 0; input < Summarised; input++)
            (means[input], quiet[input]) = Summarise(sample[input][..sample.Count], counted, count);
        for (int ring = 0; ring < Rings; ring++)
            (rest[ring], rest[Rings + ring]) = (Relative(luma, ring), Relative(finer, ring));
        float blockiness = 2f * acrossGrid / Fixed.Octave / Math.Max(1, pairs);
        float flatShare = 1 - ((float)count / sample.Count);
        ReadOnlySpan<float> facts =
            [blockiness, 2 * flatShare, sample.HasPrediction ? 1 : 0, scale > 0 ? 1 : 0, scale > 1 ? 1 : 0, luma is null ? 0 : 1];
        facts.CopyTo(rest[(2 * Rings)..]);
        return new FrameStatistics
        {
            HasPrediction = sample.HasPrediction,
            Change = CoarseAndFine(means, NoiseSample.Change),
            QuietChange = CoarseAndFine(quiet, NoiseSample.Change),
            QuietDetail = CoarseAndFine(quiet, sample.HasPrediction ? NoiseSample.Prediction : NoiseSample.Picture),
            FrameDifference = means[NoiseSample.FrameDifference] + NoiseSample.LogReference,
            Speed = (means[NoiseSample.Speed], quiet[NoiseSample.Speed]),
            Variance = quiet[NoiseSample.Variance],
            LightChange = Math.Abs((float)sample.Brightened) / sample.Count,
            Blockiness = blockiness,
        };
    }

    /// <summary>
    /// Fills the rest of a single picture's context with the quiet blocks of another colour and of the next coarser scale. Colour has
    /// little fine detail, and a scene has more as it is made smaller, while noise has less.
    /// </summary>
    public static void DescribeRelatedLayers(NoiseSample? otherColour, NoiseSample? coarser, Span<float> context)
    {
        DescribeQuiet(otherColour, context.Slice(Shape.Context, Rings));
        DescribeQuiet(coarser, context.Slice(Shape.Context + Rings, Rings));
    }

    private static void DescribeQuiet(NoiseSample? sample, Span<float> context)
    {
        context.Clear();
        Span<short> counted = stackalloc short[NoiseSample.MostSites];
        if (sample is null || MarkDetailed(sample, counted) is not (> 0 and var count))
            return;
        context[0] = 1;
        for (int ring = 1; ring < Rings; ring++)
            context[ring] = Summarise(sample[NoiseSample.Picture + ring][..sample.Count], counted, count).Quiet;
    }

    // Marks the blocks that are not flat, and counts them.
    [MethodImpl(Kernel.Hot)]
    private static int MarkDetailed(NoiseSample sample, Span<short> counted)
    {
        int count = 0;
        for (int site = 0; site < sample.Count; site++)
            count += counted[site] = sample.IsFlat(site) ? (short)0 : (short)1;
        return count;
    }

    private static float Relative(NoiseModel? other, int ring) => other is null ? 0 : other.LogSigmas[ring] - NoiseSample.LogReference;

    private static (float Coarse, float Fine) CoarseAndFine(ReadOnlySpan<float> inputs, int at) =>
        (((inputs[at + 1] + inputs[at + 2]) / 2) + NoiseSample.LogReference,
            ((inputs[at + 3] + inputs[at + 4]) / 2) + NoiseSample.LogReference);

    [MethodImpl(Kernel.Hot)]
    private static (float Mean, float Quiet) Summarise(ReadOnlySpan<short> values, ReadOnlySpan<short> counted, int count)
    {
        (int sum, int quietSum, int quietCount) = (0, 0, 0);
        for (int site = 0; site < values.Length; site++)
            sum += values[site] * counted[site];
        for (int site = 0; site < values.Length; site++)
        {
            int isQuiet = counted[site] & (((values[site] * count) - sum - 1) >>> 31);
            (quietSum, quietCount) = (quietSum + (values[site] * isQuiet), quietCount + isQuiet);
        }

        return ((float)sum / Fixed.Octave / Math.Max(1, count), (float)quietSum / Fixed.Octave / Math.Max(1, quietCount));
    }
}
