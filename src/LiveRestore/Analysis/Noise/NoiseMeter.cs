using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Weights;

namespace LiveRestore.Analysis;

/// <summary>
/// Estimates one frame's noise from a sample of its blocks. For each ring, a network gives every block an estimate and a weight, and
/// the result is their weighted mean: attention pooling (Ilse, Tomczak and Welling, 2018). It was trained on the true error, so
/// it also infers the part that an encoder has frozen, and which no difference of frames shows.
/// </summary>
internal sealed class NoiseMeter<W>(WeightTable weights) where W : struct, IWords<W>
{
    private const int Rings = NoiseSample.Rings;

    // A bin of brightness is drawn towards no gain as if by this many blocks.
    private const float GainPrior = 3;

    private readonly Lazy<Network> _ofVideo = new(() => new(NoiseNetwork.Shape, weights));
    private readonly Lazy<Network> _ofStill = new(() => new(NoiseNetwork.StillShape, weights));
    private readonly Splat[] _biases = new Splat[Network.Widest];
    private readonly ArraySegment<short> _inputs = Aligned.Allocate<short>(NoiseSample.Inputs * W.Count);
    private readonly ArraySegment<short> _scratch = Aligned.Allocate<short>(Network.Widest * W.Count);
    private readonly ArraySegment<short> _outputs = Aligned.Allocate<short>(Network.Widest * W.Count);

    /// <summary>The network's inputs that all blocks share. The network for video reads only the first of them.</summary>
    public float[] Context { get; } = new float[NoiseNetwork.StillShape.Context];

    /// <param name="sample">The blocks.</param>
    /// <param name="scale">How many times their plane has been halved.</param>
    /// <param name="luma">The estimate for luma at that scale, if they are of chroma.</param>
    /// <param name="finer">The estimate at the scale before, if there is one.</param>
    /// <param name="result">The noise of this frame alone.</param>
    /// <returns>False if every block was flat or hard-edged; the result is then that of a clean plane.</returns>
    [MethodImpl(Kernel.Hot)]
    public bool Measure(NoiseSample sample, int scale, NoiseModel? luma, NoiseModel? finer, NoiseModel result)
    {
        result.Statistics = NoiseNetwork.Describe(sample, scale, luma, finer, Context);
        Network network = (sample.HasPrediction ? _ofVideo : _ofStill).Value;
        network.Prepare(Context, _biases);
        Span<float> sums = stackalloc float[Rings], attention = stackalloc float[Rings];
        Span<float> members = stackalloc float[NoiseModel.BrightnessBins];
        sums.Clear();
        attention.Clear();
        members.Clear();
        Array.Clear(result.LogGains);
        for (int first = 0, count = sample.IsHardEdged() ? 0 : sample.Count; first < count; first += W.Count)
        {
            Words<W> inputs = _inputs;
            for (int i = 0; i < NoiseSample.Inputs; i++)
                inputs.Vector(i) = ((Words<W>)sample[i])[first];
            network.Run<W>(_biases, inputs, _scratch, _outputs);
            Pool(sample, first, sums, attention, members, result.LogGains);
        }

        for (int ring = 0; ring < Rings; ring++)
        {
            float estimate = attention[ring] > 0 ? (sums[ring] / attention[ring]) + NoiseSample.LogReference : float.MinValue;
            result.LogSigmas[ring] = Math.Clamp(estimate, NoiseModel.LogOfClean(scale), 8);
        }

        for (int bin = 0; bin < members.Length; bin++)
            result.LogGains[bin] = Math.Clamp(result.LogGains[bin] / (members[bin] + GainPrior), -3, 3);
        return attention[0] > 0;
    }

    // Block by block, so that the sums do not depend on the width of a vector.
    [MethodImpl(Kernel.Hot)]
    private void Pool(NoiseSample sample, int first, Span<float> sums, Span<float> attention, Span<float> members, Span<float> gains)
    {
        ReadOnlySpan<short> inputs = _inputs, outputs = _outputs;
        for (int lane = 0; lane < Math.Min(W.Count, sample.Count - first); lane++)
        {
            if (sample.IsFlat(first + lane))
                continue;
            for (int ring = 0; ring < Rings; ring++)
            {
                float picture = inputs[((NoiseSample.Picture + Math.Max(1, ring)) * W.Count) + lane];
                float basis = Math.Min(picture, inputs[((NoiseSample.Change + ring) * W.Count) + lane]) / Fixed.Octave;
                float logWeight = (float)outputs[((NoiseNetwork.Attention + ring) * W.Count) + lane] / Network.OutputUnit;
                float weight = NoiseNetwork.AttentionOf(logWeight);
                sums[ring] += weight * (basis + ((float)outputs[(ring * W.Count) + lane] / Network.OutputUnit));
                attention[ring] += weight;
            }

            int bin = NoiseNetwork.BinOf(sample.BrightnessOf(first + lane));
            gains[bin] += (float)outputs[(NoiseNetwork.Gain * W.Count) + lane] / Network.OutputUnit;
            members[bin]++;
        }
    }
}
