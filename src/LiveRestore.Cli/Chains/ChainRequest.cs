using LiveRestore.Cli.Reports;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Pipeline;
using LiveRestore.Presets;

namespace LiveRestore.Cli.Chains;

/// <summary>What the command line asks of a chain.</summary>
/// <param name="Stages">The stages that it names. With an <paramref name="AutomaticPreset"/>, they follow those that the diagnosis
/// prescribes.</param>
/// <param name="AutomaticPreset">The preset that it names, if that is one that a diagnosis chooses.</param>
/// <param name="IsDefault">It names neither a stage nor a preset.</param>
/// <param name="ChosenThreads">Threads for the stages, if it names a number.</param>
/// <param name="Overwrite">Files that exist may be replaced.</param>
/// <param name="ReportPaths">Where reports go.</param>
/// <param name="SavePresetPath">Where the chain is to be kept.</param>
internal sealed record ChainRequest(
    IReadOnlyList<Stage> Stages, string? AutomaticPreset, bool IsDefault, int? ChosenThreads, bool Overwrite,
    IReadOnlyList<string> ReportPaths, string? SavePresetPath)
{
    private bool _hinted;

    public int Threads => ChosenThreads ?? Environment.ProcessorCount;

    /// <summary>The chain to run. It is saved if that was asked for.</summary>
    /// <param name="sample">Yields a few frames of the footage, to be disposed here. It is called only for an automatic chain.</param>
    /// <param name="tell">Takes a line for the user.</param>
    public IReadOnlyList<Stage> ResolveStages(Func<IEnumerable<Frame>> sample, Action<string> tell) =>
        ResolveStages(() => Diagnosis.Of(sample(), Threads), tell);

    /// <summary>The same, where the caller makes the diagnosis. It is asked for only for an automatic chain.</summary>
    public IReadOnlyList<Stage> ResolveStages(Func<Diagnosis?> diagnose, Action<string> tell)
    {
        IReadOnlyList<Stage> stages = AutomaticPreset is null ? Stages : [.. Prescribe(diagnose(), tell), .. Stages];
        if (!_hinted && ChainOrder.Hint(stages) is { } hint)
        {
            tell(hint);
            _hinted = true;
        }

        if (SavePresetPath is not null)
            SideFiles.WriteText(SavePresetPath, writer => writer.Write(PresetFile.Format(stages, SavePresetPath)));
        return stages;
    }

    /// <summary>
    /// Starts to collect for the reports. <paramref name="source"/> names the footage in them, and must hold no password.
    /// </summary>
    public RunReports OpenReports(LatencyLog log, string source) => new(ReportPaths, log, source);

    // Stages that follow the preset may see to it.
    private bool IsLeftUndone(Finding finding) => finding is { Reshapes: true, IsSuggestion: false }
        && !finding.Remedy.Any(remedy => Stages.Any(stage => stage.Definition == remedy.Definition));

    private IReadOnlyList<Stage> Prescribe(Diagnosis? diagnosis, Action<string> tell)
    {
        bool isFull = AutomaticPreset == Preset.FullAutomaticName;
        IReadOnlyList<Stage> stages = (isFull ? diagnosis?.FullRemedy : diagnosis?.Remedy) ?? [];
        Finding[] undone = isFull ? [] : [.. diagnosis?.Findings.Where(IsLeftUndone) ?? []];
        Finding[] lasting = [.. diagnosis?.Findings.Where(finding => finding.HasNoRemedy) ?? []];
        if (stages.Count > 0)
            tell($"Preset {AutomaticPreset} chose: {ChainText.Arguments(stages)}");
        else if (undone.Length + lasting.Length == 0)
            tell($"Preset {AutomaticPreset} finds nothing to mend.");
        if (undone.Length > 0)
        {
            tell($"Preset {AutomaticPreset} keeps the size, the rate and the framing, so it leaves this undone: "
                + $"{string.Join(' ', undone.Select(finding => finding.Summary))} To mend it, use --preset {Preset.FullAutomaticName}.");
        }

        if (lasting.Length > 0)
            tell($"No stage mends this: {string.Join(' ', lasting.Select(finding => finding.Summary))}");
        if (diagnosis?.Findings.FirstOrDefault(finding => finding.IsSuggestion) is { } suggested)
            tell($"{suggested.Summary} If that is not meant, try --preset brighten.");
        return stages;
    }
}
