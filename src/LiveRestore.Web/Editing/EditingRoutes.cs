using System.Globalization;
using System.Text.Json.Nodes;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Presets;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Pictures;
using Microsoft.AspNetCore.Http;

namespace LiveRestore.Web.Editing;

/// <summary>The state of the open footage, and the commands that edit its chain. None of them names a file.</summary>
internal static class EditingRoutes
{
    private const double MostStrength = 4;

    /// <param name="routes">Where to add them.</param>
    /// <param name="open">The footage, or null while there is none.</param>
    /// <param name="journal">What stays on the page whatever is open.</param>
    /// <param name="describeApp">What the app adds to the state; null where only a session is served.</param>
    public static void Map(Routes routes, Func<Footage?> open, Journal journal, Func<object>? describeApp)
    {
        // Tells a page that was left open that the program has been started again.
        var run = Guid.NewGuid();
        routes.Query("state", query => new PageState(run, Describe(open(), query), journal.Describe(), describeApp?.Invoke()));
        routes.Serve(HttpMethods.Get, "/api/original", async context =>
        {
            double time = double.TryParse(context.Request.Query["time"], CultureInfo.InvariantCulture, out double given) ? given : 0;
            byte[] jpeg = await DedicatedThread.Run(() => EncodeOriginal(Open(), time));
            context.Response.ContentType = "image/jpeg";
            await context.Response.Body.WriteAsync(jpeg, context.RequestAborted);
        });
        routes.Query("catalogue", _ => Catalogue());
        routes.Query("search", query => StageCatalog.BuiltIn.Search(query["words"].ToString()).Select(stage => stage.Name));
        routes.CommandWithAnswer<Named>("add", asked => new Numbered(Editor().Add(StageCatalog.BuiltIn.Find(asked.Name).CreateExample())));
        routes.Command<Numbered>("remove", asked => Editor().Remove(asked.Id));
        routes.Command<Movement>("move", asked => Editor().Move(asked.Id, asked.Places));
        routes.Command<Tuning>("tune", asked => Editor().Tune(asked.Id, asked.Parameter, asked.Value));
        routes.Command<Strength>("strength", asked => Editor().SetStrength(Math.Clamp(asked.Factor, 0, MostStrength)));
        routes.Command<Tick>("mend", asked => Open().Mend(asked.Kind, asked.On));
        routes.Command<Named>("preset", asked => ApplyPreset(Open(), asked.Name));
        routes.Command<Toggle>("deinterlace", asked => Editor().Change(edits => PlainControls.SetDeinterlacing(edits, asked.On)));
        routes.Command<Margins>("crop", asked => Editor().Change(edits => PlainControls.SetCrop(edits, asked, Open().Stream)));
        routes.Command<Named>("steadiness", asked => Editor().Change(edits => PlainControls.SetSteadiness(edits, asked.Name)));
        routes.Command<Named>("size", asked => Editor().Change(edits => PlainControls.SetSize(edits, asked.Name, Open().Stream)));
        routes.Command<NoArguments>("undo", _ => Editor().Undo());
        routes.Command<NoArguments>("redo", _ => Editor().Redo());
        routes.Command<Numbered>("dismiss", asked => journal.Dismiss(asked.Id));

        Footage Open() => open() ?? throw new LiveRestoreException("Nothing is open.");

        ChainEditor Editor() => Open().Editor;
    }

    /// <summary>Unlike <c>--preset</c>, it never takes the name for a file's.</summary>
    public static IReadOnlyList<Stage> StagesOfPreset(string name) =>
        Preset.Find(name)?.Stages ?? throw new LiveRestoreException($"There is no preset '{name}'.");

    private static FootageState? Describe(Footage? footage, IQueryCollection query)
    {
        return footage?.Describe(Cursor("notice"), Cursor("frame"));

        // What the page has seen of other footage says nothing of this.
        long Cursor(string name) => query["footage"] == $"{footage.Id}" && long.TryParse(query[name], out long last) ? last : -1;
    }

    private static byte[] EncodeOriginal(Footage footage, double time)
    {
        using Frame frame = footage.OriginalAt(time);
        var pictures = new BrowserPictures(footage.Colors);
        return pictures.Jpeg(frame, footage.Stream.PixelAspect.Value);
    }

    private static CatalogueState Catalogue() => new(
        [.. StageCatalog.BuiltIn.ByPurpose().Select(group => new StageGroup(group.Key, [.. group.Select(stage => stage.ToJson())]))],
        [
            new PresetSummary(Preset.AutomaticName, "Examine the picture, and mend what is wrong with it"),
            .. Preset.Named.Select(preset => new PresetSummary(preset.Name, preset.Summary)),
        ]);

    private static void ApplyPreset(Footage footage, string name)
    {
        if (name == Preset.AutomaticName)
            footage.MendAll();
        else
            footage.Editor.Replace(StagesOfPreset(name));
    }

    private sealed record PageState(Guid Run, FootageState? Footage, JournalState Journal, object? App);

    private sealed record CatalogueState(IReadOnlyList<StageGroup> Groups, IReadOnlyList<PresetSummary> Presets);

    private sealed record StageGroup(string Heading, IReadOnlyList<JsonObject> Stages);

    private sealed record PresetSummary(string Name, string Summary);

    private sealed record Movement(int Id, int Places);

    private sealed record Tuning(int Id, string Parameter, string? Value);

    private sealed record Strength(double Factor);

    private sealed record Tick(string Kind, bool On);
}
