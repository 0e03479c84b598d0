namespace LiveRestore.Frames;

/// <summary>What a frame's planes mean.</summary>
public enum ColorModel
{
    /// <summary>One plane of brightness.</summary>
    Gray,

    /// <summary>Luma, then blue and red chroma, which may be subsampled.</summary>
    Yuv,

    /// <summary>Red, green and blue, in that order.</summary>
    Rgb,
}

/// <summary>The matrix between a YUV frame and RGB.</summary>
public enum ColorMatrix
{
    /// <summary>The source does not say; players take BT.709 from 720 lines up and BT.601 below.</summary>
    Unspecified,

    /// <summary>Standard definition, JPEG and most webcams.</summary>
    Bt601,

    /// <summary>High definition.</summary>
    Bt709,

    /// <summary>Ultra-high definition and HDR.</summary>
    Bt2020,
}

/// <summary>Whether a frame is one picture or two interleaved fields.</summary>
public enum FieldOrder
{
    /// <summary>One picture.</summary>
    Progressive,

    /// <summary>The even rows were taken first.</summary>
    TopFirst,

    /// <summary>The odd rows were taken first.</summary>
    BottomFirst,
}

/// <summary>The size and sample layout of a planar frame.</summary>
/// <param name="Width">Columns of the first plane.</param>
/// <param name="Height">Rows of the first plane.</param>
/// <param name="Model">What the planes mean.</param>
/// <param name="BitDepth">8 to 16. Above 8, a sample is the low bits of a <see cref="ushort"/>.</param>
public sealed record FrameFormat(int Width, int Height, ColorModel Model, int BitDepth = 8)
{
    /// <summary>The longest side that a frame may have.</summary>
    public const int MaxSide = 32768;

    /// <summary>The most pixels that a frame may have.</summary>
    public const int MaxPixels = 160_000_000;

    /// <summary>Chroma has one column for every 2^n of luma: 1 in 4:2:0 and 4:2:2.</summary>
    public int ChromaShiftX { get; init; }

    /// <summary>Chroma has one row for every 2^n of luma: 1 in 4:2:0.</summary>
    public int ChromaShiftY { get; init; }

    /// <summary>Whether a full-size alpha plane follows the colour planes. Only stages that move the picture change it.</summary>
    public bool HasAlpha { get; init; }

    /// <summary>Whether black and white are the extreme sample values, not 16 and 235.</summary>
    public bool FullRange { get; init; } = Model != ColorModel.Yuv;

    /// <summary>The matrix to RGB, for YUV.</summary>
    public ColorMatrix Matrix { get; init; }

    /// <summary>The matrix that players use: <see cref="Matrix"/>, or else the one that they assume at this size.</summary>
    public ColorMatrix ShownMatrix => Matrix != ColorMatrix.Unspecified ? Matrix : Height >= 720 ? ColorMatrix.Bt709 : ColorMatrix.Bt601;

    /// <summary>Interlaced frames are filtered field by field.</summary>
    public FieldOrder FieldOrder { get; init; }

    /// <summary>The planes that stages filter: one for grey, else three.</summary>
    public int ColorPlaneCount => Model == ColorModel.Gray ? 1 : 3;

    /// <summary>The colour planes, and alpha if there is any.</summary>
    public int PlaneCount => ColorPlaneCount + (HasAlpha ? 1 : 0);

    /// <summary>One up to 8 bits, else two.</summary>
    public int BytesPerSample => BitDepth > 8 ? 2 : 1;

    /// <summary>The largest sample value.</summary>
    public int MaxValue => (1 << BitDepth) - 1;

    /// <summary>The layout of most video: YUV with chroma halved both ways.</summary>
    public static FrameFormat Yuv420(int width, int height, int bitDepth = 8) =>
        new(width, height, ColorModel.Yuv, bitDepth) { ChromaShiftX = 1, ChromaShiftY = 1 };

    /// <summary>The columns of one plane. Subsampled sizes round up.</summary>
    public int PlaneWidth(int plane) => IsChroma(plane) ? -(-Width >> ChromaShiftX) : Width;

    /// <summary>The rows of one plane. Subsampled sizes round up.</summary>
    public int PlaneHeight(int plane) => IsChroma(plane) ? -(-Height >> ChromaShiftY) : Height;

    /// <summary>Refuses a format that no frame can have, before anything is allocated for it.</summary>
    /// <exception cref="LiveRestoreException">The size, depth or subsampling is out of range.</exception>
    public void Validate()
    {
        if (Width < 1 || Height < 1)
            throw new LiveRestoreException($"A frame of {Width}x{Height} has no pixels.");
        if (Width > MaxSide || Height > MaxSide || (long)Width * Height > MaxPixels)
            throw new LiveRestoreException(
                $"A frame of {Width}x{Height} is past the limit of {MaxPixels / 1_000_000} megapixels and {MaxSide} a side. Scale or crop it first.");
        if (BitDepth is < 8 or > 16)
            throw new LiveRestoreException($"Samples of {BitDepth} bits are not supported. Convert to between 8 and 16 bits.");
        if (ChromaShiftX is < 0 or > 2 || ChromaShiftY is < 0 or > 2)
            throw new LiveRestoreException("Chroma can be subsampled by 1, 2 or 4 only.");
    }

    /// <summary>Whether the two differ at most in how the same samples are to be shown.</summary>
    internal bool IsLaidOutLike(FrameFormat other) =>
        (Width, Height, Model, BitDepth, ChromaShiftX, ChromaShiftY, HasAlpha)
        == (other.Width, other.Height, other.Model, other.BitDepth, other.ChromaShiftX, other.ChromaShiftY, other.HasAlpha);

    internal bool IsChroma(int plane) => Model == ColorModel.Yuv && plane is 1 or 2;
}
