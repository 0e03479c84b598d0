using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// Finds where a tile is sharper than its blur allows: captions, logos, borders, and the rims of clipped lights. Deconvolution would make
/// those ring. Roughness is the fourth difference over 16, which is next to nothing on a blurred edge.
/// </summary>
internal sealed class SharpPlaces<V>(int side) where V : struct, ILanes<V>
{
    private const int Cell = 4, Reach = 2;

    private readonly float[] _peaks = new float[side];
    private readonly FloatPlane _cells = new(side / Cell, side / Cell), _spread = new(side / Cell, side / Cell), _rows =
        new(side, side / Cell);
    private readonly float[] _trust = [.. Enumerable.Repeat(1f, side)], _whole = [.. Enumerable.Repeat(1f, side)];

    public bool HasAny { get; private set; }

    /// <param name="tile">In levels.</param>
    /// <param name="sharpest">Trust falls from this roughness on, and ends at one and a half times as much.</param>
    [MethodImpl(Kernel.Hot)]
    public void Find(FloatPlane tile, float sharpest)
    {
        Vectors<V> samples = tile.Samples, peaks = _peaks.AsSpan();
        nint stride = tile.Stride;
        HasAny = false;
        for (int top = Cell; top < side - Cell; top += Cell)
        {
            for (nint x = 0; x < side; x += V.Count)
            {
                V peak = V.Zero;
                for (nint at = (top * stride) + x, end = at + (Cell * stride); at < end; at += stride)
                    peak = V.Max(peak, V.Max(Roughness(samples, at, 1), Roughness(samples, at, stride)));
                peaks[x] = peak;
            }

            // The first and last columns have read past the row's ends.
            _peaks.AsSpan(0, Cell).Clear();
            _peaks.AsSpan(side - Cell).Clear();
            _cells.Row(top / Cell).Clear();
            if (IsAnyAbove(sharpest))
                MarkCells(_cells.Row(top / Cell), sharpest);
        }

        if (HasAny)
            Spread();
    }

    /// <summary>From 1 where the deconvolution holds to 0 where it does not.</summary>
    [MethodImpl(Kernel.Hot)]
    public Span<float> TrustIn(int y)
    {
        if (!HasAny)
            return _whole;
        (int upper, float fraction) = Between(Math.Clamp(y, Cell, side - Cell - 1));
        Vectors<V> above = _rows.Row(upper), below = _rows.Row(upper + 1), trust = _trust.AsSpan();
        for (nint x = 0; x < side; x += V.Count)
            trust[x] = V.All(1f) - V.MultiplyAdd(below[x] - above[x], V.All(fraction), above[x]);
        return _trust;
    }

    [MethodImpl(Kernel.Inline)]
    private static V Roughness(Vectors<V> samples, nint at, nint step) => V.Abs(
        ((samples[at - (2 * step)] + samples[at + (2 * step)]) * (1f / 16)) - ((samples[at - step] + samples[at + step]) * 0.25f)
            + (samples[at] * 0.375f));

    [MethodImpl(Kernel.Inline)]
    private static (int First, float Fraction) Between(int sample) =>
        ((sample - (Cell / 2)) / Cell, (((sample - (Cell / 2)) % Cell) + 0.5f) / Cell);

    [MethodImpl(Kernel.Hot)]
    private bool IsAnyAbove(float sharpest)
    {
        V most = V.Zero;
        for (nint x = 0; x < side; x += V.Count)
            most = V.Max(most, V.Load<float>(_peaks, x));
        return V.LessThan(V.All(sharpest), most).Any();
    }

    [MethodImpl(Kernel.Hot)]
    private void MarkCells(Span<float> cells, float sharpest)
    {
        HasAny = true;
        for (int x = 0; x < side; x++)
            cells[x / Cell] = Math.Max(cells[x / Cell], Math.Min(1, 2 * ((_peaks[x] / sharpest) - 1)));
    }

    // Ringing reaches further than its cause.
    [MethodImpl(Kernel.Hot)]
    private void Spread()
    {
        int count = side / Cell;
        Vectors<V> cells = _cells.Samples, spread = _spread.Samples;
        for (int y = Reach + 1; y < count - Reach - 1; y++)
        {
            for (nint at = y * _cells.Stride, end = at + count; at < end; at += V.Count)
            {
                V most = V.Zero;
                for (nint row = at - (Reach * _cells.Stride); row <= at + (Reach * _cells.Stride); row += _cells.Stride)
                {
                    for (int dx = -Reach; dx <= Reach; dx++)
                        most = V.Max(most, cells[row + dx]);
                }

                spread[at] = most;
            }

            Span<float> from = _spread.Row(y), to = _rows.Row(y);
            for (int x = Cell; x < side - Cell; x++)
            {
                (int first, float fraction) = Between(x);
                to[x] = float.Lerp(from[first], from[first + 1], fraction);
            }
        }
    }
}
