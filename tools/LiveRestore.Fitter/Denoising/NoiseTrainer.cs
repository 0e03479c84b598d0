using System.Runtime.Intrinsics;
using LiveRestore.Analysis;
using LiveRestore.Fitter.Search;
using LiveRestore.Simd;
using LiveRestore.Weights;
using Floats = System.Runtime.Intrinsics.Vector256<float>;

namespace LiveRestore.Fitter.Denoising;

/// <summary>Some of a sample's blocks, and the noise that its layer really had, in logarithms against the sample's reference.</summary>
/// <param name="HasPrediction">There was a prediction.</param>
/// <param name="Inputs">For each of the network's inputs, a word for each block.</param>
/// <param name="Context">The rest of its inputs.</param>
/// <param name="Rings">The true noise in each ring.</param>
/// <param name="Gains">The true gain at each block's brightness.</param>
internal sealed record NoiseExample(bool HasPrediction, short[] Inputs, float[] Context, float[] Rings, float[] Gains)
{
    public const int Sites = 64;
}

/// <summary>The floating-point twin of <see cref="NoiseMeter{W}"/>, with the gradient of a robust loss on its estimates.</summary>
/// <param name="shape">The network.</param>
/// <param name="weights">Where to start.</param>
/// <param name="costOfExcess">How much more an estimate that is too high counts than one as much too low.</param>
internal sealed class NoiseTrainer(NetworkShape shape, WeightTable weights, float costOfExcess = 1)
    : Trainer<NoiseExample>(new Perceptron(shape, weights, _ => 0), 150_000)
{
    private const int Vectors = NoiseExample.Sites / Lanes;

    // In octaves: an error beyond this counts in proportion, not squared. Jitter on the context keeps a clip from being recognised by it.
    private const float Tolerance = 0.4f, Jitter = 0.15f, GainWorth = 1f / NoiseExample.Sites;

    private readonly NoiseExample[] _batch = new NoiseExample[Batch / Vectors];
    private readonly Random _random = new(2);

    protected override float Slopes(Func<NoiseExample> draw)
    {
        for (int e = 0; e < _batch.Length; e++)
        {
            NoiseExample example = _batch[e] = draw();
            for (int i = 0; i < NoiseSample.Inputs * Vectors; i++)
                Network.Inputs[(i / Vectors * Batch) + (e * Vectors) + (i % Vectors)] = Load(example.Inputs, i) * (1f / Fixed.Octave);
            for (int i = 0; i < shape.Context; i++)
            {
                float value = example.Context[i] + (Jitter * ((2 * _random.NextSingle()) - 1));
                Network.Inputs.AsSpan(((NoiseSample.Inputs + i) * Batch) + (e * Vectors), Vectors).Fill(Vector256.Create(value));
            }
        }

        Network.Forward();
        float loss = 0;
        for (int e = 0; e < _batch.Length; e++)
        {
            for (int ring = 0; ring < NoiseSample.Rings; ring++)
                loss += Pool(e * Vectors, ring, _batch[e].Rings[ring]);
            for (int v = 0, at = (NoiseNetwork.Gain * Batch) + (e * Vectors); v < Vectors; v++, at++)
                Network.Slopes[at] = (Network.Outputs[at] - Vector256.Create(_batch[e].Gains, v * Lanes)) * GainWorth;
        }

        return loss / (_batch.Length * NoiseSample.Rings);
    }

    private float Pool(int first, int ring, float truth)
    {
        Span<Floats> attention = stackalloc Floats[Vectors], estimates = stackalloc Floats[Vectors];
        (Floats total, Floats sum, Floats range) = (default, default, Vector256.Create(NoiseNetwork.AttentionRange));
        (int valueAt, int attentionAt) = ((ring * Batch) + first, ((NoiseNetwork.Attention + ring) * Batch) + first);
        for (int v = 0; v < Vectors; v++)
        {
            Floats picture = Network.Inputs[((NoiseSample.Picture + Math.Max(1, ring)) * Batch) + first + v];
            estimates[v] =
                Vector256.Min(picture, Network.Inputs[((NoiseSample.Change + ring) * Batch) + first + v]) + Network.Outputs[valueAt + v];
            attention[v] = Exp2(Vector256.ClampNative(Network.Outputs[attentionAt + v], -range, range));
            (total, sum) = (total + attention[v], sum + (attention[v] * estimates[v]));
        }

        float pooled = Vector256.Sum(sum) / Vector256.Sum(total);
        float slope = Math.Clamp(pooled - truth, -Tolerance, Tolerance) * (pooled > truth ? costOfExcess : 1) / Vector256.Sum(total);
        for (int v = 0; v < Vectors; v++)
        {
            Floats byAttention = attention[v] * slope * (estimates[v] - Vector256.Create(pooled));
            Network.Slopes[valueAt + v] = attention[v] * slope;
            Network.Slopes[attentionAt + v] =
                Within(byAttention, Network.Outputs[attentionAt + v], -NoiseNetwork.AttentionRange, NoiseNetwork.AttentionRange);
        }

        return Math.Abs(pooled - truth);
    }
}
