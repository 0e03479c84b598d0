using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Presets;
using LiveRestore.Web.Hosting;
using LiveRestore.Web.Pictures;

namespace LiveRestore.Web.Editing;

/// <summary>What is being restored, a file or a live source: its edits, and what is wrong with it.</summary>
internal abstract class Footage(ChainEditor editor)
{
    private static int _lastId;

    private volatile Examination? _examination;

    /// <summary>Tells a page that other footage has been opened.</summary>
    public int Id { get; } = Interlocked.Increment(ref _lastId);

    public ChainEditor Editor => editor;

    /// <summary>What enters the chain.</summary>
    public abstract StreamFormat Stream { get; }

    /// <summary>How its colours are to be shown, beyond what its frames say.</summary>
    public virtual SourceColors Colors => SourceColors.Usual;

    /// <summary>Whether mending all may change the size, the rate and the framing.</summary>
    protected abstract bool ReshapesUnasked { get; }

    /// <summary>What the page shows of it, without the notices and frames that the page already has.</summary>
    public FootageState Describe(long notice, long frame)
    {
        // The remedy is applied before the examination counts as done, so the edits must be read second.
        Examination? examination = _examination;
        Edits edits = editor.Edits;
        return new FootageState
        {
            Id = Id,
            Chain = [.. edits.Chain.Select(entry => new StageState(entry.Id, entry.Stage.Definition.Name, entry.Stage.ChangedValues()))],
            Plain = PlainControls.Read(edits, Stream),
            Strength = StrengthDial.Read(edits.Stages),
            MostStrength = StrengthDial.Limit(edits.Stages),
            Preset = Preset.Named.FirstOrDefault(preset => preset.Stages.SequenceEqual(edits.Stages))?.Name,
            Hint = ChainOrder.Hint(edits.Stages),
            Command = Command(edits),
            CanUndo = editor.Can.Undo,
            CanRedo = editor.Can.Redo,
            Diagnosis = examination is null ? null : new DiagnosisState(
                IsPending: examination is { Findings: null, Problem: null },
                examination.Problem,
                [.. (examination.Findings ?? []).Select(finding => Describe(finding, edits))]),
            Source = DescribeSource(edits, notice, frame),
        };
    }

    /// <summary>Replaces the chain by the one that mends what is found.</summary>
    /// <exception cref="LiveRestoreException">It cannot be examined.</exception>
    public void MendAll()
    {
        _examination = Examination.Pending;
        if (Examine(findings => editor.Replace(RemedyFor(findings).Chain)) is { } problem)
            throw new LiveRestoreException(problem);

        Edits RemedyFor(IEnumerable<OfferedFinding> findings) =>
            OfferedFinding.TickAll(new Edits([]), findings.Where(finding => ReshapesUnasked || !finding.Reshapes));
    }

    /// <summary>Adds or removes the remedy of one finding.</summary>
    public void Mend(string kind, bool on)
    {
        OfferedFinding finding = _examination?.Findings?.FirstOrDefault(each => each.Kind == kind)
            ?? throw new LiveRestoreException("That is no longer among the findings.");
        editor.Change(on ? finding.Tick : finding.Untick);
    }

    /// <summary>The whole source frame at a time of a file, or the next of a live source, for the caller to dispose.</summary>
    public abstract Frame OriginalAt(double time);

    /// <summary>The command line that does the same.</summary>
    protected abstract string Command(Edits edits);

    protected abstract object DescribeSource(Edits edits, long notice, long frame);

    /// <exception cref="LiveRestoreException">No frame can be had.</exception>
    protected abstract IReadOnlyList<OfferedFinding> Diagnose();

    /// <summary>Whether the stage at this place in the chain is passed over at present.</summary>
    protected virtual bool IsBypassed(int index) => false;

    /// <summary>Examines it in the background, and adds the remedies if the editor awaits them. The task never fails.</summary>
    protected Task ExamineAsync()
    {
        _examination = Examination.Pending;
        return DedicatedThread.Run(() => Examine(editor.ReceiveFindings));
    }

    /// <returns>Why it could not be examined, or null.</returns>
    private string? Examine(Action<IReadOnlyList<OfferedFinding>> apply)
    {
        Examination result;
        try
        {
            IReadOnlyList<OfferedFinding> findings = Diagnose();
            apply(findings);
            result = new Examination(findings, null);
        }
        catch (Exception failure)
        {
            result = new Examination(null, Refusals.Describe(failure));
        }

        _examination = result;
        return result.Problem;
    }

    private FindingState Describe(OfferedFinding finding, Edits edits)
    {
        ChainEntry? mender = finding.MenderIn(edits);
        RemedyOwner owner = mender switch
        {
            null => RemedyOwner.Nobody,
            { AddedFor: [] } => RemedyOwner.User,
            _ => mender.AddedFor.Contains(finding.Kind) ? RemedyOwner.ThisFinding : RemedyOwner.AnotherFinding,
        };
        Mending mending = mender switch
        {
            null when finding.SharesRemedy => Mending.SharesRemedy,
            null => finding.Remedy.Count == 0 ? Mending.NoRemedy : Mending.NotMended,
            _ when IsBypassed(edits.Chain.ToList().IndexOf(mender)) => Mending.Bypassed,
            _ when StrengthDial.Read([mender.Stage]) == 0 => Mending.ZeroStrength,
            { Stage: { From: not null } or { To: not null } } => Mending.MendedInPart,
            _ => Mending.Mended,
        };
        return new FindingState(finding.Kind, finding.Summary, finding.IsSuggestion, finding.Times, owner, mending);
    }

    private sealed record Examination(IReadOnlyList<OfferedFinding>? Findings, string? Problem)
    {
        public static Examination Pending { get; } = new(null, null);
    }
}
