using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Motion;

/// <summary>
/// For a node every eight samples of luma at one scale of its pyramid, the motion vector to the same place in a reference frame.
/// </summary>
internal sealed class MotionField : FrameMotion
{
    public const int Spacing = 8;

    /// <summary>The side of the square about a node that moves with it.</summary>
    public const int Patch = 2 * Spacing;

    public MotionField(int width, int height, int scale)
    {
        (Columns, Rows, Scale) = (NodesFor(width), NodesFor(height), scale);
        (X, Y) = (NewPlane(), NewPlane());
    }

    public int Columns { get; }

    public int Rows { get; }

    /// <summary>One sample at this scale is 2^n samples of luma.</summary>
    public int Scale { get; }

    public MarginPlane<float> X { get; }

    public MarginPlane<float> Y { get; }

    public static int NodesFor(int samples) => Aligned.DivideUp(samples, Spacing) + 1;

    /// <summary>The corner of a node's patch after a vector, kept within what is mirrored of a plane, with room to interpolate.</summary>
    [MethodImpl(Kernel.Inline)]
    public static Vector2 Source(int column, int row, Vector2 vector, MarginPlane<short> plane)
    {
        const int Overhang = WordPlanes.Reach - 4;
        Vector2 corner = (new Vector2(column - 1, row - 1) * Spacing) + vector;
        return Vector2.ClampNative(corner, new Vector2(-Overhang),
            new Vector2(plane.Width + Overhang - Patch, plane.Height + Overhang - Patch));
    }

    /// <summary>A plane with one value for each node.</summary>
    public MarginPlane<float> NewPlane() => new(Columns, Rows, marginRows: 1);

    /// <summary>The vector at a node, or at the nearest one for a place beyond them.</summary>
    [MethodImpl(Kernel.Inline)]
    public Vector2 At(int column, int row)
    {
        (column, row) = (Math.Min(column, Columns - 1), Math.Min(row, Rows - 1));
        return new Vector2(X[column, row], Y[column, row]);
    }

    /// <summary>The vector at a node of a plane whose samples are 2^n of luma's across and down, in that plane's samples.</summary>
    [MethodImpl(Kernel.Inline)]
    public Vector2 For(Subsampling plane, int column, int row) =>
        At((column << plane.ShiftX) >> Scale, (row << plane.ShiftY) >> Scale) * plane.Factor * (1 << Scale);

    public override Vector2 ToEarlier(Vector2 point)
    {
        Vector2 node = Vector2.Max(Vector2.Zero, point / (Spacing << Scale));
        (int column, int row) = ((int)node.X, (int)node.Y);
        Vector2 upper = Vector2.Lerp(At(column, row), At(column + 1, row), node.X - column);
        Vector2 lower = Vector2.Lerp(At(column, row + 1), At(column + 1, row + 1), node.X - column);
        return Vector2.Lerp(upper, lower, node.Y - row) * (1 << Scale);
    }

    /// <summary>The same vectors, safe from the next search.</summary>
    /// <param name="scale">The copy's <see cref="Scale"/>: larger than this one's if the search was in a reduced plane.</param>
    public MotionField Copy(int scale)
    {
        var copy = new MotionField((Columns - 1) * Spacing, (Rows - 1) * Spacing, scale);
        X.Samples.CopyTo(copy.X.Samples);
        Y.Samples.CopyTo(copy.Y.Samples);
        return copy;
    }

    public void Clear()
    {
        X.Samples.Clear();
        Y.Samples.Clear();
    }
}
