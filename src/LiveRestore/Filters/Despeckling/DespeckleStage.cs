using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>Removes dust, hairs, blotches and dropouts that last one frame, and the vertical scratches of film.</summary>
[Stage("despeckle", "Removes dust, hairs, blotches and dropouts that last one frame, and the scratches of film",
    Purpose = StagePurpose.RemoveDirt, Suits = "scanned film and tape; it compares frames, so for a still use adaptive-median")]
public sealed record DespeckleStage : VectorizedStage
{
    /// <summary>Above 1 it takes doubtful specks for dirt too; 0 changes nothing.</summary>
    [Parameter("Above 1 removes doubtful specks too, below 1 only sure ones", Min = 0, Max = 4)]
    public double Strength { get; init; } = 1;

    /// <summary>Whether thin vertical lines that stay for many frames are removed. Null does so while the footage is dusty.</summary>
    [Parameter("Remove thin vertical lines that stay for many frames", Automatic = "while the footage is dusty")]
    public bool? Scratches { get; init; }

    /// <summary>Whether it waits for the next frame. Null does where nobody waits for each result.</summary>
    [Parameter("Later frames to wait for; it uses one at most", Unit = "frames", Min = 0, Max = 30, Automatic = "1 in a file, 0 live")]
    public int? Lookahead { get; init; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Levels => ["full", "fast"];

    /// <inheritdoc/>
    public override StageDescription Describe(StageInput input) =>
        base.Describe(input) with { Delay = DelayGiven(input.MayLookAhead), History = 60 };

    internal override FrameFilter CreateFilter<V>(FilterContext context)
    {
        int delay = DelayGiven(context.MayLookAhead);
        return context.VectorWidth == VectorWidth.Bits128
            ? new DespeckleFilter<V, Words128>(this, context, delay)
            : new DespeckleFilter<V, Words256>(this, context, delay);
    }

    private int DelayGiven(bool mayLookAhead) => Math.Min(1, Lookahead ?? (mayLookAhead ? 1 : 0));
}
