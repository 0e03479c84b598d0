using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Networks;

/// <summary>A convolution of any size, tap by tap.</summary>
internal sealed class DirectLayer : ConvolutionLayer
{
    // For each group: its biases, then its pairs of weights for each tap.
    private readonly Splat[] _packed;

    /// <inheritdoc cref="ConvolutionLayer.Create"/>
    public DirectLayer(LayerShape shape, ReadOnlySpan<float> weights)
        : base(shape)
    {
        int area = shape.Rows * shape.Columns, taps = shape.FanIn / 2;
        _packed = new Splat[shape.Outputs * (taps + 1)];
        for (int output = 0; output < shape.Outputs; output++)
        {
            ReadOnlySpan<float> own = weights.Slice(output * (shape.FanIn + 1), shape.FanIn + 1);
            int first = (output / Group * Group * (taps + 1)) + (output % Group);
            _packed[first] = BiasSum(own[^1]);
            for (int tap = 0; tap < taps; tap++)
            {
                int even = (tap / area * 2 * area) + (tap % area);
                _packed[first + (Group * (tap + 1))] = Splat.Pair((short)own[even], (short)own[even + area]);
            }
        }
    }

    public override int[] Offsets(Func<int, int> rowStart, int stride) =>
    [
        .. from result in Enumerable.Range(0, 2)
           from plane in Enumerable.Range(0, Shape.Inputs / 2)
           from row in Enumerable.Range(result, Shape.Rows)
           from column in Enumerable.Range(0, Shape.Columns)
           select rowStart(row) + (plane * stride) + (2 * column),
    ];

    public override void Convolve<W>(
        Span<short> input, int[] offsets, Span<short> output, nint stride, nint width, short least, Span<short> scratch)
    {
        ConvolveRow<W>(input, offsets.AsSpan(0, offsets.Length / 2), output, stride, width, least);
        ConvolveRow<W>(input, offsets.AsSpan(offsets.Length / 2), output[(output.Length / 2)..], stride, width, least);
    }

    [MethodImpl(Kernel.Hot)]
    private void ConvolveRow<W>(Words<W> inputs, ReadOnlySpan<int> taps, Words<W> outputs, nint stride, nint width, short least)
        where W : struct, IWords<W>
    {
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
}
