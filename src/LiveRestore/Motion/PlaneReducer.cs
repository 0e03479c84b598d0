using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Motion;

/// <summary>Makes a copy of a plane that is 2^n times smaller each way, by box averaging, without the scales in between.</summary>
internal sealed class PlaneReducer<V, P> where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private const int SourceRowsPerStrip = 64, LinePadding = 64;

    private readonly WorkerPool _workers;
    private readonly short[][] _lines;
    private readonly int _scale, _rowsAveraged;

    /// <param name="format">Its first plane has the size of the planes that will be reduced.</param>
    /// <param name="scale">The n above.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="mostRows">A power of two, up to 64. Of a taller box, only so many evenly spaced rows are read.</param>
    public PlaneReducer(FrameFormat format, int scale, WorkerPool workers, int mostRows = WordPlanes.Level)
    {
        (_scale, _workers, _rowsAveraged) = (scale, workers, Math.Min(1 << scale, mostRows));
        (Width, Height) = (Aligned.DivideUp(format.Width, 1 << scale), Aligned.DivideUp(format.Height, 1 << scale));
        _lines = workers.PerWorker(() => new short[(Width << scale) + LinePadding]);
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>Fills and mirrors <paramref name="reduced"/>, in the units of <see cref="WordPlanes"/>.</summary>
    public void Reduce(Plane source, MarginPlane<short> reduced)
    {
        _workers.ForStrips(Height, Math.Max(1, 4 * SourceRowsPerStrip / _rowsAveraged), (top, bottom, worker) =>
        {
            short[] line = _lines[worker];
            for (int y = top; y < bottom; y++)
            {
                if (source.BitDepth == 8)
                    AverageBytesDown(source, y, line);
                else
                    AverageWordsDown(source, y, line);
                line.AsSpan(source.Width, (Width << _scale) - source.Width).Fill(line[source.Width - 1]);
                AverageAcross(line.AsSpan());
                line.AsSpan(0, Width).CopyTo(reduced.Row(y));
            }

            reduced.MirrorSides(top, bottom, WordPlanes.Reach);
        });
        reduced.MirrorEnds(WordPlanes.Reach);
    }

    private int SourceRow(Plane source, int y, int nth) =>
        Math.Min(source.Height - 1, (y << _scale) + ((((2 * nth) + 1) << _scale) / (2 * _rowsAveraged)));

    [MethodImpl(Kernel.Hot)]
    private void AverageBytesDown(Plane source, int y, Span<short> line)
    {
        Words<P> sums = line;
        int shift = int.Log2(WordPlanes.Level / _rowsAveraged);
        line.Clear();
        for (int nth = 0; nth < _rowsAveraged; nth++)
        {
            ReadOnlySpan<byte> row = source.PaddedRow<byte>(SourceRow(source, y, nth));
            for (nint x = 0, width = source.Width; x < width; x += P.Count)
                sums[x] += P.LoadBytes(row, x) << shift;
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void AverageWordsDown(Plane source, int y, Span<short> line)
    {
        ReadOnlySpan<ushort> samples = MemoryMarshal.Cast<byte, ushort>(source.Memory.Span);
        Span<ushort> means = MemoryMarshal.Cast<short, ushort>(line);
        Span<int> starts = stackalloc int[_rowsAveraged];
        for (int nth = 0; nth < starts.Length; nth++)
            starts[nth] = SourceRow(source, y, nth) * (source.Stride / sizeof(ushort));
        V toMean = V.All(WordPlanes.Level / (source.LevelSize * _rowsAveraged)), white = V.All<float>(WordPlanes.White);
        for (nint x = 0, width = source.Width; x < width; x += V.Count)
        {
            V sum = V.Zero;
            foreach (int start in starts)
                sum += V.LoadAsFloats(samples, start + x);
            V.Min(sum * toMean, white).StoreRounded(means, x);
        }
    }

    // Halves the line in place, once for each scale.
    [MethodImpl(Kernel.Hot)]
    private void AverageAcross(Words<P> line)
    {
        for (int scale = _scale - 1; scale >= 0; scale--)
        {
            for (nint x = 0, width = Width << scale; x < width; x += P.Count)
                line[x] = P.QuarterPairs(line[2 * x] << 1, line[(2 * x) + P.Count] << 1);
        }
    }
}
