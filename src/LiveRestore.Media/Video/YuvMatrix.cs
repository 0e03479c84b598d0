using LiveRestore.Frames;

namespace LiveRestore.Media.Video;

/// <summary>A plane as a weighted sum of another frame's planes, plus an offset.</summary>
internal sealed record PlaneMix(float[] Weights, float Offset)
{
    /// <summary>The plane that it merely repeats, if it does.</summary>
    public int? Unchanged => Offset == 0 && Weights.Count(weight => weight != 0) == 1 && Array.IndexOf(Weights, 1) is >= 0 and var plane
        ? plane
        : null;
}

/// <summary>The affine maps between a frame's samples and blue, green and red. Each row ends with its offset.</summary>
internal static class YuvMatrix
{
    /// <summary>The matrix that players assume at a format's size.</summary>
    public static ColorMatrix AssumedFor(FrameFormat format) => (format with { Matrix = ColorMatrix.Unspecified }).ShownMatrix;

    /// <summary>Y = Kr R + Kg G + Kb B; the chroma planes are B - Y and R - Y, scaled to span their range.</summary>
    public static double[,] FromBgr(FrameFormat target, double white = byte.MaxValue)
    {
        (double kr, double kg, double kb) = Weights(target);
        (double black, double luma, double neutral, double chroma) = Ranges(target);
        (double y, double c) = (luma / white, chroma / white / 2);
        (double u, double v) = (c / (1 - kb), c / (1 - kr));
        return new[,] { { y * kb, y * kg, y * kr, black }, { c, -u * kg, -u * kr, neutral }, { -v * kb, -v * kg, c, neutral } };
    }

    /// <summary>Each plane of one format from the planes of another. Where the source has no alpha, it is opaque.</summary>
    public static PlaneMix[] Between(FrameFormat source, FrameFormat target)
    {
        double[,] toBgr = source.Model == ColorModel.Yuv ? ToBgr(source, 1) : PlainToBgr(source);
        double[,] fromBgr = target.Model == ColorModel.Rgb ? RgbFromBgr(target) : FromBgr(target, 1);
        float[] alpha = [.. new float[source.ColorPlaneCount], source.HasAlpha ? (float)target.MaxValue / source.MaxValue : 0];
        return
        [
            .. Enumerable.Range(0, target.ColorPlaneCount).Select(plane => new PlaneMix(
                [.. Enumerable.Range(0, source.ColorPlaneCount).Select(column => Product(plane, column, 0)), 0],
                Product(plane, 3, fromBgr[plane, 3]))),
            new PlaneMix(alpha, source.HasAlpha ? 0 : target.MaxValue),
        ];

        // Terms that cancel leave a trace of rounding, which would cost a plane that is not needed.
        float Product(int row, int column, double offset) =>
            (float)Math.Round(offset + Enumerable.Range(0, 3).Sum(i => fromBgr[row, i] * toBgr[i, column]), 9);
    }

    private static double[,] PlainToBgr(FrameFormat source)
    {
        (double black, double span, _, _) = Ranges(source);
        (double gain, double offset) = (1 / span, -black / span);
        return source.Model == ColorModel.Gray
            ? new[,] { { gain, 0, 0, offset }, { gain, 0, 0, offset }, { gain, 0, 0, offset } }
            : new[,] { { 0, 0, gain, offset }, { 0, gain, 0, offset }, { gain, 0, 0, offset } };
    }

    private static double[,] RgbFromBgr(FrameFormat target)
    {
        (double black, double span, _, _) = Ranges(target);
        return new[,] { { 0, 0, span, black }, { 0, span, 0, black }, { span, 0, 0, black } };
    }

    private static double[,] ToBgr(FrameFormat source, double white)
    {
        (double kr, double kg, double kb) = Weights(source);
        (double black, double luma, double neutral, double chroma) = Ranges(source);
        (double y, double u, double v) = (white / luma, 2 * (1 - kb) * white / chroma, 2 * (1 - kr) * white / chroma);
        (double greenU, double greenV) = (-u * kb / kg, -v * kr / kg);
        return new[,] { { y, u, 0, Offset(u) }, { y, greenU, greenV, Offset(greenU + greenV) }, { y, 0, v, Offset(v) } };

        double Offset(double chromaGain) => -(y * black) - (chromaGain * neutral);
    }

    /// <summary>The samples of black and of no colour, and the spans of luma and chroma.</summary>
    public static (double Black, double Luma, double Neutral, double Chroma) Ranges(FrameFormat format)
    {
        int step = 1 << (format.BitDepth - 8);
        return format.FullRange ? (0, format.MaxValue, 128 * step, format.MaxValue) : (16 * step, 219 * step, 128 * step, 224 * step);
    }

    private static (double Red, double Green, double Blue) Weights(FrameFormat format) => format.ShownMatrix switch
    {
        ColorMatrix.Bt709 => (0.2126, 0.7152, 0.0722),
        ColorMatrix.Bt2020 => (0.2627, 0.678, 0.0593),
        _ => (0.299, 0.587, 0.114),
    };
}
