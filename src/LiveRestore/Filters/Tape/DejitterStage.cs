using LiveRestore.Analysis;

namespace LiveRestore.Filters;

/// <summary>Moves each line of a field back to where it belongs, as a time-base corrector would have.</summary>
[Stage("dejitter", "Straightens the lines that a tape has shifted; keeps slanted and moving edges",
    Purpose = StagePurpose.Dejitter, Suits = "ragged or wobbling vertical edges in a capture of VHS, Video8 or another analogue tape")]
public sealed record DejitterStage : VectorizedStage
{
    private const int UsualLookahead = 8;

    /// <summary>The share of each line's shift that is undone.</summary>
    [Parameter("Share of the jitter to remove", Min = 0, Max = 1)]
    public double Strength { get; init; } = 1;

    /// <summary>How many later frames it may wait for. Null is 8 where nobody waits for each result, and else none.</summary>
    [Parameter("Later frames to wait for", Unit = "frames", Min = 0, Max = 16, Automatic = "8 in a file, 0 live")]
    public int? Lookahead { get; init; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Levels => ["full", "fast"];

    /// <inheritdoc/>
    public override StageDescription Describe(StageInput input) => base.Describe(input) with
    {
        Delay = Lookahead ?? (input.MayLookAhead ? UsualLookahead : 0),
        History = IJitterMeter.History,
    };

    internal override FrameFilter CreateFilter<V>(FilterContext context) => new DejitterFilter<V>(this, context);
}
