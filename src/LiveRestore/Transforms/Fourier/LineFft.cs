using LiveRestore.Simd;

namespace LiveRestore.Transforms;

/// <summary>
/// A complex transform of one line in each lane, in place and unscaled. Frequencies are left in whatever order is
/// cheapest, since filtering does not care: <see cref="Positions"/> tells where each is.
/// </summary>
internal abstract class LineFft
{
    /// <summary>For each frequency from zero, its place along the line.</summary>
    public abstract int[] Positions { get; }

    /// <summary>Floats of scratch that a transform needs.</summary>
    public virtual int ScratchLength => 0;

    public static LineFft Create<V>(int length) where V : struct, ILanes<V> =>
        IsFast(length) ? new MixedRadixFft<V>(length) : new BluesteinFft<V>(length);

    /// <summary>
    /// The least length from <paramref name="atLeast"/> up with no prime factor above 5. Others take about four times as long.
    /// </summary>
    public static int FastLength(int atLeast)
    {
        int length = Math.Max(1, atLeast);
        while (!IsFast(length))
            length++;
        return length;
    }

    public abstract void Forward(Span<float> line, Span<float> scratch);

    public abstract void Inverse(Span<float> line, Span<float> scratch);

    private static bool IsFast(int length)
    {
        foreach (int prime in (ReadOnlySpan<int>)[2, 3, 5])
        {
            while (length % prime == 0)
                length /= prime;
        }

        return length == 1;
    }
}
