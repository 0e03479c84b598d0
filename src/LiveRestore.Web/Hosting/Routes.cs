using System.Net.WebSockets;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace LiveRestore.Web.Hosting;

/// <summary>What the page's scripts ask and command, under /api. A failure is answered as one line of plain text.</summary>
internal sealed class Routes(IEndpointRouteBuilder routes)
{
    public static JsonSerializerOptions Strict { get; } = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    };

    /// <summary>A route of any path that writes its own answer.</summary>
    public void Serve(string method, string path, RequestDelegate serve) => routes.MapMethods(path, [method], async context =>
    {
        try
        {
            await serve(context);
        }
        catch (Exception failure) when (context.Response.HasStarted || context.RequestAborted.IsCancellationRequested)
        {
            context.Abort();
            if (failure is not (OperationCanceledException or WebSocketException or IOException))
                throw;
        }
        catch (Exception failure)
        {
            await context.Response.RefuseAsync(Refusals.StatusOf(failure), Refusals.Describe(failure));
        }
    });

    public void Query(string name, Func<IQueryCollection, object> answer) =>
        Serve(HttpMethods.Get, $"/api/{name}", context => AnswerAsync(context, answer(context.Request.Query)));

    public void Command<T>(string name, Action<T> execute) => CommandWithAnswer<T>(name, request =>
    {
        execute(request);
        return null;
    });

    public void CommandWithAnswer<T>(string name, Func<T, object?> execute) => Serve(HttpMethods.Post, $"/api/{name}", async context =>
    {
        // No form can send this type, and no other site's script without a permission that it never gets.
        if (!context.Request.HasJsonContentType())
            throw new BadHttpRequestException("A command is sent as application/json.", StatusCodes.Status415UnsupportedMediaType);
        T request = await JsonSerializer.DeserializeAsync<T>(context.Request.Body, Strict) ?? throw new JsonException();
        if (await DedicatedThread.Run(() => execute(request)) is { } answer)
            await AnswerAsync(context, answer);
    });

    /// <param name="name">The route, under /api.</param>
    /// <param name="choose">Gives what talks on the socket, or refuses before it is opened.</param>
    public void Socket(string name, Func<IQueryCollection, Func<WebSocket, CancellationToken, Task>> choose) =>
        Serve(HttpMethods.Get, $"/api/{name}", async context =>
        {
            Func<WebSocket, CancellationToken, Task> serveSocket = choose(context.Request.Query);

            // Firefox delays a socket by up to a minute after failed attempts, so the page first asks whether one would succeed.
            if (context.Request.Query.ContainsKey("probe"))
                return;
            if (!context.WebSockets.IsWebSocketRequest)
                throw new BadHttpRequestException("This is a WebSocket. Programs can read stream.mjpg.");
            using WebSocket socket = await context.WebSockets.AcceptWebSocketAsync();
            await serveSocket(socket, context.RequestAborted);
        });

    public static async Task AnswerAsync(HttpContext context, object document)
    {
        await using var json = new StringWriter();
        json.WriteJson(document);
        context.Response.ContentType = "application/json; charset=utf-8";
        await context.Response.WriteAsync(json.ToString());
    }
}

internal sealed record Named(string Name);

internal sealed record Numbered(int Id);

internal sealed record Toggle(bool On);

internal sealed record NoArguments;
