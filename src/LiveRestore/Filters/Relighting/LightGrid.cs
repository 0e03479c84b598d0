using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;
using Plane = LiveRestore.Frames.Plane;

namespace LiveRestore.Filters;

/// <summary>One cell of a <see cref="LightGrid"/>, from 0 at black to 1 at white as ordinary video would show it.</summary>
/// <param name="Color">The mean red, green and blue.</param>
/// <param name="Darkest">The brightness of its darkest sample.</param>
/// <param name="Brightest">That of its brightest.</param>
internal readonly record struct LightCell(Vector3 Color, float Darkest, float Brightest);

/// <summary>Samples a frame in a grid of cells. Each is read in four short runs along its diagonal, at any size of frame.</summary>
internal sealed class LightGrid
{
    public const int Count = Columns * Rows;

    private const int Columns = 64, Rows = 48, Runs = 4, RunLength = 4;

    private readonly FrameFormat _format;
    private readonly ColorTransform _colors;
    private readonly LightTransfer? _transfer;
    private readonly int[][] _runStarts;
    private readonly (Vector4 Sum, Vector4 Least, Vector4 Most)[][] _samples;
    private readonly LightCell[] _cells = new LightCell[Count];

    public LightGrid(StreamFormat stream)
    {
        (_format, _colors, _transfer) = (stream.Frame, new(stream.Frame), LightTransfer.Of(stream.Transfer));
        IEnumerable<int> planes = Enumerable.Range(0, _format.ColorPlaneCount);
        _runStarts = [.. planes.Select(_format.PlaneWidth).Select(RunStarts)];
        _samples = [.. planes.Select(_ => new (Vector4, Vector4, Vector4)[Columns])];
    }

    /// <summary>The cells, until the next call.</summary>
    [MethodImpl(Kernel.Hot)]
    public ReadOnlySpan<LightCell> Read(Frame frame)
    {
        (int main, int last) = (_format.MainPlane(), _format.ColorPlaneCount - 1);
        float toLevels = 1 / frame[0].LevelSize, black = _colors.Black.X, toUnit = _colors.ToRgb.M11;
        for (int row = 0; row < Rows; row++)
        {
            for (int plane = 0; plane <= last; plane++)
            {
                if (_format.BitDepth == 8)
                    ReadRow<byte>(frame[plane], plane, row);
                else
                    ReadRow<ushort>(frame[plane], plane, row);
            }

            for (int column = 0; column < Columns; column++)
            {
                // Grey stands for all three planes.
                var sums = new Vector3(SumOf(0, column), SumOf(last / 2, column), SumOf(last, column));
                Vector3 color = Vector3.Transform((sums * (toLevels / (Runs * RunLength))) - _colors.Black, _colors.ToRgb);
                (_, Vector4 least, Vector4 most) = _samples[main][column];
                float darkest = float.MinNative(float.MinNative(least.X, least.Y), float.MinNative(least.Z, least.W));
                float brightest = float.MaxNative(float.MaxNative(most.X, most.Y), float.MaxNative(most.Z, most.W));
                Vector3 extremes = ((new Vector3(darkest, brightest, 0) * toLevels) - new Vector3(black)) * toUnit;
                if (_transfer is not null)
                    (color, extremes) = (_transfer.ToOrdinary(color), _transfer.ToOrdinary(extremes));
                _cells[(row * Columns) + column] = new(Vector3.ClampNative(color, Vector3.Zero, Vector3.One), extremes.X, extremes.Y);
            }
        }

        return _cells;
    }

    // For each run, where it starts in each column of cells.
    private static int[] RunStarts(int width) => [.. Enumerable.Range(0, Runs * Columns).Select(i =>
    {
        float cell = (float)width / Columns, alongDiagonal = Math.Max(0, cell - RunLength) * ((i / Columns / (Runs - 1f)) - 0.5f);
        return Math.Clamp((int)((((i % Columns) + 0.5f) * cell) + alongDiagonal) - (RunLength / 2), 0, Math.Max(0, width - RunLength));
    })];

    // The row of the plane that one run of a row of cells lies in.
    private static ReadOnlySpan<T> RowOf<T>(in Plane plane, int row, int run) where T : unmanaged
    {
        float cell = (float)plane.Height / Rows, spacing = Math.Max(1, cell / Runs);
        return plane.PaddedRow<T>(Math.Clamp((int)(((row + 0.5f) * cell) + ((run - ((Runs - 1) / 2f)) * spacing)), 0, plane.Height - 1));
    }

    // In a plane that is narrower than a run, the first sample stands for all four.
    [MethodImpl(Kernel.Inline)]
    private static Vector4 Run<T>(ReadOnlySpan<T> row, int start, bool isNarrow) where T : unmanaged
    {
        var samples = Unsafe.BitCast<Lanes128, Vector4>(Integers<Lanes128, T>.LoadAsFloats(row, start));
        return isNarrow ? new Vector4(samples.X) : samples;
    }

    [MethodImpl(Kernel.Inline)]
    private float SumOf(int plane, int column) => Vector4.Sum(_samples[plane][column].Sum);

    [MethodImpl(Kernel.Hot)]
    private void ReadRow<T>(in Plane plane, int index, int row) where T : unmanaged
    {
        Span<(Vector4 Sum, Vector4 Least, Vector4 Most)> cells = _samples[index];
        ReadOnlySpan<T> first = RowOf<T>(plane, row, 0), second = RowOf<T>(plane, row, 1);
        ReadOnlySpan<T> third = RowOf<T>(plane, row, 2), fourth = RowOf<T>(plane, row, 3);
        ReadOnlySpan<int> starts = _runStarts[index];
        bool isNarrow = plane.Width < RunLength;
        for (int column = 0; column < Columns; column++)
        {
            Vector4 a = Run(first, starts[column], isNarrow), b = Run(second, starts[Columns + column], isNarrow);
            Vector4 c = Run(third, starts[(2 * Columns) + column], isNarrow), d = Run(fourth, starts[(3 * Columns) + column], isNarrow);
            ref var cell = ref cells[column];
            cell.Sum = a + b + c + d;
            cell.Least = Vector4.MinNative(Vector4.MinNative(a, b), Vector4.MinNative(c, d));
            cell.Most = Vector4.MaxNative(Vector4.MaxNative(a, b), Vector4.MaxNative(c, d));
        }
    }
}
