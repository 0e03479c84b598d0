namespace LiveRestore.Filters;

/// <summary>What a <see cref="PatternStage"/> does with its frequencies.</summary>
public enum PatternMode
{
    /// <summary>Removes them.</summary>
    Reject,

    /// <summary>Keeps only them, about mid grey, which shows the pattern alone.</summary>
    Pass,
}

/// <summary>How a filter's gain goes from nothing to full.</summary>
public enum CutoffShape
{
    /// <summary>Smoothly, with no ringing.</summary>
    Gaussian,

    /// <summary>As steeply as its order says.</summary>
    Butterworth,

    /// <summary>At once, which rings.</summary>
    Ideal,
}

/// <summary>
/// A stage that removes or isolates chosen frequencies. The picture that is rejected and the pattern that is passed sum to the frame.
/// </summary>
public abstract record PatternStage : VectorizedStage
{
    private protected PatternStage()
    {
    }

    private protected sealed override bool FollowsTheFootage => true;

    /// <summary>Whether the frequencies are removed or kept.</summary>
    [Parameter("Remove the frequencies, or show them alone about mid grey")]
    public PatternMode Mode { get; init; }

    /// <summary>The shape of the cut.</summary>
    [Parameter("Shape of the cut; the steeper it is, the more it rings")]
    public CutoffShape Shape { get; init; }

    /// <summary>The order of a Butterworth cut.</summary>
    [Parameter("Steepness of a butterworth cut", Min = 1, Max = 20)]
    public int Order { get; init; } = 2;

    /// <inheritdoc/>
    public sealed override IReadOnlyList<string> Levels => ["full", "luma-only"];
}
