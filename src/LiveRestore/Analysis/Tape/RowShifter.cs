using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>Filters one row horizontally: moves it by a fraction of a sample, or blurs it. Past its ends, the end samples repeat.</summary>
internal sealed class RowShifter<V>(int width) where V : struct, ILanes<V>
{
    /// <summary>The furthest that a row is moved, in samples.</summary>
    public const int MostShift = 48;

    private const int Lobes = 4, Padding = 64;

    private readonly ArraySegment<float> _line = Aligned.Allocate<float>(Aligned.RoundUp(width, Aligned.Floats) + (2 * Padding));

    /// <summary>The row, for the caller to fill. It has room for whole vectors.</summary>
    public Span<float> Row => _line.AsSpan(Padding);

    /// <summary>result[x] = row[x + offset], by Lanczos's kernel.</summary>
    public void Sample(float offset, Span<float> result)
    {
        offset = Math.Clamp(offset, -MostShift, MostShift);
        Span<float> taps = stackalloc float[2 * Lobes];
        int whole = (int)MathF.Floor(offset);
        Taps.Lanczos(offset - whole, taps);
        Correlate(taps, whole + 1 - Lobes, result);
    }

    /// <summary>result[x] = Σ taps[i]·row[x + i − radius], for an odd number of taps.</summary>
    public void Filter(ReadOnlySpan<float> taps, Span<float> result) => Correlate(taps, -(taps.Length / 2), result);

    [MethodImpl(Kernel.Hot)]
    private void Correlate(ReadOnlySpan<float> taps, int firstOffset, Span<float> result)
    {
        Span<float> padded = _line;
        padded[..Padding].Fill(padded[Padding]);
        padded[(Padding + width)..].Fill(padded[Padding + width - 1]);
        Vectors<V> line = padded, to = result;
        nint x = 0, start = Padding + firstOffset, step = V.Count;

        // Four sums at a time hide the latency of the multiply-adds.
        for (; x + (3 * step) < width; x += 4 * step)
        {
            V a = V.Zero, b = V.Zero, c = V.Zero, d = V.Zero;
            for (int i = 0; i < taps.Length; i++)
            {
                V tap = V.All(taps[i]);
                nint at = start + x + i;
                a = V.MultiplyAdd(line[at], tap, a);
                b = V.MultiplyAdd(line[at + step], tap, b);
                c = V.MultiplyAdd(line[at + (2 * step)], tap, c);
                d = V.MultiplyAdd(line[at + (3 * step)], tap, d);
            }

            to[x] = a;
            to[x + step] = b;
            to[x + (2 * step)] = c;
            to[x + (3 * step)] = d;
        }

        for (; x < width; x += step)
        {
            V sum = V.Zero;
            for (int i = 0; i < taps.Length; i++)
                sum = V.MultiplyAdd(line[start + x + i], V.All(taps[i]), sum);
            to[x] = sum;
        }
    }
}
