using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>
/// The immutable settings of one step in a chain. A stage is a record with a <see cref="StageAttribute"/> whose
/// properties carry a <see cref="ParameterAttribute"/>; parsing, validation, help and controls all follow from those.
/// </summary>
public abstract record Stage
{
    // Containers round times to milliseconds, and so do people.
    private const double TimeTolerance = 0.0011;

    /// <summary>Milliseconds a frame that this stage may take in a live run; null shares the chain's budget.</summary>
    [Parameter("Time a frame that this stage may take in a live run", Unit = "ms", Min = 0.01, Max = 10_000, Automatic = "a share of the chain's")]
    public double? Budget { get; init; }

    /// <summary>
    /// Frames before this time of the source, in seconds, pass untouched. A stage that changes the size or the rate takes no range.
    /// </summary>
    [Parameter("Where in the source it starts to work", Unit = StageParameter.Seconds, Min = 0, Automatic = "the start")]
    public double? From { get; init; }

    /// <summary>Frames at and after this time of the source, in seconds, pass untouched.</summary>
    [Parameter("Where in the source it stops working", Unit = StageParameter.Seconds, Min = 0, Automatic = "the end")]
    public double? To { get; init; }

    /// <summary>The stage's name and parameters.</summary>
    public StageDefinition Definition => StageDefinition.Of(GetType());

    /// <summary>The quality levels that a live run may use, from these settings' own down to the cheapest.</summary>
    public virtual IReadOnlyList<string> Levels => ["full"];

    /// <summary>Whether it leaves something open that is to be decided once for all the footage, such as where the borders are.</summary>
    public virtual bool IsUndecided => false;

    /// <summary>
    /// What the stage makes of an input, and what it needs for that. It is asked before any frame, and perhaps often. Unless it is
    /// overridden, the stage keeps the size and the rate, and is given two seconds to settle.
    /// </summary>
    /// <exception cref="LiveRestoreException">The stage cannot work on this input.</exception>
    public virtual StageDescription Describe(StageInput input) =>
        new(input.Stream) { History = Math.Max(16, input.FramesIn(seconds: 2)) };

    /// <summary>These settings, with what <see cref="IsUndecided"/> written into their keys, so that every run of them agrees.</summary>
    /// <param name="sample">Runs of consecutive frames, as this stage would get them. Each is borrowed until the next is taken.</param>
    public virtual Stage DecideFrom(IEnumerable<Frame> sample) => this;

    /// <summary>The stage as the command line spells it, such as <c>gaussian:sigma=2</c>. Defaults are left out.</summary>
    public sealed override string ToString() => StageSyntax.Format(this);

    /// <summary>Whether it works on the frame that is shown at this time of the source.</summary>
    internal bool Covers(TimeSpan time) => time.TotalSeconds + TimeTolerance is var seconds && !(seconds < From) && !(seconds >= To);

    /// <summary>Makes the worker for frames of one format, with its scratch. One that is <see cref="IDisposable"/> is disposed.</summary>
    protected internal abstract FrameFilter CreateFilter(FilterContext context);

    /// <summary>Throws <see cref="InvalidStageException"/> for settings that are each in range but wrong together.</summary>
    protected internal virtual void Validate()
    {
    }
}
