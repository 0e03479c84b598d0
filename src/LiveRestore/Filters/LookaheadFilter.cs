using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>
/// A filter that uses later frames. The chain holds each frame back until <see cref="Delay"/> more have come, and keeps each
/// result with its own stamp and source. Every frame is admitted once and then processed once, both in order.
/// </summary>
public abstract class LookaheadFilter : FrameFilter
{
    /// <summary>How many later frames the filter wants. It may be zero, and must not change.</summary>
    public abstract int Delay { get; }

    /// <summary>Sees a frame as it arrives, for the work that is done once on each.</summary>
    /// <param name="frame">Read-only, and borrowed until it has been processed or the filter is reset.</param>
    /// <param name="level">The level at which it will be processed.</param>
    public virtual void Admit(Frame frame, int level)
    {
    }

    /// <summary>Fills every colour plane of <paramref name="destination"/> with the result for the oldest frame that waits.</summary>
    /// <param name="source">That frame: borrowed and read-only.</param>
    /// <param name="later">
    /// The frames after it, borrowed too. There are fewer than <see cref="Delay"/> before the end, a discontinuity, a change of
    /// format, a bypass or an edit of the chain.
    /// </param>
    /// <param name="destination">In the format that the stage declared; it holds anything at first.</param>
    /// <param name="level">An index into <see cref="Stage.Levels"/>.</param>
    public abstract void Process(Frame source, IReadOnlyList<Frame> later, Frame destination, int level);

    /// <summary>Filters a frame at once, with no later one.</summary>
    public sealed override void Process(Frame source, Frame destination, int level)
    {
        Admit(source, level);
        Process(source, [], destination, level);
    }

    internal sealed override int DelayGiven(StageDescription description) => Delay;

    internal sealed override void Arrive(Frame frame, int level) => Admit(frame, level);

    internal sealed override void Finish(Frame source, IReadOnlyList<Frame> later, FrameResults results, int level) =>
        Process(source, later, AddWithAlpha(source, results), level);
}
