using System.Drawing;
using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>How one plane is deconvolved.</summary>
/// <param name="Transfer">The blur H, for a tile's frequencies.</param>
/// <param name="Margin">The samples at each side of a tile that are only read; a multiple of 16.</param>
/// <param name="Regularization">λ.</param>
/// <param name="Refines">Whether the second step is taken.</param>
/// <param name="Sharpest">The roughness, in levels, above which a place is sharper than the blur allows.</param>
/// <param name="Strength">The share of the correction that is applied.</param>
/// <param name="IsOblique">The blur is not its own mirror image, so the mirrored plane beyond the edge does not fit it.</param>
internal sealed record Deconvolution(RealSpectrum Transfer, int Margin, float Regularization, bool Refines, float Sharpest, float Strength,
    bool IsOblique = false);

/// <summary>
/// Deconvolves one tile at a time, in the cache. With D the Laplacian, the first step is F = H·G/(H² + λD). The second keeps only
/// that result's strong gradients v, and minimises Σ(h∗f − g)² + 3λΣ‖∇f − v‖², which steepens edges and calms ringing and noise.
/// </summary>
internal sealed class TileDeconvolver<V> where V : struct, ILanes<V>
{
    // In levels: a gradient of the first counts half, and so does a correction of the second.
    private const float EdgeGradient = 10, FaintCorrection = 1.5f, RefiningFactor = 3;

    private readonly RealFft<V> _fft;
    private readonly Spectrum _spectrum, _data;
    private readonly RealSpectrum _laplacian;
    private readonly FloatPlane _blurred, _input, _estimate, _edgesAcross, _edgesDown;
    private readonly SharpPlaces<V> _sharpPlaces;
    private readonly float[] _across;
    private readonly int _side;
    private float[] _taper = [];
    private int _margin;

    public TileDeconvolver(int side)
    {
        (_side, _fft, _sharpPlaces, _across) = (side, new(side, side, new WorkerPool(1)), new(side), new float[side]);
        (_spectrum, _data, _input) = (new(_fft.Layout), new(_fft.Layout), new(side, side));
        _laplacian = _fft.Tabulate((down, across) =>
            4 * (Math.Pow(double.SinPi((double)down / side), 2) + Math.Pow(double.SinPi((double)across / side), 2)));
        (_blurred, _estimate, _edgesAcross, _edgesDown) = (new(side, side), new(side, side + 1), new(side, side + 1), new(side, side + 1));
    }

    /// <summary>A table of a blur, for a plane with so many pixels from one sample to the next.</summary>
    public RealSpectrum Tabulate(SoftBlur blur, int stepX, int stepY) =>
        _fft.Tabulate((down, across) => blur.Transfer(new((float)across / (_side * stepX), (float)down / (_side * stepY))));

    /// <summary>Restores the part of a tile that lies within its margin, from this corner on.</summary>
    public void Restore(Plane source, int left, int top, Deconvolution how, Plane destination)
    {
        int margin = how.Margin;
        if (margin != _margin)
            (_margin, _taper) = (margin, [.. Enumerable.Range(0, _side).Select(i => Taper(Math.Min(i, _side - 1 - i) + 0.5f, margin))]);
        for (int y = 0; y < _side; y++)
            source.ReadPart<V>(left - margin, top - margin + y, _blurred.Row(y)[.._side]);

        _sharpPlaces.Find(_blurred, how.Sharpest);
        var seen = how.IsOblique ? new Rectangle(margin - left, margin - top, source.Width, source.Height) : new(0, 0, _side, _side);
        FloatPlane input = _sharpPlaces.HasAny || !seen.Contains(new Rectangle(0, 0, _side, _side)) ? BlurMisfits(how, seen) : _blurred;
        _fft.Filter((y, row, _) => ReadTapered(input, y, row), _spectrum, (block, bins, _) => Invert(block, bins, how), Keep);
        if (how.Refines)
        {
            KeepEdges();
            _fft.Filter((y, row, _) => ReadDivergence(y, row), _spectrum, (block, bins, _) => Refine(block, bins, how), Keep);
        }

        for (int y = 0, rows = Math.Min(_side - (2 * margin), source.Height - top); y < rows; y++)
        {
            Blend(margin + y, how.Strength);
            destination.WritePart<V>(left, top + y, _estimate.Row(margin + y)[margin..],
                Math.Min(_side - (2 * margin), source.Width - left));
        }
    }

    // A tile fades to grey over the outer half of its margin, so that its opposite sides meet without a step that would ring.
    private static float Taper(float fromEdge, int margin) => MathF.Pow(float.SinPi(Math.Min(0.5f, fromEdge / margin)), 2);

    private float Ramp(int at, int first, int end) => Math.Clamp(Math.Min(at + 1 - first, end - at) * 4f / _margin, 0, 1);

    private void Keep(int y, Span<float> row, int worker) => row[.._side].CopyTo(_estimate.Row(y));

