using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Media.Video;
using OpenCvSharp;

namespace LiveRestore.Media.OpenCv;

/// <summary>Lets OpenCV read and write a frame's own memory.</summary>
internal static class FrameMats
{
    /// <summary>A view of the samples, valid as long as the frame.</summary>
    public static unsafe Mat AsMat(this Plane plane) => Mat.FromPixelData(
        plane.Height, plane.Width, TypeOf(plane.BitDepth), (nint)Unsafe.AsPointer(ref plane.Memory.Span[0]), plane.Stride);

    /// <summary>Makes <paramref name="picture"/> an 8-bit frame's pixels, with the planes that <paramref name="channels"/> name.</summary>
    public static unsafe void Fill(Mat picture, Frame frame, int[] channels)
    {
        picture.Create(frame.Format.Height, frame.Format.Width, MatType.CV_8UC(channels.Length));
        (nint first, long stride) = (picture.Data, picture.Step());
        for (int y = 0; y < frame.Format.Height; y++)
            Interleaving.Pack(frame, y, channels, new Span<byte>((byte*)first + (y * stride), frame.Format.Width * channels.Length));
    }

    /// <summary>
    /// An 8- or 16-bit picture as a frame for the caller to dispose: grey, or blue, green and red, with alpha if the channels are even.
    /// </summary>
    public static Frame ToFrame(Mat picture, FramePool pool)
    {
        ColorModel model = picture.Channels() < 3 ? ColorModel.Gray : ColorModel.Rgb;
        Frame frame = pool.Rent(
            new FrameFormat(picture.Width, picture.Height, model, 8 * (int)picture.ElemSize1()) { HasAlpha = picture.Channels() % 2 == 0 });
        foreach ((int channel, int index) in Interleaving.BlueFirst(frame.Format).Index())
        {
            using Mat plane = frame[index].AsMat();
            Cv2.ExtractChannel(picture, plane, channel);
        }

        return frame;
    }

    private static MatType TypeOf(int bitDepth) => bitDepth > 8 ? MatType.CV_16UC1 : MatType.CV_8UC1;
}
