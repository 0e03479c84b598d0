using LiveRestore.Frames;
using LiveRestore.Media.OpenCv;

namespace LiveRestore.Media.Stills;

/// <summary>A picture as its file stores it, not yet upright.</summary>
/// <param name="Frame">Grey or RGB of 8 or 16 bits, for the caller to dispose.</param>
/// <param name="IsCorrupt">A part of it could not be decoded.</param>
/// <param name="IsRounded">Its samples were floating point.</param>
internal sealed record DecodedPicture(Frame Frame, bool IsCorrupt = false, bool IsRounded = false);

/// <summary>What decodes a still's pixels, and compresses them as JPEG or WebP. The frames that it encodes are 8-bit grey or RGB.</summary>
internal abstract class PixelCodec
{
    /// <summary>OpenCV where it loads, since it is faster and reads every kind of TIFF.</summary>
    public static PixelCodec Best => OpenCvRuntime.Problem is null ? new OpenCvCodec() : new SkiaCodec();

    /// <summary>Null if the file is damaged, or of a kind that cannot be read.</summary>
    public abstract DecodedPicture? Decode(StillFile file, FramePool pool);

    /// <summary>A file that begins with a JFIF segment.</summary>
    public abstract byte[] EncodeJpeg(Frame picture, int quality, bool fullChroma);

    /// <summary>A quality of null is lossless.</summary>
    public abstract byte[] EncodeWebP(Frame picture, int? quality);
}
