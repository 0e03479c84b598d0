using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Networks;

/// <summary>
/// One convolution in 16-bit fixed point. Channels come in pairs: a plane of words holds two, side by side at each site, which is what
/// one multiply-add instruction takes. So a row of a picture is already a plane, with a site for every two samples.
/// </summary>
internal abstract class ConvolutionLayer(LayerShape shape)
{
    /// <summary>The word for an activation of 1. Activations saturate at 16.</summary>
    public const int ActivationOne = 2048;

    /// <summary>The word for a weight or a bias of 1.</summary>
    public const int WeightOne = 1 << Fixed.SumShift;

    /// <summary>The output channels that are computed together. Their number is a multiple of this.</summary>
    public const int Group = 4;

    /// <summary>A row is computed in pieces that divide this many words, and read a little further.</summary>
    public const int WidestPiece = 128;

    public LayerShape Shape => shape;

    /// <summary>The multiplications that it really does for a site.</summary>
    public virtual int ProductsPerSite => shape.FanIn * shape.Outputs;

    /// <summary>The words that <see cref="Convolve"/> needs for its own use.</summary>
    public virtual int ScratchWords => 0;

    /// <param name="shape">The channels and the kernel's size.</param>
    /// <param name="weights">For each output channel: its weights by input channel, row and column, then its bias.</param>
    public static ConvolutionLayer Create(LayerShape shape, ReadOnlySpan<float> weights)
    {
        if (shape.Inputs % 2 != 0 || shape.Outputs % Group != 0 || weights.Length != shape.Outputs * (shape.FanIn + 1))
            throw new ArgumentException($"{weights.Length} weights do not make a layer of {shape}.", nameof(weights));
        return shape.IsSquare ? new WinogradLayer(shape, weights) : new DirectLayer(shape, weights);
    }

    /// <summary>Where it reads for two rows of results, given where each row starts and the distance between planes.</summary>
    public abstract int[] Offsets(Func<int, int> rowStart, int stride);

    /// <summary>Computes two rows. Their first site lies under the kernel's centre when the kernel starts at the input's first.</summary>
    /// <param name="input">The rows that the offsets point into.</param>
    /// <param name="offsets">From <see cref="Offsets"/>.</param>
    /// <param name="output">The planes of the first row, then those of the second.</param>
    /// <param name="stride">Words from one plane to the next.</param>
    /// <param name="width">Words to compute.</param>
    /// <param name="least">The lowest output: zero makes the layer a rectifier.</param>
    /// <param name="scratch">Of <see cref="ScratchWords"/>.</param>
    public abstract void Convolve<W>(
        Span<short> input, int[] offsets, Span<short> output, nint stride, nint width, short least, Span<short> scratch)
        where W : struct, IWords<W>;

    /// <summary>A bias as the start of a sum, which also rounds it.</summary>
    protected static Splat BiasSum(float bias) => Splat.Sum(((int)bias * ActivationOne) + (WeightOne / 2));

    [MethodImpl(Kernel.Inline)]
    protected static void AddProducts<W>(ref W firstSums, ref W secondSums, W first, W second, W weight) where W : struct, IWords<W>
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

    /// <summary>Its kernel is 3×3, so the limits of <see cref="WinogradLayer"/> hold for it.</summary>
    public bool IsSquare => Rows == 3 && Columns == 3;
}
