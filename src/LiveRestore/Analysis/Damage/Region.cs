namespace LiveRestore.Analysis;

/// <summary>A rectangle of pixels, counted from the top left corner.</summary>
/// <param name="X">Its left column.</param>
/// <param name="Y">Its top row.</param>
/// <param name="Width">Its columns.</param>
/// <param name="Height">Its rows.</param>
public readonly record struct Region(int X, int Y, int Width, int Height)
{
    /// <summary>Whether it has pixels, and all of them are in a picture of that size.</summary>
    public bool LiesIn(int width, int height) =>
        X >= 0 && Y >= 0 && Width > 0 && Height > 0 && Width <= width - X && Height <= height - Y;

    /// <summary>X,Y,WIDTH,HEIGHT.</summary>
    public override string ToString() => $"{X},{Y},{Width},{Height}";
}
