using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>Where one picture's colour lies against its brightness, in pixels to the right and down, by two measures.</summary>
/// <param name="ByFit">Where the colour's gradient is best explained as a multiple of the brightness's.</param>
/// <param name="ByEdges">Where the strengths of their edges agree best.</param>
/// <param name="Blur">How much wider the colour's edges are, as a horizontal Gaussian's sigma in pixels.</param>
/// <param name="Spacing">The pixels from one measured sample to the next.</param>
internal sealed record ChromaReading(Vector2 ByFit, Vector2 ByEdges, float Blur, Vector2 Spacing);

/// <summary>
/// Measures how the colour of a picture lies on its brightness, on a grid of half its size or of the chroma's if that is less.
/// </summary>
internal sealed class ChromaMeter<V> where V : struct, ILanes<V>
{
    private const int BlockWidth = 16, BlockHeight = 8, Margin = 8, Blurs = 8;

    // In samples. A tape's colour is late; it is early only where a player has made up for that too well.
    private const int FirstLag = -3, LastLagAcross = 6, LastLagDown = 3;
    private const float BlurStep = 0.5f;

    // Mean squared gradients, in levels over two samples, below which a block is mostly noise.
    private const float LumaFloor = 2, ChromaFloor = 8, EdgeFloor = 1;

    // The mean correlation of the edges' strengths. A picture with no colour, or none of its own, stays below this.
    private const float LeastCorrelation = 0.03f, MostSymmetry = 0.5f;

    private static readonly float[] Smoothing = [0.25f, 0.5f, 0.25f], Derivative = [-1, 0, 1];

    private readonly FrameFormat _format;
    private readonly ColorRows<V> _rows;
    private readonly RowShifter<V> _shifter;
    private readonly int _shiftX, _shiftY, _fields, _width, _height;

    public ChromaMeter(StreamFormat stream)
    {
        _format = stream.Frame;
        _fields = _format.FieldOrder == FieldOrder.Progressive ? 1 : 2;
        (_shiftX, _shiftY) = (Math.Max(1, _format.ChromaShiftX), Math.Max(2 - _fields, _format.ChromaShiftY));
        (_width, _height) = (Math.Max(1, _format.Width >> _shiftX), _format.Height / _fields >> _shiftY);
        (_rows, _shifter) = (new(_format, stream.ChromaSiting), new(_width));
    }

    /// <summary>Null if the picture is too small, or has too few coloured edges.</summary>
    public ChromaReading? Measure(Frame frame)
    {
        if (_format.Model == ColorModel.Gray || _width < BlockWidth + (2 * Margin) || _height < BlockHeight + (2 * Margin))
            return null;
        FloatPlane[] smooth = [.. Enumerable.Range(0, 3).Select(component => Smoothed(frame, component))];
        FloatPlane[] across = Array.ConvertAll(smooth, plane => Filtered(plane, Derivative)), down = Array.ConvertAll(smooth, GradientDown);

        (FloatPlane lumaEdges, FloatPlane colorEdges) = (Strength(across[..1]), Strength(across[1..]));
        if (Peak(FirstLag, LastLagAcross, lag => Correlation(lumaEdges, colorEdges, lag, 0)) is not (var edgesX, >= LeastCorrelation))
            return null;
        float fitX = Peak(FirstLag, LastLagAcross, lag => Fit(across[0], across, lag, 0)).At;

        // Coloured fringes fit as well on either side of an edge, and are no delay.
        float FitAt(float lag) => Fit(across[0], across, (int)MathF.Round(lag), 0);
        if (Math.Abs(fitX) > 0.5f && FitAt(-fitX) > MostSymmetry * FitAt(fitX) && FitAt(0) < FitAt(-fitX))
            fitX = 0;

        int lagX = (int)MathF.Round(edgesX);
        (lumaEdges, colorEdges) = (Strength(down[..1]), Strength(down[1..]));
        float edgesY =
            Peak(FirstLag, LastLagDown, lag => Correlation(lumaEdges, colorEdges, lagX, lag)) is (var y, >= LeastCorrelation) ? y : 0;
        float fitY = Peak(FirstLag, LastLagDown, lag => Fit(down[0], down, lagX, lag)).At;

        int lagY = (int)MathF.Round(edgesY);
        float Blurred(int step) => Fit(Filtered(across[0], Taps.Gaussian(step * BlurStep)), across, lagX, lagY);

        var spacing = new Vector2(1 << _shiftX, _fields << _shiftY);
        float blur = Peak(0, Blurs, Blurred).At * BlurStep;
        return new(new Vector2(fitX, fitY) * spacing, new Vector2(edgesX, edgesY) * spacing, blur * spacing.X, spacing);
    }

    // The top of the parabola through the best score and its neighbours. A best at an end of the range is no peak, and scores zero.
    private static (float At, float Score) Peak(int first, int last, Func<int, float> score)
    {
        float[] scores = [.. Enumerable.Range(first, last - first + 1).Select(score)];
        int best = Array.IndexOf(scores, scores.Max());
        if (best <= 0 || best == scores.Length - 1)
            return (first + Math.Max(0, best), 0);
        float curvature = scores[best - 1] - (2 * scores[best]) + scores[best + 1];
        return (first + best + ((scores[best - 1] - scores[best + 1]) / (2 * curvature)), scores[best]);
    }

