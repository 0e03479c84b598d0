using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>Steadies the brightness of a video: flicker, even or uneven, and the bands that a rolling shutter makes of a lamp.</summary>
[Stage("deflicker", "Steadies flickering light and removes rolling bands; keeps fades, cuts and real changes of light",
    Purpose = StagePurpose.RemoveFlicker, Suits = "old film, time-lapses, and cameras under mains-powered or LED lamps")]
public sealed record DeflickerStage : VectorizedStage
{
    private const int UsualLookahead = 12;

    // The frames that an estimate depends on, and a third more, since repeats do not count.
    private const int SettlingFrames = (FlickerHistory.Past + FlickerHistory.Reach + 1) * 4 / 3;

    /// <summary>The share of the flicker that is removed.</summary>
    [Parameter("Share of the flicker to remove", Min = 0, Max = 1)]
    public double Strength { get; init; } = 1;

    /// <summary>How many later frames it may wait for. Null is 12 where nobody waits for each result, and else none.</summary>
    [Parameter("Later frames to wait for", Unit = "frames", Min = 0, Max = FlickerHistory.MostLookahead,
        Automatic = "12 in a file, 0 live")]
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
        CoarseMotionWillDo = true,
    };

    internal override FrameFilter CreateFilter<V>(FilterContext context)
    {
        int delay = DelayGiven(context.MayLookAhead);
        return context.VectorWidth == VectorWidth.Bits128
            ? new DeflickerFilter<V, Words128>(this, context, delay)
            : new DeflickerFilter<V, Words256>(this, context, delay);
    }

    private int DelayGiven(bool mayLookAhead) => Lookahead ?? (mayLookAhead ? UsualLookahead : 0);
}
