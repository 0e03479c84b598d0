using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>Changes the size of the picture, and keeps its shape on the screen.</summary>
[Stage("scale", "Changes the size and keeps the shape; with no size, makes the pixels square",
    Purpose = StagePurpose.Resize, Suits = "a wanted size, or the oblong pixels of tapes and DVDs")]
public sealed record ScaleStage : Stage
{
    /// <summary>The result's columns. Null follows from the height and the picture's shape, in square pixels.</summary>
    [Parameter("Width of the result", Unit = "px", Min = 1, Max = FrameFormat.MaxSide, Automatic = "keeps the shape")]
    public int? Width { get; init; }

    /// <summary>The result's rows. Null follows from the width, or stays as it is if that is null too.</summary>
    [Parameter("Height of the result", Unit = "px", Min = 1, Max = FrameFormat.MaxSide, Automatic = "keeps the shape")]
    public int? Height { get; init; }

    /// <summary>How samples are interpolated.</summary>
    [Parameter("How samples are interpolated; lanczos is the sharpest")]
    public ResamplingKernel Kernel { get; init; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Levels => [.. Kernels.Select(kernel => Spelling.Kebab(kernel.ToString()))];

    private IEnumerable<ResamplingKernel> Kernels => Enum.GetValues<ResamplingKernel>().Where(kernel => kernel >= Kernel);

    /// <inheritdoc/>
    public override StageDescription Describe(StageInput input)
    {
        (StreamFormat stream, FrameFormat from) = (input.Stream, input.Stream.Frame);
        Rational shape = stream.PixelAspect * new Rational(from.Width, from.Height);

        // Encoders want whole chroma samples, in whole fields.
        int across = 1 << from.ChromaShiftX, down = (from.FieldOrder == FieldOrder.Progressive ? 1 : 2) << from.ChromaShiftY;
        int height = Height ?? (Width is int given ? Nearest(given / shape.Value, down) : from.Height);
        int width = Width ?? (height == from.Height && stream.PixelAspect.Value == 1 ? from.Width : Nearest(height * shape.Value, across));
        if (Height is null && width == from.Width && stream.PixelAspect.Value == 1)
            height = from.Height;

        // What is left of the shape after rounding to such a size is not worth oblong pixels, which some players ignore.
        bool isSquare = Width is null || Height is null || Math.Abs(width - (height * shape.Value)) <= across / 2.0
            || Math.Abs(height - (width / shape.Value)) <= down / 2.0;
        return new(stream with
        {
            Frame = from.Resized(width, height),
            PixelAspect = isSquare ? Rational.One : shape * new Rational(height, width),
        })
        {
            TakesWholeFrames = true,
            KeepsFractions = true,
        };
    }

    /// <inheritdoc/>
    protected internal override FrameFilter CreateFilter(FilterContext context) => new ResampleFilter(context, Kernels);

    private static int Nearest(double length, int multiple) =>
        (int)Math.Clamp(Math.Round(length / multiple), 1, int.MaxValue / multiple) * multiple;
}
