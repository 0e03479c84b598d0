using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>Gaussian smoothing of 8-bit samples in a window of up to 7×7, in 16-bit fixed point: twice the lanes of floats.</summary>
internal sealed class ByteGaussian<W> : RowStream<byte> where W : struct, IWords<W>
{
    public const int Reach = 3;

    // Means down the columns are kept in 64ths of a level, so that the sum of two still fits a word.
    private const int FractionBits = 6;

    private readonly Tap<byte> _input;
    private readonly short[] _weights;
    private RowBuffer<short> _columnMeans;

    public ByteGaussian(Rows<byte> input, double sigma, int radius) : base(input.Graph)
    {
        _input = Tap(input, Reach);
        double[] bell = [.. Enumerable.Range(0, Reach + 1).Select(i => i > radius ? 0 : Math.Exp(-i * i / (2 * sigma * sigma)))];
        _weights = [.. bell.Select(weight => Fixed.Fraction((float)(weight / ((2 * bell.Sum()) - 1))))];
        _weights[0] = (short)Math.Min(short.MaxValue, 32768 - (2 * (_weights[1] + _weights[2] + _weights[3])));
    }

    protected override void AllocateScratch(int width) => _columnMeans = new RowBuffer<short>(width + _input.Size, 1);

    protected override void Compute(int y, Span<byte> row)
    {
        Down(_input.Window(y), _columnMeans[0], Width + (2 * Reach));
        Across(_columnMeans[0], row, Width);
    }

    [MethodImpl(Kernel.Inline)]
    private static W Pair(ReadOnlySpan<byte> a, ReadOnlySpan<byte> b, nint x) => (W.LoadBytes(a, x) + W.LoadBytes(b, x)) << FractionBits;

    [MethodImpl(Kernel.Hot)]
    private void Down(Window<byte> rows, Words<W> means, nint width)
    {
        ReadOnlySpan<byte> a = rows[0], b = rows[1], c = rows[2], d = rows[3], e = rows[4], f = rows[5], g = rows[6];
        W centre = W.All(_weights[0]), near = W.All(_weights[1]), middle = W.All(_weights[2]), far = W.All(_weights[3]);
        for (nint x = 0; x < width; x += W.Count)
        {
            means[x] = ((W.LoadBytes(d, x) << FractionBits) * centre) + (Pair(c, e, x) * near)
                + ((Pair(b, f, x) * middle) + (Pair(a, g, x) * far));
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Across(Words<W> means, Span<byte> row, nint width)
    {
        W centre = W.All(_weights[0]), near = W.All(_weights[1]), middle = W.All(_weights[2]), far = W.All(_weights[3]);
        W toLevels = W.All(32768 >> FractionBits);
        for (nint x = 0; x < width; x += W.Count)
        {
            Words<W> at = means.From(x);
            W mean = (at[3] * centre) + ((at[2] + at[4]) * near) + (((at[1] + at[5]) * middle) + ((at[0] + at[6]) * far));
            W.StoreBytes(mean * toLevels, row, x);
        }
    }
}
