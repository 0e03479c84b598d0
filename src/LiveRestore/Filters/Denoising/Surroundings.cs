using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters.Denoising;

/// <summary>
/// What lies around each cell of a single picture, in place of the history that it lacks: how busy the nearest cells are, and how quiet
/// the quietest place within reach is. That floor shows where the noise is stronger or weaker than was estimated.
/// </summary>
internal sealed class Surroundings<W>(Layer layer) where W : struct, IWords<W>
{
    private const int FloorReach = 3, Side = BlockDct.Side, Batch = BlockRing<W>.Blocks / 2;

    private readonly BlockRing<W> _ring = new();
    private readonly Whitener _whitener = new(Bands.Radial);
    private readonly ArraySegment<short> _table = Aligned.Allocate<short>(Side * FixedDct.Pitch * W.Count);
    private readonly ArraySegment<short> _logs = Aligned.Allocate<short>(Bands.Radial.Count * W.Count);
    private readonly MarginPlane<short> _coarse = layer.NewCells(), _fine = layer.NewCells();

    /// <summary>The mean and the floor of the coarse magnitudes, then of the fine ones: logarithms, against the noise.</summary>
    public MarginPlane<short>[] Planes { get; } = [layer.NewCells(), layer.NewCells(), layer.NewCells(), layer.NewCells()];

    public void Measure(MarginPlane<short> picture, NoiseModel noise)
    {
        Span<float> sigmas = stackalloc float[BlockDct.Size];
        noise.Spectrum(sigmas);
        _whitener.Set(sigmas);
        MeasureCells(picture);
        MeanOfNine(_coarse, Planes[0]);
        Floor(Planes[0], Planes[1]);
        MeanOfNine(_fine, Planes[2]);
        Floor(Planes[2], Planes[3]);
    }

    [MethodImpl(Kernel.Hot)]
    private static void MeanOfNine(MarginPlane<short> cells, MarginPlane<short> means)
    {
        cells.Mirror(1);
        Words<W> from = cells.Samples, to = means.Samples;
        for (int y = 0; y < cells.Height; y++)
        {
            for (nint at = cells.IndexOf(0, y), end = at + cells.Width; at < end; at += W.Count)
            {
                W mean = W.Zero;
                for (int i = 0; i < 9; i++)
                    mean += from[at + (((i / 3) - 1) * cells.Stride) + (i % 3) - 1] * (short)(short.MaxValue / 9);
                to[at] = mean;
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void Floor(MarginPlane<short> cells, MarginPlane<short> floors)
    {
        cells.Mirror(FloorReach);
        Words<W> from = cells.Samples, to = floors.Samples;
        for (int y = 0; y < cells.Height; y++)
        {
            for (nint at = cells.IndexOf(0, y), end = at + cells.Width; at < end; at += W.Count)
            {
                W least = from[at];
                for (int row = Math.Max(0, y - FloorReach); row <= Math.Min(cells.Height - 1, y + FloorReach); row++)
                {
                    for (int dx = -FloorReach; dx <= FloorReach; dx++)
                        least = W.Min(least, from[at + ((row - y) * cells.Stride) + dx]);
                }

                to[at] = least;
            }
        }

        floors.Mirror(1);
    }

    [MethodImpl(Kernel.Hot)]
    private void MeasureCells(MarginPlane<short> picture)
    {
        const short Half = short.MaxValue / 2;
        Words<W> logs = _logs, coarse = _coarse.Samples, fine = _fine.Samples;
        for (int row = 0; row < _coarse.Height; row++)
        {
            for (int first = 0; first < _coarse.Width; first += Batch)
            {
                int count = Math.Min(Batch, _coarse.Width - first);
                _ring.Load(picture, first * Side, row * Side, count);
                for (int block = 0; block < count; block += W.Count)
                {
                    _ring.Transform(block * Side, row * Side, _table);
                    _whitener.Measure<W>(_table, _table, logs);
                    coarse[_coarse.IndexOf(first + block, row)] = (logs.Vector(1) * Half) + (logs.Vector(2) * Half);
                    fine[_fine.IndexOf(first + block, row)] = (logs.Vector(3) * Half) + (logs.Vector(4) * Half);
                }
            }
        }
    }
}
