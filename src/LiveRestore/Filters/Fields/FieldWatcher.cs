using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Fields;

/// <summary>
/// Tells from each frame and the one before it which field comes first, and whether the fields show one moment. It compares mean squared
/// differences between the four fields, which all contain the same still detail and noise, so those cancel. Of the two pairs that span
/// the frames, the one in the true order is a field apart and the other three; in progressive video both are a frame apart.
/// </summary>
internal sealed class FieldWatcher<V>(FrameFormat format) where V : struct, ILanes<V>
{
    // Eight rows make one line of each field. A block has four lines.
    private const int RowsPerLine = 8, BlockLines = 4, BlockWidth = 32;

    // In squared levels: the change from frame to frame at which a block counts as moving, and the least combing that shows.
    private const float LeastChange = 12, VisibleCombing = 6;

    // Shares of that change. In progressive video the nearer pair across frames differs by all of it more than the pair within one.
    private const float CombedBelow = 0.15f, ProgressiveAbove = 0.45f, LeastCombing = 0.15f;

    // Of the moving blocks, so many may look combed by chance. More are video within film, such as a ticker.
    private const float MostCombedShare = 0.03f;

    // The evidence for top-first is added up to a limit. Less than a step of it is chance, and the flag counts for two steps.
    private const float OrderStep = 0.12f, MostOrderEvidence = 4;

    // Its even and its odd taps are centred alike, and leave next to nothing of the detail that the fields alias.
    private static readonly float[] Binomial = [1, 7, 21, 35, 35, 21, 7, 1];

    private readonly float[] _row = new float[Aligned.RoundUp(format.Width, Aligned.Floats)];
    private FloatPlane[] _now = NewLines(format), _before = NewLines(format);
    private float _topFirstEvidence = FlagEvidence(format);
    private bool _hasFrame;

    public bool IsTopFirst => _topFirstEvidence > 0;

    /// <summary>Whether the last two frames are progressive, or were when something last moved. Null until anything has.</summary>
    public bool? IsProgressive { get; private set; }

    public void Watch(Frame frame)
    {
        (_now, _before) = (_before, _now);
        ReadLines(frame[format.MainPlane()]);
        if (_hasFrame)
            Judge();
        _hasFrame = true;
    }

    public void Reset() => (_hasFrame, IsProgressive, _topFirstEvidence) = (false, null, FlagEvidence(format));

    private static float FlagEvidence(FrameFormat format) =>
        OrderStep * format.FieldOrder switch { FieldOrder.TopFirst => 2, FieldOrder.BottomFirst => -2, _ => 0.5f };

    private static FloatPlane[] NewLines(FrameFormat format) =>
        [new(format.Width, format.Height / RowsPerLine), new(format.Width, format.Height / RowsPerLine)];

    [MethodImpl(Kernel.Inline)]
    private static V AddSquare(V sums, V difference) => V.MultiplyAdd(difference, difference, sums);

    [MethodImpl(Kernel.Hot)]
    private void ReadLines(Plane plane)
    {
        Vectors<V> row = _row.AsSpan();
        for (int y = 0; y < _now[0].Height * RowsPerLine; y++)
        {
            plane.ReadRow<V>(y, _row);
            Vectors<V> line = _now[y % 2].Row(y / RowsPerLine);
            (V weight, V kept) = (V.All(Binomial[y % RowsPerLine] / 64), V.All(y % RowsPerLine < 2 ? 0f : 1));
            for (nint x = 0; x < plane.Width; x += V.Count)
                line[x] = V.MultiplyAdd(row[x], weight, line[x] * kept);
        }
    }

    private void Judge()
    {
        Differences all = default;
        (int moving, int combed) = (0, 0);
        for (int line = 0; line + BlockLines <= _now[0].Height; line += BlockLines)
        {
            for (int left = 0; left + BlockWidth <= format.Width; left += BlockWidth)
            {
                Differences block = Compare(left, line);
                if (block.Change < LeastChange)
                    continue;
                float nearer = IsTopFirst ? block.TopFirst : block.BottomFirst;
                moving++;
                bool differsWithin = block.Within > Math.Max(VisibleCombing, LeastCombing * block.Change);
                combed += differsWithin && nearer - block.Within < CombedBelow * block.Change ? 1 : 0;
                all = new(all.Within + block.Within, all.TopFirst + block.TopFirst, all.BottomFirst + block.BottomFirst,
                    all.Change + block.Change);
            }
        }

        if (moving == 0)
            return;
        bool isMostlyProgressive = Math.Min(all.TopFirst, all.BottomFirst) - all.Within > ProgressiveAbove * all.Change;
        IsProgressive = isMostlyProgressive && combed <= MostCombedShare * moving;
        float evidence = Math.Clamp((all.BottomFirst - all.TopFirst) / all.Change, -1, 1);
        if (!isMostlyProgressive && Math.Abs(evidence) > OrderStep)
            _topFirstEvidence = Math.Clamp(_topFirstEvidence + evidence, -MostOrderEvidence, MostOrderEvidence);
    }

    [MethodImpl(Kernel.Hot)]
    private Differences Compare(int left, int firstLine)
    {
        Vectors<V> top = _now[0].Samples, bottom = _now[1].Samples, lastTop = _before[0].Samples, lastBottom = _before[1].Samples;
        V within = V.Zero, topFirst = V.Zero, bottomFirst = V.Zero, change = V.Zero;
        for (int line = firstLine; line < firstLine + BlockLines; line++)
        {
            for (nint at = (line * _now[0].Stride) + left, end = at + BlockWidth; at < end; at += V.Count)
            {
                within = AddSquare(AddSquare(within, top[at] - bottom[at]), lastTop[at] - lastBottom[at]);
                change = AddSquare(AddSquare(change, top[at] - lastTop[at]), bottom[at] - lastBottom[at]);
                topFirst = AddSquare(topFirst, top[at] - lastBottom[at]);
                bottomFirst = AddSquare(bottomFirst, bottom[at] - lastTop[at]);
            }
        }

        const float Samples = BlockLines * BlockWidth;
        return new(within.Sum() / (2 * Samples), topFirst.Sum() / Samples, bottomFirst.Sum() / Samples, change.Sum() / (2 * Samples));
    }

    // Between the fields of one frame; across the frames, between those that each order makes neighbours; and between like fields.
    private readonly record struct Differences(float Within, float TopFirst, float BottomFirst, float Change);
}
