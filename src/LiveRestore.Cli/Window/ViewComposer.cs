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

/// <summary>Arranges the pictures before and after restoration, which have one size, into one of the views.</summary>
internal sealed class ViewComposer : IDisposable
{
    /// <summary>How much the removed noise is magnified around mid-grey.</summary>
    public const int NoiseGain = 4;

    private readonly FramePool _pool = new();
    private readonly FrameConverter _converter = new();
    private readonly Mat _before = new(), _after = new(), _shrunk = new(), _scaled = new();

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
        if (size != canvas.Size())
            canvas.SetTo(new Scalar(0, 0, 0, 255));
        switch (view)
        {
            case View.Wipe:
                Place(Wipe(frames.Before, frames.After, Math.Clamp(((wipe * canvas.Width) - area.X) / area.Width, 0, 1)), canvas, area);
                break;
            case View.SideBySide when area.Width / 2 is > 0 and int half:
                Place(Convert(frames.Before, _before), canvas, area with { Width = half });
                Place(Convert(frames.After, _after), canvas, area with { X = area.X + half, Width = area.Width - half });
                break;
            case View.RemovedNoise:
                Cv2.AddWeighted(Convert(frames.Before, _before), NoiseGain, Convert(frames.After, _after), -NoiseGain, 128, _after);
                Place(_after, canvas, area);
                break;
            default:
                Place(Convert(frames.After, _after), canvas, area);
                break;
        }
    }

    public void Dispose() => Array.ForEach<IDisposable>([_converter, _before, _after, _shrunk, _scaled], part => part.Dispose());

    private Mat Wipe(Frame left, Frame right, double edge)
    {
        // Joining the planes costs a tenth of what converting a second picture would, but needs samples of one kind.
        if (left.Format with { FieldOrder = right.Format.FieldOrder, Matrix = right.Format.Matrix } == right.Format)
        {
            using Frame spliced = Splice(left, right, edge);
            return Convert(spliced, _after);
        }

        int columns = Math.Max(1, (int)Math.Round(edge * right.Format.Width));
        using Mat from = Convert(left, _before).ColRange(0, columns), to = Convert(right, _after).ColRange(0, columns);
        from.CopyTo(to);
        return _after;
    }

    private Frame Splice(Frame left, Frame right, double edge)
    {
        FrameFormat format = right.Format;
        Frame both = _pool.Rent(format);
        for (int i = 0; i < format.ColorPlaneCount; i++)
        {
            int bytes = (int)Math.Round(edge * format.PlaneWidth(i)) * format.BytesPerSample;
            for (int y = 0; y < format.PlaneHeight(i); y++)
            {
                left[i].Row<byte>(y)[..bytes].CopyTo(both[i].Row<byte>(y));
                right[i].Row<byte>(y)[bytes..].CopyTo(both[i].Row<byte>(y)[bytes..]);
            }
        }

        return both;
    }

    private Mat Convert(Frame frame, Mat picture)
    {
        _converter.ToBgr(frame, picture);
        return picture;
    }

    private void Place(Mat picture, Mat canvas, Rect area)
    {
        // Bilinear scaling aliases below half size, and averaging areas is quick only by whole factors.
        if ((picture.Width - 1) / area.Width is >= 2 and int factor && picture.Height >= factor)
        {
            using Mat whole = picture[0, picture.Height / factor * factor, 0, picture.Width / factor * factor];
            Cv2.Resize(whole, _shrunk, new Size(whole.Width / factor, whole.Height / factor), interpolation: InterpolationFlags.Area);
            picture = _shrunk;
        }

        if (picture.Size() != area.Size)
        {
            Cv2.Resize(picture, _scaled, area.Size);
            picture = _scaled;
        }

        using Mat place = canvas[area];
        Cv2.CvtColor(picture, place, ColorConversionCodes.BGR2BGRA);
    }
}
