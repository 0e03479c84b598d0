using System.Numerics;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Transforms;

/// <summary>
/// Fills, changes or takes one row of a picture. The span is padded to whole vectors; rows come in any order, on any worker.
/// </summary>
internal delegate void RowWork(int y, Span<float> row, int worker);

/// <summary>Reads or changes one block of a spectrum, while it is still in the cache.</summary>
internal delegate void BlockWork(int block, Span<float> bins, int worker);

/// <summary>
/// The two-dimensional Fourier transform of a real picture of any size, with one line in each vector lane. Forward is
/// the plain sum Σ f·exp(−2πi(down·y/Height + across·x/Width)), and inverse undoes it. For one caller at a time.
/// </summary>
internal sealed class RealFft<V> where V : struct, ILanes<V>
{
    private readonly WorkerPool _workers;
    private readonly LineFft _columns;
    private readonly RowFft<V>[] _rows;
    private readonly ArraySegment<float>[] _columnScratch;

    public RealFft(int width, int height, WorkerPool workers)
    {
        (Width, Height, _workers, _columns) = (width, height, workers, LineFft.Create<V>(height));
        Layout = new SpectrumLayout(width, V.Count, _columns.Positions);
        LineFft rows = LineFft.Create<V>(width);
        _rows = workers.PerWorker(() => new RowFft<V>(rows, Layout));
        _columnScratch = workers.PerWorker(() => Aligned.Allocate<float>(_columns.ScratchLength));
    }

    public int Width { get; }

    public int Height { get; }

    public SpectrumLayout Layout { get; }

    /// <summary>A table of a real function of down and across.</summary>
    public RealSpectrum Tabulate(Func<int, int, double> valueAt)
    {
        var table = new RealSpectrum(Layout);
        ForEachBin((block, row, lane, across) => table.Block(block)[(row * V.Count) + lane] = (float)valueAt(Layout.Down[row], across));
        return table;
    }

    /// <summary>A table of a complex function of down and across.</summary>
    public Spectrum TabulateComplex(Func<int, int, Complex> valueAt)
    {
        var table = new Spectrum(Layout);
        ForEachBin((block, row, lane, across) =>
        {
            Complex value = valueAt(Layout.Down[row], across);
            Span<float> parts = table.Block(block)[((2 * row * V.Count) + lane)..];
            (parts[0], parts[V.Count]) = ((float)value.Real, (float)value.Imaginary);
        });
        return table;
    }

    public void Forward(RowWork read, Spectrum spectrum, BlockWork? then = null)
    {
        ForwardRows(read, spectrum);
        _workers.For(Layout.Blocks, (block, worker) =>
        {
            ForwardColumns(spectrum.Block(block), worker);
            then?.Invoke(block, spectrum.Block(block), worker);
        });
    }

    /// <summary>Leaves <paramref name="spectrum"/> spoilt. <paramref name="first"/> may fill or change each block beforehand.</summary>
    public void Inverse(Spectrum spectrum, RowWork write, BlockWork? first = null)
    {
        _workers.For(Layout.Blocks, (block, worker) =>
        {
            first?.Invoke(block, spectrum.Block(block), worker);
            InverseColumns(spectrum.Block(block), worker);
        });
        InverseRows(spectrum, write);
    }

    /// <summary>There and back, with each block changed in between. Every row is read before any is written.</summary>
    public void Filter(RowWork read, Spectrum scratch, BlockWork change, RowWork write)
    {
        ForwardRows(read, scratch);
        FilterColumns(scratch, change);
        InverseRows(scratch, write);
    }

    /// <summary>The first half of <see cref="Forward"/>.</summary>
    public void ForwardRows(RowWork read, Spectrum spectrum) =>
        _workers.ForStrips(Height, RowFft<V>.StripHeight, (top, _, worker) => _rows[worker].Run(top, null, read, spectrum, worker));

    /// <summary>The second half of <see cref="Inverse"/>.</summary>
    public void InverseRows(Spectrum spectrum, RowWork write) =>
        _workers.ForStrips(Height, RowFft<V>.StripHeight, (top, _, worker) => _rows[worker].Run(top, spectrum, write, null, worker));

    /// <summary>Finishes one filter and starts the next, with each row changed in between and never stored.</summary>
    public void ChangeRows(Spectrum spectrum, RowWork change) =>
        _workers.ForStrips(Height, RowFft<V>.StripHeight, (top, _, worker) => _rows[worker].Run(top, spectrum, change, spectrum, worker));

    /// <summary>The middle of <see cref="Filter"/>.</summary>
    public void FilterColumns(Spectrum spectrum, BlockWork change) => _workers.For(Layout.Blocks, (block, worker) =>
    {
        Span<float> bins = spectrum.Block(block);
        ForwardColumns(bins, worker);
        change(block, bins, worker);
        InverseColumns(bins, worker);
    });

    public void ForwardColumns(Span<float> bins, int worker) => _columns.Forward(bins, _columnScratch[worker]);

    public void InverseColumns(Span<float> bins, int worker) => _columns.Inverse(bins, _columnScratch[worker]);

    private void ForEachBin(Action<int, int, int, int> visit) => _workers.For(Layout.Blocks, (block, _) =>
    {
        int lanes = Math.Min(V.Count, Layout.Columns - (block * V.Count));
        for (int row = 0; row < Height; row++)
        {
            for (int lane = 0; lane < lanes; lane++)
                visit(block, row, lane, (block * V.Count) + lane);
        }
    });
}
