using System.Numerics;

namespace LiveRestore.Motion;

/// <summary>One column of a plane is 2^<paramref name="ShiftX"/> columns of luma, and one row 2^<paramref name="ShiftY"/> rows.</summary>
internal readonly record struct Subsampling(int ShiftX, int ShiftY)
{
    /// <summary>One column and one row of luma, in the plane's.</summary>
    public Vector2 Factor { get; } = Vector2.One / new Vector2(1 << ShiftX, 1 << ShiftY);

    public static Subsampling None { get; } = new(0, 0);

    public Subsampling Halved() => new(ShiftX + 1, ShiftY + 1);
}
