using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Refining;

/// <summary>
/// Tells a network whether a moved picture's samples are real or interpolated. Only every second row or column of the picture was
/// measured, so what counts is the motion d modulo two samples: each site gets the pair (cos πd, sin πd).
/// </summary>
internal sealed class PhaseMap(int width, int height)
{
    private const int Spacing = MotionField.Spacing, Steps = 64, MarginNodes = MarginPlane<short>.Margin / Spacing;

    private static readonly Splat[] Phases = [.. Enumerable.Range(0, Steps).Select(step => Splat.Pair(
        (short)Math.Round(1024 * double.CosPi(2.0 * step / Steps)), (short)Math.Round(1024 * double.SinPi(2.0 * step / Steps))))];

    // How far each of the four sites between two nodes lies towards the second.
    private static readonly short[] Ramp = [4096, 4096, 12288, 12288, 20480, 20480, 28672, 28672];

    // A row for each row of nodes, interpolated across.
    private readonly MarginPlane<short> _rows = new(Aligned.RoundUp(width, Spacing), MotionField.NodesFor(height), marginRows: 1);

    /// <summary>Takes the motion along one axis, which is a unit vector.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Fill(MotionField field, Subsampling plane, Vector2 axis)
    {
        Words<Words128> words = _rows.Samples, ramp = Ramp.AsSpan();
        int last = _rows.Width / Spacing;
        for (int row = 0; row < _rows.Height; row++)
        {
            Words128 before = PhaseOf(field.For(plane, 0, row), axis);
            for (int node = -MarginNodes; node < last + MarginNodes; node++)
            {
                Words128 after = PhaseOf(field.For(plane, Math.Clamp(node + 1, 0, last), row), axis);
                words[_rows.IndexOf(node * Spacing, row)] = Fixed.Between(before, after, ramp[0]);
                before = after;
            }
        }
    }

    /// <summary>Zero stands for a neighbour that is missing.</summary>
    public void Clear() => _rows.Samples.Clear();

    [MethodImpl(Kernel.Hot)]
    public void Read<W>(int y, int left, nint count, Words<W> destination) where W : struct, IWords<W>
    {
        Words<W> above = _rows.Samples[_rows.IndexOf(left, y / Spacing)..], below = above.From(_rows.Stride);
        W share = W.All((short)(y % Spacing * (32768 / Spacing)));
        for (nint x = 0; x < count; x += W.Count)
            destination[x] = Fixed.Between(above[x], below[x], share);
    }

    [MethodImpl(Kernel.Inline)]
    private static Words128 PhaseOf(Vector2 vector, Vector2 axis) =>
        Words128.All(Phases[float.ConvertToIntegerNative<int>(MathF.Round(Vector2.Dot(vector, axis) * (Steps / 2))) & (Steps - 1)]);
}
