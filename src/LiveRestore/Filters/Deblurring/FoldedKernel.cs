using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// Convolves rows with a kernel of up to 9×9 that is its own mirror image both ways, in far fewer products than it has weights. The rows
/// above and below are added first, and columns that are multiples of each other share one sum: all of a Gaussian's, and a disc's in pairs.
/// </summary>
internal sealed class FoldedKernel<V> where V : struct, ILanes<V>
{
    public const int Reach = 4;

    /// <summary>The floats before a row's first sample, of which the last <see cref="Reach"/> continue it.</summary>
    public const int Left = Aligned.Floats;

    // A tile's sums stay in the first-level cache.
    private const int Tile = 448, Pitch = Tile + (3 * Left), Half = Reach + 1;
    private const double Negligible = 1e-7;

    // Each shape is a column's weights from the middle outwards; each column, from the middle outwards, is a shape times a scale.
    // The shapes hold a whole vector of each weight.
    private readonly ArraySegment<float> _shapes;
    private readonly float[] _scales = new float[Half];
    private readonly int[] _sums = new int[Half];

    private FoldedKernel(KernelMatrix kernel)
    {
        List<double[]> shapes = [];
        for (int dx = 0; dx < Half; dx++)
        {
            double[] column = [.. Enumerable.Range(0, Half).Select(dy => kernel.FromCenter(dx, dy))];
            double scale = column.MaxBy(Math.Abs);
            int index = shapes.FindIndex(shape => column.Zip(shape).All(pair => Math.Abs(pair.First - (scale * pair.Second)) < Negligible));
            if (index < 0)
            {
                index = shapes.Count;
                shapes.Add(Array.ConvertAll(column, weight => Math.Abs(weight) < Negligible ? 0 : weight / scale));
            }

            (_sums[dx], _scales[dx]) = ((index * Pitch) + Left, Math.Abs(scale) < Negligible ? 0 : (float)scale);
        }

        _shapes = Aligned.Allocate<float>(shapes.Count * Half * V.Count);
        foreach ((int i, double weight) in shapes.SelectMany(shape => shape).Index())
            _shapes.AsSpan(i * V.Count, V.Count).Fill((float)weight);
    }

    /// <summary>Null unless the kernel is symmetric and small, and the grid large enough for it.</summary>
    public static FoldedKernel<V>? For(KernelMatrix kernel, int width, int height) =>
        Math.Min(width, height) > 2 * Reach && Math.Max(kernel.Width, kernel.Height) <= (2 * Reach) + 1 && IsSymmetric(kernel)
            ? new(kernel)
            : null;

    /// <summary>For one thread.</summary>
    public ArraySegment<float> NewScratch() => Aligned.Allocate<float>(_sums.Max() - Left + Pitch);

    /// <summary>One row of the result, in whole vectors, from rows that wrap around.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Convolve(FloatPlane source, int y, Span<float> result, int width, ArraySegment<float> scratch)
    {
        Span<int> rows = stackalloc int[(2 * Reach) + 1];
        for (int i = 0; i < rows.Length; i++)
            rows[i] = (y + i - Reach + source.Height) % source.Height * source.Stride;
        for (int x = 0; x < width; x += Tile)
        {
            int count = Math.Min(Tile, width - x);
            Down(source.Samples[x..], rows, scratch, count);
            Across(scratch, result[x..], count);
        }
    }

    private static bool IsSymmetric(KernelMatrix kernel) => (
        from dy in Enumerable.Range(-Reach, (2 * Reach) + 1)
        from dx in Enumerable.Range(-Reach, (2 * Reach) + 1)
        select kernel.FromCenter(dx, dy) - kernel.FromCenter(Math.Abs(dx), Math.Abs(dy))).All(error => Math.Abs(error) < Negligible);

    [MethodImpl(Kernel.Hot)]
    private void Down(Vectors<V> samples, ReadOnlySpan<int> rows, Vectors<V> sums, int count)
    {
        nint a = rows[0], b = rows[1], c = rows[2], d = rows[3], e = rows[4], f = rows[5], g = rows[6], h = rows[7], i = rows[8];
        Vectors<V> weights = _shapes;
        for (nint x = Left - V.Count, end = Left + count + Reach, shapesEnd = _shapes.Count; x < end; x += V.Count)
        {
            V middle = samples[e + x], one = samples[d + x] + samples[f + x], two = samples[c + x] + samples[g + x];
            V three = samples[b + x] + samples[h + x], four = samples[a + x] + samples[i + x];
            for (nint at = 0, to = x; at < shapesEnd; at += Half * V.Count, to += Pitch)
            {
                V near = V.MultiplyAdd(one, weights[at + V.Count], middle * weights[at]);
                V far = V.MultiplyAdd(three, weights[at + (3 * V.Count)], four * weights[at + (4 * V.Count)]);
                sums[to] = V.MultiplyAdd(two, weights[at + (2 * V.Count)], near) + far;
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Across(Span<float> sums, Vectors<V> result, nint count)
    {
        ReadOnlySpan<float> a = sums[_sums[0]..], b = sums[(_sums[1] - 1)..], c = sums[(_sums[2] - 2)..];
        ReadOnlySpan<float> d = sums[(_sums[3] - 3)..], e = sums[(_sums[4] - 4)..];
        V w0 = V.All(_scales[0]), w1 = V.All(_scales[1]), w2 = V.All(_scales[2]), w3 = V.All(_scales[3]), w4 = V.All(_scales[4]);
        for (nint x = 0; x < count; x += V.Count)
        {
            V near = V.MultiplyAdd(V.Load(b, x) + V.Load(b, x + 2), w1, V.Load(a, x) * w0);
            V far = V.MultiplyAdd(V.Load(d, x) + V.Load(d, x + 6), w3, (V.Load(e, x) + V.Load(e, x + 8)) * w4);
            result[x] = V.MultiplyAdd(V.Load(c, x) + V.Load(c, x + 4), w2, near) + far;
        }
    }
}
