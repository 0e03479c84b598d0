using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>Removes dust, hairs, blotches and dropouts that last one frame, and the vertical scratches of film.</summary>
[Stage("despeckle", "Removes dust, hairs, blotches and dropouts that last one frame, and the scratches of film",
    Purpose = StagePurpose.RemoveDirt, Suits = "scanned film and tape; it compares frames, so for a still use adaptive-median")]
public sealed record DespeckleStage : VectorizedStage
{
    /// <summary>The most frames that show one picture of a film: 16 pictures a second in video of 60.</summary>
    internal const int LongestPicture = 4;

    // The counts of dirt and the places where spikes recur are running means, which have settled after so many frames.
    private const int SettlingFrames = 40;

    /// <summary>Above 1 it takes doubtful specks for dirt too; 0 changes nothing.</summary>
    [Parameter("Above 1 removes doubtful specks too, below 1 only sure ones", Min = 0, Max = 4)]
    public double Strength { get; init; } = 1;

    /// <summary>Whether thin vertical lines that stay for many frames are removed. Null does so while the footage is dusty.</summary>
    [Parameter("Remove thin vertical lines that stay for many frames", Automatic = "while the footage is dusty")]
    public bool? Scratches { get; init; }

    /// <summary>How many frames it waits for, to see the next that is no repeat. Null is 4 where nobody waits for each result.</summary>
    [Parameter("Later frames to wait for; 1 is enough unless frames repeat, and it uses 4 at most", Unit = "frames", Min = 0, Max = 30,
        Automatic = "4 in a file, 0 live")]
    public int? Lookahead { get; init; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Levels => ["full", "fast"];

    /// <inheritdoc/>
    public override StageDescription Describe(StageInput input) => base.Describe(input) with
    {
        Delay = DelayGiven(input.MayLookAhead),
        History = SettlingFrames,
        Needs = FactKinds.Cuts | FactKinds.Repeats | FactKinds.Motion,
        Keeps = FactKinds.Cuts | FactKinds.Repeats | FactKinds.Motion | FactKinds.Noise,
    };

    internal override FrameFilter CreateFilter<V>(FilterContext context)
    {
        int delay = DelayGiven(context.MayLookAhead);
        return context.VectorWidth == VectorWidth.Bits128
            ? new DespeckleFilter<V, Words128>(this, context, delay)
            : new DespeckleFilter<V, Words256>(this, context, delay);
    }

    private int DelayGiven(bool mayLookAhead) => Math.Min(LongestPicture, Lookahead ?? (mayLookAhead ? LongestPicture : 0));
}
