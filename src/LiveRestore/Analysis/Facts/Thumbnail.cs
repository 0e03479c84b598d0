using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>A frame's brightness in a few thousand cells, and the pattern of its detail, which a change of light leaves as it is.</summary>
internal sealed class Thumbnail<V>(int width, int height) where V : struct, ILanes<V>
{
    // A cell is compared with the four that lie this far from it.
    private const int Span = 2;

    // In words. Detail of less than the first is rounding; cells that differ by less than the second are alike.
    private const float LeastSaturation = WordPlanes.Level / 2f, Alike = WordPlanes.Level;

    private const short NearWhite = 228 * WordPlanes.Level, ClipSpread = 4 * WordPlanes.Level;

    /// <summary>The cells' means, mirrored. Call <see cref="FindPattern"/> after filling it.</summary>
    public MarginPlane<short> Cells { get; } = new(width, height);

    /// <summary>How each cell stands out from those about it, saturating at ±1 so that no strong edge dominates. Zero outside.</summary>
    public MarginPlane<float> Pattern { get; } = new(width, height);

    /// <summary>The mean size of that difference before it saturates, in levels.</summary>
    public float Contrast { get; private set; }

    [MethodImpl(Kernel.Hot)]
    public void FindPattern()
    {
        ReadOnlySpan<ushort> cells = MemoryMarshal.Cast<short, ushort>(Cells.Samples);
        V magnitudes = V.Zero;
        for (int y = 0; y < height; y++)
        {
            Vectors<V> details = Pattern.Row(y);
            for (nint x = 0, at = Cells.IndexOf(0, y), down = Span * Cells.Stride; x < width; x += V.Count, at += V.Count)
            {
                V around = V.LoadAsFloats(cells, at - Span) + V.LoadAsFloats(cells, at + Span)
                    + V.LoadAsFloats(cells, at - down) + V.LoadAsFloats(cells, at + down);
                details[x] = V.LoadAsFloats(cells, at) - (around * 0.25f);
            }

            Pattern.Row(y)[width..].Clear();
            for (nint x = 0; x < width; x += V.Count)
                magnitudes += V.Abs(details[x]);
        }

        float mean = magnitudes.Sum() / (width * height);
        Contrast = mean / WordPlanes.Level;
        V halfSaturated = V.All(Math.Max(LeastSaturation, mean / 2));
        for (int y = 0; y < height; y++)
        {
            Vectors<V> details = Pattern.Row(y);
            for (nint x = 0; x < width; x += V.Count)
                details[x] /= V.Abs(details[x]) + halfSaturated;
        }

        EraseBars();
    }

    /// <summary>How many cells are burnt out.</summary>
    public int CountClipped()
    {
        short[] cells = ToArray();
        short brightest = cells.Max();
        return brightest < NearWhite ? 0 : cells.Count(cell => cell >= brightest - ClipSpread);
    }

    /// <summary>Becomes another thumbnail with its <paramref name="count"/> brightest cells clipped.</summary>
    public void CopyClipped(Thumbnail<V> other, int count)
    {
        short ceiling = other.ToArray().OrderDescending().ElementAt(count - 1);
        Span<short> from = other.Cells.Samples, to = Cells.Samples;
        for (int i = 0; i < from.Length; i++)
            to[i] = Math.Min(from[i], ceiling);
        FindPattern();
    }

    private short[] ToArray()
    {
        short[] cells = new short[width * height];
        for (int y = 0; y < height; y++)
            Cells.Row(y)[..width].CopyTo(cells.AsSpan(y * width));
        return cells;
    }

    // The edges of a letterbox or a pillarbox are the same in every shot.
    private void EraseBars()
    {
        int top = BarDepth(Cells.IndexOf(0, 0), Cells.Stride, height, 1, width);
        int bottom = BarDepth(Cells.IndexOf(0, height - 1), -Cells.Stride, height, 1, width);
        int left = BarDepth(Cells.IndexOf(0, 0), 1, width, Cells.Stride, height);
        int right = BarDepth(Cells.IndexOf(width - 1, 0), -1, width, Cells.Stride, height);
        for (int y = 0; y < height; y++)
        {
            Span<float> row = Pattern.Row(y)[..width];
            row[..(y < top || y >= height - bottom ? width : left)].Clear();
            row[(width - right)..].Clear();
        }
    }

    // The even lines from an edge inwards, and those whose pattern they reach.
    private int BarDepth(int corner, int inwards, int lines, int along, int length)
    {
        ReadOnlySpan<short> cells = Cells.Samples;
        int depth = 0;
        for (int i = 0; depth < lines / 4 && Math.Abs(cells[corner + (depth * inwards) + (i * along)] - cells[corner]) < Alike;)
            (i, depth) = i + 1 < length ? (i + 1, depth) : (0, depth + 1);
        return depth == 0 ? 0 : Math.Min(depth + Span + 1, lines / 3);
    }
}
