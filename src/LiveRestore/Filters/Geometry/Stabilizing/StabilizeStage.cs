using LiveRestore.Analysis;

namespace LiveRestore.Filters;

/// <summary>What <see cref="StabilizeStage"/> makes of the camera's movement.</summary>
public enum StabilizeMode
{
    /// <summary>Pans and zooms stay, without their shake.</summary>
    Smooth,

    /// <summary>The view is held still, as far as the margin allows.</summary>
    Locked,
}

/// <summary>Removes hand-held shake, a rolling shutter's wobble and the weave of film. Steady footage passes untouched.</summary>
[Stage("stabilize", "Steadies a shaky picture, and enlarges it a little to hide the moving edges",
    Purpose = StagePurpose.Stabilize, Suits = "hand-held video, a rolling shutter's wobble, and film that weaves")]
public sealed record StabilizeStage : VectorizedStage
{
    /// <summary>The least share of the width that a result shows. A slight shake needs less, and keeps more.</summary>
    [Parameter("The least share of the width that stays; less leaves room for a wilder shake", Min = 0.5, Max = 1,
        Automatic = "0.9, or 0.88 with no look-ahead")]
    public double? Keep { get; init; }

    /// <summary>Whether pans and zooms stay.</summary>
    [Parameter("smooth keeps pans and zooms; locked holds the view still")]
    public StabilizeMode Mode { get; init; }

    /// <summary>The later frames that it waits for. Null waits only where nobody waits for each result.</summary>
    [Parameter("Later frames to wait for; more give a smoother path", Unit = "frames", Min = 0, Max = 120,
        Automatic = "30 to 60 in a file, 0 live")]
    public int? Lookahead { get; init; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Levels => ["full", "fast", "bilinear"];

    /// <inheritdoc/>
    public override StageDescription Describe(StageInput input)
    {
        var plan = new StabilizerPlan(this, input);
        return new(input.Stream)
        {
            Delay = plan.Delay,
            History = plan.History,
            TakesWholeFrames = true,
            KeepsRunning = true,
            KeepsFractions = true,
            Needs = CameraSteps.Needs,
        };
    }

    internal override FrameFilter CreateFilter<V>(FilterContext context) =>
        new StabilizeFilter<V>(new StabilizerPlan(this, new StageInput(context.Stream, context.MayLookAhead)), context);
}
