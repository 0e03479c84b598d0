using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Simd;
using LiveRestore.Weights;

namespace LiveRestore.Filters;

/// <summary>The fitted numbers of <c>despeckle</c>. Differences are in levels.</summary>
internal sealed class DespeckleWeights(WeightTable table)
{
    public const int Hidden = 32;

    /// <summary>A speck starts at a spike above a floor, plus shares of the noise nearby and of how far the neighbours disagree.</summary>
    public readonly float LeastSpike = table["despeckle.least-spike"], NoiseShare = table["despeckle.noise-share"],
        DisagreementShare = table["despeckle.disagreement-share"];

    /// <summary>It grows while the spike is above these shares of that threshold and of its peak.</summary>
    public readonly float GrowthOfThreshold = table["despeckle.growth-of-threshold"], GrowthOfPeak = table["despeckle.growth-of-peak"];

    /// <summary>The odds that a speck needs in clean footage, and in footage that is surely dirty.</summary>
    public readonly float CleanOdds = table["despeckle.clean-odds"], DirtyOdds = table["despeckle.dirty-odds"];

    /// <summary>With so many sure specks a frame, footage is as likely to be dirty as clean.</summary>
    public readonly float DirtyCount = table["despeckle.dirty-count"];

    /// <summary>The odds rise as this power of the doubtful specks for each sure one: restless footage has more false alarms.</summary>
    public readonly float DoubtfulShare = table["despeckle.doubtful-share"];

    /// <summary>What each sample of shift costs when a neighbour is aligned by a ring, as a share of the mismatch.</summary>
    public readonly float ShiftPenalty = table["despeckle.shift-penalty"];

    /// <summary>The ridge, in squared levels, that draws the share of the neighbours' detail in a patch towards one.</summary>
    public readonly float FillTrust = table["despeckle.fill-trust"];

    /// <summary>For each hidden unit its weights on the features, its bias and its weight in the log odds; then their bias.</summary>
    public readonly float[] Network = table.Values("despeckle.network").ToArray();

    /// <summary>The same for a frame that has only one neighbour.</summary>
    public readonly float[] OneSidedNetwork = table.Values("despeckle.one-sided-network").ToArray();

    /// <summary>The log odds that a speck with these features is dirt: a perceptron with one layer of rectifiers.</summary>
    public float LogOdds(ReadOnlySpan<float> features, int neighbours) =>
        LogOdds(neighbours > 1 ? Network : OneSidedNetwork, features, stackalloc float[Hidden]);

    /// <summary>The same for any network, with the output of each hidden unit. The features are a multiple of four.</summary>
    [MethodImpl(Kernel.Hot)]
    public static float LogOdds(float[] network, ReadOnlySpan<float> features, Span<float> hidden)
    {
        ReadOnlySpan<Vector4> inputs = MemoryMarshal.Cast<float, Vector4>(features);
        float odds = network[^1];
        for (int unit = 0; unit < Hidden; unit++)
        {
            ReadOnlySpan<float> weights = network.AsSpan(unit * (features.Length + 2), features.Length + 2);
            ReadOnlySpan<Vector4> onInputs = MemoryMarshal.Cast<float, Vector4>(weights);
            Vector4 sums = Vector4.Zero;
            for (int i = 0; i < inputs.Length; i++)
                sums += onInputs[i] * inputs[i];
            hidden[unit] = Math.Max(0, weights[^2] + Vector4.Sum(sums));
            odds += weights[^1] * hidden[unit];
        }

        return odds;
    }
}
