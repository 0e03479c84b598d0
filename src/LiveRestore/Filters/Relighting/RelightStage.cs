using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>Corrects exposure and white balance, and lifts the shadows of a night scene. It follows the light slowly.</summary>
[Stage("relight", "Corrects exposure and white balance and lifts night scenes, without clipping; leaves good light nearly alone",
    Purpose = StagePurpose.Relight, Suits = "a dark or tinted picture; put denoise first, since brightening shows the noise")]
public sealed record RelightStage : VectorizedStage
{
    // The corrections of this long are averaged.
    private const double MemorySeconds = 3;

    /// <summary>Where the highlights of a dark picture are brought, from black at 0 to white at 255.</summary>
    [Parameter("Where the highlights of a dark picture are brought; white is 255", Unit = "levels", Min = 64, Max = 400)]
    public double Target { get; init; } = 240;

    /// <summary>The share of a colour cast that stays.</summary>
    [Parameter("Share of the colour cast to keep; 1 corrects only the exposure", Min = 0, Max = 1)]
    public double KeepCast { get; init; }

    /// <summary>The most that the picture is multiplied by.</summary>
    [Parameter("The most that the picture is multiplied by; 1 corrects only the colour", Min = 1, Max = 32)]
    public double MaxGain { get; init; } = 6;

    /// <inheritdoc/>
    public override IReadOnlyList<string> Levels => ["full", "fast"];

    /// <inheritdoc/>
    public override StageDescription Describe(StageInput input) => base.Describe(input) with
    {
        History = input.FramesIn(MemorySeconds),
        Needs = FactKinds.Cuts,
        Keeps = FactKinds.Cuts | FactKinds.Repeats | FactKinds.Motion,
        Amplifies = true,
        KeepsFractions = true,
    };

    internal override FrameFilter CreateFilter<V>(FilterContext context) => new RelightFilter<V>(this, context);
}
