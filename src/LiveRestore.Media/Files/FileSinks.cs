using System.Reactive.Linq;
using System.Reactive.Threading.Tasks;
using LiveRestore.Frames;
using LiveRestore.Pipeline;

namespace LiveRestore.Media;

/// <summary>Ends a stream of frames in a file.</summary>
public static class FileSinks
{
    /// <summary>
    /// Writes every frame, on a thread of its own for which the stream waits, and finishes the writer when the stream completes.
    /// </summary>
    /// <param name="frames">Of the writer's format.</param>
    /// <param name="writer">It stays the caller's to dispose.</param>
    /// <param name="stop">Unsubscribes, and leaves the writer unfinished.</param>
    public static async Task WriteTo(this IObservable<Frame> frames, VideoFileWriter writer, CancellationToken stop = default)
    {
        await frames.HandOff(DeliveryPolicy.Blocking()).Do(writer.Write).LongCount().ToTask(stop).ConfigureAwait(false);
        await Task.Run(writer.Finish, stop).ConfigureAwait(false);
    }
}
