using LiveRestore.Frames;

namespace LiveRestore.Media.Video;

/// <summary>The affine maps between a frame's YUV samples and blue, green and red, as <c>Cv2.Transform</c> takes them.</summary>
internal static class YuvMatrix
{
    /// <summary>The frame's own matrix, or else the one that players assume at its size.</summary>
    public static ColorMatrix Of(FrameFormat format) => format.Matrix != ColorMatrix.Unspecified ? format.Matrix : AssumedFor(format);

    public static ColorMatrix AssumedFor(FrameFormat format) => format.Height >= 720 ? ColorMatrix.Bt709 : ColorMatrix.Bt601;

    /// <summary>Y = Kr R + Kg G + Kb B; the chroma planes are B - Y and R - Y, scaled to span their range.</summary>
    public static double[,] FromBgr(FrameFormat target, double white = byte.MaxValue)
    {
        (double kr, double kg, double kb) = Weights(target);
        (double black, double luma, double neutral, double chroma) = Ranges(target);
        (double y, double c) = (luma / white, chroma / white / 2);
        (double u, double v) = (c / (1 - kb), c / (1 - kr));
        return new[,] { { y * kb, y * kg, y * kr, black }, { c, -u * kg, -u * kr, neutral }, { -v * kb, -v * kg, c, neutral } };
    }

    public static double[,] ToBgr(FrameFormat source, double white)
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

    private static (double Red, double Green, double Blue) Weights(FrameFormat format) => Of(format) switch
    {
        ColorMatrix.Bt709 => (0.2126, 0.7152, 0.0722),
        ColorMatrix.Bt2020 => (0.2627, 0.678, 0.0593),
        _ => (0.299, 0.587, 0.114),
    };
}
