using LiveRestore.Frames;

namespace LiveRestore.Pipeline;

/// <summary>
/// Restores a range of a video nearly as a run over all of it would. The chain starts as many frames early as its stages declare, and
/// runs on until the range's own frames have come out, so the results depend on the video alone. For one thread.
/// </summary>
/// <example>Read from <see cref="WarmUpStart"/>, and <see cref="Push"/> frames until <see cref="IsComplete"/>, or else finish.</example>
public sealed class RangeRestorer : IDisposable
{
    private readonly StageChain _chain;
    private readonly double _frameRate;
    private readonly TimeSpan _from, _to;
    private long? _number;

    /// <param name="chain">It is reset now and on disposal, and stays the caller's. Its scratch serves one range after another.</param>
    /// <param name="input">The video's stream.</param>
    /// <param name="from">The time of the range's first frame, or just before it.</param>
    /// <param name="to">Frames from this time on are not the range's. Null is the end of the video.</param>
    /// <exception cref="LiveRestoreException">A stage cannot work on what it would be given.</exception>
    public RangeRestorer(StageChain chain, StreamFormat input, TimeSpan from, TimeSpan? to = null)
    {
        (_chain, _frameRate, _from, _to) = (chain, input.AssumedFrameRate.Value, from, to ?? TimeSpan.MaxValue);
        WarmUpStart = from - chain.Describe(input).WarmUp;
        chain.Reset();
    }

    /// <summary>The time of the video's first frame. Frames are numbered from it, since a number seeds what is random.</summary>
    public TimeSpan Origin { get; init; }

    /// <summary>Earlier frames are passed over. A reading that starts later gives its results sooner, and less settled.</summary>
    public TimeSpan WarmUpStart { get; }

    /// <summary>Every result has been given.</summary>
    public bool IsComplete { get; private set; }

    /// <summary>Takes the next frame, borrowed, and returns the range's results that it finishes, for the caller to dispose.</summary>
    public IReadOnlyList<FramePair> Push(Frame frame)
    {
        TimeSpan time = frame.Stamp.MediaTime;
        if (IsComplete || time < WarmUpStart)
            return [];
        _number = _number + 1 ?? (long)Math.Round((time - Origin).TotalSeconds * _frameRate);
        using Frame numbered = frame.Lease(frame.Stamp with { Sequence = _number.Value });
        using FramePair captured = Holds(time) ? _chain.Capture(numbered) : FramePair.Unrestored(numbered);
        return OwnOf(_chain.Push(captured));
    }

    /// <summary>At the end of the video: the range's results that still waited for later frames, for the caller to dispose.</summary>
    public IReadOnlyList<FramePair> Finish()
    {
        IReadOnlyList<FramePair> results = IsComplete ? [] : OwnOf(_chain.Drain());
        IsComplete = true;
        return results;
    }

    /// <summary>The range's results, each for the caller to dispose. It reads no further than they need.</summary>
    /// <param name="frames">Borrowed, and in order.</param>
    public IEnumerable<FramePair> Restore(IEnumerable<Frame> frames)
    {
        foreach (Frame frame in frames)
        {
            foreach (FramePair result in Push(frame))
                yield return result;
            if (IsComplete)
                yield break;
        }

        foreach (FramePair result in Finish())
            yield return result;
    }

    /// <summary>Lets go of the frames that wait in the chain.</summary>
    public void Dispose()
    {
        IsComplete = true;
        _chain.Reset();
    }

    private bool Holds(TimeSpan time) => time >= _from && time < _to;

    // A result belongs to the range by its source, so two ranges that meet share none and miss none, whatever the rate becomes.
    private List<FramePair> OwnOf(List<FramePair> results)
    {
        IsComplete |= results.Exists(result => result.Before.Stamp.MediaTime >= _to);
        List<FramePair> own = results.FindAll(result => Holds(result.Before.Stamp.MediaTime));
        foreach (FramePair other in results.Except(own))
            other.Dispose();
        return own;
    }
}
