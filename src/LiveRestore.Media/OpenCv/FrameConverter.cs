using System.ComponentModel;
using LiveRestore.Frames;
using LiveRestore.Media.Video;
using OpenCvSharp;

namespace LiveRestore.Media.OpenCv;

/// <summary>Turns frames of any format into what OpenCV shows. It keeps its scratch, so it is for one thread.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class FrameConverter : IDisposable
{
    private FormatConverter? _converter;

    /// <summary>Loads OpenCV if need be.</summary>
    public FrameConverter() => OpenCvRuntime.Load();

    /// <summary>8-bit blue, green and red, whatever the frame holds.</summary>
    public void ToBgr(Frame frame, Mat picture)
    {
        _converter ??= new FormatConverter(new FramePool());
        using Frame rgb = _converter.Convert(frame, new FrameFormat(frame.Format.Width, frame.Format.Height, ColorModel.Rgb));
        FrameMats.Fill(picture, rgb, Interleaving.BlueFirst(rgb.Format));
    }

    /// <summary>Frees the scratch.</summary>
    public void Dispose() => _converter = null;
}
