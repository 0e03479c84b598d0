using System.Reactive.Linq;
using LiveRestore.Frames;
using LiveRestore.Media.Live;
using LiveRestore.Pipeline;

namespace LiveRestore.Cli.Page;

/// <summary>One frame as JPEG. <paramref name="Before"/> is empty unless it was asked for.</summary>
internal sealed record Pictures(byte[] After, byte[] Before);

/// <summary>
/// Encodes a frame only while a viewer is waiting for one, and once for all who are. Nothing is queued: a stalled viewer does not ask,
/// so it costs nothing, and a slow one always gets the newest frame.
/// </summary>
internal sealed class PictureFeed
{
    private readonly Demand _restored = new(), _both = new();

    public PictureFeed(LiveSession session) => _ = session.Supervise(DeliverAsync(session), "The page's picture has stopped.");

    public Task<Pictures> NextAsync(bool withBefore, CancellationToken leave) => (withBefore ? _both : _restored).Ask().WaitAsync(leave);

    private async Task DeliverAsync(LiveSession session)
    {
        using var encoder = new JpegEncoder();
        await session.Frames
            .Where(_ => _restored.IsOpen || _both.IsOpen)
            .DeliverTo(new Sink("page"), DeliveryPolicy.NewestWins, frames =>
            {
                byte[] after = Encode(frames.After);
                _restored.Meet(new Pictures(after, []));
                if (_both.IsOpen)
                    _both.Meet(new Pictures(after, Encode(frames.Before)));
            });

        byte[] Encode(Frame frame) => encoder.Encode(frame, session.Source.PixelAspect);
    }

    /// <summary>The viewers who wait for the next pictures of one kind.</summary>
    private sealed class Demand
    {
        private TaskCompletionSource<Pictures>? _next;

        public bool IsOpen => Volatile.Read(ref _next) is not null;

        public Task<Pictures> Ask()
        {
            var first = new TaskCompletionSource<Pictures>(TaskCreationOptions.RunContinuationsAsynchronously);
            return (Interlocked.CompareExchange(ref _next, first, null) ?? first).Task;
        }

        public void Meet(Pictures pictures) => Interlocked.Exchange(ref _next, null)?.SetResult(pictures);
    }
}
