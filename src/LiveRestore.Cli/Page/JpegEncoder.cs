using LiveRestore.Frames;
using LiveRestore.Media.OpenCv;
using OpenCvSharp;

namespace LiveRestore.Cli.Page;

/// <summary>Makes JPEGs with square pixels, as a browser shows them. It keeps its scratch, so it is for one thread.</summary>
internal sealed class JpegEncoder : IDisposable
{
    // Any lower, and the compression itself would hide the fine noise that the wipe is there to show.
    private static readonly int[] Settings = [(int)ImwriteFlags.JpegQuality, 90];

    private readonly FrameConverter _converter = new();
    private readonly Mat _picture = new(), _squared = new();

    public byte[] Encode(Frame frame, double pixelAspect)
    {
        _converter.ToBgr(frame, _picture);
        int width = (int)Math.Clamp(Math.Round(_picture.Width * pixelAspect), 1, FrameFormat.MaxSide);
        if (width != _picture.Width)
            Cv2.Resize(_picture, _squared, new Size(width, _picture.Height));
        return (width == _picture.Width ? _picture : _squared).ImEncode(".jpg", Settings);
    }

    public void Dispose() => Array.ForEach<IDisposable>([_converter, _picture, _squared], part => part.Dispose());
}
