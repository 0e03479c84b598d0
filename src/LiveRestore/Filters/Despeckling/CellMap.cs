using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>One number for each square of 16×16 samples of a plane.</summary>
internal sealed class CellMap(int width, int height)
{
    public const int Side = 16;

    private MarginPlane<float>? _scratch;

    public MarginPlane<float> Values { get; } = new(Aligned.DivideUp(width, Side), Aligned.DivideUp(height, Side), marginRows: 2);

    public int Columns => Values.Width;

    public int Rows => Values.Height;

    public ref float this[int column, int row]
    {
        [MethodImpl(Kernel.Inline)]
        get => ref Values[column, row];
    }

    public float Mean()
    {
        float sum = 0;
        for (int row = 0; row < Rows; row++)
        {
            foreach (float value in Values.Row(row)[..Columns])
                sum += value;
        }

        return sum / (Columns * Rows);
    }

    public void Clear() => Values.Samples.Clear();

    /// <summary>The median of five cells across, and then of five down, which removes anything less than three cells wide.</summary>
    public void Median<V>() where V : struct, ILanes<V>
    {
        _scratch ??= new(Columns, Rows, marginRows: 2);
        MedianOfFive<V>(Values, _scratch, 1);
        MedianOfFive<V>(_scratch, Values, Values.Stride);
    }

    [MethodImpl(Kernel.Hot)]
    private static void MedianOfFive<V>(MarginPlane<float> from, MarginPlane<float> to, nint step) where V : struct, ILanes<V>
    {
        from.Mirror(Math.Min(2, from.Height));
        Vectors<V> values = from.Samples, medians = to.Samples;
        for (int row = 0; row < from.Height; row++)
        {
            for (nint at = from.IndexOf(0, row), end = at + from.Width; at < end; at += V.Count)
            {
                V a = values[at - (2 * step)], b = values[at - step], c = values[at + step], d = values[at + (2 * step)];
                V low = V.Max(V.Min(a, b), V.Min(c, d)), high = V.Min(V.Max(a, b), V.Max(c, d));
                medians[at] = V.Max(V.Min(low, high), V.Min(V.Max(low, high), values[at]));
            }
        }
    }
}
