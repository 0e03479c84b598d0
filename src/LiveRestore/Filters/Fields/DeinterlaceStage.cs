using LiveRestore.Filters.Fields;
using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>How much time <see cref="DeinterlaceStage"/> spends on a field.</summary>
public enum DeinterlaceQuality
{
    /// <summary>For 1080i live. It tells what moves from what stands still, but follows no motion.</summary>
    Fast,

    /// <summary>For 576i live. It follows the motion to the field on each side.</summary>
    Balanced,

    /// <summary>For files. It seeks the motion again in the balanced result, to two fields on each side.</summary>
    Best,
}

/// <summary>How many frames <see cref="DeinterlaceStage"/> gives.</summary>
public enum DeinterlaceRate
{
    /// <summary>One for each field, which keeps all of the motion.</summary>
    Field,

    /// <summary>One for each frame, at the time of its first field.</summary>
    Frame,
}

/// <summary>Which field of a frame was taken first.</summary>
public enum FirstField
{
    /// <summary>The even rows.</summary>
    Top,

    /// <summary>The odd rows.</summary>
    Bottom,
}

/// <summary>Makes progressive frames of interlaced ones. Each keeps its field's own rows, and the rest come from its neighbours.</summary>
[Stage("deinterlace", "Makes a whole frame of each field, taking the missing lines from its neighbours along the motion",
    Purpose = StagePurpose.Deinterlace, Suits = "the combing of tapes, DV, DVDs and broadcasts")]
public sealed record DeinterlaceStage : VectorizedStage
{
    // The frames over which what a pass takes from its own last result fades.
    private const int Memory = 8;

    private static readonly string[] Names = ["best", "balanced", "fast", "bob"];

    /// <summary>The best level to use. A live run steps down from it when the budget demands.</summary>
    [Parameter("Picture against time; a live run steps down from it under load")]
    public DeinterlaceQuality Quality { get; init; } = DeinterlaceQuality.Balanced;

    /// <summary>Whether the frame rate is doubled or kept.</summary>
    [Parameter("A frame for each field, which doubles the rate, or for each frame")]
    public DeinterlaceRate Rate { get; init; }

    /// <summary>Null reads it from the picture, and believes the video's flag only until something moves.</summary>
    [Parameter("The field that was taken first", Automatic = "read from the picture")]
    public FirstField? Order { get; init; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Levels => new ArraySegment<string>(Names).Slice(Math.Max(0, Names.Length - 1 - PassCount));

    internal int PassCount => (int)Quality + 1;

    /// <inheritdoc/>
    public override StageDescription Describe(StageInput input)
    {
        StreamFormat progressive = input.Stream with { Frame = input.Stream.Frame with { FieldOrder = FieldOrder.Progressive } };
        int reach = (Deinterlacer.FieldsAhead(PassCount) + 1) / 2;
        return new(Rate == DeinterlaceRate.Field ? progressive.WithRateTimes(2, 1) : progressive)
        {
            Delay = input.MayLookAhead ? reach : 0,
            History = reach + (Quality == DeinterlaceQuality.Fast ? 2 : Memory),
            TakesWholeFrames = true,
            KeepsRunning = true,
            Keeps = default,
        };
    }

    internal override FrameFilter CreateFilter<V>(FilterContext context) => new DeinterlaceFilter<V>(this, context);
}
