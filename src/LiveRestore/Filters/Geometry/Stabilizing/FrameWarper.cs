using System.Numerics;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters;

/// <summary>Fills every plane of a result with a view of its source, in one resampling.</summary>
internal sealed class FrameWarper<V>(WorkerPool workers) where V : struct, ILanes<V>
{
    private readonly PlaneWarper<V>[] _warpers = workers.PerWorker(() => new PlaneWarper<V>());

    /// <param name="source">Borrowed.</param>
    /// <param name="result">Of the same format.</param>
    /// <param name="views">One for a whole frame, or one for the even rows and one for the odd, which are then kept apart.</param>
    /// <param name="sharp">False interpolates linearly, which is faster.</param>
    public void Warp(Frame source, Frame result, View[] views, bool sharp)
    {
        int strips = Aligned.DivideUp(Aligned.DivideUp(source.Format.Height, views.Length), PlaneWarper<V>.TileHeight);
        workers.For(source.Format.PlaneCount * views.Length * strips, (item, worker) =>
        {
            (int plane, int field) = Math.DivRem(item / strips, views.Length);
            int top = item % strips * PlaneWarper<V>.TileHeight;
            var rows = new RowSet(field, views.Length);
            if (top >= rows.CountIn(source[plane]))
                return;
            (SampleGrid across, SampleGrid down) = (SampleGrid.Across(source.Stream, plane), SampleGrid.Down(source.Stream, plane));
            down = views.Length > 1 ? down.Field(field) : down;
            (Vector2 first, Vector2 pitch) = (new((float)across.First, (float)down.First), new(across.Pitch, down.Pitch));
            Vector2 ToSource(Vector2 sample) => (views[field].ToSource(first + (sample * pitch)) - first) / pitch;
            _warpers[worker].WarpStrip(source[plane], result[plane], rows, top, ToSource, sharp);
        });
    }
}
