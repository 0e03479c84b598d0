using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Networks;

/// <summary>
/// A 3×3 convolution by Winograd's F(2×2, 3×3), as Lavin and Gray give it: a block of 2×2 results is Aᵀ[Σ (G·g·Gᵀ) ⊙ (Bᵀ·d·B)]A, summed
/// over the input channels, of the 4×4 sites d under it and the kernel g. That is 16 products in place of 36, and within the limits
/// below it is exact.
/// </summary>
internal sealed class WinogradLayer : ConvolutionLayer
{
    /// <summary>Inputs are cut off here, at 4, so that the sum of four is a word.</summary>
    public const short LargestInput = short.MaxValue / 4;

    /// <summary>Weights are multiples of this, since the transform takes quarters of them.</summary>
    public const int WeightStep = 4;

    /// <summary>Nine quarters of it are still a word.</summary>
    public const int LargestWeight = short.MaxValue / 9 * WeightStep;

    // A transformed block has 16 terms. A piece of a row is two vectors of blocks, and so four of words.
    private const int Side = 4, Terms = Side * Side, Vectors = 2;

    // The rows of 2·G.
    private static readonly int[][] KernelTransform = [[2, 0, 0], [1, 1, 1], [1, -1, 1], [0, 0, 2]];

    // By group, term, pair of inputs and output within the group.
    private readonly Splat[] _weights;
    private readonly Splat[] _biases;
    private readonly int _pairs;

    /// <inheritdoc cref="ConvolutionLayer.Create"/>
    public WinogradLayer(LayerShape shape, ReadOnlySpan<float> weights)
        : base(shape)
    {
        (_pairs, _weights, _biases) = (shape.Inputs / 2, new Splat[shape.Outputs * Terms * shape.Inputs / 2], new Splat[shape.Outputs]);
        for (int output = 0; output < shape.Outputs; output++)
        {
            ReadOnlySpan<float> own = weights.Slice(output * (shape.FanIn + 1), shape.FanIn + 1);
            _biases[output] = BiasSum(own[^1]);
            for (int i = 0; i < Terms * _pairs; i++)
            {
                ReadOnlySpan<float> pair = own[(i % _pairs * 18)..];
                _weights[(((output / Group * Terms * _pairs) + i) * Group) + (output % Group)] =
                    Splat.Pair(Transformed(pair[..9], i / _pairs), Transformed(pair[9..18], i / _pairs));
            }
        }
    }

    public override int ProductsPerSite => Terms * Shape.Inputs * Shape.Outputs / 4;

    public override int ScratchWords => Terms * (_pairs + Group) * WidestPiece / 2;

    public override int[] Offsets(Func<int, int> rowStart, int stride) => [.. Enumerable.Range(0, Side).Select(rowStart)];

    [MethodImpl(Kernel.Hot)]
    public override void Convolve<W>(
        Span<short> input, int[] offsets, Span<short> output, nint stride, nint width, short least, Span<short> scratch)
    {
        Words<W> inputs = input, upper = output, lower = output[(output.Length / 2)..];
        Words<W> sums = scratch, terms = sums.From(Terms * Group * Vectors * W.Count);
        for (nint x = 0; x < width; x += 2 * Vectors * W.Count)
        {
            TransformInputs(inputs.From(x), offsets, stride, terms);
            for (int first = 0; first < Shape.Outputs; first += Group)
            {
                Multiply(terms, ref _weights[first * Terms * _pairs], sums);
                nint at = (first / 2 * stride) + x;
                TransformSums(sums, ref _biases[first], upper.From(at), lower.From(at), stride, least);
            }
        }
    }

    private static short Transformed(ReadOnlySpan<float> kernel, int term)
    {
        int sum = 0;
        for (int tap = 0; tap < kernel.Length; tap++)
        {
            int weight = (int)kernel[tap];
            if (weight % WeightStep != 0 || Math.Abs(weight) > LargestWeight)
                throw new ArgumentException($"A 3×3 layer cannot have the weight {weight}.", nameof(kernel));
            sum += KernelTransform[term / Side][tap / 3] * KernelTransform[term % Side][tap % 3] * (weight / WeightStep);
        }

        return (short)sum;
    }

