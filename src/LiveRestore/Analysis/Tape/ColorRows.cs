using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>Reads the rows of a colour frame as luma (component 0) and chroma (1 and 2), in levels. RGB is converted by BT.601.</summary>
internal sealed class ColorRows<V>(FrameFormat format, ChromaSiting siting) where V : struct, ILanes<V>
{
    private const float RedShare = 0.299f, BlueShare = 0.114f, GreenShare = 1 - RedShare - BlueShare;
    private const float BlueRange = 2 * (1 - BlueShare), RedRange = 2 * (1 - RedShare);

    // One vector before the sum lets its first sample be read from the left.
    private const int Lead = Aligned.Floats;

    private readonly float[] _row = NewRow(format), _sum = NewRow(format), _halved = NewRow(format), _plane = NewRow(format);

    /// <summary>A row with room for any kernel's whole vectors.</summary>
    public static float[] NewRow(FrameFormat format) => new float[format.Width + (4 * Aligned.Floats)];

    /// <summary>result = Σ weights[i]·(row first + i·step). Rows past the top or the bottom repeat the nearest.</summary>
    public void Blend(Frame frame, int component, int first, int step, ReadOnlySpan<float> weights, Span<float> result)
    {
        int width = format.PlaneWidth(component), last = format.PlaneHeight(component) - 1;
        result[..Aligned.RoundUp(width, V.Count)].Clear();
        for (int i = 0; i < weights.Length; i++)
        {
            Read(frame, component, Math.Clamp(first + (i * step), 0, last), _row);
            AddScaled(_row, weights[i], result, width);
        }
    }

    /// <summary>The mean of 2^<paramref name="down"/> rows, with its width halved <paramref name="across"/> times as chroma's is.</summary>
    public void Reduce(Frame frame, int component, int first, int step, int across, int down, Span<float> result)
    {
        Span<float> weights = stackalloc float[1 << down], sum = _sum.AsSpan(Lead);
        weights.Fill(1f / weights.Length);
        Blend(frame, component, first, step, weights, sum);
        int width = format.PlaneWidth(component);
        for (int i = 0; i < across; i++)
        {
            (_sum[Lead - 1], sum[width]) = (sum[0], sum[width - 1]);
            Halve(width);
            width = (width + 1) / 2;
            _halved.AsSpan(0, width).CopyTo(sum);
        }

        sum[..width].CopyTo(result);
    }

    /// <summary>Fills one row of the destination's colour planes with the source's luma and this chroma.</summary>
    public void WriteChroma(Frame source, int y, Span<float> blue, Span<float> red, Frame destination)
    {
        if (format.Model == ColorModel.Yuv)
        {
            destination[1].WriteRow<V>(y, blue);
            destination[2].WriteRow<V>(y, red);
            return;
        }

        ReadOnlySpan<float> fromBlue = [0, -BlueRange * BlueShare / GreenShare, BlueRange];
        ReadOnlySpan<float> fromRed = [RedRange, -RedRange * RedShare / GreenShare, 0];
        Read(source, 0, y, _sum);
        for (int plane = 0; plane < fromRed.Length; plane++)
        {
            _sum.CopyTo(_row, 0);
            AddScaled(blue, fromBlue[plane], _row, format.Width);
            AddScaled(red, fromRed[plane], _row, format.Width);
            destination[plane].WriteRow<V>(y, _row);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void AddScaled(Span<float> row, float weight, Span<float> sum, int width)
    {
        Vectors<V> from = row, to = sum;
        V factor = V.All(weight);
        for (nint x = 0; x < width; x += V.Count)
            to[x] = V.MultiplyAdd(from[x], factor, to[x]);
    }

    private void Read(Frame frame, int component, int y, Span<float> result)
    {
        if (format.Model == ColorModel.Yuv)
        {
            frame[component].ReadRow<V>(y, result);
            return;
        }

        ReadOnlySpan<float> matrix =
        [
            RedShare, GreenShare, BlueShare,
            -RedShare / BlueRange, -GreenShare / BlueRange, 0.5f,
            0.5f, -GreenShare / RedRange, -BlueShare / RedRange,
        ];
        result.Clear();
        for (int plane = 0; plane < 3; plane++)
        {
            frame[plane].ReadRow<V>(y, _plane);
            AddScaled(_plane, matrix[(3 * component) + plane], result, format.Width);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Halve(int width)
    {
        Vectors<V> from = _sum.AsSpan(), to = _halved.AsSpan();
        bool isCentered = siting == ChromaSiting.Center;
        for (nint x = 0, at = Lead; 2 * x < width; x += V.Count, at += 2 * V.Count)
        {
            V.Unzip(from[at], from[at + V.Count], out V even, out V right);
            V.Unzip(from[at - 1], from[at - 1 + V.Count], out V left, out _);
            to[x] = (even + (isCentered ? right : (left + right) * 0.5f)) * 0.5f;
        }
    }
}
