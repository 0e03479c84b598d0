namespace LiveRestore.Filters;

/// <summary>What a filter takes to lie beyond the frame's edge.</summary>
public enum Border
{
    /// <summary>The frame mirrored about its edge sample, which is not repeated.</summary>
    Reflect,

    /// <summary>The opposite side of the frame.</summary>
    Periodic,

    /// <summary>Black.</summary>
    Zero,
}

internal static class Borders
{
    /// <summary>The sample that stands at <paramref name="index"/>, however far outside; -1 where the border is zero.</summary>
    public static int Locate(this Border border, int index, int length)
    {
        if ((uint)index < (uint)length)
            return index;
        if (border == Border.Zero)
            return -1;
        int period = border == Border.Periodic ? length : Math.Max(1, (2 * length) - 2);
        int wrapped = ((index % period) + period) % period;
        return wrapped < length ? wrapped : period - wrapped;
    }
}
