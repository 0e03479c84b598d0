using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>The worker behind a <see cref="Stage"/>. It sees progressive frames of one format, in order, one at a time.</summary>
public abstract class FrameFilter
{
    /// <summary>Fills every colour plane of <paramref name="destination"/>. Alpha is copied for it.</summary>
    /// <param name="source">Borrowed and read-only. Copy what must outlast the call.</param>
    /// <param name="destination">Of the same format; it holds anything at first.</param>
    /// <param name="level">An index into <see cref="Stage.Levels"/>. It may differ from frame to frame.</param>
    public abstract void Process(Frame source, Frame destination, int level);

    /// <summary>Forgets earlier frames, and disposes any lease on them: the next one does not follow from them.</summary>
    public virtual void Reset()
    {
    }

    /// <summary>Takes new settings of the same stage type and keeps its history, or returns false to be replaced by a new filter.</summary>
    public virtual bool TryAdopt(Stage settings) => false;
}
