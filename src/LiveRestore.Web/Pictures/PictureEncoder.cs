using LiveRestore.Frames;
using LiveRestore.Media.OpenCv;
using OpenCvSharp;

namespace LiveRestore.Web.Pictures;

/// <summary>Turns frames into what a browser shows. It keeps its scratch, so it is for one thread.</summary>
internal sealed class PictureEncoder : IDisposable
{
    // Any lower, and the compression itself would hide the fine noise that the wipe is there to show.
    private static readonly int[] JpegSettings = [(int)ImwriteFlags.JpegQuality, 90];

    private readonly FrameConverter _converter = new();
    private readonly Mat _picture = new(), _scaled = new();

    /// <summary>Every pixel as it is. Over loopback a BMP arrives sooner than a PNG could be packed.</summary>
    public byte[] Lossless(Frame frame)
    {
        _converter.ToBgr(frame, _picture);
        return _picture.ImEncode(".bmp");
    }

    /// <summary>A JPEG with square pixels, by default of the frame's own height.</summary>
    public byte[] Jpeg(Frame frame, double pixelAspect, int? height = null)
    {
        _converter.ToBgr(frame, _picture);
        double scale = (double)(height ?? _picture.Height) / _picture.Height;
        double width = Math.Clamp(Math.Round(_picture.Width * pixelAspect * scale), 1, FrameFormat.MaxSide);
        var size = new Size(width, height ?? _picture.Height);
        if (size == _picture.Size())
            return _picture.ImEncode(".jpg", JpegSettings);
        Cv2.Resize(_picture, _scaled, size, interpolation: scale < 1 ? InterpolationFlags.Area : InterpolationFlags.Linear);
        return _scaled.ImEncode(".jpg", JpegSettings);
    }

    public void Dispose() => Array.ForEach<IDisposable>([_converter, _picture, _scaled], part => part.Dispose());
}
