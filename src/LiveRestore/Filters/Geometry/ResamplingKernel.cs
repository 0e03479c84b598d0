namespace LiveRestore.Filters;

/// <summary>How samples are interpolated, from the sharpest to the cheapest.</summary>
public enum ResamplingKernel
{
    /// <summary>Lanczos's windowed sinc, with three lobes.</summary>
    Lanczos,

    /// <summary>The Catmull-Rom cubic, which rings less.</summary>
    Bicubic,

    /// <summary>Straight lines between samples: soft, and free of ringing.</summary>
    Bilinear,
}

internal static class ResamplingKernels
{
    /// <summary>The distance from which the weight is zero, in samples.</summary>
    public static int Radius(this ResamplingKernel kernel) => kernel switch
    {
        ResamplingKernel.Lanczos => 3,
        ResamplingKernel.Bicubic => 2,
        _ => 1,
    };

    public static double Weight(this ResamplingKernel kernel, double distance)
    {
        double x = Math.Abs(distance);
        return x >= kernel.Radius() ? 0 : kernel switch
        {
            ResamplingKernel.Lanczos => Sinc(x) * Sinc(x / 3),
            ResamplingKernel.Bicubic => x < 1 ? 1 + (x * x * ((1.5 * x) - 2.5)) : -0.5 * (x - 1) * (x - 2) * (x - 2),
            _ => 1 - x,
        };
    }

    private static double Sinc(double x) => x == 0 ? 1 : double.SinPi(x) / (Math.PI * x);
}
