using LiveRestore.Frames;
using LiveRestore.Media.Video;
using OpenCvSharp;

namespace LiveRestore.Media.OpenCv;

/// <summary>Brings pictures to the 8-bit 4:2:0 that players and call programs take. Frames that already fit cost nothing.</summary>
internal sealed class Yuv420Converter(FramePool pool) : IDisposable
{
    private readonly Lazy<Scratch> _scratch = new(() => new Scratch());

    /// <summary>The nearest 8-bit 4:2:0 to a format, at a size. Its matrix is explicit, since players guess it from the size.</summary>
    public static FrameFormat Nearest(FrameFormat format, int width, int height) => FrameFormat.Yuv420(width, height) with
    {
        Matrix = YuvMatrix.Of(format),
        FullRange = format is { Model: ColorModel.Yuv, FullRange: true },
        FieldOrder = height == format.Height ? format.FieldOrder : FieldOrder.Progressive,
    };

    /// <summary>Returns a frame for the caller to dispose.</summary>
    public Frame Convert(Frame source, FrameFormat target)
    {
        FrameFormat format = source.Format;
        bool sameColors = format is { Model: ColorModel.Yuv, BitDepth: 8 }
            && (format.FullRange, YuvMatrix.Of(format)) == (target.FullRange, YuvMatrix.Of(target));
        if (sameColors && format with { Matrix = target.Matrix } == target)
            return source.Lease();
        Scratch scratch = _scratch.Value;
        if (!sameColors)
        {
            scratch.Converter.ToBgr(source, scratch.Bgr);
            return FromBgr(scratch.Bgr, target, source.Stamp);
        }

        Frame result = pool.Rent(target, source.Stamp);
        for (int i = 0; i < target.PlaneCount; i++)
        {
            using Mat plane = source[i].AsMat();
            Fill(result[i], plane);
        }

        return result;
    }

    /// <summary>Returns a frame for the caller to dispose.</summary>
    public Frame FromBgr(Mat picture, FrameFormat target, FrameStamp stamp)
    {
        Scratch scratch = _scratch.Value;
        using (Mat matrix = Mat.FromArray(YuvMatrix.FromBgr(target)))
            Cv2.Transform(picture, scratch.Yuv, matrix);
        Frame result = pool.Rent(target, stamp);
        for (int i = 0; i < target.PlaneCount; i++)
        {
            Cv2.ExtractChannel(scratch.Yuv, scratch.Plane, i);
            Fill(result[i], scratch.Plane);
        }

        return result;
    }

    public void Dispose()
    {
        if (_scratch.IsValueCreated)
            _scratch.Value.Dispose();
    }

    private static void Fill(Plane plane, Mat source)
    {
        using Mat destination = plane.AsMat();
        // An odd last row or column is cut off, since scaling by one sample would blur the whole picture.
        using Mat kept = source[0, Kept(source.Height, plane.Height), 0, Kept(source.Width, plane.Width)];
        Scaling.Resize(kept, destination, destination.Size());

        static int Kept(int has, int wanted) => has == wanted + 1 ? wanted : has;
    }

    private sealed class Scratch : IDisposable
    {
        // It comes first because it loads OpenCV.
        public FrameConverter Converter { get; } = new();

        public Mat Bgr { get; } = new();

        public Mat Yuv { get; } = new();

        public Mat Plane { get; } = new();

        public void Dispose()
        {
            Converter.Dispose();
            Bgr.Dispose();
            Yuv.Dispose();
            Plane.Dispose();
        }
    }
}
