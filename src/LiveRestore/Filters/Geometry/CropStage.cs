using System.Drawing;
using LiveRestore.Analysis;
using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>Cuts edges off the picture. With no edge given, it finds black borders and a tape's ragged lower lines.</summary>
[Stage("crop", "Cuts off the given edges; with none, black borders and a tape's ragged lower lines",
    Purpose = StagePurpose.Crop, Suits = "letterboxed video, and captures of tape or film")]
public sealed record CropStage : Stage
{
    private const string Found = "found if no edge is given, else 0";

    /// <summary>Columns to cut off on the left.</summary>
    [Parameter("Columns to cut off on the left", Unit = "px", Min = 0, Max = FrameFormat.MaxSide, Automatic = Found)]
    public int? Left { get; init; }

    /// <summary>Columns to cut off on the right.</summary>
    [Parameter("Columns to cut off on the right", Unit = "px", Min = 0, Max = FrameFormat.MaxSide, Automatic = Found)]
    public int? Right { get; init; }

    /// <summary>Rows to cut off at the top.</summary>
    [Parameter("Rows to cut off at the top", Unit = "px", Min = 0, Max = FrameFormat.MaxSide, Automatic = Found)]
    public int? Top { get; init; }

    /// <summary>Rows to cut off at the bottom.</summary>
    [Parameter("Rows to cut off at the bottom", Unit = "px", Min = 0, Max = FrameFormat.MaxSide, Automatic = Found)]
    public int? Bottom { get; init; }

    /// <inheritdoc/>
    public override bool IsUndecided => (Left ?? Right ?? Top ?? Bottom) is null;

    /// <inheritdoc/>
    public override Stage DecideFrom(IEnumerable<Frame> sample) => IsUndecided ? Removing(BorderFinder.Find(sample)) : this;

    /// <inheritdoc/>
    public override StageDescription Describe(StageInput input)
    {
        FrameFormat from = input.Stream.Frame;
        var kept = Rectangle.FromLTRB(Left ?? 0, Top ?? 0, from.Width - (Right ?? 0), from.Height - (Bottom ?? 0));
        if (kept.Width < 1 || kept.Height < 1)
            throw new LiveRestoreException($"{this} leaves nothing of a picture of {from.Width}x{from.Height}. Cut off less.");

        // Without its first row, a frame begins with the other field.
        FieldOrder order = int.IsEvenInteger(kept.Top) ? from.FieldOrder : from.FieldOrder switch
        {
            FieldOrder.TopFirst => FieldOrder.BottomFirst,
            FieldOrder.BottomFirst => FieldOrder.TopFirst,
            _ => FieldOrder.Progressive,
        };
        return new(input.Stream with { Frame = from.Resized(kept.Width, kept.Height) with { FieldOrder = order } })
        {
            InputArea = kept,
            TakesWholeFrames = true,
            Keeps = FactKinds.Cuts | FactKinds.Repeats | FactKinds.Noise,
            KeepsFractions = true,
        };
    }

    internal CropStage Removing(FrameBorders borders) =>
        this with { Left = borders.Left, Right = borders.Right, Top = borders.Top, Bottom = borders.Bottom };

    /// <inheritdoc/>
    protected internal override FrameFilter CreateFilter(FilterContext context) => new ResampleFilter(context, [ResamplingKernel.Lanczos]);
}
