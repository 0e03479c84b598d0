using System.CommandLine;
using LiveRestore.Cli.Reports;
using LiveRestore.Filters;
using LiveRestore.Presets;

namespace LiveRestore.Cli.Chains;

/// <summary>The options of every command that runs a chain.</summary>
internal sealed class ChainOptions
{
    private const int MostThreads = 256;
    private const string DefaultStage = "denoise";

    private static readonly string[] AutomaticPresets = [Preset.AutomaticName, Preset.FullAutomaticName];

    private readonly Option<string[]> _stages = new("--stage", "-s")
    {
        HelpName = "NAME[:KEY=VALUE,...]",
        Description = $"A stage; repeat it to build a chain. The default is {DefaultStage}, "
            + $"and {ChainText.NoStage} passes frames through. See 'liverestore stages'",
    };

    private readonly Option<string> _preset = new("--preset")
    {
        HelpName = "NAME|FILE",
        Description = $"A ready chain: {Preset.AutomaticName} (chosen from the footage), "
            + $"{Preset.FullAutomaticName} (which may also change the size, rate and framing), "
            + $"{string.Join(", ", Preset.Named.Select(preset => preset.Name))}, or a saved file. Any -s stages follow it",
    };

    private readonly Option<string> _savePreset =
        new("--save-preset") { HelpName = "FILE", Description = "Keep the chain in a file for --preset" };

    private readonly Option<string> _threads =
        new("--threads") { HelpName = "N", Description = "Threads for the stages; by default up to one for each processor" };

    private readonly Option<string[]> _reports = new("--report")
    {
        HelpName = "FILE",
        Description = "Write the timings: a summary (.json), a row a frame (.csv) or a page with charts (.html). Can be repeated",
    };

    private readonly Option<bool> _overwrite = new("--overwrite") { Description = "Replace files that exist" };

    public ChainOptions(Command command)
    {
        foreach (Option option in new Option[] { _stages, _preset, _savePreset, _threads, _reports, _overwrite })
            command.Options.Add(option);
    }

    /// <summary>Checks all that can be checked before any frame is read.</summary>
    /// <param name="result">The parsed command line.</param>
    /// <param name="otherFiles">The command's inputs and outputs, which no report or preset may replace.</param>
    public ChainRequest Read(ParseResult result, IEnumerable<string?> otherFiles)
    {
        string[] named = result.GetValue(_stages) ?? [], reports = result.GetValue(_reports) ?? [];
        (string? preset, string? savePreset, bool overwrite) =
            (result.GetValue(_preset), result.GetValue(_savePreset), result.GetValue(_overwrite));
        string? automatic = Array.Find(AutomaticPresets, name => name.Equals(preset, StringComparison.OrdinalIgnoreCase));
        bool isDefault = preset is null && named.Length == 0;
        Stage[] stages =
            [.. preset is null || automatic is not null ? [] : LoadPreset(preset), .. ChainText.Parse(isDefault ? [DefaultStage] : named)];
        Array.ForEach(reports, RunReports.CheckKind);
        string?[] inUse = [.. otherFiles, .. stages.SelectMany(stage => stage.Files())];

        // A preset may be saved over the one that it grew from.
        string? presetFile = automatic is not null || preset is null || Preset.Find(preset) is not null ? null : preset;
        SideFiles.Check(reports, [.. inUse, presetFile], overwrite);
        SideFiles.Check(savePreset is null ? [] : [savePreset], [.. inUse, .. reports], overwrite);
        return new ChainRequest(stages, automatic, isDefault, ReadThreads(result), overwrite, reports, savePreset);
    }

    private static IReadOnlyList<Stage> LoadPreset(string preset)
    {
        if (Preset.Find(preset) is { } named)
            return named.Stages;
        if (Path.Exists(preset) || Path.HasExtension(preset) || Path.GetFileName(preset) != preset)
            return PresetFile.Load(preset, StageCatalog.BuiltIn);
        string suggestion = Spelling.Suggest(preset, [.. AutomaticPresets, .. Preset.Named.Select(known => known.Name)]);
        throw new UsageException($"There is no preset or file '{preset}'. {suggestion}");
    }

    private int? ReadThreads(ParseResult result) => result.GetValue(_threads) switch
    {
        null => null,
        var text when int.TryParse(text, out int threads) && threads is >= 1 and <= MostThreads => threads,
        var text => throw new UsageException($"--threads must be a whole number from 1 to {MostThreads}, not '{text}'."),
    };
}
