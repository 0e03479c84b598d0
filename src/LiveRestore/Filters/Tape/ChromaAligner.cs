using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// Corrects the chroma of one row at a time. With G the bleeding and S = 2 − G a mild sharpening, the moved chroma C becomes
/// S·C + a·(L − S·G·L): the detail that the same treatment would cost the luma L, times the local slope a of colour against luma.
/// </summary>
internal sealed class ChromaAligner<V> where V : struct, ILanes<V>
{
    // A squared luma gradient, in levels over two samples, below which luma says little about the colour.
    private const float FlatLuma = 40;

    // Across, this takes the dots of composite video out of the luma. Down, it cancels rainbows, whose sign changes with each line.
    private static readonly float[] Smoothing = [0.25f, 0.5f, 0.25f], Derivative = [-1, 0, 1];

    private readonly FrameFormat _format;
    private readonly ColorRows<V> _rows;
    private readonly RowShifter<V> _shifter;
    private readonly float[] _down = new float[4], _smoothDown = new float[6], _bleeding, _window;
    private readonly float[] _detail, _slope, _slopePower, _smooth, _blurred, _fit;
    private readonly float[][] _chroma;
    private readonly float _right;
    private readonly int _width, _wholeRows;

    public ChromaAligner(StreamFormat stream, ChromaError error)
    {
        _format = stream.Frame;
        _width = _format.PlaneWidth(1);
        (_rows, _shifter) = (new(_format, stream.ChromaSiting), new(_width));
        double bleed = error.Bleed / (1 << _format.ChromaShiftX), down = error.Down / (1 << _format.ChromaShiftY);
        (_right, _wholeRows) = ((float)error.Right / (1 << _format.ChromaShiftX), (int)Math.Floor(down));
        (_bleeding, _window) = (Taps.Gaussian(bleed), Taps.Gaussian(1.5 * bleed));
        Taps.Lanczos((float)(down - _wholeRows), _down);
        for (int i = 0; i < _down.Length * Smoothing.Length; i++)
            _smoothDown[(i / Smoothing.Length) + (i % Smoothing.Length)] += _down[i / Smoothing.Length] * Smoothing[i % Smoothing.Length];

        float[] New() => ColorRows<V>.NewRow(_format);
        (_detail, _slope, _slopePower) = (New(), New(), New());
        (_smooth, _blurred, _fit, _chroma) = (New(), New(), New(), [New(), New()]);
    }

    /// <param name="source">A colour frame.</param>
    /// <param name="y">A row of its chroma.</param>
    /// <param name="destination">Takes that row of chroma, or of red, green and blue.</param>
    public void AlignRow(Frame source, int y, Frame destination)
    {
        bool tightens = _bleeding.Length > 1;
        if (tightens)
            PrepareLuma(source, y);
        for (int component = 1; component <= _chroma.Length; component++)
        {
            Move(source, component, y, _down, _chroma[component - 1]);
            if (tightens)
            {
                Move(source, component, y, _smoothDown, _smooth);
                Tighten(_chroma[component - 1]);
            }
        }

        _rows.WriteChroma(source, y, _chroma[0], _chroma[1], destination);
    }

    private void Move(Frame source, int component, int y, float[] taps, float[] result)
    {
        _rows.Blend(source, component, y + _wholeRows + 1 - (taps.Length / 2), 1, taps, _shifter.Row);
        _shifter.Sample(_right, result);
    }

    private void Filter(float[] row, float[] taps, float[] result)
    {
        row.AsSpan(0, _width).CopyTo(_shifter.Row);
        _shifter.Filter(taps, result);
    }

    [MethodImpl(Kernel.Hot)]
    private void PrepareLuma(Frame source, int y)
    {
        _rows.Reduce(source, 0, y << _format.ChromaShiftY, 1, _format.ChromaShiftX, _format.ChromaShiftY, _shifter.Row);
        _shifter.Filter(Smoothing, _detail);
        Filter(_detail, _bleeding, _smooth);
        Filter(_smooth, _bleeding, _blurred);
        Vectors<V> detail = _detail.AsSpan(), once = _smooth.AsSpan(), twice = _blurred.AsSpan(), slope = _slope.AsSpan(), row =
            _shifter.Row;
        for (nint x = 0; x < _width; x += V.Count)
        {
            row[x] = once[x] + once[x] - twice[x];
            detail[x] -= row[x];
        }

        _shifter.Filter(Derivative, _slope);
        for (nint x = 0; x < _width; x += V.Count)
            row[x] = V.MultiplyAdd(slope[x], slope[x], V.All(FlatLuma));
        _shifter.Filter(_window, _slopePower);
    }

    [MethodImpl(Kernel.Hot)]
    private void Tighten(float[] moved)
    {
        Filter(_smooth, _bleeding, _blurred);
        Vectors<V> chroma = moved.AsSpan(), smooth = _smooth.AsSpan(), blurred = _blurred.AsSpan(), row = _shifter.Row, fit = _fit.AsSpan();
        for (nint x = 0; x < _width; x += V.Count)
        {
            V sharpening = smooth[x] - blurred[x];
            chroma[x] += sharpening;
            row[x] = smooth[x] + sharpening;
        }

        _shifter.Filter(Derivative, _fit);
        Vectors<V> slope = _slope.AsSpan(), slopePower = _slopePower.AsSpan(), detail = _detail.AsSpan();
        for (nint x = 0; x < _width; x += V.Count)
            row[x] = fit[x] * slope[x];
        _shifter.Filter(_window, _fit);
        for (nint x = 0; x < _width; x += V.Count)
            chroma[x] = V.MultiplyAdd(fit[x] / slopePower[x], detail[x], chroma[x]);
    }
}
