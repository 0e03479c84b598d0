using System.Drawing;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters;

/// <summary>
/// Resamples a rectangle of a frame into a frame of any size, outside a chain. It respects the siting of chroma, keeps the fields of
/// interlaced video apart, and weights colours by their opacity. One instance serves one thread at a time.
/// </summary>
public sealed class FrameResampler
{
    private static readonly WorkerPool CallingThread = new(1);

    private readonly ResamplingKernel _kernel;
    private readonly FramePool _pool = new();
    private readonly PlaneResampler _fullSize, _chroma, _alphaToChroma;
    private (StreamFormat From, RectangleF Area, StreamFormat To)? _prepared;

    /// <param name="kernel">How samples are interpolated.</param>
    /// <param name="workers">Threads to share the work with; null uses the caller's alone.</param>
    public FrameResampler(ResamplingKernel kernel = ResamplingKernel.Lanczos, WorkerPool? workers = null)
        : this(kernel, workers ?? CallingThread, Cpu.WidestVector)
    {
    }

    internal FrameResampler(ResamplingKernel kernel, WorkerPool workers, VectorWidth width)
    {
        _kernel = kernel;
        _fullSize = PlaneResampler.For(width, workers);
        _chroma = PlaneResampler.For(width, workers);
        _alphaToChroma = PlaneResampler.For(width, workers);
    }

    /// <summary>A part of <paramref name="source"/> as a frame of that format, with the source's stamp. The caller disposes it.</summary>
    /// <inheritdoc cref="Resample(Frame, RectangleF, Frame)" path="/exception"/>
    public Frame Resample(Frame source, RectangleF area, FrameFormat format)
    {
        Rational widening = Rational.Reduce(
            Math.Max(1, (long)(area.Width * 16.0) * format.Height), Math.Max(1, (long)(area.Height * 16.0) * format.Width));
        StreamFormat stream = source.Stream with { Frame = format, PixelAspect = source.Stream.PixelAspect * widening };
        using Frame result = _pool.Rent(stream, source.Stamp, FrameFacts.None);
        Resample(source, area, result);
        return result.Lease();
    }

    /// <summary>Fills <paramref name="destination"/> with a part of <paramref name="source"/>.</summary>
    /// <param name="source">Borrowed.</param>
    /// <param name="area">In the source's pixels, between their edges. Beyond the source, its edge samples repeat.</param>
    /// <param name="destination">Of the source's colour model and depth, and with alpha if that has any.</param>
    /// <exception cref="ArgumentException">The frames differ in those, or the area is empty or far larger than any frame.</exception>
    public void Resample(Frame source, RectangleF area, Frame destination)
    {
        (FrameFormat from, FrameFormat to) = (source.Format, destination.Format);
        if ((from.Model, from.BitDepth, from.HasAlpha) != (to.Model, to.BitDepth, to.HasAlpha))
            throw new ArgumentException("The frames differ in colour model, depth or alpha.", nameof(destination));
        const float Limit = 2 * FrameFormat.MaxSide;
        if (area is not { Width: > 0 and <= Limit, Height: > 0 and <= Limit, X: >= -Limit and <= Limit, Y: >= -Limit and <= Limit })
            throw new ArgumentException("The area is empty, or far larger than any frame.", nameof(area));
        if (_prepared != (source.Stream, area, destination.Stream))
            Prepare(source.Stream, area, destination.Stream);

        Plane? alpha = from.HasAlpha ? source[from.ColorPlaneCount] : null;
        using Frame? chromaAlpha = alpha is { } full && from.Model == ColorModel.Yuv ? AtChromaSize(full, from) : null;
        for (int i = 0; i < from.PlaneCount; i++)
        {
            if (from.IsChroma(i))
                _chroma.Resample(source[i], destination[i], chromaAlpha?[0]);
            else
                _fullSize.Resample(source[i], destination[i], i < from.ColorPlaneCount ? alpha : null);
        }
    }

    private static AxisMap Map(SampleGrid from, SampleGrid to, double start, double magnification) =>
        new(from.SampleAt(start + (to.First / magnification)), to.Pitch / magnification / from.Pitch);

    private Frame AtChromaSize(Plane alpha, FrameFormat format)
    {
        Frame result = _pool.Rent(new FrameFormat(format.PlaneWidth(1), format.PlaneHeight(1), ColorModel.Gray, format.BitDepth));
        _alphaToChroma.Resample(alpha, result[0]);
        return result;
    }

    private void Prepare(StreamFormat from, RectangleF area, StreamFormat to)
    {
        Prepare(_fullSize, (from, 0), area, (to, 0), _kernel);
        if (from.Frame.Model == ColorModel.Yuv)
            Prepare(_chroma, (from, 1), area, (to, 1), _kernel);
        if (from.Frame is { Model: ColorModel.Yuv, HasAlpha: true })
            Prepare(_alphaToChroma, (from, 0), Areas.AllOf(from.Frame), (from, 1), ResamplingKernel.Bilinear);
        _prepared = (from, area, to);
    }

    private static void Prepare(
        PlaneResampler resampler, (StreamFormat Stream, int Plane) from, RectangleF area, (StreamFormat Stream, int Plane) to,
        ResamplingKernel kernel)
    {
        (FrameFormat source, FrameFormat result) = (from.Stream.Frame, to.Stream.Frame);
        AxisMap across = Map(
            SampleGrid.Across(from.Stream, from.Plane), SampleGrid.Across(to.Stream, to.Plane), area.X, result.Width / (double)area.Width);
        AxisMap down = Map(
            SampleGrid.Down(from.Stream, from.Plane), SampleGrid.Down(to.Stream, to.Plane), area.Y, result.Height / (double)area.Height);
        if (source.FieldOrder != FieldOrder.Progressive && result.FieldOrder != FieldOrder.Progressive)
            down = down with { IsInterlaced = true, SwapsFields = source.FieldOrder != result.FieldOrder };
        resampler.Prepare(
            new AxisTaps(across, source.PlaneWidth(from.Plane), result.PlaneWidth(to.Plane), kernel),
            new AxisTaps(down, source.PlaneHeight(from.Plane), result.PlaneHeight(to.Plane), kernel));
    }
}
