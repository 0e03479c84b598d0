using System.CommandLine;
using LiveRestore.Filters;
using LiveRestore.Presets;
using Spectre.Console;

namespace LiveRestore.Cli.Chains;

/// <summary><c>liverestore stages</c>: the catalogue, for people and for programs.</summary>
internal sealed class StagesCommand : Command
{
    private const int UnwrappedWidth = 400;

    private readonly Argument<string> _name = new("NAME") { Description = "The stage to describe", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<bool> _json = new("--json") { Description = "Print the declarations as JSON" };

    public StagesCommand() : base("stages", "List the stages and presets, or describe one stage's parameters")
    {
        Arguments.Add(_name);
        Options.Add(_json);
        SetAction(Run);
    }

    private static void List(StageCatalog catalog)
    {
        int nameWidth = catalog.Stages.Max(stage => stage.Name.Length);
        foreach (IGrouping<string, StageDefinition> group in catalog.ByPurpose())
            WriteList(group.Key, nameWidth, group.Select(stage => (stage.Name, stage.Summary)));
        WriteList("Presets, for --preset", nameWidth,
        [
            (Preset.AutomaticName, "Whatever 'liverestore inspect' finds the footage to need, keeping its size and rate"),
            (Preset.FullAutomaticName, "The same, and also what changes the size, the rate or the framing"),
            .. Preset.Named.Select(preset => (preset.Name, preset.Summary)),
        ]);
        Console.WriteLine(
            "Build a chain with -s NAME[:KEY=VALUE,...], once for each stage. 'liverestore stages NAME' lists a stage's keys.");
    }

    private static void Describe(StageDefinition stage)
    {
        Console.WriteLine($"{stage.Name}: {stage.Summary}.");
        if (stage.Suits is { } suits)
            Console.WriteLine($"Suits: {suits}.");
        Console.WriteLine($"Quality levels in a live run: {string.Join(", ", stage.Levels)}.");
        Console.WriteLine();
        int nameWidth = stage.Parameters.Max(parameter => parameter.Name.Length);
        WriteList($"-s {stage.Name}:KEY=VALUE,...", nameWidth, stage.Parameters.Select(parameter =>
            (parameter.Name, $"{parameter.Summary}\nTakes {parameter.Takes}. Default: {parameter.Default ?? parameter.Automatic ?? "none"}")));
    }

    private static void WriteList(string heading, int nameWidth, IEnumerable<(string Name, string Text)> rows)
    {
        var grid = new Grid().AddColumn(new GridColumn { Width = nameWidth, Padding = new Padding(2, 0) }).AddColumn();
        foreach ((string name, string text) in rows)
            grid.AddRow(new Text(name), new Text(text));

        // Lines are wrapped only for a terminal, so that grep finds whole ones, and carry none of the grid's padding.
        var page = new StringWriter();
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(page), Ansi = AnsiSupport.No });
        console.Profile.Width = Console.IsOutputRedirected || Console.WindowWidth < 40 ? UnwrappedWidth : Console.WindowWidth;
        console.Write(grid);
        Console.WriteLine(heading);
        foreach (string line in page.ToString().Split('\n'))
            Console.WriteLine(line.TrimEnd());
    }

    private void Run(ParseResult result)
    {
        StageCatalog catalog = StageCatalog.BuiltIn;
        StageDefinition? chosen = result.GetValue(_name) is { } name ? catalog.Find(name) : null;
        IReadOnlyList<StageDefinition> shown = chosen is null ? catalog.Stages : [chosen];
        if (result.GetValue(_json))
            Console.Out.WriteJson(new { version = 1, stages = shown.Select(stage => stage.ToJson()) });
        else if (chosen is null)
            List(catalog);
        else
            Describe(chosen);
    }
}
