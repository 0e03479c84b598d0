using System.Runtime.CompilerServices;
using LiveRestore.Filters.Refining;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters.Upscaling;

/// <summary>
/// The upscaler's first guess: a frame at twice its size, by Lanczos's kernel of three lobes. Unlike <see cref="FrameResampler"/> it gives
/// unrounded words, and has two phases only.
/// </summary>
internal sealed class LanczosDoubler<V, W>(StreamFormat stream, WorkerPool workers) where V : struct, ILanes<V> where W : struct, IWords<W>
{
    private const int Lobes = 3, Taps = 2 * Lobes, StripRows = 64;

    // For each plane, the taps of the even results and then of the odd. Result i starts at source sample (i + 1)/2 − Lobes.
    private readonly Splat[][] _across =
        [.. Enumerable.Range(0, stream.Frame.PlaneCount).Select(i => TapsFor(SampleGrid.Across(stream, i)))];
    private readonly Splat[][] _down = [.. Enumerable.Range(0, stream.Frame.PlaneCount).Select(i => TapsFor(SampleGrid.Down(stream, i)))];

    // For each thread: one row of the source, and a strip's rows doubled across.
    private readonly MarginPlane<short>[] _sources = workers.PerWorker(() => new MarginPlane<short>(stream.Frame.Width, 1, marginRows: 1));
    private readonly MarginPlane<short>[] _wide =
        workers.PerWorker(() => new MarginPlane<short>(2 * stream.Frame.Width, (StripRows / 2) + Taps, marginRows: 1));

    public void Double(Frame source, Picture picture)
    {
        workers.ForPlaneStrips(Upscaler.Doubled(stream.Frame), StripRows, (plane, top, bottom, worker) =>
        {
            (Plane from, MarginPlane<short> wide, MarginPlane<short> to) = (source[plane], _wide[worker], picture.Planes[plane]);
            int first = (top / 2) - Lobes;
            for (int y = first; y < (bottom / 2) + Lobes; y++)
                DoubleAcross(from, Math.Clamp(y, 0, from.Height - 1), _across[plane], _sources[worker], wide.Row(y - first));
            for (int y = top; y < bottom; y++)
                DoubleDown(wide, (y - top + 1) / 2, _down[plane].AsSpan(y % 2 * Taps, Taps), to.Row(y), to.Width);
            to.MirrorSides(top, bottom, WordPlanes.Reach);
        });
        Array.ForEach(picture.Planes, plane => plane.MirrorEnds(WordPlanes.Reach));
    }

    private static Splat[] TapsFor(SampleGrid grid) => [.. Enumerable.Range(0, 2).SelectMany(result =>
    {
        static double Sinc(double x) => x == 0 ? 1 : double.SinPi(x) / (Math.PI * x);
        double place = grid.SampleAt(grid.PositionOf(result) / 2);
        double[] taps = [.. Enumerable.Range(result - Lobes, Taps).Select(sample => Sinc(sample - place) * Sinc((sample - place) / Lobes))];
        return taps.Select(tap => Splat.Fraction((float)(tap / taps.Sum())));
    })];

    // The taps add up to one, so five differences from the fourth sample do as well as six samples, and leave flat colour exact.
    [MethodImpl(Kernel.Inline)]
    private static P Filter<P>(Words<P> samples, nint at, nint step, ReadOnlySpan<Splat> taps) where P : struct, IWords<P>
    {
        P fourth = samples[at + (3 * step)];
        return fourth + ((samples[at] - fourth) * taps[0]) + ((samples[at + step] - fourth) * taps[1])
            + ((samples[at + (2 * step)] - fourth) * taps[2])
            + ((samples[at + (4 * step)] - fourth) * taps[4]) + ((samples[at + (5 * step)] - fourth) * taps[5]);
    }

    // Eight words at a time, since wider vectors interleave only within each eight.
    [MethodImpl(Kernel.Hot)]
    private static void DoubleAcross(Plane source, int y, ReadOnlySpan<Splat> taps, MarginPlane<short> scratch, Words<Words128> doubled)
    {
        Span<short> row = scratch.Samples[scratch.IndexOf(-Lobes, 0)..];
        WordRows<V, W>.Load(source, y, row[Lobes..]);
        row[..Lobes].Fill(row[Lobes]);
        row.Slice(Lobes + source.Width, Lobes).Fill(row[Lobes + source.Width - 1]);
        ReadOnlySpan<Splat> even = taps[..Taps], odd = taps.Slice(Taps, Taps);
        for (nint x = 0; x < source.Width; x += Words128.Count)
        {
            Words128.Interleave(Filter<Words128>(row, x, 1, even), Filter<Words128>(row, x + 1, 1, odd),
                out doubled[2 * x], out doubled[(2 * x) + Words128.Count]);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void DoubleDown(MarginPlane<short> wide, int firstRow, ReadOnlySpan<Splat> taps, Words<W> destination, nint width)
    {
        Words<W> samples = wide.Samples;
        for (nint x = 0, start = wide.IndexOf(0, firstRow), stride = wide.Stride; x < width; x += W.Count)
            destination[x] = W.Clamp(Filter(samples, start + x, stride, taps), W.Zero, W.All(WordPlanes.White));
    }
}
