using System.Drawing;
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
    private readonly BrowserPictures _befores, _afters;

    // The source picture that the page has without loss.
    private (TimeSpan Time, RectangleF Area, FrameFormat Format)? _sentBefore;

    private PreviewSocket(FileFootage footage, WebSocket socket, CancellationToken aborted)
    {
        (_footage, _socket, _closing) = (footage, socket, CancellationTokenSource.CreateLinkedTokenSource(aborted, footage.Closing));
        _previewer = new Previewer(footage.Clip, footage.Priority, _closing.Token);
        (_befores, _afters) = (new BrowserPictures(footage.Colors), new BrowserPictures(footage.Colors));
    }

    public static async Task ServeAsync(FileFootage footage, WebSocket socket, CancellationToken aborted)
    {
        using var connection = new PreviewSocket(footage, socket, aborted);
        await connection.ListenAsync();
    }

    public void Dispose() => Array.ForEach<IDisposable>([_previewer, _closing], part => part.Dispose());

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
            _previewer.Answer(request, edits, answer => Send(request, edits, answer, stop), stop);
        }
        catch (Exception failure) when (failure is not (OperationCanceledException or WebSocketException))
        {
            Send(new ProblemHeading(request.Id, _footage.Origin.InMessage(Refusals.Describe(failure)), Pictures: []), []);
        }
    }

    private void Send(PreviewRequest request, Edits edits, PreviewAnswer answer, CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        var source = (answer.Before.Stamp.MediaTime, answer.SourceArea, answer.Before.Format);
        bool pageHasSource = !request.IsPlaying && _sentBefore == source;
        Task<byte[]?> encoding = Task.Run(() => Encode(_afters, answer.After), CancellationToken.None);
        byte[]? before = Encode(_befores, pageHasSource ? null : answer.Before), after = encoding.GetAwaiter().GetResult();
        string?[] names = [before is null ? null : "before", after is null ? null : "after"];
        double time = answer.Time + _footage.Clip.Tolerance, pixelAspect = (answer.After ?? answer.Before).Stream.PixelAspect.Value;
        bool isRestored = edits.Stages.Any(stage => !(time < stage.From || time >= stage.To));
        Send(
            new FrameHeading(request.Id, answer.Time, answer.IsSettled, isRestored, pixelAspect, [.. names.OfType<string>()]),
            new[] { before, after }.OfType<byte[]>());
        _sentBefore = request.IsPlaying ? null : source;

        // The page stretches the picture to its shape, so that the pixels stay the file's own.
        byte[]? Encode(BrowserPictures encoder, Frame? frame) =>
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

    private sealed record FrameHeading(int Id, double Time, bool IsSettled, bool IsRestored, double PixelAspect, string[] Pictures);

    private sealed record ProblemHeading(int Id, string Problem, string[] Pictures);
}