    // Bᵀ·d·B, by term, pair of inputs and vector. Each row is transformed across, and then the rows are combined.
    [MethodImpl(Kernel.Hot)]
    private void TransformInputs<W>(Words<W> inputs, int[] rows, nint stride, Words<W> terms) where W : struct, IWords<W>
    {
        (nint step, nint top, nint second, nint third, nint bottom) = (_pairs * Vectors * W.Count, rows[0], rows[1], rows[2], rows[3]);
        W least = W.All((short)-LargestInput), most = W.All(LargestInput);
        for (nint i = 0; i < _pairs * Vectors; i++)
        {
            Words<W> sites = inputs.From(((i >> 1) * stride) + ((i & 1) * 2 * W.Count)), to = terms.From(i * W.Count);
            TransformAcross(sites.From(second), least, most, out W b0, out W b1, out W b2, out W b3);
            TransformAcross(sites.From(third), least, most, out W c0, out W c1, out W c2, out W c3);
            Store(to.From(Side * step), step, b0 + c0, b1 + c1, b2 + c2, b3 + c3);
            Store(to.From(2 * Side * step), step, c0 - b0, c1 - b1, c2 - b2, c3 - b3);
            TransformAcross(sites.From(top), least, most, out W a0, out W a1, out W a2, out W a3);
            Store(to, step, a0 - c0, a1 - c1, a2 - c2, a3 - c3);
            TransformAcross(sites.From(bottom), least, most, out W d0, out W d1, out W d2, out W d3);
            Store(to.From(3 * Side * step), step, b0 - d0, b1 - d1, b2 - d2, b3 - d3);
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static void TransformAcross<W>(Words<W> row, W least, W most, out W t0, out W t1, out W t2, out W t3)
        where W : struct, IWords<W>
    {
        W.UnzipPairs(W.Clamp(row[0], least, most), W.Clamp(row[W.Count], least, most), out W d0, out W d1);
        W.UnzipPairs(W.Clamp(row[4], least, most), W.Clamp(row[4 + W.Count], least, most), out W d2, out W d3);
        t0 = d0 - d2;
        t1 = d1 + d2;
        t2 = d2 - d1;
        t3 = d1 - d3;
    }

    [MethodImpl(Kernel.Inline)]
    private static void Store<W>(Words<W> to, nint step, W first, W second, W third, W fourth) where W : struct, IWords<W>
    {
        to[0] = first;
        to[step] = second;
        to[2 * step] = third;
        to[3 * step] = fourth;
    }

    // Each term's sums over the inputs, by term, vector and output. Eight sums with their operands fit sixteen registers.
    [MethodImpl(Kernel.Hot)]
    private void Multiply<W>(Words<W> terms, ref Splat weights, Words<W> sums) where W : struct, IWords<W>
    {
        for (nint term = 0, pairs = _pairs; term < Terms; term++)
        {
            // The first pair starts the sums, which with few inputs saves much.
            W first = terms[0], second = terms[W.Count];
            Products(first, second, W.All(weights), out W a0, out W a1);
            Products(first, second, W.All(Unsafe.Add(ref weights, 1)), out W b0, out W b1);
            Products(first, second, W.All(Unsafe.Add(ref weights, 2)), out W c0, out W c1);
            Products(first, second, W.All(Unsafe.Add(ref weights, 3)), out W d0, out W d1);
            ref Splat end = ref Unsafe.Add(ref weights, pairs * Group);
            weights = ref Unsafe.Add(ref weights, Group);
            terms = terms.From(Vectors * W.Count);
            for (; Unsafe.IsAddressLessThan(ref weights, ref end); terms = terms.From(Vectors * W.Count))
            {
                first = terms[0];
                second = terms[W.Count];
                AddProducts(ref a0, ref a1, first, second, W.All(weights));
                AddProducts(ref b0, ref b1, first, second, W.All(Unsafe.Add(ref weights, 1)));
                AddProducts(ref c0, ref c1, first, second, W.All(Unsafe.Add(ref weights, 2)));
                AddProducts(ref d0, ref d1, first, second, W.All(Unsafe.Add(ref weights, 3)));
                weights = ref Unsafe.Add(ref weights, Group);
            }

            Store(sums, W.Count, a0, b0, c0, d0);
            Store(sums.From(Group * W.Count), W.Count, a1, b1, c1, d1);
            sums = sums.From(Vectors * Group * W.Count);
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static void Products<W>(W first, W second, W weight, out W firstSums, out W secondSums) where W : struct, IWords<W>
    {
        firstSums = W.AddProducts(W.Zero, first, weight);
        secondSums = W.AddProducts(W.Zero, second, weight);
    }

    // Aᵀ·m·A for a group of outputs, two at a time, since they share a plane.
    [MethodImpl(Kernel.Hot)]
    private static void TransformSums<W>(Words<W> sums, ref Splat biases, Words<W> upper, Words<W> lower, nint stride, short least)
        where W : struct, IWords<W>
    {
        W floor = W.All(least);
        for (nint i = 0; i < Vectors * Group / 2; i++)
        {
            (nint plane, nint vector) = (i & 1, i >> 1);
            Results(sums.From(2 * i * W.Count), W.All(Unsafe.Add(ref biases, 2 * plane)), out W a00, out W a01, out W a10, out W a11);
            Results(sums.From(((2 * i) + 1) * W.Count), W.All(Unsafe.Add(ref biases, (2 * plane) + 1)),
                out W b00, out W b01, out W b10, out W b11);
            nint at = (plane * stride) + (2 * vector * W.Count);
            W.ZipPairs(W.Max(W.NarrowSums(a00, b00), floor), W.Max(W.NarrowSums(a01, b01), floor), out upper[at], out upper[at + W.Count]);
            W.ZipPairs(W.Max(W.NarrowSums(a10, b10), floor), W.Max(W.NarrowSums(a11, b11), floor), out lower[at], out lower[at + W.Count]);
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static void Results<W>(Words<W> sums, W bias, out W topLeft, out W topRight, out W bottomLeft, out W bottomRight)
        where W : struct, IWords<W>
    {
        ResultsAcross(sums, 1, out W left1, out W right1);
        ResultsAcross(sums, 2, out W left2, out W right2);
        (left1, right1) = (W.AddSums(left1, bias), W.AddSums(right1, bias));
        ResultsAcross(sums, 0, out W left0, out W right0);
        topLeft = W.AddSums(W.AddSums(left0, left1), left2);
        topRight = W.AddSums(W.AddSums(right0, right1), right2);
        ResultsAcross(sums, 3, out W left3, out W right3);
        bottomLeft = W.SubtractSums(W.SubtractSums(left1, left2), left3);
        bottomRight = W.SubtractSums(W.SubtractSums(right1, right2), right3);
    }

    [MethodImpl(Kernel.Inline)]
    private static void ResultsAcross<W>(Words<W> sums, nint row, out W left, out W right) where W : struct, IWords<W>
    {
        nint step = Vectors * Group * W.Count, at = row * Side * step;
        W second = sums[at + step], third = sums[at + (2 * step)];
        left = W.AddSums(W.AddSums(second, third), sums[at]);
        right = W.SubtractSums(W.SubtractSums(second, third), sums[at + (3 * step)]);
    }
}
