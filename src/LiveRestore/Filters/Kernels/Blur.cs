using System.Numerics;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>A blur in the pixels of one plane, which can give its transfer function on a grid of any size.</summary>
/// <param name="reachX">How many pixels it carries light to either side.</param>
/// <param name="reachY">How many up or down.</param>
internal abstract class Blur(int reachX, int reachY)
{
    public int ReachX => reachX;

    public int ReachY => reachY;

    public abstract Spectrum Transfer<V>(RealFft<V> fft) where V : struct, ILanes<V>;

    /// <summary>The blur of the picture with its rows and columns exchanged.</summary>
    public abstract Blur Transposed();

    /// <summary>The blur that a plane shows if it has one sample for every so many pixels: chroma, or a field.</summary>
    public abstract Blur Subsampled(int stepX, int stepY);
}

/// <summary>A blur given by weights, with odd sides.</summary>
internal sealed class KernelBlur(KernelMatrix kernel) : Blur(kernel.CenterX, kernel.CenterY)
{
    public KernelMatrix Kernel => kernel;

    public override Spectrum Transfer<V>(RealFft<V> fft)
    {
        // The centre goes to the origin. A kernel larger than the grid wraps around it more than once.
        var transfer = new Spectrum(fft.Layout);
        fft.Forward((y, row, _) =>
        {
            row.Clear();
            for (int kernelY = (y + ReachY) % fft.Height; kernelY < kernel.Height; kernelY += fft.Height)
            {
                for (int x = 0; x < kernel.Width; x++)
                    row[Border.Periodic.Locate(x - ReachX, fft.Width)] += (float)kernel[x, kernelY];
            }
        }, transfer);
        return transfer;
    }

    public override Blur Transposed() => new KernelBlur(kernel.Transposed());

    public override Blur Subsampled(int stepX, int stepY) => new KernelBlur(Narrow(Narrow(kernel, stepX).Transposed(), stepY).Transposed());

    // Each weight is shared among the coarser samples by the Catmull-Rom cubic, which unlike a tent adds no variance.
    private static KernelMatrix Narrow(KernelMatrix wide, int step)
    {
        int reach = Aligned.DivideUp(wide.CenterX, step), width = (2 * reach) + 1;
        double[] weights = new double[width * wide.Height];
        for (int x = 0; x < wide.Width; x++)
        {
            double position = (double)(x - wide.CenterX) / step;
            for (int near = (int)Math.Floor(position) - 1; near < position + 2; near++)
            {
                double d = Math.Abs(near - position), share = d < 1 ? 1 + (d * d * ((1.5 * d) - 2.5)) : -0.5 * (d - 1) * (d - 2) * (d - 2);
                for (int y = 0; y < wide.Height; y++)
                    weights[(y * width) + reach + Math.Clamp(near, -reach, reach)] += share * wide[x, y];
            }
        }

        return new KernelMatrix(width, wide.Height, (x, y) => weights[(y * width) + x]);
    }
}

/// <summary>A blur given by its transfer function, of cycles per pixel down and across.</summary>
internal sealed class FormulaBlur(int reachX, int reachY, Func<double, double, Complex> transferAt) : Blur(reachX, reachY)
{
    // Anything smaller would square to a denormal, which is slow.
    private const double LargestExponent = 25;

    /// <summary>H = sinc(s)·exp(−iπs) with s = uA + vB, where u and v count cycles per frame.</summary>
    public static FormulaBlur Shift(ShiftBlur shift, int width, int height) =>
        new((int)Math.Ceiling(Math.Abs(shift.Across) * width), (int)Math.Ceiling(Math.Abs(shift.Down) * height), (down, across) =>
        {
            double s = (down * height * shift.Down) + (across * width * shift.Across);
            return Complex.FromPolarCoordinates(MathNet.Numerics.Trig.Sinc(s), -Math.PI * s);
        });

    /// <summary>H = exp(−K(u² + v²)^(5/6)).</summary>
    public static FormulaBlur Turbulence(double k, int width, int height)
    {
        // About five times the deviation of the Gaussian that falls to 1/e at the same frequency.
        double reach = Math.Min(0.5, 1.1 * Math.Pow(k, 0.6));
        return new((int)Math.Ceiling(reach * width), (int)Math.Ceiling(reach * height), (down, across) =>
        {
            (double u, double v) = (down * height, across * width);
            double exponent = k * Math.Pow((u * u) + (v * v), 5.0 / 6);
            return exponent < LargestExponent ? Math.Exp(-exponent) : 0;
        });
    }

    public override Spectrum Transfer<V>(RealFft<V> fft) =>
        fft.TabulateComplex((down, across) => transferAt((double)down / fft.Height, (double)across / fft.Width));

    public override Blur Transposed() => new FormulaBlur(ReachY, ReachX, (down, across) => transferAt(across, down));

    public override Blur Subsampled(int stepX, int stepY) => new FormulaBlur(
        Aligned.DivideUp(ReachX, stepX), Aligned.DivideUp(ReachY, stepY), (down, across) => transferAt(down / stepY, across / stepX));
}
