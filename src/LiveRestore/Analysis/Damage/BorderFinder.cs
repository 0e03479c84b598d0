using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>The columns and rows at each edge of a frame that are no part of the picture.</summary>
internal readonly record struct FrameBorders(int Left, int Right, int Top, int Bottom)
{
    /// <summary>How many of the bottom rows are a tape's head-switching noise rather than black.</summary>
    public int RaggedRows { get; init; }

    public bool IsEmpty => Left + Right + Top + Bottom == 0;
}

/// <summary>Finds black borders and a tape's ragged lower lines, from frames spread over a whole file.</summary>
internal sealed class BorderFinder(FrameFormat format)
{
    private readonly EdgeBrightness _left = new(format, columns: true, fromEnd: false);
    private readonly EdgeBrightness _right = new(format, columns: true, fromEnd: true);
    private readonly EdgeBrightness _top = new(format, columns: false, fromEnd: false);
    private readonly EdgeBrightness _bottom = new(format, columns: false, fromEnd: true);
    private readonly List<int> _raggedRows = [];

    /// <summary>The frames are only borrowed. Those of another format than the first are left out.</summary>
    public static FrameBorders Find(IEnumerable<Frame> sample)
    {
        BorderFinder? finder = null;
        foreach (Frame frame in sample)
            (finder ??= new BorderFinder(frame.Format)).Add(frame);
        return finder?.Result() ?? default;
    }

    public void Add(Frame frame)
    {
        if (frame.Format != format)
            return;
        foreach (EdgeBrightness edge in (ReadOnlySpan<EdgeBrightness>)[_left, _right, _top, _bottom])
            edge.Add(frame);
        _raggedRows.Add(HeadSwitching.RaggedRows(frame));
    }

    /// <summary>Takes in the frames that another finder of the same format has seen.</summary>
    public void Add(BorderFinder other)
    {
        _left.Add(other._left);
        _right.Add(other._right);
        _top.Add(other._top);
        _bottom.Add(other._bottom);
        _raggedRows.AddRange(other._raggedRows);
    }

    /// <summary>Each edge is rounded up to whole chroma samples of whole fields, so that cropping it copies the samples.</summary>
    public FrameBorders Result()
    {
        (int left, int right) = Opposite(_left, _right, format.Width);
        (int top, int bottom) = Opposite(_top, _bottom, format.Height);

        // A frame with nothing to see in its lower rows hides the damage, so a third of the frames is enough.
        int[] ragged = [.. _raggedRows.Where(rows => rows > 0).Order()];
        int raggedRows = ragged.Length > 0 && 3 * ragged.Length >= _raggedRows.Count ? ragged[ragged.Length * 3 / 4] : 0;
        int across = 1 << format.ChromaShiftX, down = (format.FieldOrder == FieldOrder.Progressive ? 1 : 2) << format.ChromaShiftY;
        var found = new FrameBorders(
            Aligned.RoundUp(left, across), Aligned.RoundUp(right, across),
            Aligned.RoundUp(top, down), Aligned.RoundUp(Math.Max(bottom, raggedRows), down))
        {
            RaggedRows = raggedRows > bottom ? raggedRows : 0,
        };
        return found.Left + found.Right < format.Width && found.Top + found.Bottom < format.Height ? found : default;
    }

    // Wide bars come in pairs. One alone is more likely a black sky over a straight horizon.
    private static (int First, int Second) Opposite(EdgeBrightness first, EdgeBrightness second, int length)
    {
        (int a, int b) = (first.Border(), second.Border());
        return (a > length / 8 && second.DarkLines() < a / 4 ? 0 : a, b > length / 8 && first.DarkLines() < b / 4 ? 0 : b);
    }
}
