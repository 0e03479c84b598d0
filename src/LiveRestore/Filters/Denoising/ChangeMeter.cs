using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising;

/// <summary>
/// Tells in which cells of one layer a frame differs from the average by more than its noise. Each cell is judged against its own past,
/// since real noise varies from place to place in ways that no model of it holds.
/// </summary>
internal sealed class ChangeMeter<W>(Layer layer) where W : struct, IWords<W>
{
    // How far a cell's energy may rise above what is usual there. The finest scale has the most cells, each a chance of a false alarm.
    private const short FineRise = 18 * Fixed.Octave / 10, CoarseRise = 15 * Fixed.Octave / 10;

    // A slow change of light adds little energy, but would leave a step at a region's edge. In levels, and in standard deviations.
    private const float LeastShift = 0.6f, ShiftInSigmas = 0.35f;

    // Shares of the newest frame in the running means.
    private const short UsualRate = 32768 / 8, ShiftRate = 32768 / 4;

    // Differences are scaled so that a standard deviation is about this word. Its square keeps seven bits, and sixteen of them fit.
    private const int SigmaWord = 2048;

    private readonly MarginPlane<short> _usual = layer.NewCells(), _shifts = layer.NewCells();
    private readonly bool _measuresShift = layer.CellsPerRegion is (1, _) or (_, 1);
    private short _scale, _logOfScale, _rate, _mostShift;
    private bool _isFirst;

    public void Prepare(NoiseModel noise, int framesWatched)
    {
        _scale = (short)Math.Clamp(SigmaWord / (WordPlanes.Level * MathF.Sqrt(noise.Variance)), 1, 256);
        _logOfScale = (short)(2 * MathF.Log2(_scale) * Fixed.Octave);
        (_isFirst, _rate) = (framesWatched == 0, (short)Math.Max(UsualRate, short.MaxValue / (framesWatched + 1)));
        _mostShift = (short)(WordPlanes.Level * Math.Clamp(ShiftInSigmas * float.Exp2(noise.LogCoarse), LeastShift, 16));
    }

    /// <summary>Takes from a row of regions those that have changed.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Wake(RestingRegions regions, int regionRow, MarginPlane<short> noisy, MarginPlane<short> mean)
    {
        (int across, int down) = layer.CellsPerRegion;
        Span<short> alarms = stackalloc short[W.Count];
        Words<W> energies = stackalloc short[Layer.Cell * W.Count], differences = stackalloc short[Layer.Cell * W.Count];
        for (int row = regionRow * down; row < Math.Min((regionRow + 1) * down, _usual.Height); row++)
        {
            for (int first = 0; first < _usual.Width; first += W.Count)
            {
                int at = noisy.IndexOf(first * Layer.Cell, row * Layer.Cell), count = Math.Min(W.Count, _usual.Width - first);
                SumColumns(noisy.Samples[at..], mean.Samples[at..], noisy.Stride, count * Layer.Cell, energies, differences);
                ((Words<W>)alarms)[0] = Judge(energies, differences, _usual.IndexOf(first, row));
                for (int lane = 0, next; (next = alarms[lane..count].IndexOfAnyExcept((short)0)) >= 0; lane += next + 1)
                    regions[(first + lane + next) / across, regionRow] = false;
            }
        }
    }

    // Down a row of cells: the sums of the squared differences, and of the differences plus grey, so that they are not negative.
    [MethodImpl(Kernel.Hot)]
    private void SumColumns(Words<W> noisy, Words<W> mean, nint stride, nint width, Words<W> energies, Words<W> differences)
    {
        W scale = W.All(_scale), most = W.All((short)(short.MaxValue / _scale));
        W grey = W.All(WordPlanes.Grey);
        for (nint x = 0; x < width; x += W.Count)
        {
            W energy = W.Zero, sum = W.Zero;
            for (nint at = x; at < Layer.Cell * stride; at += stride)
            {
                noisy.Prefetch(at + (Layer.Cell * stride));
                mean.Prefetch(at + (Layer.Cell * stride));
                W difference = noisy[at] - mean[at], scaled = W.MultiplyWhole(W.Magnitude(difference, most), scale);
                energy = W.AddSaturate(energy, scaled * scaled);
                sum = W.AddSaturate(sum, difference);
            }

            energies[x] = energy;
            differences[x] = W.Clamp(sum, W.Zero - grey, grey) + grey;
        }
    }

    // Not zero in the cells that have changed.
    [MethodImpl(Kernel.Hot)]
    private W Judge(Words<W> energies, Words<W> differences, nint cell)
    {
        Words<W> usuals = _usual.Samples, shifts = _shifts.Samples;
        W energy = W.Log2(Cells.SumsOver64(energies) + W.All(1)) - W.All(_logOfScale), usual = _isFirst ? energy : usuals[cell];
        W rise = energy - usual, most = W.All(layer.Scale == 0 ? FineRise : CoarseRise), alarm = W.Max(rise - most, W.Zero);

        // What passes through a cell must not leave it insensitive.
        usuals[cell] = W.Min(usual + (W.Min(rise, most) * _rate), energy + most);
        if (!_measuresShift)
            return alarm;
        W limit = W.All(_mostShift), mean = Cells.SumsOver64(differences) - W.All(WordPlanes.Grey / 8);
        W now = W.Clamp(mean, W.Zero - (limit << 3), limit << 3);
        W shift = shifts[cell] = Fixed.Between(_isFirst ? W.Zero : shifts[cell], now, W.All(ShiftRate));
        return W.Max(alarm, W.Above(W.Magnitude(shift, W.All(short.MaxValue)), limit));
    }
}
