using LiveRestore.Frames;
using LiveRestore.Media.OpenCv;
using OpenCvSharp;

namespace LiveRestore.Cli.Window;

internal enum View
{
    Wipe,
    SideBySide,
    Restored,
    RemovedNoise,
}

/// <summary>Arranges the pictures before and after restoration into one of the views.</summary>
internal sealed class ViewComposer : IDisposable
{
    /// <summary>How much the removed noise is magnified around mid-grey.</summary>
    public const int NoiseGain = 4;

    private readonly FrameConverter _converter = new();
    private readonly Mat _before = new(), _after = new(), _both = new(), _scaled = new();

    /// <summary>The largest size of this width over height that there is room for.</summary>
    public static Size Fit(double aspect, Size room)
    {
        double width = Math.Min(room.Width, room.Height * aspect);
        return new Size(Math.Max(1, Math.Round(width)), Math.Max(1, Math.Round(width / aspect)));
    }

    /// <summary>Fills a BGRA canvas, with black bars if need be. The wipe's edge is at a fraction of the canvas's width.</summary>
    public void Compose(View view, double wipe, (Frame Before, Frame After) frames, double aspect, Mat canvas)
    {
        Size size = Fit(view == View.SideBySide ? 2 * aspect : aspect, canvas.Size());
        var area = new Rect((canvas.Width - size.Width) / 2, (canvas.Height - size.Height) / 2, size.Width, size.Height);
        Mat picture = Arrange(view, Math.Min(1, ((wipe * canvas.Width) - area.X) / area.Width), frames);
        if (picture.Size() != size)
        {
            // Bilinear is several times faster than averaging areas, and aliases only below half size.
            InterpolationFlags method = picture.Width > 2 * size.Width ? InterpolationFlags.Area : InterpolationFlags.Linear;
            Cv2.Resize(picture, _scaled, size, interpolation: method);
            picture = _scaled;
        }

        if (size != canvas.Size())
            canvas.SetTo(new Scalar(0, 0, 0, 255));
        using Mat place = canvas[area];
        Cv2.CvtColor(picture, place, ColorConversionCodes.BGR2BGRA);
    }

    public void Dispose() => Array.ForEach<IDisposable>([_converter, _before, _after, _both, _scaled], part => part.Dispose());

    private Mat Arrange(View view, double wipe, (Frame Before, Frame After) frames)
    {
        _converter.ToBgr(frames.After, _after);
        if (view != View.Restored)
            _converter.ToBgr(frames.Before, _before);
        switch (view)
        {
            case View.Wipe when (int)Math.Round(wipe * _before.Width) is > 0 and int edge:
                using (Mat from = _before.ColRange(0, edge), to = _after.ColRange(0, edge))
                    from.CopyTo(to);
                break;
            case View.SideBySide:
                Cv2.HConcat(_before, _after, _both);
                return _both;
            case View.RemovedNoise:
                Cv2.AddWeighted(_before, NoiseGain, _after, -NoiseGain, 128, _after);
                break;
        }

        return _after;
    }
}
