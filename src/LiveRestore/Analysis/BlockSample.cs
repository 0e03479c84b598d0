using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Analysis;

/// <summary>Some 8×8 blocks taken from across a picture, and then the power of each of their cosine coefficients.</summary>
internal sealed class BlockSample<V> where V : struct, ILanes<V>
{
    private const int Side = BlockDct.Side;

    private readonly ArraySegment<float> _values;
    private readonly int _stride;

    public BlockSample(int capacity)
    {
        _stride = (Aligned.DivideUp(capacity, Aligned.Floats) | 1) * Aligned.Floats;
        _values = Aligned.Allocate<float>(BlockDct.Size * _stride);
    }

    public int Count { get; private set; }

    /// <summary>One sample, or after <see cref="Transform"/> one coefficient, of every block.</summary>
    public Span<float> this[int k] => _values.AsSpan(k * _stride, _stride);

    public void Clear() => Count = 0;

    /// <summary>Adds the block whose first sample is first in <paramref name="samples"/>.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Add(ReadOnlySpan<float> samples, int stride)
    {
        Span<float> values = _values.AsSpan(Count++);
        for (int y = 0, at = 0, step = _stride; y < Side; y++)
        {
            foreach (float sample in samples.Slice(y * stride, Side))
                (values[at], at) = (sample, at + step);
        }
    }

    /// <summary>Replaces the samples by their orthonormal coefficients.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Transform()
    {
        Vectors<V> values = _values;
        for (int block = 0; block < Count; block += V.Count)
        {
            for (int k = 0; k < BlockDct.Size; k++)
                values[block + (k * _stride)] *= 1 / BlockDct.Gain;
            for (int line = 0; line < Side; line++)
                BlockDct.Forward(values, block + (line * Side * _stride), _stride);
            for (int line = 0; line < Side; line++)
                BlockDct.Forward(values, block + (line * _stride), Side * _stride);
        }
    }

    /// <summary>Takes away the same blocks of another picture, and gives each block's covariance with it.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Subtract(BlockSample<V> other, Span<float> covariances)
    {
        Vectors<V> values = _values, others = other._values;
        for (int block = 0; block < Count; block += V.Count)
        {
            V sum = V.Zero;
            values[block] -= others[block];
            for (int at = block + _stride; at < _values.Count; at += _stride)
            {
                sum = V.MultiplyAdd(values[at], others[at], sum);
                values[at] -= others[at];
            }

            (sum * (1f / BlockDct.Size)).Store(covariances, block);
        }
    }

    /// <summary>For each block, the sum over its coefficients of weight × coefficient².</summary>
    [MethodImpl(Kernel.Hot)]
    public void PowerOfBlocks(ReadOnlySpan<float> coefficientWeights, Span<float> result)
    {
        Vectors<V> values = _values;
        for (int block = 0; block < Count; block += V.Count)
        {
            V sum = V.Zero;
            for (int k = 0; k < BlockDct.Size; k++)
            {
                V value = values[block + (k * _stride)];
                sum = V.MultiplyAdd(value * coefficientWeights[k], value, sum);
            }

            sum.Store(result, block);
        }
    }

    /// <summary>For each coefficient, the sum over the blocks of weight × coefficient². The weights are zero past the last block.</summary>
    [MethodImpl(Kernel.Hot)]
    public void PowerOfCoefficients(ReadOnlySpan<float> blockWeights, Span<float> result)
    {
        for (int k = 0; k < BlockDct.Size; k++)
        {
            Vectors<V> values = this[k];
            V sum = V.Zero;
            for (int block = 0; block < Count; block += V.Count)
                sum = V.MultiplyAdd(values[block] * V.Load(blockWeights, block), values[block], sum);
            result[k] = sum.Sum();
        }
    }

    /// <summary>Σp²/(Σp)² over the blocks, where p is weight × coefficient². Times the number of blocks, it is the kurtosis.</summary>
    [MethodImpl(Kernel.Hot)]
    public float Concentration(int k, ReadOnlySpan<float> blockWeights)
    {
        Vectors<V> values = this[k];
        V sum = V.Zero, squares = V.Zero;
        for (int block = 0; block < Count; block += V.Count)
        {
            V power = values[block] * V.Load(blockWeights, block) * values[block];
            (sum, squares) = (sum + power, V.MultiplyAdd(power, power, squares));
        }

        return squares.Sum() / ((sum.Sum() * sum.Sum()) + NoiseProfile.Floor);
    }
}
