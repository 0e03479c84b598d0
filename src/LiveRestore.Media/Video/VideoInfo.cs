using LiveRestore.Frames;

namespace LiveRestore.Media.Video;

/// <summary>What a writer must know of a video, beyond its pixels, for it to look and play as it did.</summary>
internal sealed record VideoInfo(FrameFormat Format, Rational FrameRate)
{
    public static Rational DefaultRate => new(25, 1);

    /// <summary>The seconds in a tick; every frame's time is a whole number of ticks.</summary>
    public Rational TimeBase { get; init; } = FrameRate.Inverse;

    /// <summary>The length of the whole input, if it tells.</summary>
    public TimeSpan? Duration { get; init; }

    /// <summary>A pixel's width over its height.</summary>
    public Rational? PixelAspect { get; init; }

    public ColorTags Color { get; init; } = new();

    /// <summary>What the input holds beside its frames, for a writer of the same back end to carry over.</summary>
    public VideoOrigin? Origin { get; init; }

    /// <summary>The X parameters of a Y4M input.</summary>
    public IReadOnlyList<string>? Y4mExtensions { get; init; }

    /// <summary>The number of the first of numbered pictures.</summary>
    public long? FirstNumber { get; init; }

    /// <summary>When the picture ends in the whole input, if that says so apart from the frames' own times.</summary>
    public TimeSpan? End { get; init; }

    public bool IsStill => Origin is { IsPicture: true } && FirstNumber is null;

    /// <summary>What the stages are told of it.</summary>
    public StreamFormat Stream => new(Format)
    {
        FrameRate = FrameRate,
        PixelAspect = (PixelAspect ?? Rational.One) * Rational.One,
        ChromaSiting = Color.ChromaLocation switch
        {
            "center" => ChromaSiting.Center,
            "topleft" => ChromaSiting.TopLeft,
            null when Origin is { IsPicture: true } => ChromaSiting.Center,
            _ => ChromaSiting.Left,
        },
        Transfer = Array.Find(Enum.GetValues<TransferFunction>(), transfer => ColorTags.NameOf(transfer) == Color.Transfer),
    };

    /// <summary>This video once a chain has made <paramref name="output"/> of it. What the chain left alone stays as it was said.</summary>
    public VideoInfo Becoming(StreamFormat output)
    {
        StreamFormat input = Stream;
        Rational factor = (output.FrameRate ?? FrameRate) * FrameRate.Inverse;
        bool keepsRate = factor == Rational.One;
        return this with
        {
            Format = output.Frame,
            FrameRate = keepsRate ? FrameRate : FrameRate * factor,
            TimeBase = keepsRate ? TimeBase : TimeBaseFor(FrameRate * factor),
            PixelAspect = output.PixelAspect == input.PixelAspect ? PixelAspect : output.PixelAspect,
            Color = Color with
            {
                ChromaLocation = output.ChromaSiting == input.ChromaSiting
                    ? Color.ChromaLocation
                    : output.ChromaSiting.ToString().ToLowerInvariant(),
                Matrix = output.Frame.Matrix == Format.Matrix ? Color.Matrix : null,
                Range = output.Frame.FullRange == Format.FullRange ? Color.Range : null,
                Transfer = output.Transfer == input.Transfer ? Color.Transfer : ColorTags.NameOf(output.Transfer),
            },
            Origin = keepsRate || Origin is null ? Origin : Origin with { RateFactor = factor },
        };
    }

    // Where the frames lay on whole ticks, a tick is divided until the new ones do too. Times that were rounded before stay so.
    private Rational TimeBaseFor(Rational rate) =>
        (FrameRate * TimeBase).Numerator == 1 ? TimeBase * new Rational(1, (rate * TimeBase).Numerator) : TimeBase;
}

/// <summary>How samples are to be shown, in FFmpeg's words. Null is unspecified, and stays so.</summary>
internal sealed record ColorTags
{
    /// <summary>"tv" or "pc".</summary>
    public string? Range { get; init; }

    public string? Matrix { get; init; }

    public string? Primaries { get; init; }

    public string? Transfer { get; init; }

    public string? ChromaLocation { get; init; }

    public MasteringDisplay? Mastering { get; init; }

    /// <summary>The brightest pixel and the brightest frame's mean, in cd/m².</summary>
    public (int Peak, int Average)? LightLevel { get; init; }

    public bool IsHdr => Transfer is "smpte2084" or "arib-std-b67";

    public static string NameOf(TransferFunction transfer) => transfer switch
    {
        TransferFunction.Pq => "smpte2084",
        TransferFunction.Hlg => "arib-std-b67",
        TransferFunction.Linear => "linear",
        _ => "bt709",
    };

    public bool HasHdrMetadata => Mastering is not null || LightLevel is not null;

    public ColorMatrix FrameMatrix => Matrix switch
    {
        "bt709" or "smpte240m" => ColorMatrix.Bt709,
        "smpte170m" or "bt470bg" or "fcc" => ColorMatrix.Bt601,
        "bt2020nc" or "bt2020c" => ColorMatrix.Bt2020,
        _ => ColorMatrix.Unspecified,
    };

    /// <summary>In words, the tags without which players would show frames of this format in visibly other colours.</summary>
    public IEnumerable<string> BeyondAssumed(FrameFormat format)
    {
        if (format.Model == ColorModel.Yuv && FrameMatrix != ColorMatrix.Unspecified && FrameMatrix != YuvMatrix.AssumedFor(format))
            yield return $"colour matrix ({Matrix})";
        if (Primaries is "bt2020" or "smpte428" or "smpte431" or "smpte432")
            yield return $"colour primaries ({Primaries})";
        if (IsHdr || Transfer is "linear" or "log100" or "log316" or "smpte428")
            yield return $"{(IsHdr ? "HDR " : "")}transfer curve ({Transfer})";
    }

    /// <summary>These tags, with what they leave open taken from the frames themselves.</summary>
    public ColorTags CompletedBy(FrameFormat format) => this with
    {
        Range = Range ?? (format.FullRange ? "pc" : format.Model == ColorModel.Gray ? "tv" : null),
        Matrix = Matrix ?? format.Matrix switch
        {
            ColorMatrix.Bt601 => "smpte170m",
            ColorMatrix.Bt709 => "bt709",
            ColorMatrix.Bt2020 => "bt2020nc",
            _ => null,
        },
    };
}

/// <summary>The screen on which HDR video was graded.</summary>
/// <param name="Chromaticities">x and y of green, blue, red and white.</param>
/// <param name="Brightest">In cd/m².</param>
/// <param name="Darkest">In cd/m².</param>
internal sealed record MasteringDisplay(IReadOnlyList<double> Chromaticities, double Brightest, double Darkest);
