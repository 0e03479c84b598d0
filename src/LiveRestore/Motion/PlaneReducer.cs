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
            Span<int> starts = stackalloc int[_rowsAveraged];
            for (int y = top; y < bottom; y++)
            {
                for (int nth = 0; nth < starts.Length; nth++)
                    starts[nth] = SourceRow(source, y, nth) * (source.Stride / source.BytesPerSample);
                if (source.BitDepth == 8)
                    AverageBytesDown(source, starts, source.Stride << _scale, line);
                else
                    AverageWordsDown(source, starts, line);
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
    private static void AverageBytesDown(Plane source, ReadOnlySpan<int> starts, int toNextBox, Span<short> line)
    {
        Span<byte> samples = source.Memory.Span;
        Words<P> means = line;
        P toMean = P.All((short)(WordPlanes.Level / starts.Length));
        for (nint x = 0, width = source.Width; x < width; x += 2 * P.Count)
        {
            P left = P.Zero, right = P.Zero;
            foreach (int start in starts)
            {
                Kernel.Prefetch(ref samples[(int)Math.Min(start + x + toNextBox, samples.Length - 1)], 1);
                left += P.LoadBytes(samples, start + x);
                right += P.LoadBytes(samples, start + x + P.Count);
            }

            means[x] = P.MultiplyWhole(left, toMean);
            means[x + P.Count] = P.MultiplyWhole(right, toMean);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void AverageWordsDown(Plane source, ReadOnlySpan<int> starts, Span<short> line)
    {
        ReadOnlySpan<ushort> samples = MemoryMarshal.Cast<byte, ushort>(source.Memory.Span);
        Span<ushort> means = MemoryMarshal.Cast<short, ushort>(line);
        V toMean = V.All(WordPlanes.Level / (source.LevelSize * starts.Length)), white = V.All<float>(WordPlanes.White);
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
