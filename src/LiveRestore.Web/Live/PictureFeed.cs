using System.Reactive.Linq;
using LiveRestore.Frames;
using LiveRestore.Media.Live;
using LiveRestore.Pipeline;
using LiveRestore.Web.Pictures;

namespace LiveRestore.Web.Live;

/// <summary>One frame as JPEG. <paramref name="Before"/> is empty unless it was asked for.</summary>
internal sealed record Jpegs(byte[] After, byte[] Before);

/// <summary>
/// Encodes a frame only while a viewer is waiting for one, and once for all who are. Nothing is queued: a stalled viewer does not ask,
/// so it costs nothing, and a slow one always gets the newest frame.
/// </summary>
internal sealed class PictureFeed
{
    private readonly WaitingViewers _restored = new(), _both = new();
    private readonly Task _delivering;

    public PictureFeed(LiveSession session) => _delivering = session.Supervise(DeliverAsync(session), "The page's picture has stopped.");

    /// <exception cref="OperationCanceledException">The viewer has left, or the session has ended.</exception>
    public async Task<Jpegs> NextAsync(bool withBefore, CancellationToken aborted)
    {
        Task<Jpegs> next = (withBefore ? _both : _restored).Ask();
        return await Task.WhenAny(next, _delivering).WaitAsync(aborted) == next ? await next : throw new OperationCanceledException();
    }

    private async Task DeliverAsync(LiveSession session)
    {
        var encoder = new BrowserPictures(SourceColors.Usual);
        var aligner = new BeforeAligner();
        await session.Frames
            .Where(_ => _restored.Any || _both.Any)
            .DeliverTo(new Sink("page"), DeliveryPolicy.NewestWins, frames =>
            {
                byte[] after = Encode(frames.After, frames);
                _restored.Deliver(new Jpegs(after, []));
                if (!_both.Any)
                    return;
                using Frame before = aligner.Align(frames);
                _both.Deliver(new Jpegs(after, Encode(before, frames)));
            });

        byte[] Encode(Frame side, FramePair frames) => encoder.Jpeg(side, frames.After.Stream.PixelAspect.Value);
    }

    /// <summary>The viewers who wait for the next pictures of one kind.</summary>
    private sealed class WaitingViewers
    {
        private TaskCompletionSource<Jpegs>? _next;

        public bool Any => Volatile.Read(ref _next) is not null;

        public Task<Jpegs> Ask()
        {
            var first = new TaskCompletionSource<Jpegs>(TaskCreationOptions.RunContinuationsAsynchronously);
            return (Interlocked.CompareExchange(ref _next, first, null) ?? first).Task;
        }

        public void Deliver(Jpegs pictures) => Interlocked.Exchange(ref _next, null)?.SetResult(pictures);
    }
}