    // What the blur cannot have made would ring far around, so it is blurred first: sharp places, and what lies beyond the plane's edge.
    [MethodImpl(Kernel.Hot)]
    private FloatPlane BlurMisfits(Deconvolution how, Rectangle seen)
    {
        _fft.Filter(
            (y, row, _) => ReadTapered(_blurred, y, row), _spectrum, (block, bins, _) =>
                Bins.Scale<V>(bins, how.Transfer.Block(block)), Keep);
        _estimate.Samples[.._input.Samples.Length].CopyTo(_input.Samples);
        for (int x = 0; x < _side; x++)
            _across[x] = Ramp(x, seen.Left, seen.Right);
        for (int y = Math.Max(0, seen.Top); y < Math.Min(_side, seen.Bottom); y++)
        {
            Vectors<V> original = _blurred.Row(y), blurred = _estimate.Row(y), input = _input.Row(y), trust = _sharpPlaces.TrustIn(y);
            V down = V.All(Ramp(y, seen.Top, seen.Bottom));
            for (nint x = 0; x < _side; x += V.Count)
                input[x] = V.MultiplyAdd(original[x] - blurred[x], trust[x] * V.Load<float>(_across, x) * down, blurred[x]);
        }

        return _input;
    }

    [MethodImpl(Kernel.Hot)]
    private void ReadTapered(FloatPlane tile, int y, Span<float> row)
    {
        Vectors<V> from = tile.Row(y), taper = _taper.AsSpan(), to = row;
        V grey = V.All(128f), down = V.All(_taper[y]);
        for (nint x = 0; x < _side; x += V.Count)
            to[x] = V.MultiplyAdd(from[x] - grey, taper[x] * down, grey);
    }

    [MethodImpl(Kernel.Hot)]
    private void Invert(int block, Span<float> bins, Deconvolution how)
    {
        Vectors<V> spectrum = bins, data = _data.Block(block), transfer = how.Transfer.Block(block), laplacian = _laplacian.Block(block);
        V weight = V.All(how.Regularization), tiny = V.All(1e-12f);
        for (nint at = 0; 2 * at < bins.Length; at += V.Count)
        {
            V gain = transfer[at], inverse = V.All(1f) / V.MultiplyAdd(gain, gain, V.MultiplyAdd(weight, laplacian[at], tiny));
            spectrum[2 * at] = (data[2 * at] = spectrum[2 * at] * gain) * inverse;
            spectrum[(2 * at) + V.Count] = (data[(2 * at) + V.Count] = spectrum[(2 * at) + V.Count] * gain) * inverse;
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Refine(int block, Span<float> bins, Deconvolution how)
    {
        Vectors<V> spectrum = bins, data = _data.Block(block), transfer = how.Transfer.Block(block), laplacian = _laplacian.Block(block);
        V weight = V.All(RefiningFactor * how.Regularization), tiny = V.All(1e-12f);
        for (nint at = 0; 2 * at < bins.Length; at += V.Count)
        {
            V inverse = V.All(1f) / V.MultiplyAdd(transfer[at], transfer[at], V.MultiplyAdd(weight, laplacian[at], tiny));
            spectrum[2 * at] = V.MultiplyAdd(weight, spectrum[2 * at], data[2 * at]) * inverse;
            spectrum[(2 * at) + V.Count] = V.MultiplyAdd(weight, spectrum[(2 * at) + V.Count], data[(2 * at) + V.Count]) * inverse;
        }
    }

    // The tile wraps around. Row y's gradients are kept one row further down, and one column further right for those across.
    [MethodImpl(Kernel.Hot)]
    private void KeepEdges()
    {
        _estimate.Row(0).CopyTo(_estimate.Row(_side));
        V half = V.All(EdgeGradient * EdgeGradient);
        for (int y = 0; y < _side; y++)
        {
            _estimate.Row(y)[_side] = _estimate.Row(y)[0];
            Vectors<V> row = _estimate.Row(y), below = _estimate.Row(y + 1), across = _edgesAcross.Row(y + 1), down = _edgesDown.Row(y + 1);
            for (nint x = 0; x < _side; x += V.Count)
            {
                V dx = row[x + 1] - row[x], dy = below[x] - row[x], square = V.MultiplyAdd(dx, dx, dy * dy), kept =
                    square / (square + half);
                across[x + 1] = dx * kept;
                down[x] = dy * kept;
            }

            _edgesAcross.Row(y + 1)[0] = _edgesAcross.Row(y + 1)[_side];
        }

        _edgesDown.Row(_side).CopyTo(_edgesDown.Row(0));
    }

    [MethodImpl(Kernel.Hot)]
    private void ReadDivergence(int y, Span<float> row)
    {
        Vectors<V> across = _edgesAcross.Row(y + 1), above = _edgesDown.Row(y), down = _edgesDown.Row(y + 1), to = row;
        for (nint x = 0; x < _side; x += V.Count)
            to[x] = across[x] - across[x + 1] + (above[x] - down[x]);
    }

    // Faint corrections are mostly amplified noise, which would mottle a sky.
    [MethodImpl(Kernel.Hot)]
    private void Blend(int y, float strength)
    {
        Vectors<V> blurred = _blurred.Row(y), estimate = _estimate.Row(y), trust = _sharpPlaces.TrustIn(y);
        V faint = V.All(FaintCorrection * FaintCorrection);
        for (nint x = _margin; x < _side - _margin; x += V.Count)
        {
            V correction = estimate[x] - blurred[x], square = correction * correction;
            estimate[x] = V.MultiplyAdd(correction * (square / (square + faint)), trust[x] * strength, blurred[x]);
        }
    }
}
