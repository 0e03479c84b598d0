using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising;

/// <summary>One layer of the new frame, with a few cheap measures of each of its cells.</summary>
internal sealed class Observation(Layer layer)
{
    // Two rows of each cell stand for all of it.
    private const int UpperRow = 2, LowerRow = 5, Distance = LowerRow - UpperRow;

    private readonly MarginPlane<short> _lastRows = new(layer.Width, 2 * Aligned.DivideUp(layer.Height, Layer.Cell), marginRows: 0);

    public MarginPlane<short> Noisy { get; } = layer.NewPlane();

    /// <summary>For each cell, the logarithm of its difference from the last frame, in levels. Frozen noise shows here.</summary>
    public MarginPlane<short> FrameDifference { get; } = layer.NewCells();

    /// <summary>For each cell, its luma.</summary>
    public MarginPlane<short> Brightness { get; } = layer.NewCells();

    /// <summary>Measures the frame difference and the activity of the cells in some new rows, from a multiple of eight.</summary>
    [MethodImpl(Kernel.Hot)]
    public void MeasureCells<W>(int top, int bottom, MarginPlane<short> activity) where W : struct, IWords<W>
    {
        Words<W> noisy = Noisy.Samples, last = _lastRows.Samples;
        Words<W> changes = stackalloc short[Layer.Cell * W.Count], details = stackalloc short[Layer.Cell * W.Count];
        // Differences are limited to 64 levels, so that the sums cannot overflow.
        W most = W.All(4095);
        for (int y = top; y < bottom; y += Layer.Cell)
        {
            nint upper = Noisy.IndexOf(0, Math.Min(y + UpperRow, bottom - 1)), lower = Noisy.IndexOf(0, Math.Min(y + LowerRow, bottom - 1));
            nint kept = _lastRows.IndexOf(0, 2 * y / Layer.Cell), keptBelow = kept + _lastRows.Stride;
            for (nint left = 0; left < layer.Width; left += Layer.Cell * W.Count)
            {
                for (nint i = 0, x = left; i < Layer.Cell * W.Count && x < layer.Width + Layer.Cell; i += W.Count, x += W.Count)
                {
                    last.Prefetch(kept + (2 * (keptBelow - kept)) + x);
                    last.Prefetch(keptBelow + (2 * (keptBelow - kept)) + x);
                    W a = noisy[upper + x], b = noisy[lower + x];
                    changes[i] = (W.Magnitude(a - last[kept + x], most) + W.Magnitude(b - last[keptBelow + x], most)) << 2;
                    details[i] = (W.Magnitude(a - b, most) + W.Magnitude(a - noisy[upper + x + Distance], most)) << 2;
                    last[kept + x] = a;
                    last[keptBelow + x] = b;
                }

                nint cell = FrameDifference.IndexOf((int)left / Layer.Cell, y / Layer.Cell);
                ((Words<W>)FrameDifference.Samples)[cell] = LogOfMeans(changes);
                ((Words<W>)activity.Samples)[cell] = LogOfMeans(details);
            }
        }
    }

    // Each lane holds eight times a difference, in 64ths of a level. The result is the logarithm of a cell's mean, in levels.
    [MethodImpl(Kernel.Inline)]
    private static W LogOfMeans<W>(Words<W> sums) where W : struct, IWords<W> =>
        W.Log2(Cells.SumsOver64(sums) + W.All(WordPlanes.Level / 16)) - W.All(6 * Fixed.Octave);
}
