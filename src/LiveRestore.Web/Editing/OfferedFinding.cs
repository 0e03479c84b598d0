using LiveRestore.Filters;
using LiveRestore.Presets;

namespace LiveRestore.Web.Editing;

/// <summary>When a finding was seen, in seconds.</summary>
internal sealed record TimeRange(double Start, double End);

/// <summary>A finding as the page offers it, with a tick. It owns the stages that it added to the chain, and no others.</summary>
/// <param name="Kind">Names it in commands and in stored edits.</param>
/// <param name="Summary">One sentence for anyone.</param>
/// <param name="Remedy">The last stage mends it. Any before that prepare the picture, as denoising does for brightening.</param>
internal sealed record OfferedFinding(string Kind, string Summary, IReadOnlyList<Stage> Remedy)
{
    /// <summary>It may be meant, so it is offered unticked.</summary>
    public bool IsSuggestion { get; init; }

    /// <summary>Its remedy changes the size, the rate or the framing.</summary>
    public bool Reshapes { get; init; }

    /// <summary>It has no stages of its own, because those of an earlier finding mend it too.</summary>
    public bool SharesRemedy { get; init; }

    public IReadOnlyList<TimeRange> Times { get; init; } = [];

    public static IReadOnlyList<OfferedFinding> AllOf(Diagnosis diagnosis) => [.. diagnosis.Findings.Select(Of)];

    /// <summary>Ticks every finding but the suggestions, and those for which the user has chosen otherwise.</summary>
    public static Edits TickAll(Edits edits, IEnumerable<OfferedFinding> findings) => findings
        .Where(finding => !finding.IsSuggestion && !finding.IsOverruledBy(edits))
        .Aggregate(edits, (sofar, finding) => finding.Tick(sofar));

    /// <summary>Adds the stages that the chain lacks, and shares those that other findings added.</summary>
    public Edits Tick(Edits edits) => Remedy.Aggregate(edits, (sofar, stage) => sofar.Find(stage.Definition) switch
    {
        null => sofar.Insert(ChainEntry.Of(sofar.Recall(stage)) with { AddedFor = [Kind] }),
        { AddedFor.Count: > 0 } shared => sofar.Update(shared with { AddedFor = [.. shared.AddedFor.Union([Kind])] }),
        _ => sofar,
    });

    /// <summary>Takes out what only this finding added. A preparing stage that the user has tuned stays, as the user's own.</summary>
    public Edits Untick(Edits edits)
    {
        Edits rest = edits.Remove(entry => entry.AddedFor.SequenceEqual([Kind])
            && (entry.Stage.Definition == Remedy[^1].Definition || Remedy.Contains(entry.Stage)));
        return rest with { Chain = [.. rest.Chain.Select(entry => entry with { AddedFor = [.. entry.AddedFor.Except([Kind])] })] };
    }

    /// <summary>The entry that mends it, whoever added that.</summary>
    public ChainEntry? MenderIn(Edits edits) => Remedy is [.., var last] ? edits.Find(last.Definition) : null;

    private static OfferedFinding Of(Finding finding) => new(finding.Kind.ToString(), finding.Summary, finding.Remedy)
    {
        // Steadying costs some of the picture's width, and a hand-held look may be wanted.
        IsSuggestion = finding.IsSuggestion || finding.Remedy.Any(stage => stage.Definition.Purpose == StagePurpose.Stabilize),
        Reshapes = finding.Reshapes,
        SharesRemedy = finding is { Remedy.Count: 0, HasNoRemedy: false },
        Times = [.. finding.Times.Select(time => new TimeRange(time.Start.TotalSeconds, time.End.TotalSeconds))],
    };

    // The user has taken its remedy out, or has added another stage for the same work.
    private bool IsOverruledBy(Edits edits) => Remedy is [.., { Definition: var mender }] && edits.Find(mender) is null
        && (edits.SetAside.Any(stage => stage.Definition == mender)
            || edits.Stages.Any(stage => stage.Definition.Purpose == mender.Purpose));
}
