using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>How two successive fields relate. Both figures are root mean squares, in levels, of differences beyond the noise.</summary>
/// <param name="Mismatch">Between the two, where the scene moves. Fields of one picture have next to none.</param>
/// <param name="Motion">Across the link, between fields of the same parity: the lesser of the two such pairs.</param>
internal readonly record struct FieldLink(float Mismatch, float Motion)
{
    /// <summary>Less motion than this may be an encoder's flicker.</summary>
    public const float LeastMotion = 0.5f;

    /// <summary>Near 0 for two fields of one picture, and from about 0.3 to 1 for fields of different moments.</summary>
    public float Combing => Mismatch / (Motion + LeastMotion);
}

/// <summary>
/// Compares fields of either parity by small, smooth pictures of them that lie on one grid. The two fields of a progressive frame give
/// nearly the same picture, so film on video shows as a sequence with repeats.
/// </summary>
internal interface IFieldComparer
{
    FloatPlane NewThumbnail();

    /// <summary>Fills a thumbnail from the rows of one parity of a frame's brightness.</summary>
    void Sketch(Plane frame, int parity, FloatPlane thumbnail);

    /// <summary>The link from <paramref name="first"/> to <paramref name="second"/>. A stream's ends lack a field around them.</summary>
    FieldLink Compare(FloatPlane? before, FloatPlane first, FloatPlane second, FloatPlane? after);

    static IFieldComparer For(FrameFormat format, VectorWidth width) => width switch
    {
        VectorWidth.Bits512 => new FieldComparer<Lanes512>(format),
        VectorWidth.Bits256 => new FieldComparer<Lanes256>(format),
        _ => new FieldComparer<Lanes128>(format),
    };
}

internal sealed class FieldComparer<V>(FrameFormat format) : IFieldComparer where V : struct, ILanes<V>
{
    private const int Narrowing = 4, BlockWidth = Aligned.Floats, BlockHeight = 8;

    // The noise's mean difference is read in the quietest quarter of the blocks. Differences count beyond a multiple of it, in levels.
    private const float NoiseMultiple = 3.5f, LeastThreshold = 2, MostThreshold = 10;

    // The binomial kernel of seven rows, as it falls on the even rows and on the odd. Both halves are centred on an even row.
    private static readonly float[][] Halves = [[6f / 32, 20f / 32, 6f / 32], [1f / 32, 15f / 32, 15f / 32, 1f / 32]];

    private readonly float[] _row = NewRow(format), _sum = NewRow(format);
    private readonly List<float> _blocks = [];

    public FloatPlane NewThumbnail() => new(format.Width / Narrowing, format.Height / 2);

    [MethodImpl(Kernel.Hot)]
    public void Sketch(Plane frame, int parity, FloatPlane thumbnail)
    {
        float[] taps = Halves[parity];
        Vectors<V> row = _row.AsSpan(), sum = _sum.AsSpan();
        for (int y = 0; y < thumbnail.Height; y++)
        {
            Array.Clear(_sum);
            for (int i = 0; i < taps.Length; i++)
            {
                frame.ReadRow<V>((2 * Math.Clamp(y + i - 1 - parity, 0, thumbnail.Height - 1)) + parity, _row);
                V tap = V.All(taps[i] / Narrowing);
                for (nint x = 0; x < frame.Width; x += V.Count)
                    sum[x] = V.MultiplyAdd(row[x], tap, sum[x]);
            }

            Vectors<V> to = thumbnail.Row(y);
            for (nint x = 0, at = 0, step = V.Count; x < thumbnail.Width; x += step, at += Narrowing * step)
                to[x] = PairSums(PairSums(sum[at], sum[at + step]), PairSums(sum[at + (2 * step)], sum[at + (3 * step)]));
            thumbnail.Row(y)[thumbnail.Width..].Clear();
        }
    }

    [MethodImpl(Kernel.Hot)]
    public FieldLink Compare(FloatPlane? before, FloatPlane first, FloatPlane second, FloatPlane? after)
    {
        if ((before is null && after is null) || first.Width * first.Height == 0)
            return default;

        // Two pairs of the same parity span the link. Where only one exists, it stands for both.
        (FloatPlane From, FloatPlane To) early = before is null ? (first, after!) : (before, second);
        (FloatPlane From, FloatPlane To) late = after is null ? early : (first, after);
        V threshold =
            V.All(Math.Clamp(NoiseMultiple * (Noise(early.From, early.To) + Noise(late.From, late.To)) / 2, LeastThreshold, MostThreshold));
        Vectors<V> a = first.Samples, b = second.Samples;
        Vectors<V> earlyFrom = early.From.Samples, earlyTo = early.To.Samples, lateFrom = late.From.Samples, lateTo = late.To.Samples;
        V mismatches = V.Zero, earlyChanges = V.Zero, lateChanges = V.Zero;

        // The first and last rows are left out: the two halves of the kernel see different lines there, and captures have data in them.
        for (nint at = 2 * first.Stride, end = (first.Height - 2) * first.Stride; at < end; at += V.Count)
        {
            V earlyChange = Beyond(earlyFrom[at] - earlyTo[at], threshold), lateChange = Beyond(lateFrom[at] - lateTo[at], threshold);

            // Thin lines that stand still differ between the parities, and are no motion.
            V mismatch = V.Min(Beyond(a[at] - b[at], threshold), V.Max(earlyChange, lateChange));
            mismatches = V.MultiplyAdd(mismatch, mismatch, mismatches);
            earlyChanges = V.MultiplyAdd(earlyChange, earlyChange, earlyChanges);
            lateChanges = V.MultiplyAdd(lateChange, lateChange, lateChanges);
        }

        float motion = Math.Min(earlyChanges.Sum(), lateChanges.Sum()), samples = first.Width * first.Height;
        return new(MathF.Sqrt(Math.Min(mismatches.Sum(), motion) / samples), MathF.Sqrt(motion / samples));
    }

    private static float[] NewRow(FrameFormat format) => new float[Aligned.RoundUp(format.Width, Narrowing * Aligned.Floats)];

    [MethodImpl(Kernel.Inline)]
    private static V Beyond(V difference, V threshold) => V.Max(V.Abs(difference) - threshold, V.Zero);

    [MethodImpl(Kernel.Inline)]
    private static V PairSums(V first, V second)
    {
        V.Unzip(first, second, out V evens, out V odds);
        return evens + odds;
    }

    // Blocks that do not change at all are bars or clipped, and say nothing of the noise.
    [MethodImpl(Kernel.Hot)]
    private float Noise(FloatPlane from, FloatPlane to)
    {
        Vectors<V> a = from.Samples, b = to.Samples;
        _blocks.Clear();
        for (int top = 0; top + BlockHeight <= from.Height; top += BlockHeight)
        {
            for (int left = 0; left + BlockWidth <= from.Width; left += BlockWidth)
            {
                V sum = V.Zero;
                for (int y = top; y < top + BlockHeight; y++)
                {
                    for (nint at = (y * from.Stride) + left, end = at + BlockWidth; at < end; at += V.Count)
                        sum += V.Abs(a[at] - b[at]);
                }

                if (sum.Any())
                    _blocks.Add(sum.Sum() / (BlockWidth * BlockHeight));
            }
        }

        _blocks.Sort();
        return _blocks.Count > 0 ? _blocks[_blocks.Count / 4] : 0;
    }
}
