using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters.Refining;

internal static class PlaneStrips
{
    public delegate void Work(int plane, int top, int bottom, int worker);

    /// <summary>Runs over strips of every plane, alpha too, as one job: the threads meet once, not once for each plane.</summary>
    public static void ForPlaneStrips(this WorkerPool workers, FrameFormat format, int stripRows, Work work)
    {
        int strips = Aligned.DivideUp(format.Height, stripRows);
        workers.For(strips * format.PlaneCount, (item, worker) =>
        {
            (int plane, int top) = (item / strips, item % strips * stripRows);
            if (top < format.PlaneHeight(plane))
                work(plane, top, Math.Min(top + stripRows, format.PlaneHeight(plane)), worker);
        });
    }
}
