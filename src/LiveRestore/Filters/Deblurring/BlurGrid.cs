using System.Numerics;
using System.Runtime.InteropServices;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Transforms;
using Plane = LiveRestore.Frames.Plane;

namespace LiveRestore.Filters;

/// <summary>
/// A blurred plane on a grid that wraps around, which is what a transform assumes. The picture lies at the origin, and a
/// margin on its right and below joins its opposite edges. Planes of one size take turns on one grid.
/// </summary>
internal sealed class BlurGrid<V> where V : struct, ILanes<V>
{
    private const int SpareMargin = 4;
    private const int MostSweeps = 3;

    private readonly (Seam<V> Right, Seam<V> Below)? _seams;
    private Plane _plane;

    public BlurGrid(Blur blur, int width, int height, SceneBorder border, WorkerPool workers)
    {
        (Blur, Workers, Pixels) = (blur, workers, width * height);
        Fft = border == SceneBorder.Periodic
            ? new(width, height, workers)
            : new(Padded(width, blur.ReachX), Padded(height, blur.ReachY), workers);
        (Transfer, Scratch, Penalties) = (blur.Transfer(Fft), new Spectrum(Fft.Layout), new PenaltyBlocks<V>(Fft.Layout, workers));
        if (border == SceneBorder.Unknown)
            _seams = (new(blur.Transposed(), Fft.Height, width, Fft.Width, workers), new(blur, Fft.Width, height, Fft.Height, workers));

        static int Padded(int length, int reach) => LineFft.FastLength(length + (2 * reach) + SpareMargin);
    }

    public Blur Blur { get; }

    public WorkerPool Workers { get; }

    /// <summary>Those of the picture, without the margin.</summary>
    public int Pixels { get; }

    public RealFft<V> Fft { get; }

    public Spectrum Transfer { get; }

    public Spectrum Scratch { get; }

    public PenaltyBlocks<V> Penalties { get; }

    /// <summary>Takes a plane and fills the margin: with what most likely lies there, or without a ratio with a ramp.</summary>
    public void Load(Plane plane, Penalty? noiseToSignal)
    {
        _plane = plane;
        if (_seams is not var (right, below))
            return;

        // Each seam takes the other as it stands. That is nearly exact at once, unless both reach across the whole picture.
        for (int sweep = 0; sweep < (noiseToSignal is not null && right.SpansPicture && below.SpansPicture ? MostSweeps : 1); sweep++)
        {
            FloatPlane? margin = sweep == 0 ? null : below.Lines;
            right.Fill((x, column, _) => ReadColumn(x, column, margin), noiseToSignal?.Transposed());
            below.Fill(ReadRow, noiseToSignal);
        }
    }

    /// <summary>Any row of the grid, as a <see cref="RowWork"/>.</summary>
    public void ReadRow(int y, Span<float> row, int worker)
    {
        if (y >= _plane.Height)
        {
            _seams!.Value.Below.Lines.Row(y - _plane.Height)[..Fft.Width].CopyTo(row);
            return;
        }

        _plane.ReadRow<V>(y, row);
        if (_seams?.Right.Lines is not { } columns)
            return;
        ReadOnlySpan<float> samples = columns.Samples;
        for (int x = _plane.Width, at = y; x < Fft.Width; x++, at += columns.Stride)
            row[x] = samples[at];
    }

    /// <summary>Writes the rows of the grid that belong to the picture.</summary>
    public static RowWork Writer(Plane destination) => (y, row, _) =>
    {
        if (y < destination.Height)
            destination.WriteRow<V>(y, row);
    };

    private static void Gather<T>(Plane plane, int x, Span<float> column) where T : unmanaged, INumberBase<T>
    {
        ReadOnlySpan<T> samples = MemoryMarshal.Cast<byte, T>(plane.Memory.Span);
        (int stride, float toLevels) = (plane.Stride / plane.BytesPerSample, 1 / plane.LevelSize);
        for (int y = 0, at = x; y < column.Length; y++, at += stride)
            column[y] = float.CreateTruncating(samples[at]) * toLevels;
    }

    // Until the margin below is known, a ramp stands in for it.
    private void ReadColumn(int x, Span<float> column, FloatPlane? below)
    {
        int height = _plane.Height;
        if (_plane.BitDepth > 8)
            Gather<ushort>(_plane, x, column[..height]);
        else
            Gather<byte>(_plane, x, column[..height]);
        for (int y = height; y < Fft.Height; y++)
            column[y] =
                below?.Row(y - height)[x] ?? float.Lerp(column[height - 1], column[0], (y - height + 1f) / (Fft.Height - height + 1));
    }
}
