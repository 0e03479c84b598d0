using LiveRestore.Analysis;
using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>Moves late colour back onto the brightness, and tightens its bleeding along the brightness's edges.</summary>
[Stage("align-chroma", "Moves late colour back onto its edges, and tightens colour that bleeds",
    Purpose = StagePurpose.AlignChroma, Suits = "colour that lies to the right of its outlines or below them, as on analogue tape")]
public sealed record AlignChromaStage : VectorizedStage
{
    // Neighbouring frames tell the same, so only one in so many of a sample is measured.
    private const int MeasuredEvery = 8;

    /// <summary>How many pixels the colour lies to the right of where it belongs. Null finds it.</summary>
    [Parameter("How far to the right the colour lies", Unit = "px", Min = -32, Max = 32, Automatic = "found")]
    public double? Right { get; init; }

    /// <summary>How many rows it lies too low. Null finds it.</summary>
    [Parameter("How far down the colour lies", Unit = "px", Min = -32, Max = 32, Automatic = "found")]
    public double? Down { get; init; }

    /// <summary>How far it is smeared along the lines, as a Gaussian's sigma in pixels. Null finds it, and zero only moves it.</summary>
    [Parameter("How far the colour bleeds sideways, as a sigma", Unit = "px", Min = 0, Max = ChromaError.MostBleed, Automatic = "found")]
    public double? Bleed { get; init; }

    /// <inheritdoc/>
    public override bool IsUndecided => Right is null || Down is null || Bleed is null;

    /// <inheritdoc/>
    public override StageDescription Describe(StageInput input) =>
        base.Describe(input) with { Keeps = FactKinds.Cuts | FactKinds.Repeats | FactKinds.Motion | FactKinds.Noise };

    /// <summary>
    /// Stays undecided if the sample is a single frame, as a live run's is, or shows no colour: the filter then finds it.
    /// </summary>
    /// <inheritdoc/>
    public override Stage DecideFrom(IEnumerable<Frame> sample)
    {
        List<ChromaReading> readings = [];
        int frames = 0;
        foreach (Frame frame in sample)
        {
            if (frames++ % MeasuredEvery == 0 && ChromaError.Read(frame) is { } reading)
                readings.Add(reading);
        }

        return frames > 1 && readings.Count > 0 ? With(ChromaError.Of(readings)) : this;
    }

    /// <summary>These settings, with the keys that they leave open taken from what was found.</summary>
    internal AlignChromaStage With(ChromaError found) =>
        this with { Right = Right ?? found.Right, Down = Down ?? found.Down, Bleed = Bleed ?? found.Bleed };

    internal override FrameFilter CreateFilter<V>(FilterContext context) => new AlignChromaFilter<V>(this, context);
}
