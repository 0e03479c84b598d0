using System.Drawing;
using System.Numerics;
using Plane = LiveRestore.Frames.Plane;

namespace LiveRestore.Filters;

/// <summary>Chooses where to measure a blur: among strong edges of every direction, and away from clipped light.</summary>
internal static class DetailedPart
{
    /// <summary>In 8-bit levels. Clipped light does not obey the blur.</summary>
    public const float Clipped = 252;

    private const int Cell = 16, Distance = 2;

    /// <summary>The best part of <paramref name="within"/> that is at most <paramref name="side"/> each way.</summary>
    public static Rectangle Choose(Plane picture, Rectangle within, int side)
    {
        var size = new Size(Math.Min(side, within.Width), Math.Min(side, within.Height));
        if (size == within.Size)
            return within;
        (int columns, int rows) = ((within.Width - Distance) / Cell, (within.Height - Distance) / Cell);
        var tensors = new Vector3[columns, rows];
        for (int y = 0; y < rows * Cell; y += Distance)
        {
            for (int x = 0; x < columns * Cell; x += Distance)
            {
                (int left, int top) = (within.X + x, within.Y + y);
                Vector3 levels = new Vector3(picture[left, top], picture[left + Distance, top], picture[left, top + Distance])
                    / picture.LevelSize;
                (float across, float down) = (levels.Y - levels.X, levels.Z - levels.X);
                if (Math.Max(levels.X, Math.Max(levels.Y, levels.Z)) < Clipped)
                    tensors[x / Cell, y / Cell] += new Vector3(across * across, across * down, down * down);
            }
        }

        (int wide, int high) = (Math.Min(columns, size.Width / Cell), Math.Min(rows, size.Height / Cell));
        IEnumerable<Point> corners =
            from row in Enumerable.Range(0, ((within.Height - size.Height) / Cell) + 1)
            from column in Enumerable.Range(0, ((within.Width - size.Width) / Cell) + 1)
            select new Point(column, row);
        Point best = corners.MaxBy(corner =>
        {
            Vector3 sum = default;
            for (int y = corner.Y; y < Math.Min(rows, corner.Y + high); y++)
            {
                for (int x = corner.X; x < Math.Min(columns, corner.X + wide); x++)
                    sum += tensors[x, y];
            }

            return (sum.X * sum.Z) - (sum.Y * sum.Y);
        });
        return new Rectangle(new Point(within.X + (best.X * Cell), within.Y + (best.Y * Cell)), size);
    }
}
