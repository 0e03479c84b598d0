using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>
/// The brightest that each stretch of the lines along one edge has been. A border is black in every frame and ends in a step along most
/// of its length; a dark scene has no such step.
/// </summary>
internal sealed class EdgeBrightness
{
    private const int MostStretches = 32, MostSamples = 24;

    // In 8-bit levels. Analogue captures have their black up to 7.5% too high.
    private const float HighestBlack = 22, BlackTolerance = 4, LeastStep = 8;

    // Lines over which an analogue border fades into the picture.
    private const int Ramp = 4;

    private readonly bool _columns, _fromEnd;
    private readonly int _lines, _length, _depth;
    private readonly float _black;

    // For each stretch, a level for each line from the edge inwards.
    private readonly float[][] _peaks;

    public EdgeBrightness(FrameFormat format, bool columns, bool fromEnd)
    {
        (_columns, _fromEnd, _black) = (columns, fromEnd, format.FullRange ? 0 : 16);
        (_lines, _length) = columns ? (format.Width, format.Height) : (format.Height, format.Width);
        _depth = Math.Max(1, _lines * 2 / 5);
        _peaks = [.. Enumerable.Range(0, Math.Clamp(_length / 8, 1, MostStretches)).Select(_ => new float[_depth])];
    }

    public void Add(Frame frame)
    {
        for (int i = 0; i < (frame.Format.Model == ColorModel.Rgb ? 3 : 1); i++)
        {
            for (int stretch = 0; stretch < _peaks.Length; stretch++)
                Add(frame[i], stretch);
        }
    }

    /// <summary>Takes in what another has seen of the same edge.</summary>
    public void Add(EdgeBrightness other)
    {
        foreach ((float[] levels, float[] others) in _peaks.Zip(other._peaks))
        {
            for (int line = 0; line < _depth; line++)
                levels[line] = Math.Max(levels[line], others[line]);
        }
    }

    /// <summary>The lines that are black from end to end, whether or not they are a border.</summary>
    public int DarkLines() => Threshold() is float threshold ? _peaks.Min(levels => DarkLines(levels, threshold)) : 0;

    /// <summary>The lines of the border, or zero.</summary>
    public int Border()
    {
        if (Threshold() is not float threshold)
            return 0;
        int[] steps = [.. _peaks.Select(levels => StepIn(levels, threshold)).OfType<int>().Order()];
        if (steps.Length == 0)
            return 0;

        // A tape's narrow side borders lean and waver. Bars are straight.
        int middle = steps[steps.Length / 2], wavering = _columns && middle <= _lines / 20 ? Math.Max(2, _lines / 80) : 2;
        int[] along = [.. steps.Where(step => Math.Abs(step - middle) <= wavering)];
        if (2 * along.Length < _peaks.Length || middle == 0)
            return 0;
        bool isStraight = 3 * along.Count(step => step == middle) >= 2 * along.Length;
        int border = isStraight ? middle : along[along.Length * 9 / 10];

        // Subtitles or a logo in a bar stay, with a little room.
        int dark = DarkLines();
        return dark < middle - wavering - Ramp ? Math.Max(0, dark - Ramp) : border;
    }

    private static int DarkLines(float[] levels, float threshold) =>
        Array.FindIndex(levels, level => level > threshold) is int line and >= 0 ? line : levels.Length;

    // The first line at the picture's full brightness, if that follows the black within a few lines.
    private static int? StepIn(float[] levels, float threshold)
    {
        int line = DarkLines(levels, threshold);
        if (line + Ramp >= levels.Length)
            return null;
        if (line == 0)
            return 0;
        float black = levels[0];
        for (int last = line + Ramp; line < last && levels[line] - black < 0.8f * (levels[line + 1] - black);)
            line++;
        return levels[line] >= black + LeastStep ? line : null;
    }

    private void Add(Plane plane, int stretch)
    {
        (int start, int end) = (stretch * _length / _peaks.Length, (stretch + 1) * _length / _peaks.Length);
        int step = Aligned.DivideUp(end - start, MostSamples);
        float toMeanLevel = 1 / (Aligned.DivideUp(end - start, step) * plane.LevelSize);
        float[] levels = _peaks[stretch];

        // Lines well past the first bright one can no longer be a border.
        int needed = Math.Min(_depth, DarkLines(levels, _black + (3 * HighestBlack)) + Ramp + 1);
        for (int line = 0; line < needed; line++)
        {
            int at = _fromEnd ? _lines - 1 - line : line, sum = 0;
            for (int along = start; along < end; along += step)
                sum += _columns ? plane[at, along] : plane[along, at];
            levels[line] = Math.Max(levels[line], sum * toMeanLevel);
            if (levels[line] > _black + (3 * HighestBlack))
                needed = Math.Min(needed, line + Ramp + 1);
        }
    }

    // The level up to which a line counts as black, from the outermost line and its noise. Null if that line is not black.
    private float? Threshold()
    {
        float[] outermost = [.. _peaks.Select(levels => levels[0]).Order()];
        (float low, float middle) = (outermost[outermost.Length / 8], outermost[outermost.Length / 2]);
        return middle > _black + HighestBlack ? null : Math.Max(middle, _black) + BlackTolerance + Math.Min(3 * (middle - low), LeastStep);
    }
}
