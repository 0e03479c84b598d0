using System.Text.Json;
using System.Text.Json.Serialization;
using LiveRestore.Filters;
using LiveRestore.Media.Live;
using LiveRestore.Presets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace LiveRestore.Cli.Page;

/// <summary>What the page's scripts ask and command. The routes are theirs alone, and change with them.</summary>
internal sealed class ControlRoutes
{
    private static readonly JsonSerializerOptions Strict = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    };

    private readonly LiveSession _session;
    private readonly ChainEditor _editor;
    private readonly PageState _state;

    public ControlRoutes(LiveSession session, EquivalentCommand command)
    {
        (_session, _editor) = (session, new ChainEditor(session.Chain, () => session.Source.Format));
        _state = new PageState(session, _editor, command);
    }

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/catalogue", context => AnswerAsync(context, PageState.Catalogue()));
        routes.MapGet("/api/state", context => AnswerAsync(context, _state.Since(Cursor(context, "notice"), Cursor(context, "frame"))));
        Command<Named>("add", (request, context) =>
            AnswerAsync(context, new { id = _editor.Add(StageCatalog.BuiltIn.Find(request.Name)) }));
        Edit<Removal>("remove", request => _editor.Remove(request.Id));
        Edit<Movement>("move", request => _editor.Move(request.Id, request.Places));
        Edit<Tuning>("tune", request => _editor.Tune(request.Id, request.Parameter, request.Value));
        Edit<Toggle>("bypass", request => _session.Chain.Bypassed = request.On);
        Command<Named>("preset", (request, _) => ApplyPresetAsync(request.Name));
        Command<Toggle>("record", (request, _) => request.On ? Task.Run(_session.Recorder.TryStart) : _session.Recorder.StopAsync());
        Command<Nothing>("snapshot", (_, _) => _session.SaveSnapshotAsync());

        void Command<T>(string name, Func<T, HttpContext, Task> obey) =>
            routes.MapPost($"/api/{name}", context => ObeyAsync(context, obey));

        void Edit<T>(string name, Action<T> obey) => Command<T>(name, (request, _) => Task.Run(() => obey(request)));
    }

    private static long Cursor(HttpContext context, string name) => long.TryParse(context.Request.Query[name], out long last) ? last : -1;

    private static async Task AnswerAsync(HttpContext context, object document)
    {
        await using var json = new StringWriter();
        json.WriteJson(document);
        context.Response.ContentType = "application/json; charset=utf-8";
        await context.Response.WriteAsync(json.ToString());
    }

    private async Task ObeyAsync<T>(HttpContext context, Func<T, HttpContext, Task> obey)
    {
        try
        {
            // No form can send this type, and no other site's script without a permission that it never gets.
            if (!context.Request.HasJsonContentType())
                throw new BadHttpRequestException("A command is sent as application/json.", StatusCodes.Status415UnsupportedMediaType);
            if (_session.Stopping.IsCancellationRequested)
                throw new BadHttpRequestException("LiveRestore is stopping.", StatusCodes.Status503ServiceUnavailable);
            await obey(await JsonSerializer.DeserializeAsync<T>(context.Request.Body, Strict) ?? throw new JsonException(), context);
        }
        catch (Exception failure) when (!context.RequestAborted.IsCancellationRequested)
        {
            (int status, string reason) = failure switch
            {
                BadHttpRequestException refusal => (refusal.StatusCode, refusal.Message),
                JsonException => (StatusCodes.Status400BadRequest, "The command was not understood. Reload the page."),
                LiveRestoreException => (StatusCodes.Status400BadRequest, failure.Message),
                _ => (StatusCodes.Status500InternalServerError, Failures.Describe(failure)),
            };
            await context.Response.RefuseAsync(status, reason);
        }
    }

    /// <summary>Unlike <c>--preset</c>, it never takes the name for a file's.</summary>
    private async Task ApplyPresetAsync(string name)
    {
        IReadOnlyList<Stage> stages = name == Preset.AutomaticName
            ? await LiveDiagnosis.PrescribeAsync(_session)
            : Preset.Find(name)?.Stages ?? throw new LiveRestoreException($"There is no preset '{name}'.");
        _editor.Replace(stages);
        _session.Notices.Tell($"Preset {name}: {(stages.Count == 0 ? "there is nothing to mend." : ChainText.Arguments(stages))}");
    }

    private sealed record Named(string Name);

    private sealed record Removal(int Id);

    private sealed record Movement(int Id, int Places);

    private sealed record Tuning(int Id, string Parameter, string? Value);

    private sealed record Toggle(bool On);

    private sealed record Nothing;
}
