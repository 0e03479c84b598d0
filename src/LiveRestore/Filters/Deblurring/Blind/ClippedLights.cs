using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// The surroundings of the clipped lights of a photograph. A blur no longer explains them, so a deconvolution rings there, about as far
/// as the kernel reaches.
/// </summary>
internal sealed class ClippedLights
{
    private const int Cell = 3;

    // For each cell, from 1 in and near a light to 0 far from any.
    private readonly FloatPlane _nearness;

    /// <param name="picture">As it was taken.</param>
    /// <param name="reach">Of the kernel from its centre, in pixels.</param>
    public ClippedLights(Frame picture, int reach)
    {
        (Plane plane, float white) = (picture[picture.Format.MainPlane()], picture.Format.WhiteLevel());
        _nearness = new(Aligned.DivideUp(plane.Width, Cell), Aligned.DivideUp(plane.Height, Cell));

        // Noise clips single samples of a bright surface. A light clips whole cells.
        bool IsClipped(int column, int row) => Enumerable.Range(0, Cell * Cell).All(i => Math.Abs(white - plane.LevelAt(
            Math.Min((column * Cell) + (i % Cell), plane.Width - 1), Math.Min((row * Cell) + (i / Cell), plane.Height - 1))) < 1.5f);

        // Two sweeps find each cell's distance from a light: nearness falls from 2 there to 0 at twice the reach.
        float step = (float)Cell / Math.Max(reach, Cell);
        foreach (int direction in (ReadOnlySpan<int>)[1, -1])
        {
            for (int i = 0, count = _nearness.Width * _nearness.Height; i < count; i++)
            {
                (int row, int column) = Math.DivRem(direction > 0 ? i : count - 1 - i, _nearness.Width);
                bool isLight = direction > 0 && plane.LevelAt(column * Cell, row * Cell) > white - 2 && IsClipped(column, row);
                float beside = Math.Max(At(column - direction, row), At(column, row - direction)) - step;
                _nearness.Row(row)[column] = isLight ? 2 : Math.Max(At(column, row), beside);
            }
        }
    }

    /// <summary>Takes a restored picture back to the original near the lights, and everywhere by what a strength below 1 leaves.</summary>
    public void Protect(Frame original, Frame restored, float strength)
    {
        for (int i = 0; i < original.Format.ColorPlaneCount; i++)
        {
            (Plane from, Plane to) = (original[i], restored[i]);
            (int shiftX, int shiftY) = original.Format.IsChroma(i) ? (original.Format.ChromaShiftX, original.Format.ChromaShiftY) : (0, 0);
            for (int y = 0; y < from.Height; y++)
            {
                ReadOnlySpan<float> nearness = _nearness.Row((y << shiftY) / Cell);
                for (int x = 0; x < from.Width; x++)
                {
                    float share = strength * (1 - Math.Min(1, nearness[(x << shiftX) / Cell]));
                    if (share < 1)
                        to[x, y] = (int)MathF.Round(float.Lerp(from[x, y], to[x, y], share));
                }
            }
        }
    }

    private float At(int column, int row) => (uint)column < (uint)_nearness.Width && (uint)row < (uint)_nearness.Height
        ? _nearness.Row(row)[column]
        : 0;
}
