using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Transforms;
using Complex = System.Numerics.Complex;

namespace LiveRestore.Analysis;

/// <summary>
/// A plane's spectrum under a Hann window, so that its borders draw no cross along the axes. Frequencies count cycles per
/// frame, and a sine wave's power is the square of its amplitude in 8-bit levels.
/// </summary>
internal abstract class PowerSpectrum
{
    private readonly Spectrum _bins;
    private readonly RealSpectrum _power;

    private PowerSpectrum(SpectrumLayout layout) => (_bins, _power) = (new Spectrum(layout), new RealSpectrum(layout));

    public int Width => _bins.Layout.Width;

    public int Height => _bins.Layout.Height;

    /// <summary>Any frequency, negative ones too.</summary>
    public float this[int down, int across] => _power[down, across];

    /// <summary>Measures one plane. For a stream, <see cref="Create"/> one spectrum and <see cref="Measure"/> each frame.</summary>
    public static PowerSpectrum Of(Plane plane)
    {
        using var workers = new WorkerPool(1);
        PowerSpectrum spectrum = Cpu.WidestVector == VectorWidth.Bits128
            ? Create<Lanes128>(plane.Width, plane.Height, workers)
            : Create<Lanes256>(plane.Width, plane.Height, workers);
        spectrum.Measure(plane);
        return spectrum;
    }

    public static PowerSpectrum Create<V>(int width, int height, WorkerPool workers) where V : struct, ILanes<V> =>
        new Vectorized<V>(new RealFft<V>(width, height, workers));

    public abstract void Measure(Plane plane);

    /// <summary>The amplitude and phase at one frequency.</summary>
    public Complex Bin(int down, int across) => _bins[down, across];

    /// <summary>The mean power around so many cycles per pixel, scaled so that white noise gives its variance.</summary>
    public double Density(double down, double across)
    {
        // The window passes 1.5 bins of noise each way, and an amplitude is twice a bin's share.
        (int row, int column, double sum) = ((int)Math.Round(down * Height), (int)Math.Round(across * Width), 0);
        for (int i = 0; i < 25; i++)
            sum += this[row + (i / 5) - 2, column + (i % 5) - 2];
        return sum / 25 * Width * Height / (1.5 * 1.5 * 4);
    }

    /// <summary>The frequencies with more than this power and an <c>across</c> of zero or more.</summary>
    public List<(int Down, int Across)> Above(float power)
    {
        // Floats that are not negative sort as their bits do, and the search among integers is vectorised.
        (SpectrumLayout layout, int limit) = (_power.Layout, BitConverter.SingleToInt32Bits(power));
        List<(int, int)> found = [];
        for (int block = 0; block < layout.Blocks; block++)
        {
            ReadOnlySpan<int> bits = MemoryMarshal.Cast<float, int>(_power.Block(block));
            for (int at = 0; bits[at..].IndexOfAnyExceptInRange(0, limit) is >= 0 and int skipped; at++)
            {
                at += skipped;
                found.Add((layout.Down[at / layout.Lanes], (block * layout.Lanes) + (at % layout.Lanes)));
            }
        }

        return found;
    }

    private sealed class Vectorized<V>(RealFft<V> fft) : PowerSpectrum(fft.Layout) where V : struct, ILanes<V>
    {
        private readonly float[] _windowAcross = Hann(fft.Width, gain: 2), _windowDown = Hann(fft.Height, gain: 1);

        public override void Measure(Plane plane) => fft.Forward(
            (y, row, _) => ReadWindowed(plane, y, row),
            _bins,
            (block, bins, _) => Bins.Power<V>(bins, _power.Block(block)));

        private static float[] Hann(int length, double gain) => [.. Enumerable.Range(0, length + Aligned.Floats)
            .Select(i => (float)(gain * (1 - Math.Cos(Math.Tau * i / length)) / length))];

        [MethodImpl(Kernel.Hot)]
        private void ReadWindowed(Plane plane, int y, Span<float> row)
        {
            plane.ReadRow<V>(y, row);
            ReadOnlySpan<float> across = _windowAcross;
            V down = V.All(_windowDown[y]);
            for (int x = 0; x < plane.Width; x += V.Count)
                (V.Load<float>(row, x) * V.Load(across, x) * down).Store(row, x);
        }
    }
}
