using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Fitter.Search;
using LiveRestore.Simd;
using LiveRestore.Weights;
using Floats = System.Runtime.Intrinsics.Vector256<float>;

namespace LiveRestore.Fitter.Denoising;

/// <summary>Eight neighbouring blocks as a pass saw them, and the correction that each coefficient should have had.</summary>
internal sealed class BlockExample(GainNetwork gains, float[] context, bool hasGuide)
{
    /// <summary>Each coefficient has this many vectors of eight words, and the network's inputs follow them all.</summary>
    public const int Fields = 7, Features = 64 * Fields;

    public const int Input = 0, Own = 1, Neighbours = 2, Pilot = 3, Guide = 4, Target = 5, Importance = 6;

    public short[] Words { get; } = new short[(Features + gains.Shape.Inputs) * 8];

    public float[] Context { get; } = context;

    public bool HasGuide { get; } = hasGuide;

    /// <summary>Of each block: the inverse of its layer's mean squared error, so that the loss falls as PSNR rises.</summary>
    public Floats Weights { get; set; }

    public Span<short> this[int vector] => Words.AsSpan(vector * 8, 8);
}

/// <summary>The floating-point twin of <see cref="BlockFilter{W}"/>, with the gradient of its squared error.</summary>
internal sealed class GainTrainer(GainNetwork gains, WeightTable weights) : Trainer<BlockExample>(
    new Perceptron(gains.Shape, weights,
        output => output < gains.OwnAt || output >= gains.GuideAt ? -2 : output < gains.NeighboursAt ? -3.8f : -3.99f), 36_000)
{
    private readonly BlockExample[] _batch = new BlockExample[Batch];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override float Slopes(Func<BlockExample> draw)
    {
        for (int n = 0; n < Batch; n++)
        {
            BlockExample example = _batch[n] = draw();
            for (int i = 0; i < gains.Shape.Inputs; i++)
                Network.Inputs[(i * Batch) + n] = Load(example.Words, BlockExample.Features + i) * (1f / Fixed.Octave);
            for (int i = 0; i < example.Context.Length; i++)
                Network.Inputs[((gains.Shape.Inputs + i) * Batch) + n] = Vector256.Create(example.Context[i]);
        }

        Network.Forward();
        Array.Clear(Network.Slopes);
        Floats loss = default;
        for (int n = 0; n < Batch; n++)
        {
            for (int band = 0; band < gains.Bands.Count; band++)
                loss += Band(n, band);
        }

        return Vector256.Sum(loss) / (Batch * Lanes * 64);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Floats Band(int n, int band)
    {
        BlockExample example = _batch[n];
        bool isGuided = example.HasGuide && band > 0 && band < gains.GuidedBands;
        Floats one = Floats.One, least = Curve(n, band, gains.LeastKept), own = Curve(n, gains.OwnAt + band);
        Floats neighbours = gains.UsesNeighbours ? Curve(n, gains.NeighboursAt + band) : default;
        Floats pilot = gains.UsesPilot ? Curve(n, gains.PilotAt + band) : default,
            blend = isGuided ? Curve(n, gains.GuideAt + band) : default;
        Floats loss = default, byLeast = default, byOwn = default, byNeighbours = default, byPilot = default, byBlend = default;
        foreach (int k in gains.Bands.Members[band])
        {
            int at = k * BlockExample.Fields;
            short[] words = example.Words;
            Floats input = Load(words, at), a = Load(words, at + BlockExample.Own), b = Load(words, at + BlockExample.Neighbours);
            Floats c = Load(words, at + BlockExample.Pilot), evidence = ((a * own) + (b * neighbours) + (c * pilot)) * (1f / 256);
            Floats ramp = Vector256.ClampNative(evidence - Vector256.Create(GainNetwork.Threshold), default, one);
            Floats root = one - (ramp * ramp), cube = root * root * root, bell = cube * root;
            Floats shrinking = input * bell * (least - one), towardsGuide = Load(words, at + BlockExample.Guide) - input - shrinking;
            Floats error = shrinking + (blend * towardsGuide) - Load(words, at + BlockExample.Target);
            Floats slope = error * Load(words, at + BlockExample.Importance) * example.Weights, byShrinking = slope * (one - blend) * input;
            Floats byEvidence = byShrinking * (one - least) * cube * ramp * (8f / 256);
            loss += slope * error;
            byLeast += byShrinking * bell;
            byOwn += byEvidence * a;
            byNeighbours += byEvidence * b;
            byPilot += byEvidence * c;
            byBlend += slope * towardsGuide;
        }

        // The slope by a logarithm is that by its power, times the power.
        SetSlope(n, band, byLeast * least, gains.LeastKept);
        SetSlope(n, gains.OwnAt + band, byOwn * own);
        if (gains.UsesNeighbours)
            SetSlope(n, gains.NeighboursAt + band, byNeighbours * neighbours);
        if (gains.UsesPilot)
            SetSlope(n, gains.PilotAt + band, byPilot * pilot);
        if (isGuided)
            SetSlope(n, gains.GuideAt + band, byBlend * blend);
        return loss;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Floats Curve(int n, int output, float range = 14) =>
        Exp2(Vector256.ClampNative(Network.Outputs[(output * Batch) + n], Vector256.Create(-range), default));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetSlope(int n, int output, Floats slope, float range = 14) =>
        Network.Slopes[(output * Batch) + n] = Within(slope, Network.Outputs[(output * Batch) + n], -range, 0);
}
