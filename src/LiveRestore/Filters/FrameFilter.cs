using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>The worker behind a <see cref="Stage"/>. It sees frames of one format, in order, one at a time.</summary>
/// <remarks>This is the simple case, with one result for each frame. See <see cref="StreamFilter"/> for the general one.</remarks>
public abstract class FrameFilter
{
    /// <summary>Fills every colour plane of <paramref name="destination"/>. Alpha is copied for it, unless the size changes.</summary>
    /// <param name="source">Borrowed and read-only. Copy what must outlast the call.</param>
    /// <param name="destination">In the format that the stage declared; it holds anything at first.</param>
    /// <param name="level">An index into <see cref="Stage.Levels"/>. It may differ from frame to frame.</param>
    public abstract void Process(Frame source, Frame destination, int level);

    /// <summary>Forgets earlier frames, and disposes any lease on them: the next one does not follow from them.</summary>
    public virtual void Reset()
    {
    }

    /// <summary>Takes new settings of the same stage type and keeps its history, or returns false to be replaced by a new filter.</summary>
    public virtual bool TryAdopt(Stage settings) => false;

    internal virtual int DelayGiven(StageDescription description) => 0;

    internal virtual void Arrive(Frame frame, int level)
    {
    }

    internal virtual void Finish(Frame source, IReadOnlyList<Frame> later, FrameResults results, int level) =>
        Process(source, AddWithAlpha(source, results), level);

    private protected static Frame AddWithAlpha(Frame source, FrameResults results, double phase = 0)
    {
        Frame destination = results.Add(phase);
        if (source.Format.HasAlpha && source.Format.IsLaidOutLike(destination.Format))
            source[source.Format.ColorPlaneCount].CopyTo(destination[source.Format.ColorPlaneCount]);
        return destination;
    }
}
