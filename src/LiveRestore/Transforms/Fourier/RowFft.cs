using System.Runtime.CompilerServices;
using LiveRestore.Simd;

namespace LiveRestore.Transforms;

/// <summary>
/// One worker's share of the row passes. A strip's upper rows are the real parts of a complex line, one row in each
/// lane, and its lower rows the imaginary parts; the symmetry of a real row's transform tells the two apart afterwards.
/// </summary>
internal sealed class RowFft<V>(LineFft fft, SpectrumLayout layout) where V : struct, ILanes<V>
{
    private readonly FloatPlane _rows = new(layout.Width, V.Count);
    private readonly ArraySegment<float> _line = Aligned.Allocate<float>(Aligned.RoundUp(layout.Width, V.Count) * ComplexLanes<V>.Size);
    private readonly ArraySegment<float> _tiles = Aligned.Allocate<float>(4 * V.Count * V.Count);
    private readonly ArraySegment<float> _scratch = Aligned.Allocate<float>(fft.ScratchLength);

    public static int StripHeight => 2 * V.Count;

    /// <summary>
    /// Brings a strip back from <paramref name="from"/>, shows each row to <paramref name="work"/>, and takes it on to <paramref
    /// name="to"/>.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    public void Run(int top, Spectrum? from, RowWork work, Spectrum? to, int worker)
    {
        (int width, int size) = (layout.Width, ComplexLanes<V>.Size);
        Span<float> line = _line, rows = _rows.Samples;
        if (from is not null)
        {
            Join(from, top);
            fft.Inverse(line[..(width * size)], _scratch);
        }

        for (int half = 0; half < size; half += V.Count)
        {
            for (int x = 0; from is not null && x < width; x += V.Count)
                Tile.Transpose<V>(line[((x * size) + half)..], size, rows[x..], _rows.Stride);
            for (int lane = 0; lane < V.Count; lane++)
            {
                if (top + half + lane < layout.Height)
                    work(top + half + lane, _rows.Row(lane), worker);
                else
                    _rows.Row(lane).Clear();
            }

            for (int x = 0; to is not null && x < width; x += V.Count)
                Tile.Transpose<V>(rows[x..], _rows.Stride, line[((x * size) + half)..], size);
        }

        if (to is not null)
        {
            fft.Forward(line[..(width * size)], _scratch);
            Separate(to, top);
        }
    }

    // The four tiles are the real and imaginary parts of the upper rows, then those of the lower.
    [MethodImpl(Kernel.Inline)]
    private static int TileOffset(int tile, int top) => ((top + (tile / 2 * V.Count)) * ComplexLanes<V>.Size) + (tile % 2 * V.Count);

    // Upper = (Z(v) + conj Z(−v))/2 and lower = (Z(v) − conj Z(−v))/2i.
    [MethodImpl(Kernel.Hot)]
    private void Separate(Spectrum spectrum, int top)
    {
        (int width, int columns, int size) = (layout.Width, layout.Columns, ComplexLanes<V>.Size);
        Span<float> line = _line, tiles = _tiles;
        ReadOnlySpan<int> positions = fft.Positions;
        for (int first = 0; first < columns; first += V.Count)
        {
            if (first + V.Count > columns)
                tiles.Clear();
            for (int across = first, at = 0; across < Math.Min(columns, first + V.Count); across++, at += 2 * size)
            {
                ComplexLanes<V> z = ComplexLanes<V>.Load(line, positions[across] * size) * V.All(0.5f);
                ComplexLanes<V> mirror = ComplexLanes<V>.Load(line, positions[across == 0 ? 0 : width - across] * size) * V.All(0.5f);
                new ComplexLanes<V>(z.Re + mirror.Re, z.Im - mirror.Im).Store(tiles, at);
                new ComplexLanes<V>(z.Im + mirror.Im, mirror.Re - z.Re).Store(tiles, at + size);
            }

            Span<float> block = spectrum.PaddedBlock(first / V.Count);
            for (int tile = 0; tile < 4; tile++)
                Tile.Transpose<V>(tiles[(tile * V.Count)..], 2 * size, block[TileOffset(tile, top)..], size);
        }
    }

    // Z(v) = upper + i·lower and Z(−v) = conj upper + i·conj lower. The whole inverse's scale is applied here.
    [MethodImpl(Kernel.Hot)]
    private void Join(Spectrum spectrum, int top)
    {
        (int width, int columns, int size) = (layout.Width, layout.Columns, ComplexLanes<V>.Size);
        Span<float> line = _line, tiles = _tiles;
        ReadOnlySpan<int> positions = fft.Positions;
        V scale = V.All(1f / width / layout.Height);
        for (int first = 0; first < columns; first += V.Count)
        {
            Span<float> block = spectrum.PaddedBlock(first / V.Count);
            for (int tile = 0; tile < 4; tile++)
                Tile.Transpose<V>(block[TileOffset(tile, top)..], size, tiles[(tile * V.Count)..], 2 * size);
            for (int across = first, at = 0; across < Math.Min(columns, first + V.Count); across++, at += 2 * size)
            {
                ComplexLanes<V> upper = ComplexLanes<V>.Load(tiles, at) * scale, lower = ComplexLanes<V>.Load(tiles, at + size) * scale;
                if (across == 0 || 2 * across == width)
                {
                    new ComplexLanes<V>(upper.Re, lower.Re).Store(line, positions[across] * size);
                    continue;
                }

                upper.PlusI(lower).Store(line, positions[across] * size);
                new ComplexLanes<V>(upper.Re + lower.Im, lower.Re - upper.Im).Store(line, positions[width - across] * size);
            }
        }
    }
}
