using LiveRestore.Frames;
using LiveRestore.Media.Video;

namespace LiveRestore.Media.Stills;

/// <summary>Turns frames into 8-bit pictures that a browser shows. It keeps its scratch, so it is for one thread.</summary>
public sealed class DisplayEncoder
{
    private readonly FormatConverter _converter = new(new FramePool());

    /// <summary>A 24-bit BMP of every pixel.</summary>
    public byte[] ToBmp(Frame frame)
    {
        using Frame picture = _converter.Convert(frame, new FrameFormat(frame.Format.Width, frame.Format.Height, ColorModel.Rgb));
        return Bmp.Of(picture);
    }

    /// <summary>A JPEG of a size, and of a quality from 1 to 100.</summary>
    public byte[] ToJpeg(Frame frame, int width, int height, int quality)
    {
        using Frame picture = _converter.Convert(frame, new FrameFormat(width, height, ColorModel.Rgb));
        return PixelCodec.Best.EncodeJpeg(picture, quality, fullChroma: false);
    }
}
