using System.Buffers;
using System.IO.Pipelines;
using System.Net.WebSockets;
using System.Text;
using LiveRestore.Web.Hosting;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace LiveRestore.Web.Live;

/// <summary>The live picture: Motion JPEG for other programs, and a WebSocket for our own pages.</summary>
internal static class PictureRoutes
{
    private const string Boundary = "frame";

    // Left alone, the system would buffer seconds of pictures for a slow reader.
    private const int SendBufferBytes = 128 * 1024;

    public static void Map(Routes routes, Func<PictureFeed> open)
    {
        routes.Serve(HttpMethods.Get, "/stream.mjpg", context => StreamAsync(open(), context, context.RequestAborted));
        routes.Socket("pictures", _ =>
        {
            PictureFeed feed = open();
            return (socket, aborted) => AnswerAsync(feed, socket, aborted);
        });
    }

    private static async Task StreamAsync(PictureFeed feed, HttpContext context, CancellationToken aborted)
    {
        context.Features.GetRequiredFeature<IConnectionSocketFeature>().Socket.SendBufferSize = SendBufferBytes;
        context.Response.ContentType = $"multipart/x-mixed-replace; boundary={Boundary}";
        await context.Response.StartAsync(aborted);
        PipeWriter body = context.Response.BodyWriter;
        Encoding.ASCII.GetBytes($"--{Boundary}\r\n", body);
        while (!(await body.FlushAsync(aborted)).IsCompleted)
        {
            byte[] picture = (await feed.NextAsync(withBefore: false, aborted)).After;
            Encoding.ASCII.GetBytes($"Content-Type: image/jpeg\r\nContent-Length: {picture.Length}\r\n\r\n", body);
            body.Write(picture);

            // A browser shows a part only once it has seen the boundary behind it.
            Encoding.ASCII.GetBytes($"\r\n--{Boundary}\r\n", body);
        }
    }

    /// <summary>The page asks for 1 or 2 pictures, and gets a message for each: the restored frame, then its original.</summary>
    private static async Task AnswerAsync(PictureFeed feed, WebSocket socket, CancellationToken aborted)
    {
        byte[] request = new byte[1];
        while ((await socket.ReceiveAsync(request, aborted)).MessageType != WebSocketMessageType.Close)
        {
            bool withBefore = request[0] == '2';
            Jpegs pictures = await feed.NextAsync(withBefore, aborted);
            await socket.SendAsync(pictures.After, WebSocketMessageType.Binary, endOfMessage: true, aborted);
            if (withBefore)
                await socket.SendAsync(pictures.Before, WebSocketMessageType.Binary, endOfMessage: true, aborted);
        }
    }
}
