using LiveRestore.Filters;
using LiveRestore.Presets;
using LiveRestore.Web.Hosting;
using Microsoft.AspNetCore.Http;

namespace LiveRestore.Web.Editing;

/// <summary>The state of the open footage, and the commands that edit its chain. None of them names a file.</summary>
internal static class EditingRoutes
{
    private const double MostStrength = 4;

    /// <param name="routes">Where to add them.</param>
    /// <param name="open">The footage, or null while there is none.</param>
    /// <param name="describeApp">What the app adds to the state; null where only a session is served.</param>
    public static void Map(Routes routes, Func<Footage?> open, Func<object>? describeApp)
    {
        // Tells a page that was left open that the program has been started again.
        var run = Guid.NewGuid();
        routes.Query("state", query => new { run, footage = Describe(open(), query), app = describeApp?.Invoke() });
        routes.Query("catalogue", _ => Catalogue());
        routes.Query("search", query => StageCatalog.BuiltIn.Search(query["words"].ToString()).Select(stage => stage.Name));
        routes.CommandWithAnswer<Named>("add", asked => new { id = Editor().Add(StageCatalog.BuiltIn.Find(asked.Name).CreateExample()) });
        routes.Command<Removal>("remove", asked => Editor().Remove(asked.Id));
        routes.Command<Movement>("move", asked => Editor().Move(asked.Id, asked.Places));
        routes.Command<Tuning>("tune", asked => Editor().Tune(asked.Id, asked.Parameter, asked.Value));
        routes.Command<Strength>("strength", asked => Editor().SetStrength(Math.Clamp(asked.Factor, 0, MostStrength)));
        routes.Command<Mending>("mend", asked => Open().Mend(asked.Kind, asked.On));
        routes.Command<Named>("preset", asked => ApplyPreset(Open(), asked.Name));
        routes.Command<Nothing>("undo", _ => Editor().Undo());
        routes.Command<Nothing>("redo", _ => Editor().Redo());

        Footage Open() => open() ?? throw new LiveRestoreException("Nothing is open.");

        ChainEditor Editor() => Open().Editor;
    }

    private static object? Describe(Footage? footage, IQueryCollection query)
    {
        return footage?.Describe(Cursor("notice"), Cursor("frame"));

        // What the page has seen of other footage says nothing of this.
        long Cursor(string name) => query["footage"] == $"{footage.Id}" && long.TryParse(query[name], out long last) ? last : -1;
    }

    private static object Catalogue() => new
    {
        groups = StageCatalog.BuiltIn.ByPurpose()
            .Select(group => new { heading = group.Key, stages = group.Select(stage => stage.ToJson()) }),
        presets = Preset.Named.Select(preset => new { preset.Name, preset.Summary })
            .Prepend(new { Name = Preset.AutomaticName, Summary = "Examine the picture, and mend what is wrong with it" }),
    };

    /// <summary>Unlike <c>--preset</c>, it never takes the name for a file's.</summary>
    private static void ApplyPreset(Footage footage, string name)
    {
        if (name == Preset.AutomaticName)
            footage.MendAll();
        else
            footage.Editor.Replace(Preset.Find(name)?.Stages ?? throw new LiveRestoreException($"There is no preset '{name}'."));
    }

    private sealed record Removal(int Id);

    private sealed record Movement(int Id, int Places);

    private sealed record Tuning(int Id, string Parameter, string? Value);

    private sealed record Strength(double Factor);

    private sealed record Mending(string Kind, bool On);
}
