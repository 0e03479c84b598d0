using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>
/// A filter that gives zero or more results for each frame, and may wait for as many later frames as its stage's
/// <see cref="StageDescription.Delay"/>. Every frame is admitted once and then processed once, both in order.
/// </summary>
public abstract class StreamFilter : FrameFilter
{
    /// <inheritdoc cref="LookaheadFilter.Admit"/>
    public virtual void Admit(Frame frame, int level)
    {
    }

    /// <summary>Adds the results that are to be shown while the oldest frame that waits would have been.</summary>
    /// <param name="source">That frame: borrowed and read-only.</param>
    /// <param name="later">The frames after it, borrowed too. There are fewer than the delay before an end, a break or an edit.</param>
    /// <param name="results">Takes the results, in order.</param>
    /// <param name="level">An index into <see cref="Stage.Levels"/>.</param>
    public abstract void Process(Frame source, IReadOnlyList<Frame> later, FrameResults results, int level);

    /// <summary>Not supported: a stream filter has no single destination.</summary>
    public sealed override void Process(Frame source, Frame destination, int level) =>
        throw new NotSupportedException("A stream filter gives any number of results. Run its stage in a chain.");

    internal sealed override int DelayGiven(StageDescription description) => description.Delay;

    internal sealed override void Arrive(Frame frame, int level) => Admit(frame, level);

    internal sealed override void Finish(Frame source, IReadOnlyList<Frame> later, FrameResults results, int level) =>
        Process(source, later, results, level);
}
