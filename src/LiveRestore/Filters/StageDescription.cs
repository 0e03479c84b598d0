using System.Drawing;
using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>What a stage is given.</summary>
/// <param name="Stream">Its frames.</param>
/// <param name="MayLookAhead">Nobody waits for each result, so a stage whose settings leave that open may choose a delay.</param>
public sealed record StageInput(StreamFormat Stream, bool MayLookAhead = false)
{
    /// <summary>How many of its frames it takes to fill that time.</summary>
    public int FramesIn(double seconds) => (int)Math.Min(Math.Ceiling(seconds * Stream.AssumedFrameRate.Value), short.MaxValue);
}

/// <summary>What a stage makes of one input, and what it needs for that. See <see cref="Stage.Describe"/>.</summary>
/// <param name="Output">Its results. A stage whose output differs from its input takes whole frames, and is never bypassed.</param>
public sealed record StageDescription(StreamFormat Output)
{
    /// <summary>How many later frames it waits for before it finishes one.</summary>
    public int Delay { get; init; }

    /// <summary>After how many frames it gives nearly the same results wherever it started. A segment starts so much early.</summary>
    public int History { get; init; }

    /// <summary>Whether it sees both fields of interlaced video together. If not, each field has a filter of its own.</summary>
    public bool TakesWholeFrames { get; init; }

    /// <summary>The part of the input, in its pixels, that the output shows. Null is all of it.</summary>
    public RectangleF? InputArea { get; init; }

    /// <summary>Whether it stays on, at its cheapest level, when time is short: leaving it out would make the picture jump.</summary>
    public bool KeepsRunning { get; init; }

    /// <summary>The <see cref="Frame.Facts"/> that its frames must come with.</summary>
    public FactKinds Needs { get; init; }

    /// <summary>The facts that still hold for its results. Those that a new size or rate makes false are dropped in any case.</summary>
    public FactKinds Keeps { get; init; } = FactKinds.Cuts | FactKinds.Repeats;

    /// <summary>Whether it would magnify the rounding of the stages before it.</summary>
    public bool Amplifies { get; init; }

    /// <summary>
    /// Whether it may be given 16-bit frames in 8-bit video. A run of such stages, of which a later one <see cref="Amplifies"/>, is
    /// rounded only once, with a dither at its end.
    /// </summary>
    public bool KeepsFractions { get; init; }

    /// <summary>Whether the motion that it <see cref="Needs"/> may have half the usual resolution, which is found sooner.</summary>
    internal bool CoarseMotionWillDo { get; init; }
}
