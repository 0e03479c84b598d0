using LiveRestore.Frames;
using LiveRestore.Media.Video;
using OpenCvSharp;

namespace LiveRestore.Media.OpenCv;

/// <summary>Brings the pictures that OpenCV decodes for a camera to 8-bit 4:2:0.</summary>
internal sealed class BgrToYuv420(FramePool pool) : IDisposable
{
    private readonly Mat _yuv = new(), _channel = new();

    /// <summary>Returns a frame for the caller to dispose.</summary>
    public Frame Convert(Mat picture, FrameFormat target, FrameStamp stamp)
    {
        using (Mat matrix = Mat.FromArray(YuvMatrix.FromBgr(target)))
            Cv2.Transform(picture, _yuv, matrix);
        Frame result = pool.Rent(target, stamp);
        for (int i = 0; i < target.PlaneCount; i++)
        {
            using Mat plane = result[i].AsMat();
            Cv2.ExtractChannel(_yuv, _channel, i);
            Cv2.Resize(_channel, plane, plane.Size());
        }

        return result;
    }

    public void Dispose()
    {
        _yuv.Dispose();
        _channel.Dispose();
    }
}
