namespace LiveRestore.Media.Video;

/// <summary>What turns a stored picture upright: first the transposition, then the flips.</summary>
internal readonly record struct Orientation(bool Transpose, bool FlipColumns, bool FlipRows)
{
    public static Orientation FromExif(int value) => new(value is >= 5 and <= 8, value is 2 or 3 or 6 or 7, value is 3 or 4 or 7 or 8);

    /// <summary>
    /// From a display matrix, which shows the stored point (x, y) at (a·x + c·y, b·x + d·y); to the nearest quarter turn.
    /// </summary>
    public static Orientation FromMatrix(double a, double b, double c, double d) =>
        Math.Abs(b) + Math.Abs(c) > Math.Abs(a) + Math.Abs(d) ? new(true, c < 0, b < 0) : new(false, a < 0, d < 0);
}
