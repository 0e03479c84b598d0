using System.Net.WebSockets;
using System.Text.Json;
using LiveRestore.Frames;
using LiveRestore.Web.Editing;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Pictures;

namespace LiveRestore.Web.Preview;

/// <summary>
/// One page's playhead. The page sends <see cref="PreviewRequest"/>s, each of which cancels the one before. An answer is a heading
/// in JSON, then a message for each picture that the heading names.
/// </summary>
internal sealed class PreviewSocket : IDisposable
{
    private const int LongestRequestBytes = 256;

    private readonly FileFootage _footage;
    private readonly WebSocket _socket;
    private readonly CancellationTokenSource _closing;
    private readonly Previewer _previewer;
    private readonly PictureEncoder _befores = new(), _afters = new();

    // The time of the source frame that the page has without loss.
    private double _held = double.NaN;

    private PreviewSocket(FileFootage footage, WebSocket socket, CancellationToken leave)
    {
        (_footage, _socket, _closing) = (footage, socket, CancellationTokenSource.CreateLinkedTokenSource(leave, footage.Closing));
        _previewer = new Previewer(footage.Clip, footage.Precedence, _closing.Token);
    }

    public static async Task TalkAsync(FileFootage footage, WebSocket socket, CancellationToken leave)
    {
        using var talk = new PreviewSocket(footage, socket, leave);
        await talk.ListenAsync();
    }

    public void Dispose() => Array.ForEach<IDisposable>([_previewer, _befores, _afters, _closing], part => part.Dispose());

    private async Task ListenAsync()
    {
        byte[] text = new byte[LongestRequestBytes];
        Task answering = Task.CompletedTask;
        CancellationTokenSource? outdated = null;
        try
        {
            while (await _socket.ReceiveAsync(text, _closing.Token) is { MessageType: WebSocketMessageType.Text } message)
            {
                PreviewRequest request = JsonSerializer.Deserialize<PreviewRequest>(text.AsSpan(0, message.Count), Routes.Strict)
                    ?? throw new JsonException();
                outdated?.Cancel();
                outdated?.Dispose();
                outdated = CancellationTokenSource.CreateLinkedTokenSource(_closing.Token);
                CancellationToken stop = outdated.Token;
                answering = answering.ContinueWith(
                    _ => Answer(request, stop), CancellationToken.None, TaskContinuationOptions.LongRunning, TaskScheduler.Default);
            }
        }
        finally
        {
            await _closing.CancelAsync();
            await answering.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            outdated?.Dispose();
        }
    }

    private void Answer(PreviewRequest request, CancellationToken stop)
    {
        try
        {
            stop.ThrowIfCancellationRequested();
            Edits edits = _footage.Editor.Edits;
            _previewer.Answer(request, edits, shown => Send(request, edits, shown, stop), stop);
        }
        catch (Exception failure) when (failure is not (OperationCanceledException or WebSocketException))
        {
            Send(new { request.Id, problem = Refusals.Describe(failure), pictures = Array.Empty<string>() }, []);
        }
    }

    private void Send(PreviewRequest request, Edits edits, Shown shown, CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        bool isHeld = !request.IsPlaying && Math.Abs(_held - shown.Time) < _footage.Clip.Tolerance;
        Task<byte[]?> encoding = Task.Run(() => Encode(_afters, shown.After), CancellationToken.None);
        byte[]? before = Encode(_befores, isHeld ? null : shown.Before), after = encoding.GetAwaiter().GetResult();
        string?[] names = [before is null ? null : "before", after is null ? null : "after"];
        bool isRestored = edits.Chain.Count > 0 || edits.Deinterlace;
        Send(
            new { request.Id, shown.Time, shown.IsSettled, isRestored, pictures = names.OfType<string>() },
            new[] { before, after }.OfType<byte[]>());
        _held = request.IsPlaying ? double.NaN : shown.Time;

        // The page stretches the picture to its shape, so that the pixels stay the file's own.
        byte[]? Encode(PictureEncoder encoder, Frame? frame) =>
            frame is null ? null : request.IsPlaying ? encoder.Jpeg(frame, pixelAspect: 1) : encoder.Lossless(frame);
    }

    private void Send(object heading, IEnumerable<byte[]> pictures)
    {
        Send(JsonSerializer.SerializeToUtf8Bytes(heading, Routes.Strict), WebSocketMessageType.Text);
        foreach (byte[] picture in pictures)
            Send(picture, WebSocketMessageType.Binary);
    }

    private void Send(byte[] message, WebSocketMessageType type) =>
        _socket.SendAsync(message, type, endOfMessage: true, _closing.Token).GetAwaiter().GetResult();
}
