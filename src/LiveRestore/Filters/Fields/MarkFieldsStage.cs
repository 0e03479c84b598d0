using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>Corrects what a video claims of its fields, for the stages after it and for the player. No sample changes.</summary>
[Stage("mark-fields", "Marks the video as progressive or with a field order, and changes no pixel",
    Purpose = StagePurpose.MarkFields, Suits = "a file whose interlacing flag is wrong or missing")]
public sealed record MarkFieldsStage : Stage
{
    /// <summary>What the frames really are.</summary>
    [Parameter("What the frames really are")]
    public FieldOrder Order { get; init; }

    /// <summary>Whether video that is marked as interlaced keeps its own order.</summary>
    [Parameter("Leave video that is already marked as interlaced as it is")]
    public bool OnlyUnmarked { get; init; }

    /// <inheritdoc/>
    public override StageDescription Describe(StageInput input)
    {
        FrameFormat format = input.Stream.Frame;
        FieldOrder order = OnlyUnmarked && format.FieldOrder != FieldOrder.Progressive ? format.FieldOrder : Order;
        return new(input.Stream with { Frame = format with { FieldOrder = order } }) { TakesWholeFrames = true, KeepsFractions = true };
    }

    /// <inheritdoc/>
    protected internal override FrameFilter CreateFilter(FilterContext context) => new Marker();

    private sealed class Marker : StreamFilter
    {
        public override void Process(Frame source, IReadOnlyList<Frame> later, FrameResults results, int level) => results.Pass(source);
    }
}