    // The share of the colour's gradient that a multiple of the luma's explains in each block.
    private static float Fit(FloatPlane luma, FloatPlane[] planes, int lagX, int lagY) => planes.Skip(1).Sum(chroma =>
        MeanOverBlocks(luma, chroma, lagX, lagY, static m => m.AB * m.AB / ((m.AA + LumaFloor) * (m.BB + ChromaFloor))));

    private static float Correlation(FloatPlane luma, FloatPlane chroma, int lagX, int lagY) => MeanOverBlocks(luma, chroma, lagX, lagY,
        static m => (m.AB - (m.A * m.B)) / MathF.Sqrt((m.AA - (m.A * m.A) + LumaFloor) * (m.BB - (m.B * m.B) + ChromaFloor)));

    [MethodImpl(Kernel.Hot)]
    private static float MeanOverBlocks(FloatPlane first, FloatPlane second, int lagX, int lagY, Func<Moments, float> score)
    {
        const float PerSample = 1f / (BlockWidth * BlockHeight);
        Vectors<V> firsts = first.Samples, seconds = second.Samples;
        (float total, int blocks, nint lag) = (0, 0, (lagY * first.Stride) + lagX);
        for (int top = Margin; top + BlockHeight + Margin <= first.Height; top += BlockHeight)
        {
            for (int left = Margin; left + BlockWidth + Margin <= first.Width; left += BlockWidth, blocks++)
            {
                V sumA = V.Zero, sumB = V.Zero, aa = V.Zero, ab = V.Zero, bb = V.Zero;
                for (int y = top; y < top + BlockHeight; y++)
                {
                    for (nint at = (y * first.Stride) + left, end = at + BlockWidth; at < end; at += V.Count)
                    {
                        V a = firsts[at], b = seconds[at + lag];
                        sumA += a;
                        sumB += b;
                        aa = V.MultiplyAdd(a, a, aa);
                        ab = V.MultiplyAdd(a, b, ab);
                        bb = V.MultiplyAdd(b, b, bb);
                    }
                }

                total += score(new(
                    sumA.Sum() * PerSample, sumB.Sum() * PerSample, aa.Sum() * PerSample, ab.Sum() * PerSample, bb.Sum() * PerSample));
            }
        }

        return total / blocks;
    }

    [MethodImpl(Kernel.Hot)]
    private static FloatPlane Strength(FloatPlane[] gradients)
    {
        var strength = new FloatPlane(gradients[0].Width, gradients[0].Height);
        Vectors<V> to = strength.Samples;
        for (nint at = 0; at < strength.Samples.Length; at += V.Count)
        {
            V sum = V.All(EdgeFloor);
            foreach (FloatPlane plane in gradients)
            {
                V gradient = V.Load<float>(plane.Samples, at);
                sum = V.MultiplyAdd(gradient, gradient, sum);
            }

            to[at] = V.Sqrt(sum);
        }

        return strength;
    }

    [MethodImpl(Kernel.Hot)]
    private static FloatPlane FilteredDown(FloatPlane plane, float[] taps)
    {
        var result = new FloatPlane(plane.Width, plane.Height);
        Vectors<V> from = plane.Samples, to = result.Samples;
        for (nint at = plane.Stride, end = (plane.Height - 1) * plane.Stride; at < end; at += V.Count)
            to[at] = (from[at - plane.Stride] * taps[0]) + (from[at] * taps[1]) + (from[at + plane.Stride] * taps[2]);
        return result;
    }

    private static FloatPlane GradientDown(FloatPlane plane) => FilteredDown(plane, Derivative);

    // The fields of interlaced video lie one below the other. Their chroma is sited a little high in one and low in the other.
    private FloatPlane Smoothed(Frame frame, int component)
    {
        var plane = new FloatPlane(_width, _fields * _height);
        bool isSubsampled = _format.IsChroma(component);
        (int across, int down) = (_shiftX - (isSubsampled ? _format.ChromaShiftX : 0), _shiftY - (isSubsampled ? _format.ChromaShiftY : 0));
        for (int y = 0; y < plane.Height; y++)
        {
            _rows.Reduce(frame, component, (y % _height * _fields << down) + (y / _height), _fields, across, down, _shifter.Row);
            _shifter.Filter(Smoothing, plane.Row(y));
        }

        return FilteredDown(plane, Smoothing);
    }

    private FloatPlane Filtered(FloatPlane plane, float[] taps)
    {
        var result = new FloatPlane(plane.Width, plane.Height);
        for (int y = 0; y < plane.Height; y++)
        {
            plane.Row(y).CopyTo(_shifter.Row);
            _shifter.Filter(taps, result.Row(y));
        }

        return result;
    }

    /// <summary>The means over a block of two planes' samples, and of their products.</summary>
    private readonly record struct Moments(float A, float B, float AA, float AB, float BB);
}
