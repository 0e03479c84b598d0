using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Networks;

/// <summary>
/// One convolution in 16-bit fixed point. Channels come in pairs: a plane of words holds two, side by side at each site, which is what
/// one multiply-add instruction takes. So a row of a picture is already a plane, with a site for every two samples.
/// </summary>
internal sealed class ConvolutionLayer
{
    /// <summary>The word for an activation of 1. Activations saturate at 16.</summary>
    public const int ActivationOne = 2048;

    /// <summary>The word for a weight or a bias of 1.</summary>
    public const int WeightOne = 1 << Fixed.SumShift;

    /// <summary>The output channels that are computed together. Their number is a multiple of this.</summary>
    public const int Group = 4;

    // For each group: its biases, then its pairs of weights for each tap.
    private readonly Splat[] _packed;

    /// <param name="shape">The channels and the kernel's size.</param>
    /// <param name="weights">For each output channel: its weights by input channel, row and column, then its bias.</param>
    public ConvolutionLayer(LayerShape shape, ReadOnlySpan<float> weights)
    {
        if (shape.Inputs % 2 != 0 || shape.Outputs % Group != 0 || weights.Length != shape.Outputs * (shape.FanIn + 1))
            throw new ArgumentException($"{weights.Length} weights do not make a layer of {shape}.", nameof(weights));
        Shape = shape;
        int area = shape.Rows * shape.Columns, taps = shape.FanIn / 2;
        _packed = new Splat[shape.Outputs * (taps + 1)];
        for (int output = 0; output < shape.Outputs; output++)
        {
            ReadOnlySpan<float> own = weights.Slice(output * (shape.FanIn + 1), shape.FanIn + 1);
            int first = (output / Group * Group * (taps + 1)) + (output % Group);
            _packed[first] = Splat.Sum(((int)own[^1] * ActivationOne) + (WeightOne / 2));
            for (int tap = 0; tap < taps; tap++)
            {
                int even = (tap / area * 2 * area) + (tap % area);
                _packed[first + (Group * (tap + 1))] = Splat.Pair((short)own[even], (short)own[even + area]);
            }
        }
    }

    public LayerShape Shape { get; }

    /// <summary>Where each tap's words start, given where each row of the kernel starts and the distance between planes.</summary>
    public int[] TapOffsets(Func<int, int> rowStart, int stride) =>
    [
        .. from plane in Enumerable.Range(0, Shape.Inputs / 2)
           from row in Enumerable.Range(0, Shape.Rows)
           from column in Enumerable.Range(0, Shape.Columns)
           select rowStart(row) + (plane * stride) + (2 * column),
    ];

    /// <summary>Computes one row. Its first site lies under the kernel's centre when the kernel starts at the input's first.</summary>
    /// <param name="input">The rows that the taps point into.</param>
    /// <param name="taps">From <see cref="TapOffsets"/>.</param>
    /// <param name="output">The planes of the row.</param>
    /// <param name="stride">Words from one of those planes to the next.</param>
    /// <param name="width">Words to compute. It is rounded up to two vectors.</param>
    /// <param name="least">The lowest output: zero makes the layer a rectifier.</param>
    [MethodImpl(Kernel.Hot)]
    public void Convolve<W>(Span<short> input, int[] taps, Span<short> output, nint stride, nint width, short least)
        where W : struct, IWords<W>
    {
        Words<W> inputs = input, outputs = output;
        nint planes = Shape.Outputs / 2;
        for (nint x = 0; x < width; x += 2 * W.Count)
        {
            Words<W> here = inputs.From(x);
            ref Splat weights = ref _packed[0];
            for (nint plane = 0; plane < planes; plane += Group / 2)
            {
                // Four channels of two vectors: eight sums, which with their operands fit sixteen registers.
                W a0 = W.All(weights), b0 = W.All(Unsafe.Add(ref weights, 1));
                W c0 = W.All(Unsafe.Add(ref weights, 2)), d0 = W.All(Unsafe.Add(ref weights, 3));
                W a1 = a0, b1 = b0, c1 = c0, d1 = d0;
                foreach (int tap in taps)
                {
                    weights = ref Unsafe.Add(ref weights, Group);
                    Words<W> under = here.From(tap);
                    W first = under[0], second = under[W.Count];
                    AddProducts(ref a0, ref a1, first, second, W.All(weights));
                    AddProducts(ref b0, ref b1, first, second, W.All(Unsafe.Add(ref weights, 1)));
                    AddProducts(ref c0, ref c1, first, second, W.All(Unsafe.Add(ref weights, 2)));
                    AddProducts(ref d0, ref d1, first, second, W.All(Unsafe.Add(ref weights, 3)));
                }

                weights = ref Unsafe.Add(ref weights, Group);
                W floor = W.All(least);
                Words<W> to = outputs.From((plane * stride) + x);
                to[0] = W.Max(W.NarrowSums(a0, b0), floor);
                to[W.Count] = W.Max(W.NarrowSums(a1, b1), floor);
                to[stride] = W.Max(W.NarrowSums(c0, d0), floor);
                to[stride + W.Count] = W.Max(W.NarrowSums(c1, d1), floor);
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static void AddProducts<W>(ref W firstSums, ref W secondSums, W first, W second, W weight) where W : struct, IWords<W>
    {
        firstSums = W.AddProducts(firstSums, first, weight);
        secondSums = W.AddProducts(secondSums, second, weight);
    }
}

/// <summary>A layer's channels, and the odd size of its kernel in sites.</summary>
internal readonly record struct LayerShape(int Inputs, int Outputs, int Rows, int Columns)
{
    /// <summary>The weights of one output channel, without its bias.</summary>
    public int FanIn => Inputs * Rows * Columns;
}
