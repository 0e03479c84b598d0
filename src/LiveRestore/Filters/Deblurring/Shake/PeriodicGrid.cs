using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>Fourier transforms of small pictures that are held in plain arrays, row after row, on the calling thread.</summary>
internal sealed class PeriodicGrid<V> where V : struct, ILanes<V>
{
    private static readonly WorkerPool CallingThread = new(1);

    private readonly RealFft<V> _fft;
    private readonly Spectrum _scratch;

    /// <summary>Of at least that size, in whole vectors.</summary>
    public PeriodicGrid(int width, int height)
    {
        (Width, Height) = (Aligned.Floats * LineFft.FastLength(Aligned.DivideUp(width, Aligned.Floats)), LineFft.FastLength(height));
        _fft = new RealFft<V>(Width, Height, CallingThread);
        _scratch = NewSpectrum();
    }

    public int Width { get; }

    public int Height { get; }

    public float[] NewPicture() => new float[Width * Height];

    public Spectrum NewSpectrum() => new(_fft.Layout);

    /// <summary>The index of an offset from the first sample, which may be negative.</summary>
    public int IndexOf(int dx, int dy) => (((dy + Height) % Height) * Width) + ((dx + Width) % Width);

    public void Forward(float[] picture, Spectrum spectrum) => _fft.Forward(Reader(picture), spectrum);

    /// <summary>The kernel's centre is put on the first sample.</summary>
    public void Forward(KernelMatrix kernel, Spectrum spectrum)
    {
        float[] picture = NewPicture();
        for (int y = 0; y < kernel.Height; y++)
        {
            for (int x = 0; x < kernel.Width; x++)
                picture[IndexOf(x - kernel.CenterX, y - kernel.CenterY)] = (float)kernel[x, y];
        }

        Forward(picture, spectrum);
    }

    public void Convolve(float[] picture, Spectrum by, float[] result) =>
        _fft.Filter(Reader(picture), _scratch, (block, bins, _) => Bins.Multiply<V>(bins, by.Block(block)), Writer(result));

    public void Correlate(float[] picture, Spectrum with, float[] result) =>
        _fft.Filter(Reader(picture), _scratch, (block, bins, _) => Bins.MultiplyByConjugate<V>(bins, with.Block(block)), Writer(result));

    public void ConvolveThenCorrelate(float[] picture, Spectrum by, float[] result) => _fft.Filter(
        Reader(picture),
        _scratch,
        (block, bins, _) =>
        {
            Bins.Multiply<V>(bins, by.Block(block));
            Bins.MultiplyByConjugate<V>(bins, by.Block(block));
        },
        Writer(result));

    private RowWork Reader(float[] picture) => (y, row, _) => picture.AsSpan(y * Width, Width).CopyTo(row);

    private RowWork Writer(float[] picture) => (y, row, _) => row[..Width].CopyTo(picture.AsSpan(y * Width));
}
