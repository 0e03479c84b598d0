using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// Grows each window until its median lies strictly between its extremes, and then replaces the sample by that median only if the
/// sample is one of the extremes. Where even the largest window has no such median, the result is its median.
/// </summary>
[Stage("adaptive-median", "Replaces impulses by a median, from a window that grows as needed, and keeps the rest",
    Purpose = StagePurpose.RemoveImpulses,
    Suits = "salt and pepper at any density; it keeps more detail than median")]
public sealed record AdaptiveMedianStage : RankStage
{
    /// <summary>The largest window reaches this far from its centre.</summary>
    [Parameter("The largest window reaches this far from its centre", Unit = "px", Min = 1, Max = 15)]
    public int Radius { get; init; } = 3;

    /// <summary>A sample that is within this many 8-bit levels of the median is kept in any case.</summary>
    [Parameter("A sample this near the median is kept in any case; 40 spares texture where impulses are few",
        Unit = "levels", Min = 0, Max = 255)]
    public double Threshold { get; init; }

    /// <summary>Whether a sample is kept if two of its neighbours lie a third of the way from the median to it, as on a line.</summary>
    [Parameter("Keep a sample that two of its neighbours resemble; spares thin lines where impulses are few")]
    public bool KeepLines { get; init; }

    private protected override Rows<T> Build<V, T>(Rows<T> frame, int bitDepth) => new AdaptiveMedian<V, T>(
        frame, new Signed<V, T>(frame), Radius, (int)(Threshold * ((1 << bitDepth) - 1) / 255), bitDepth)
    {
        KeepsLines = KeepLines,
    };

    private protected override WindowStage? Cheaper() => Radius > 1 ? this with { Radius = (Radius + 1) / 2 } : null;
}

internal sealed class AdaptiveMedian<V, T> : RowStream<T> where V : struct, ILanes<V> where T : unmanaged
{
    private readonly Tap<T> _input, _signed;
    private readonly int _threshold, _bitDepth;

    public AdaptiveMedian(Rows<T> input, Signed<V, T> signed, int radius, int threshold, int bitDepth) : base(input.Graph) =>
        (_input, _signed, _threshold, _bitDepth) = (Tap(input, radius), Tap<T>(signed, radius), threshold, bitDepth);

    public bool KeepsLines { get; init; }

    [MethodImpl(Kernel.Hot)]
    protected override void Compute(int y, Span<T> row)
    {
        Window<T> largest = _input.Window(y), smallest = largest.Inset(_input.Radius - 1), signed = _signed.Window(y);
        ReadOnlySpan<T> above = smallest[0], middle = smallest[1], below = smallest[2];
        for (nint x = 0, width = Width; x < width; x += V.CountOf<T>())
        {
            V sample = V.Load(middle, x + 1), result = sample, growing = V.All(-1);
            V median = Sorting<V, T>.MedianOfNine(above, middle, below, x, out V least, out V greatest);
            for (int radius = 2; ; radius++)
            {
                V trusted = IsBetween(least, median, greatest);
                result = V.Select(growing, V.Select(trusted & IsBetween(least, sample, greatest), sample, median), result);
                growing = V.Select(trusted, V.Zero, growing);
                if (radius > _input.Radius || !growing.Any())
                    break;
                (least, median, greatest) = Describe(largest.Inset(_input.Radius - radius), signed.Inset(_input.Radius - radius), x);
            }

            V change = V.Subtract<T>(V.Max<T>(result, sample), V.Min<T>(result, sample));
            V replaced = V.LessThan<T>(Integers<V, T>.All(_threshold), change);
            if (KeepsLines && replaced.Any())
                replaced = V.Select(IsOnLine(smallest, x, result, change), V.Zero, replaced);
            V.Select(replaced, result, sample).Store(row, x);
        }
    }

    // Whether the second most extreme neighbour, on the sample's side of the median, is more than a third as far from it.
    [MethodImpl(Kernel.Hot)]
    private static V IsOnLine(Window<T> window, nint x, V median, V change)
    {
        V isBright = V.LessThan<T>(median, V.Load(window[1], x + 1)), first = V.Zero, second = V.Zero;
        foreach (int place in (ReadOnlySpan<int>)[0, 1, 2, 3, 5, 6, 7, 8])
        {
            V neighbour = V.Load(window[place / 3], x + (place % 3));
            V beyond = V.Select(isBright, V.SubtractSaturate<T>(neighbour, median), V.SubtractSaturate<T>(median, neighbour));
            (first, second) = (V.Max<T>(first, beyond), V.Max<T>(second, V.Min<T>(first, beyond)));
        }

        return V.LessThan<T>(V.SubtractSaturate<T>(change, V.AddSaturate<T>(second, second)), second);
    }

    [MethodImpl(Kernel.Inline)]
    private static V IsBetween(V low, V value, V high) => V.LessThan<T>(low, value) & V.LessThan<T>(value, high);

    [MethodImpl(Kernel.Hot)]
    private (V Least, V Median, V Greatest) Describe(Window<T> window, Window<T> signed, nint x)
    {
        int size = window.Starts.Length;
        V least = V.All(-1), greatest = V.Zero;
        foreach (int start in window.Starts)
        {
            for (nint at = start + x; at < start + x + size; at++)
                (least, greatest) = (V.Min<T>(least, V.Load(window.Samples, at)), V.Max<T>(greatest, V.Load(window.Samples, at)));
        }

        return (least, (least ^ greatest).Any() ? RankSearch<V, T>.Find(signed, x, size * size / 2, _bitDepth) : least, greatest);
    }
}
