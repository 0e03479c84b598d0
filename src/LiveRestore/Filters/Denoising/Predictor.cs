using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters.Denoising;

/// <summary>Moves a neighbouring frame's averages onto this one, forwards or backwards.</summary>
internal sealed class Predictor<P>(Layer[][] layers, WorkerPool workers) where P : struct, IWords<P>
{
    private const int StripRows = 128;

    private readonly Warper<P>[] _warpers = workers.PerWorker(() => new Warper<P>());
    private readonly (Layer Layer, int Top)[] _strips =
        [.. layers.SelectMany(scale => scale).SelectMany(layer => Layer.Starts(layer.Height, StripRows).Select(top => (layer, top)))];
    private readonly MotionField _rest = new(layers[^1][0].Width, layers[^1][0].Height, Layer.Scales - 1);

    public ByLayer<Prediction> Predictions { get; } = new(layer => new Prediction(layer));

    /// <summary>Predicts only the smallest layer of luma, as if nothing moved.</summary>
    public void PredictAtRest(Func<Layer, Average> neighbour) => Predict(neighbour, _rest, [layers[^1][0]]);

    /// <param name="neighbour">Its averages.</param>
    /// <param name="motion">From this frame to it.</param>
    /// <param name="only">The layers that are wanted; by default all.</param>
    /// <param name="resting">Regions for which <see cref="Prediction.Unmoved"/> will be read.</param>
    public void Predict(Func<Layer, Average> neighbour, MotionField motion, Layer[]? only = null, RestingRegions? resting = null) =>
        Warp(neighbour, motion, only is null ? _strips : Array.FindAll(_strips, strip => only.Contains(strip.Layer)), resting);

    /// <summary>A layer's prediction, with luma's variance at a coarser scale (by default the next) that has been filtered.</summary>
    public Prediction For(Layer layer, Func<Layer, Average> filtered, int? coarserScale = null)
    {
        Prediction prediction = Predictions[layer];
        if (layers.ElementAtOrDefault(coarserScale ?? layer.Scale + 1)?[0] is { } coarser)
        {
            Cells.Resample(
                filtered(coarser).State.Planes[CellState.CoarseVariance], prediction.CoarserVariance,
                coarser.Scale - layer.Subsampling.ShiftX, coarser.Scale - layer.Subsampling.ShiftY);
        }

        return prediction;
    }

    private void Warp(Func<Layer, Average> neighbour, MotionField motion, (Layer Layer, int Top)[] strips, RestingRegions? resting)
    {
        workers.For(strips.Length, (strip, worker) =>
        {
            (Layer layer, int top) = strips[strip];
            (Average from, Prediction to, int bottom) = (neighbour(layer), Predictions[layer], Math.Min(top + StripRows, layer.Height));
            _warpers[worker].Warp(
                from.Mean, to.Mean, layer.Subsampling, motion, top, bottom, overlap: motion.Scale == 0, layer.CanRest ? resting : null);
            Cells.Warp(from.State, to, layer.Subsampling, motion, top / Layer.Cell, Aligned.DivideUp(bottom, Layer.Cell));
        });
        foreach ((Layer layer, int top) in strips)
        {
            if (top > 0)
                continue;
            Predictions[layer].Mean.MirrorEnds(WordPlanes.Reach);
            Predictions[layer].Unmoved = neighbour(layer).Mean;
            Predictions[layer].IsAtRest = motion == _rest;
            Predictions[layer].Speed.Mirror(1);
            foreach (MarginPlane<short> cells in Predictions[layer].State.Planes)
                cells.Mirror(1);
        }
    }
}
