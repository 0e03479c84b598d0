using LiveRestore.Weights;

namespace LiveRestore.Motion;

/// <summary>The fitted numbers of the motion search. Distances are in samples, and mismatches are variances in squared levels.</summary>
internal sealed class MotionWeights(WeightTable table)
{
    /// <summary>The pull towards each neighbour's vector, and the squared distance at which it halves.</summary>
    public readonly float Coherence = table["motion.coherence"], CoherenceScale = table["motion.coherence-scale"];

    /// <summary>The same for the pull towards standing still.</summary>
    public readonly float Stillness = table["motion.stillness"], StillnessScale = table["motion.stillness-scale"];

    /// <summary>Other candidates are tried when the predicted vector's mismatch is more than this many times the noise.</summary>
    public readonly float GoodEnough = table["motion.good-enough"];

    /// <summary>A diamond search starts when the best mismatch is above the noise by this many times the coarse noise.</summary>
    public readonly float DescendAbove = table["motion.descend-above"];

    /// <summary>What each sample of distance from the predicted vector costs, as a share of the coarse noise.</summary>
    public readonly float DistancePenalty = table["motion.distance-penalty"];

    /// <summary>A patch's variance is its noise, plus a floor, plus a share of what its vector leaves unexplained.</summary>
    public readonly float NoiseFloor = table["motion.noise-floor"], Unexplained = table["motion.unexplained"];

    /// <summary>A factor on that variance when vectors are refined at a finer scale.</summary>
    public readonly float RefiningDoubt = table["motion.refining-doubt"];
}
