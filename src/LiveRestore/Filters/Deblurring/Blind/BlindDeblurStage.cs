using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>Which blurs <see cref="BlindDeblurStage"/> looks for.</summary>
public enum BlurKind
{
    /// <summary>A soft lens, a defocus, or the straight smear of a pan.</summary>
    Soft,

    /// <summary>The winding path of a shaken camera. It takes seconds for each frame.</summary>
    Shake,
}

/// <summary>Finds a blur by itself, and undoes it. What it cannot improve it leaves alone, and says why.</summary>
[Stage("deblur", "Finds the blur by itself and undoes it; leaves sharp pictures and portraits alone", Purpose = StagePurpose.Deblur,
    Suits = "a soft lens, a missed focus, a pan's smear or a shaken photograph, when nobody has measured the blur")]
public sealed record BlindDeblurStage : VectorizedStage
{
    /// <summary>Null looks for both in a single picture, and for a soft blur in a video.</summary>
    [Parameter("The blur to look for; shake takes seconds for each frame", Automatic = "both in a photograph, soft in a video")]
    public BlurKind? Kind { get; init; }

    /// <summary>The share of the correction that is applied.</summary>
    [Parameter("Share of the correction to apply", Min = 0, Max = 1)]
    public double Strength { get; init; } = 1;

    /// <inheritdoc/>
    public override IReadOnlyList<string> Levels => ["full", "fast"];

    /// <inheritdoc/>
    public override StageDescription Describe(StageInput input) => base.Describe(input) with
    {
        // A picture is known to be single when no other follows it.
        Delay = input.MayLookAhead ? 1 : 0,
        History = BlurFollower.History,
        Needs = FactKinds.Cuts,
    };

    internal override FrameFilter CreateFilter<V>(FilterContext context) => new BlindDeblurFilter<V>(this, context);
}
