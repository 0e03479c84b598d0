namespace LiveRestore.Frames;

/// <summary>Where subsampled chroma lies among the luma samples that share it.</summary>
public enum ChromaSiting
{
    /// <summary>On the left column, midway between the rows: MPEG-2, H.264 and most other video.</summary>
    Left,

    /// <summary>In their middle: JPEG and MPEG-1.</summary>
    Center,

    /// <summary>On the top left sample: PAL DV and BT.2020.</summary>
    TopLeft,
}

/// <summary>How sample values stand for light.</summary>
public enum TransferFunction
{
    /// <summary>A gamma curve of standard dynamic range, such as BT.709's or sRGB's.</summary>
    Gamma,

    /// <summary>The perceptual quantiser of HDR10, SMPTE ST 2084.</summary>
    Pq,

    /// <summary>Hybrid log-gamma, ARIB STD-B67.</summary>
    Hlg,

    /// <summary>In proportion to light.</summary>
    Linear,
}

/// <summary>What all the frames of a stream share: their layout, and how they are to be shown.</summary>
/// <param name="Frame">The size, colour model, depth and field order.</param>
public sealed record StreamFormat(FrameFormat Frame)
{
    private static readonly Rational UsualFrameRate = new(30, 1);

    /// <summary>The nominal frames a second, if the source tells. Each frame still has its own time.</summary>
    public Rational? FrameRate { get; init; }

    /// <summary>A pixel's width over its height.</summary>
    public Rational PixelAspect { get; init; } = Rational.One;

    /// <summary>Where subsampled chroma lies.</summary>
    public ChromaSiting ChromaSiting { get; init; }

    /// <summary>How sample values stand for light.</summary>
    public TransferFunction Transfer { get; init; }

    /// <summary><see cref="FrameRate"/>, or 30 where the source does not tell.</summary>
    public Rational AssumedFrameRate => FrameRate ?? UsualFrameRate;

    /// <summary>The frames had 8 bits, and have 16 only between some stages of a chain.</summary>
    internal bool IsWidened { get; init; }

    /// <summary>This stream with <paramref name="results"/> frames for every <paramref name="frames"/> that it has.</summary>
    public StreamFormat WithRateTimes(int results, int frames) =>
        this with { FrameRate = AssumedFrameRate * new Rational(results, frames) };
}
