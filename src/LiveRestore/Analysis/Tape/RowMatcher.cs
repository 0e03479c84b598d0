using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>
/// Measures how far a row lies from a reference, block by block, and finds the offset that the blocks agree on. Jitter moves a whole
/// row, while a slanted edge or a moving thing takes up only some of its blocks.
/// </summary>
internal sealed class RowMatcher<V> where V : struct, ILanes<V>
{
    public const int Block = 32;

    /// <summary>The gradient reads so many samples to each side.</summary>
    public const int Reach = 2;

    // Neighbouring samples share their errors, so a block has about so many that are independent.
    private const float IndependentSamples = 8;

    // In squared levels, and in squared pixels. The second keeps one strong edge from deciding for a row.
    private const float LeastMismatch = 0.5f, LeastVariance = 0.02f;

    // A block counts half at this many of its own variances from the consensus.
    private const float Outlying = 4;

    private readonly ArraySegment<float> _gradients, _pulls, _mismatches, _offsets, _variances;
    private readonly int _firstColumn;

    public RowMatcher(int width)
    {
        Blocks = Math.Max(0, width - (2 * Reach)) / Block;
        _firstColumn = (width - (Blocks * Block)) / 2;
        ArraySegment<float> New() => Aligned.Allocate<float>(Aligned.RoundUp(Blocks, Aligned.Floats));
        (_gradients, _pulls, _mismatches, _offsets, _variances) = (New(), New(), New(), New(), New());
    }

    public int Blocks { get; }

    /// <summary>For each block, the d for which row(x) = reference(x + d). The caller may change them before the consensus.</summary>
    public Span<float> Offsets => _offsets;

    /// <summary>Of each offset. Those past the last block are immense.</summary>
    public Span<float> Variances => _variances;

    public int CenterOf(int block) => _firstColumn + (block * Block) + (Block / 2);

    /// <summary>One step of Lucas and Kanade's method for each block, so the rows must be smooth at the scale of their offset.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Match(Span<float> row, Span<float> reference)
    {
        Vectors<V> a = row, b = reference;
        Span<float> gradients = _gradients, pulls = _pulls, mismatches = _mismatches;
        V near = V.All(8f / 24), far = V.All(-1f / 24);
        for (int block = 0; block < Blocks; block++)
        {
            V gg = V.Zero, ge = V.Zero, ee = V.Zero;
            for (nint x = _firstColumn + (block * Block), end = x + Block; x < end; x += V.Count)
            {
                // The five-point derivative of the two rows' mean.
                V inner = a[x + 1] - a[x - 1] + (b[x + 1] - b[x - 1]), outer = a[x + 2] - a[x - 2] + (b[x + 2] - b[x - 2]);
                V gradient = V.MultiplyAdd(inner, near, outer * far), error = a[x] - b[x];
                gg = V.MultiplyAdd(gradient, gradient, gg);
                ge = V.MultiplyAdd(gradient, error, ge);
                ee = V.MultiplyAdd(error, error, ee);
            }

            gradients[block] = gg.Sum();
            pulls[block] = ge.Sum();
            mismatches[block] = ee.Sum();
        }

        SolveBlocks();
    }

    /// <summary>The offset that the blocks agree on, by Cauchy's weights. Its precision follows from how well they agree.</summary>
    [MethodImpl(Kernel.Hot)]
    public Measured Consensus()
    {
        const int Rounds = 4;
        if (Blocks == 0)
            return default;
        Vectors<V> offsets = _offsets, variances = _variances;
        float mean = 0, total = 0, scatter = 0;
        for (int round = 0; round < Rounds; round++)
        {
            V weights = V.Zero, pulls = V.Zero, squares = V.Zero, center = V.All(mean), slope = V.All(round == 0 ? 0 : 1 / Outlying);
            for (nint block = 0; block < Blocks; block += V.Count)
            {
                V miss = offsets[block] - center, weight = V.All(1f) / V.MultiplyAdd(miss * miss, slope, variances[block]);
                V pull = weight * miss;
                weights += weight;
                pulls += pull;
                squares = V.MultiplyAdd(pull, pull, squares);
            }

            (total, scatter) = (weights.Sum(), squares.Sum());
            mean += pulls.Sum() / total;
        }

        return new(mean, total * total / Math.Max(total, 2 * scatter));
    }

    [MethodImpl(Kernel.Hot)]
    private void SolveBlocks()
    {
        Vectors<V> gradients = _gradients, pulls = _pulls, mismatches = _mismatches, offsets = _offsets, variances = _variances;
        for (nint block = 0; block < Blocks; block += V.Count)
        {
            V inverse = V.All(1f) / (gradients[block] + V.All(1e-6f)), offset = pulls[block] * inverse;
            V unexplained = V.Max(mismatches[block] - (offset * pulls[block]), V.Zero) + V.All(LeastMismatch * Block);
            offsets[block] = offset;
            variances[block] = V.MultiplyAdd(unexplained * inverse, V.All(1 / IndependentSamples), V.All(LeastVariance));
        }
    }
}
