using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Simd;

namespace LiveRestore.Weights;

/// <summary>The name and the size of a perceptron with two hidden layers of rectifiers.</summary>
/// <param name="Name">Its weights are NAME.1 to NAME.3: for each unit of that layer, a weight for each input and then a bias.</param>
/// <param name="Inputs">Those that differ from lane to lane.</param>
/// <param name="Context">Those that follow them, and that all lanes share.</param>
/// <param name="First">Units in the first hidden layer, a multiple of eight.</param>
/// <param name="Second">In the second, likewise.</param>
/// <param name="Outputs">Any number.</param>
internal sealed record NetworkShape(string Name, int Inputs, int Context, int First, int Second, int Outputs)
{
    public (string Name, int Inputs, int Units)[] Layers =>
        [($"{Name}.1", Inputs + Context, First), ($"{Name}.2", First, Second), ($"{Name}.3", Second, Outputs)];
}

/// <summary>
/// Runs a small perceptron in 16-bit fixed point, with a problem of its own in each lane, so that every CPU gives the same result.
/// Inputs are in <see cref="Fixed.Octave"/>ths, and outputs in <see cref="OutputUnit"/>ths.
/// </summary>
internal sealed class Network
{
    /// <summary>Weights are held as fractions of this, so a sum comes out that many times coarser than its inputs.</summary>
    public const int LargestWeight = 4, OutputUnit = Fixed.Octave / LargestWeight;

    /// <summary>The most units that a layer may have.</summary>
    public const int Widest = 80;

    // Units whose sums stay in registers together.
    private const int Group = 8;

    private readonly float[] _first;
    private readonly Splat[][] _weights, _biases;

    public Network(NetworkShape shape, WeightTable table)
    {
        (Shape, _first, _weights, _biases) = (shape, table.Values(shape.Layers[0].Name).ToArray(), new Splat[3][], new Splat[3][]);
        foreach (var (layer, (name, allInputs, units)) in shape.Layers.Index())
        {
            ReadOnlySpan<float> values = table.Values(name);
            if (values.Length != units * (allInputs + 1))
                throw new InvalidOperationException($"The weights {name} are of another shape. Run scripts/fit with --afresh.");
            (int inputs, int padded) = (layer == 0 ? shape.Inputs : allInputs, Aligned.RoundUp(units, Group));
            (_weights[layer], _biases[layer]) = (new Splat[padded * inputs], new Splat[padded]);
            for (int unit = 0; unit < units; unit++)
            {
                ReadOnlySpan<float> row = values.Slice(unit * (allInputs + 1), allInputs + 1);
                _biases[layer][unit] = Splat.Of(row[^1] * OutputUnit);
                for (int i = 0; i < inputs; i++)
                    _weights[layer][(((unit / Group * inputs) + i) * Group) + (unit % Group)] = Splat.Fraction(row[i] / LargestWeight);
            }
        }
    }

    public NetworkShape Shape { get; }

    /// <summary>Works the shared inputs into the first layer's biases, after which they cost nothing.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Prepare(ReadOnlySpan<float> context, Span<Splat> biases)
    {
        for (int unit = 0, length = Shape.Inputs + Shape.Context + 1; unit < Shape.First; unit++)
        {
            ReadOnlySpan<float> row = _first.AsSpan((unit * length) + Shape.Inputs, Shape.Context + 1);
            float sum = row[^1];
            for (int i = 0; i < Shape.Context; i++)
                sum += row[i] * context[i];
            biases[unit] = Splat.Of(sum * OutputUnit);
        }
    }

    /// <param name="biases">From <see cref="Prepare"/>.</param>
    /// <param name="inputs">A vector for each.</param>
    /// <param name="scratch">Room for <see cref="Widest"/> vectors.</param>
    /// <param name="outputs">The same.</param>
    [MethodImpl(Kernel.Hot)]
    public void Run<W>(ReadOnlySpan<Splat> biases, Words<W> inputs, Words<W> scratch, Words<W> outputs) where W : struct, IWords<W>
    {
        Layer(_weights[0], biases[..Shape.First], inputs, outputs, rectify: true);
        Layer(_weights[1], _biases[1], outputs, scratch, rectify: true);
        Layer(_weights[2], _biases[2], scratch, outputs, rectify: false);
    }

    [MethodImpl(Kernel.Hot)]
    private static void Layer<W>(ReadOnlySpan<Splat> weights, ReadOnlySpan<Splat> biases, Words<W> inputs, Words<W> outputs, bool rectify)
        where W : struct, IWords<W>
    {
        ReadOnlySpan<Eight> groups = MemoryMarshal.Cast<Splat, Eight>(weights);
        for (int unit = 0, count = weights.Length / biases.Length; unit < biases.Length; unit += Group)
        {
            ReadOnlySpan<Splat> bias = biases.Slice(unit, Group);
            W a = W.All(bias[0]), b = W.All(bias[1]), c = W.All(bias[2]), d = W.All(bias[3]);
            W e = W.All(bias[4]), f = W.All(bias[5]), g = W.All(bias[6]), h = W.All(bias[7]);
            nint at = 0;
            foreach (ref readonly Eight weight in groups.Slice(unit / Group * count, count))
            {
                W input = inputs[at];
                at += W.Count;
                a += input * weight[0];
                b += input * weight[1];
                c += input * weight[2];
                d += input * weight[3];
                e += input * weight[4];
                f += input * weight[5];
                g += input * weight[6];
                h += input * weight[7];
            }

            Words<W> sums = outputs.From(unit * W.Count);
            sums.Vector(0) = a;
            sums.Vector(1) = b;
            sums.Vector(2) = c;
            sums.Vector(3) = d;
            sums.Vector(4) = e;
            sums.Vector(5) = f;
            sums.Vector(6) = g;
            sums.Vector(7) = h;
        }

        W most = W.All(short.MaxValue / LargestWeight);
        for (nint at = 0, end = rectify ? biases.Length * W.Count : 0; at < end; at += W.Count)
            outputs[at] = W.Clamp(outputs[at], W.Zero, most) << 2;
    }

    [InlineArray(Group)]
    private struct Eight
    {
        private Splat _first;
    }
}
