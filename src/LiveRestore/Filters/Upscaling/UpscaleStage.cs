using LiveRestore.Filters.Upscaling;
using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>How much time <see cref="UpscaleStage"/> spends on a frame.</summary>
public enum UpscaleQuality
{
    /// <summary>For live video. It works on each frame alone.</summary>
    Fast,

    /// <summary>It takes detail from the frame on each side too.</summary>
    Balanced,

    /// <summary>It seeks the motion again in the balanced result, to two frames on each side, where there are later ones.</summary>
    Best,
}

/// <summary>Doubles the size with detail from neighbouring frames, then scales to the size that is wanted. It invents no detail.</summary>
[Stage("upscale", "Enlarges, taking real detail from neighbouring frames along the motion",
    Purpose = StagePurpose.Resize, Suits = "small video or pictures that will be shown on a large screen")]
public sealed record UpscaleStage : Stage
{
    private const double UsualFactor = 2;

    // The frames over which what a pass takes from its own last result fades.
    private const int Memory = 8;

    private static readonly string[] Names = ["best", "balanced", "fast", "lanczos"];

    /// <summary>A factor on the width and the height, which keeps the pixels' shape.</summary>
    [Parameter("Factor on the width and the height", Min = 1, Max = 4, Automatic = "2, unless a size is given")]
    public double? Factor { get; init; }

    /// <summary>The result's columns, as <see cref="ScaleStage.Width"/>.</summary>
    [Parameter("Width of the result, in place of a factor", Unit = "px", Min = 1, Max = FrameFormat.MaxSide, Automatic = "keeps the shape")]
    public int? Width { get; init; }

    /// <summary>The result's rows, as <see cref="ScaleStage.Height"/>.</summary>
    [Parameter("Height of the result, in place of a factor", Unit = "px", Min = 1, Max = FrameFormat.MaxSide, Automatic =
        "keeps the shape")]
    public int? Height { get; init; }

    /// <summary>The best level to use. A live run steps down from it when the budget demands.</summary>
    [Parameter("Picture against time; a live run steps down from it under load")]
    public UpscaleQuality Quality { get; init; } = UpscaleQuality.Balanced;

    /// <inheritdoc/>
    public override IReadOnlyList<string> Levels => new ArraySegment<string>(Names).Slice(Math.Max(0, Names.Length - 1 - PassCount));

    internal int PassCount => (int)Quality + 1;

    private bool HasSize => Width is not null || Height is not null;

    /// <inheritdoc/>
    public override StageDescription Describe(StageInput input)
    {
        FrameFormat from = input.Stream.Frame;
        StreamFormat output = HasSize
            ? new ScaleStage { Width = Width, Height = Height }.Describe(input).Output
            : input.Stream with { Frame = from.Resized(Enlarged(from.Width, from.ChromaShiftX), Enlarged(from.Height, from.ChromaShiftY)) };
        bool enlarges = Enlarges(from, output.Frame);
        if (enlarges && from.FieldOrder != FieldOrder.Progressive)
        {
            throw new LiveRestoreException("The video is marked as interlaced, and upscale would enlarge its combing. "
                + "Put deinterlace before it, or mark-fields:order=progressive if the mark is wrong.");
        }

        if (enlarges)
            Upscaler.Doubled(from).Validate();
        int reach = enlarges ? Upscaler.Passes.Take(PassCount).Sum(pass => pass.Reach) : 0;
        return new(output)
        {
            Delay = input.MayLookAhead ? reach : 0,
            History = reach == 0 ? 0 : (2 * reach) + Memory,
            Needs = reach == 0 ? default : FactKinds.Cuts,
            TakesWholeFrames = true,
            KeepsFractions = true,
        };
    }

    /// <inheritdoc/>
    protected internal override FrameFilter CreateFilter(FilterContext context) =>
        Enlarges(context.Format, context.Description.Output.Frame)
        ? new UpscaleFilter(PassCount, context)
        : new ResampleFilter(context, Levels.Select(_ => ResamplingKernel.Lanczos));

    /// <inheritdoc/>
    protected internal override void Validate()
    {
        if (Factor is not null && HasSize)
            throw new InvalidStageException("upscale takes a factor or a size, not both.");
    }

    private static bool Enlarges(FrameFormat from, FrameFormat to) => to.Width > from.Width || to.Height > from.Height;

    // Encoders want whole chroma samples. A whole factor is kept exactly.
    private int Enlarged(int length, int chromaShift)
    {
        double factor = Factor ?? UsualFactor;
        return double.IsInteger(factor) ? length * (int)factor : (int)Math.Max(1,
            Math.Round(length * factor / (1 << chromaShift))) << chromaShift;
    }
}
