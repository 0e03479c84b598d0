using LiveRestore.Frames;

namespace LiveRestore.Presets;

/// <summary>
/// A part of the diagnosis that stands alone: it measures each run of frames as it came, and concludes from all its readings. Damage
/// that can be measured only once another is mended belongs to the <see cref="Examiner"/> instead.
/// </summary>
internal abstract class Check
{
    /// <summary>In the order in which their sections are printed.</summary>
    public static IReadOnlyList<Check> All { get; } =
    [
        new FieldCheck(),
        new JitterCheck(),
        new LateColorCheck(),
        new BorderCheck(),
        new PixelShapeCheck(),
        new ShakeCheck(),
        new RepeatCheck(),
    ];

    public abstract object? ReadingOf(IReadOnlyList<Frame> run);

    public abstract Verdict VerdictOn(IEnumerable<object?> readings, FrameFormat format);
}

/// <summary>A check that keeps one <typeparamref name="TReading"/> for each run.</summary>
internal abstract class Check<TReading> : Check
{
    public sealed override object? ReadingOf(IReadOnlyList<Frame> run) => Measure(run);

    public sealed override Verdict VerdictOn(IEnumerable<object?> readings, FrameFormat format) =>
        Conclude([.. readings.Cast<TReading>()], format);

    /// <summary>Called for several runs at once, on different threads.</summary>
    /// <param name="run">Consecutive frames, borrowed; one for a still.</param>
    protected abstract TReading Measure(IReadOnlyList<Frame> run);

    /// <param name="readings">One for each run, in order; at least one.</param>
    /// <param name="format">That of every frame.</param>
    protected abstract Verdict Conclude(IReadOnlyList<TReading> readings, FrameFormat format);
}

/// <summary>What a check concludes.</summary>
/// <param name="Heading">Of its section in the printed diagnosis.</param>
/// <param name="Text">That section.</param>
/// <param name="Json">An object whose properties join the diagnosis's JSON, where each is kept for ever.</param>
/// <param name="Findings">What is wrong, if anything.</param>
internal sealed record Verdict(string Heading, string Text, object Json, params IReadOnlyList<Finding> Findings);
