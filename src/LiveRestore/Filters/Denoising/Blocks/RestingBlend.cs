using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising.Blocks;

/// <summary>What a pass over time does where the picture rests: one gain for every coefficient, which needs no transform.</summary>
internal static class RestingBlend
{
    // The share of the prediction. It lies between what the networks keep of the coarse and of the fine coefficients of a still scene.
    private const float Kept = 0.95f;

    /// <summary>Blends whole cells of some rows. The output may be the prediction.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Samples<W>(
        MarginPlane<short> input, MarginPlane<short> predicted, MarginPlane<short> output, int left, int width, int top, int bottom)
        where W : struct, IWords<W>
    {
        Span<short> inputs = input.Samples, predictions = predicted.Samples, outputs = output.Samples;
        for (nint stride = input.Stride, whole = width & -W.Count, at = input.IndexOf(left, top); top < bottom; top++, at += stride)
        {
            Row<W>(inputs, predictions, outputs, at, at + whole, Layer.Cell * stride);
            Row<Words128>(inputs, predictions, outputs, at + whole, at + width, Layer.Cell * stride);
        }
    }

    /// <summary>
    /// Gives every cell its prediction's state. The blend does lower the variance, but a network that was told so would be slower to
    /// believe the next change.
    /// </summary>
    public static void State(CellState predicted, CellState state)
    {
        for (int plane = 0; plane < CellState.Count; plane++)
            predicted.Planes[plane].Samples.CopyTo(state.Planes[plane].Samples);
    }

    [MethodImpl(Kernel.Inline)]
    private static void Row<W>(Words<W> input, Words<W> predicted, Words<W> output, nint at, nint end, nint ahead)
        where W : struct, IWords<W>
    {
        for (W kept = W.All(Fixed.Fraction(Kept)); at < end; at += W.Count)
        {
            input.Prefetch(at + ahead);
            predicted.Prefetch(at + ahead);
            output[at] = Fixed.Between(input[at], predicted[at], kept);
        }
    }
}
