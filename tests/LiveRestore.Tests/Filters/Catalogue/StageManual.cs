using LiveRestore.Filters;

namespace LiveRestore.Tests.Filters;

/// <summary>Writes docs/stages.md from the stages' declarations.</summary>
internal static class StageManual
{
    private const string Introduction = """
        <!-- Generated from the stages' declarations. To change it, edit those and run scripts/update-stages-doc. -->
        # Stages

        A chain is built with one `-s NAME[:KEY=VALUE,...]` for each stage, and runs in that order:

            liverestore restore old.mp4 -o new.mp4 -s adaptive-median -s denoise:strength=1.2 -s unsharp:amount=0.5

        The default chain is `denoise`, and `-s none` passes frames through. `liverestore stages [NAME]` prints what is on this page,
        and `--json` gives it as data. To have the chain chosen for you, see [diagnosis and presets](diagnosis.md).

        - Levels run from 0 to 255 at every bit depth.
        - A value runs to the next `,KEY=`, so it may hold commas and colons. In double quotes it may hold anything.
        - Every stage also takes `budget`, the milliseconds a frame that it may use in a live run. Under load it steps down through its
          quality levels, and then to bypass: see [budgets and reports](reports.md).
        - `from` and `to` limit a stage to a range, such as `denoise:from=1:30,to=2:05.5`. Other frames pass it untouched, the one at `to`
          included. The times are the file's own, also with `--start`; live, they count from the first frame. A stage that crops,
          deinterlaces or resizes takes no range.

        ## Which stage suits which damage

        Mend damage in the order of these tables, down to changing the size, as `--preset auto` and the page do. Each kind misleads the
        stages for the kinds after it, and sharpening amplifies whatever is left. The last two tables stand apart: the page adds a general
        stage at the end of the chain, and one that degrades at its start.

        ![Damaged pictures, and what the stages make of them](images/stages.png)
        """;

    public static string Write(StageCatalog catalog)
    {
        List<string> lines = [Introduction.ReplaceLineEndings("\n")];
        foreach (IGrouping<string, StageDefinition> group in catalog.ByPurpose())
        {
            lines.AddRange("", Row(group.Key, "Suits"), Row("---", "---"));
            lines.AddRange(group.Select(stage => Row($"[`{stage.Name}`](#{stage.Name})", Escape(stage.Suits ?? stage.Summary))));
        }

        foreach (IGrouping<string, StageDefinition> group in catalog.ByPurpose())
            lines.AddRange(["", $"## {group.Key}", .. group.SelectMany(Describe)]);
        return string.Join('\n', lines) + "\n";
    }

    private static IEnumerable<string> Describe(StageDefinition stage)
    {
        StageParameter[] own = [.. stage.Parameters.Where(parameter => !parameter.IsOfEveryStage)];
        string[] heading =
            ["", $"### {stage.Name}", "", $"{Escape(stage.Summary)}. Quality levels: {string.Join(", ", stage.Levels)}."];
        return own.Length == 0 ? heading :
        [
            .. heading, "", Row("Key", "Meaning", "Takes", "Default"), Row("---", "---", "---", "---"),
            .. own.Select(key => Row($"`{key.Name}`", Escape(key.Summary), Escape(key.Takes), Escape(key.Default ?? key.Automatic ?? "none"))),
        ];
    }

    private static string Row(params string[] cells) => $"| {string.Join(" | ", cells)} |";

    private static string Escape(string text) =>
        string.Concat(text.Select(letter => @"\|*_<[".Contains(letter) ? $@"\{letter}" : $"{letter}"));
}
