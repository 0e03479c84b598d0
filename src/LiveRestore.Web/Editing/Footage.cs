using LiveRestore.Filters;
using LiveRestore.Presets;
using LiveRestore.Web.Hosting;

namespace LiveRestore.Web.Editing;

/// <summary>What is being restored, a file or a live source: its edits, and what is wrong with it.</summary>
internal abstract class Footage(ChainEditor editor)
{
    private static int _lastId;

    private volatile Examination? _examination;

    /// <summary>Tells a page that other footage has been opened.</summary>
    public int Id { get; } = Interlocked.Increment(ref _lastId);

    public ChainEditor Editor => editor;

    protected virtual bool CanDeinterlace => false;

    /// <summary>What the page shows of it, as a document for JSON, without the notices and frames that the page already has.</summary>
    public object Describe(long notice, long frame)
    {
        Edits edits = editor.Edits;
        Examination? examination = _examination;
        return new
        {
            Id,
            chain = edits.Chain.Select(entry => new { entry.Id, entry.Stage.Definition.Name, values = entry.Stage.ChangedValues() }),
            edits.Deinterlace,
            strength = StrengthDial.Read(edits.Stages),
            mostStrength = StrengthDial.Limit(edits.Stages),
            preset = Preset.Named.FirstOrDefault(preset => preset.Stages.SequenceEqual(edits.Stages))?.Name,
            hint = ChainOrder.Hint(edits.Stages),
            command = Command(edits),
            canUndo = editor.Can.Undo,
            canRedo = editor.Can.Redo,
            diagnosis = examination is null ? null : new
            {
                isPending = examination is { Findings: null, Problem: null },
                examination.Problem,
                findings = (examination.Findings ?? []).Select(finding => Describe(finding, edits)),
            },
            source = DescribeSource(edits, notice, frame),
        };
    }

    /// <summary>Replaces the chain by the one that mends what is found.</summary>
    public void MendAll() => Apply(Examine());

    /// <summary>Adds or removes the remedy of one finding.</summary>
    public void Mend(string kind, bool on)
    {
        Finding finding = _examination?.Findings?.FirstOrDefault(each => each.Kind.ToString() == kind)
            ?? throw new LiveRestoreException("That is no longer among the findings.");
        if (IsForDeinterlacing(finding))
            editor.Change(edits => edits with { Deinterlace = on });
        else if (on)
            editor.Add(finding.Remedy.ExceptBy(editor.Edits.Stages.Select(stage => stage.Definition), stage => stage.Definition));
        else
            editor.RemoveAll(stage => finding.Remedy.Any(remedy => remedy.Definition == stage.Definition));
    }

    /// <summary>The command line that does the same.</summary>
    protected abstract string Command(Edits edits);

    protected abstract object DescribeSource(Edits edits, long notice, long frame);

    /// <exception cref="LiveRestoreException">No frame can be had.</exception>
    protected abstract Diagnosis Diagnose();

    /// <summary>Examines it in the background. The mend is applied if wanted, unless the user has been quicker.</summary>
    protected Task ExamineAsync(bool mends)
    {
        _examination = new Examination(null, null);
        return OwnThread.Run(() =>
        {
            try
            {
                Diagnosis diagnosis = Diagnose();
                if (mends && editor.Edits.Chain.Count == 0)
                    Apply(diagnosis);
                _examination = new Examination(diagnosis.Findings, null);
            }
            catch (Exception failure)
            {
                _examination = new Examination(null, Refusals.Describe(failure));
            }
        });
    }

    private Diagnosis Examine()
    {
        Diagnosis diagnosis = Diagnose();
        _examination = new Examination(diagnosis.Findings, null);
        return diagnosis;
    }

    private void Apply(Diagnosis diagnosis) => editor.Replace(diagnosis.Remedy, diagnosis.Findings.Any(IsForDeinterlacing));

    private bool IsForDeinterlacing(Finding finding) => finding.Kind == DamageKind.Combing && CanDeinterlace;

    private object Describe(Finding finding, Edits edits) => new
    {
        kind = finding.Kind.ToString(),
        finding.Summary,
        finding.IsSuggestion,
        times = finding.Times.Select(time => new { start = time.Start.TotalSeconds, end = time.End.TotalSeconds }),
        isMended = IsForDeinterlacing(finding) ? edits.Deinterlace
            : finding.Remedy.Count == 0 ? (bool?)null
            : finding.Remedy.All(remedy => edits.Stages.Any(stage => stage.Definition == remedy.Definition)),
    };

    private sealed record Examination(IReadOnlyList<Finding>? Findings, string? Problem);
}
