using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// Offsets that spread the rounding of a smooth gain over neighbouring samples. Without them a gain of less than half a sample would do
/// nothing, and a larger one would draw contours. They are below a half, so a whole number stays as it is.
/// </summary>
internal static class Dither
{
    private const int Side = Aligned.Floats;

    // The R2 sequence of Roberts, which is even along every row and column.
    private static readonly float[] Offsets = [.. Enumerable.Range(0, Side * Side)
        .Select(i => (float)(0.94 * ((((i % Side * 0.7548776662) + (i / Side * 0.5698402910)) % 1) - 0.5)))];

    /// <summary>In sample values, for the vector at a column that is a multiple of its length.</summary>
    [MethodImpl(Kernel.Inline)]
    public static V At<V>(ReadOnlySpan<float> row, nint x) where V : struct, ILanes<V> => V.Load(row, x & (Side - 1));

    public static ReadOnlySpan<float> Row(int y) => Offsets.AsSpan(y % Side * Side, Side);
}
