using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Denoising;

/// <summary>Makes and moves the planes that have one value for each cell.</summary>
internal static class Cells
{
    /// <summary>Gives each cell the value at its centre in a plane whose own cells are 2^n times as large; n may be negative.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Resample(MarginPlane<short> from, MarginPlane<short> to, int shiftX, int shiftY)
    {
        for (int y = 0, lastRow = -1; y < to.Height; y++)
        {
            int row = Centre(y, shiftY, from.Height);
            Span<short> target = to.Row(y)[..to.Width];
            ReadOnlySpan<short> source = from.Row(row);
            if (row == lastRow || shiftX == 0)
            {
                (row == lastRow ? to.Row(y - 1) : source)[..to.Width].CopyTo(target);
            }
            else
            {
                for (int x = 0, width = from.Width; x < target.Length; x++)
                    target[x] = source[Centre(x, shiftX, width)];
            }

            lastRow = row;
        }

        to.Mirror(1);
    }

    /// <summary>For each cell of a row, the sum of its eight samples divided by 64. No sample may be negative.</summary>
    [MethodImpl(Kernel.Hot)]
    public static W SumsOver64<W>(Words<W> row) where W : struct, IWords<W> => W.QuarterPairs(
        W.QuarterPairs(W.QuarterPairs(row.Vector(0), row.Vector(1)), W.QuarterPairs(row.Vector(2), row.Vector(3))),
        W.QuarterPairs(W.QuarterPairs(row.Vector(4), row.Vector(5)), W.QuarterPairs(row.Vector(6), row.Vector(7))));

    /// <summary>Moves some rows of a state, from an even one, along the motion. Two cells by two move together, by whole cells.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Warp(CellState from, Prediction to, Subsampling plane, MotionField motion, int top, int bottom)
    {
        // The network's input for speed rises in two steps, each half way up at one of these speeds, in samples a frame.
        const float SlowSpeed = 0.08f, FastSpeed = 1.5f;
        MarginPlane<short> cells = to.Speed;
        Span<short> speeds = cells.Samples;
        Span<(int From, int To)> moves = stackalloc (int, int)[(cells.Width + 1) / 2];
        for (int y = top, stride = cells.Stride; y < bottom; y += 2)
        {
            (int start, int count) = (cells.IndexOf(0, y), 0);
            for (int x = 0; x < cells.Width; x += 2)
            {
                Vector2 vector = motion.For(plane, x + 1, y + 1);
                (float speed, bool isInside, int at) = (Math.Abs(vector.X) + Math.Abs(vector.Y), true, start + x);
                if (speed >= Layer.Cell / 2)
                {
                    Vector2 whole = Vector2.Round(vector * (1f / Layer.Cell));
                    (int column, int row) = (x + (int)whole.X, y + (int)whole.Y);
                    isInside = (uint)column < (uint)cells.Width && (uint)row < (uint)cells.Height;
                    if (isInside)
                        moves[count++] = (cells.IndexOf(column, row), at);
                }

                int input = float.ConvertToIntegerNative<int>(
                    Fixed.Octave * (isInside ? 1.5f * ((speed / (speed + SlowSpeed)) + (speed / (speed + FastSpeed))) : 5));
                Kernel.Write(speeds, at, input * 0x10001);
                Kernel.Write(speeds, at + stride, input * 0x10001);
            }

            // Few move by a whole cell.
            for (int k = 0; k < CellState.Count; k++)
            {
                Span<short> source = from.Planes[k].Samples, target = to.State.Planes[k].Samples;
                source.Slice(start, stride + (2 * moves.Length)).CopyTo(target[start..]);
                foreach ((int moved, int at) in moves[..count])
                {
                    Kernel.Write(target, at, Kernel.Read<short, int>(source, moved));
                    Kernel.Write(target, at + stride, Kernel.Read<short, int>(source, moved + stride));
                }
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static int Centre(int cell, int shift, int cells) =>
        Math.Min(cells - 1, shift >= 0 ? cell >> shift : (((2 * cell) + 1) << -shift) >> 1);
}
