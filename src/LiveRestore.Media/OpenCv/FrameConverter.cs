using LiveRestore.Frames;
using LiveRestore.Media.Video;
using OpenCvSharp;

namespace LiveRestore.Media.OpenCv;

/// <summary>Turns frames of any format into what a window, a still or Y4M takes. It keeps its scratch, so it is for one thread.</summary>
public sealed class FrameConverter : IDisposable
{
    private readonly Mat[] _planes;
    private readonly Mat _merged;
    private readonly Mat _transformed;

    /// <summary>Loads OpenCV if need be.</summary>
    public FrameConverter()
    {
        OpenCvRuntime.Load();
        (_planes, _merged, _transformed) = ([new(), new(), new(), new()], new(), new());
    }

    /// <summary>8-bit blue, green and red, whatever the frame holds.</summary>
    public void ToBgr(Frame frame, Mat picture) => ToPicture(frame, picture, 8, color: true, alpha: false);

    /// <summary>Full-range interleaved samples of 8 or 16 bits: grey or blue, green and red, then the frame's alpha if asked for.</summary>
    internal void ToPicture(Frame frame, Mat picture, int bitDepth, bool color, bool alpha)
    {
        FrameFormat format = frame.Format;
        double white = (1 << bitDepth) - 1;
        if (format.Model == ColorModel.Yuv)
        {
            // The transform keeps its input's type, so it works at the greater of the two depths.
            int workingDepth = Math.Max(bitDepth, format.BytesPerSample * 8);
            Merge([.. Enumerable.Range(0, 3).Select(i => FullSize(frame, i, workingDepth))], _merged);
            Transform(_merged, picture, YuvMatrix.ToBgr(format, white));
            if (workingDepth != bitDepth)
                picture.ConvertTo(picture, MatType.CV_8U);
        }
        else
        {
            (double black, double span, _, _) = YuvMatrix.Ranges(format);
            int[] order = format.Model == ColorModel.Rgb ? [2, 1, 0] : color ? [0, 0, 0] : [0];
            Merge([.. order.Select(i => Scaled(frame, i, bitDepth, white / span, -black * white / span))], picture);
        }

        if (!alpha)
            return;
        Merge([picture.Clone(), Scaled(frame, format.ColorPlaneCount, bitDepth, white / format.MaxValue)], picture);
    }

    /// <summary>A frame of <paramref name="target"/>, which is 4:4:4 at the same depth, for the caller to dispose.</summary>
    internal Frame ToYuv444(Frame frame, FrameFormat target, FramePool pool)
    {
        bool fromRgb = frame.Format.Model == ColorModel.Rgb;
        Merge([.. Enumerable.Range(0, 3).Select(i => FullSize(frame, fromRgb ? 2 - i : i, target.BitDepth))], _merged);
        if (fromRgb)
            Transform(_merged, _transformed, YuvMatrix.FromBgr(target, target.MaxValue));
        Frame result = pool.Rent(target, frame.Stamp);
        for (int i = 0; i < 3; i++)
        {
            using Mat plane = result[i].AsMat();
            Cv2.ExtractChannel(fromRgb ? _transformed : _merged, plane, i);
        }

        if (target.HasAlpha)
            frame[3].CopyTo(result[3]);
        return result;
    }

    /// <summary>Frees the scratch.</summary>
    public void Dispose() => Array.ForEach([.. _planes, _merged, _transformed], mat => mat.Dispose());

    private static void Merge(Mat[] views, Mat merged)
    {
        Cv2.Merge(views, merged);
        Array.ForEach(views, view => view.Dispose());
    }

    private static void Transform(Mat source, Mat destination, double[,] map)
    {
        using Mat matrix = Mat.FromArray(map);
        Cv2.Transform(source, destination, matrix);
    }

    // These two return a view for the caller to dispose, of the frame itself where nothing has to change.
    private Mat Scaled(Frame frame, int plane, int bitDepth, double gain = 1, double offset = 0)
    {
        using Mat samples = frame[plane].AsMat();
        if (gain == 1 && offset == 0 && samples.Type() == FrameMats.TypeOf(bitDepth))
            return samples.RowRange(0, samples.Rows);
        samples.ConvertTo(_planes[plane], FrameMats.TypeOf(bitDepth), gain, offset);
        return _planes[plane].RowRange(0, samples.Rows);
    }

    private Mat FullSize(Frame frame, int plane, int bitDepth)
    {
        FrameFormat format = frame.Format;
        using Mat samples = Scaled(frame, plane, bitDepth);
        if (plane == 0 || format.Model != ColorModel.Yuv || format is { ChromaShiftX: 0, ChromaShiftY: 0 })
            return samples.RowRange(0, samples.Rows);
        var size = new Size(samples.Width << format.ChromaShiftX, samples.Height << format.ChromaShiftY);
        if (format.FieldOrder != FieldOrder.Progressive && format.ChromaShiftY > 0 && samples.Rows > 1)
            EnlargeFields(samples, _planes[plane], size);
        else
            Cv2.Resize(samples, _planes[plane], size);
        return _planes[plane][0, format.Height, 0, format.Width];
    }

    // The rows of interlaced chroma belong to the two fields in turn, which show different moments.
    private static void EnlargeFields(Mat chroma, Mat enlarged, Size size)
    {
        enlarged.Create(size, chroma.Type());
        for (int parity = 0; parity < 2; parity++)
        {
            using Mat from = Field(chroma, parity), to = Field(enlarged, parity);
            Cv2.Resize(from, to, to.Size());
        }

        static Mat Field(Mat rows, int parity) =>
            Mat.FromPixelData((rows.Rows + 1 - parity) / 2, rows.Cols, rows.Type(), rows.Ptr(parity), 2 * rows.Step());
    }
}
