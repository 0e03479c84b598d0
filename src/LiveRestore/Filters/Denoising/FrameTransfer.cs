using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising;

/// <summary>Takes frames into the denoiser's layers and out again, in strips that stay in the cache.</summary>
internal sealed class FrameTransfer<V, W>(FilterContext context, Layer[][] layers) where V : struct, ILanes<V> where W : struct, IWords<W>
{
    // Whole cells at every scale.
    private const int StripRows = Layer.Cell << (Layer.Scales - 1);

    private readonly RowCodec<V, W>[] _codecs = context.Workers.PerWorker(() => new RowCodec<V, W>(context.Format));
    private readonly (int Plane, int Top)[] _strips =
        [.. layers[0].SelectMany(layer => Layer.Starts(layer.Height, StripRows).Select(top => (layer.Plane, top)))];

    private bool _isNew;

    /// <summary>What the colour transform multiplies the noise's standard deviation by.</summary>
    public static float NoiseFactor(FrameFormat format) => format.Model == ColorModel.Rgb ? MathF.Sqrt(1 / 3f) : 1;

    /// <summary>Fills the layers' observations and their estimates' activity, and tells whether the frame differs from the last.</summary>
    public bool Load(Frame source, ByLayer<Observation> observations, ByLayer<Estimate> estimates, bool needsCoarseChroma)
    {
        _isNew = false;
        context.Workers.For(_strips.Length, (strip, worker) =>
        {
            (int plane, int top) = _strips[strip];
            LoadRows(source, plane, top, observations[layers[0][plane]].Noisy, _codecs[worker]);
            for (int scale = 0; scale < (plane == 0 || needsCoarseChroma ? Layer.Scales : 1); scale++)
            {
                (Layer layer, Observation observation) = (layers[scale][plane], observations[layers[scale][plane]]);
                int bottom = Math.Min((top + StripRows) >> scale, layer.Height);
                if (scale > 0)
                    WordPlanes.Halve<W>(observations[layers[scale - 1][plane]].Noisy, observation.Noisy, top >> scale, bottom);
                observation.Noisy.MirrorSides(top >> scale, bottom, WordPlanes.Reach);
                observation.MeasureCells<W>(top >> scale, bottom, estimates[layer].Activity);
            }
        });
        foreach (Layer[] scale in layers)
        {
            foreach (Layer layer in scale)
            {
                observations[layer].Noisy.MirrorEnds(WordPlanes.Reach);
                observations[layer].FrameDifference.Mirror(1);
                estimates[layer].Activity.Mirror(1);
            }
        }

        return _isNew;
    }

    /// <summary>Writes the result for a source. A strength below one keeps that much of the source's own grain.</summary>
    public void Store(
        Frame source, Func<Layer, MarginPlane<short>> resultOf, ByLayer<Estimate> estimates, DenoiseStage settings, Frame destination)
    {
        (float share, bool isRgb) = (Math.Min(1, (float)settings.Strength), source.Format.Model == ColorModel.Rgb);
        var bias = new ClipBias(estimates[layers[0][0]].Noise, Math.Max(1, (float)settings.Strength), context.Host.Weights);
        context.Workers.For(isRgb ? _strips.Length / 3 : _strips.Length, (strip, worker) =>
        {
            ((int first, int top), RowCodec<V, W> codec) = (_strips[strip], _codecs[worker]);
            for (int y = top; y < Math.Min(top + StripRows, layers[0][first].Height); y++)
            {
                for (int plane = first; plane < (isRgb ? 3 : first + 1); plane++)
                {
                    MarginPlane<short> result = resultOf(layers[0][plane]);
                    Span<short> row = result.Row(y);
                    if (plane == 0)
                        bias.Remove<W>(row, result.Stride, row = codec.Spare, source.Format.Width);
                    codec.Write(source, plane, y, row, share, destination);
                }
            }
        });
    }

    [MethodImpl(Kernel.Hot)]
    private void LoadRows(Frame source, int plane, int top, MarginPlane<short> noisy, RowCodec<V, W> codec)
    {
        for (int y = top; y < Math.Min(top + StripRows, noisy.Height); y++)
        {
            // Once a difference has been found, there is no need to compare.
            bool isNew = _isNew;
            Span<short> row = noisy.Row(y), spare = codec.Spare.AsSpan(0, noisy.Width);
            codec.Read(source, plane, y, isNew ? row : codec.Spare);
            if (isNew || spare.SequenceEqual(row[..noisy.Width]))
                continue;
            _isNew = true;
            spare.CopyTo(row);
        }
    }
}
