using LiveRestore.Frames;

namespace LiveRestore.Motion;

/// <summary>
/// Lets a stage use the motion that an earlier stage of its chain has just found. Mending a frame does not move anything in it.
/// </summary>
internal sealed class SharedMotion
{
    private readonly Dictionary<int, (FrameStamp Current, FrameStamp Earlier, MotionField Vectors)> _latest = [];

    /// <summary>Lends the vectors from a frame to the one before, until they are withdrawn or the next are offered.</summary>
    /// <param name="parity">The rows that they are for, in interlaced video.</param>
    /// <param name="current">The frame whose nodes have the vectors.</param>
    /// <param name="earlier">The frame that they lead to.</param>
    /// <param name="vectors">The field.</param>
    public void Offer(int? parity, FrameStamp current, FrameStamp earlier, MotionField vectors) =>
        _latest[parity ?? -1] = (current, earlier, vectors);

    public void Withdraw(int? parity) => _latest.Remove(parity ?? -1);

    /// <summary>Null unless the vectors between these very frames are on offer.</summary>
    public MotionField? Find(int? parity, FrameStamp current, FrameStamp earlier) =>
        current != earlier && _latest.TryGetValue(parity ?? -1, out var found) && (found.Current, found.Earlier) == (current, earlier)
            ? found.Vectors
            : null;
}
