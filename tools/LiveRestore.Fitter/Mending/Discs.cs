using System.Numerics;
using LiveRestore.Fitter.Corpus;

namespace LiveRestore.Fitter.Mending;

/// <summary>One of the discs whose union is a shape, in luma's samples.</summary>
internal readonly record struct Disc(Vector2 At, float Radius);

/// <summary>Draws small shapes on the planes of a 4:2:0 frame.</summary>
internal static class Discs
{
    public static Vector2 Anywhere(this Random random, Field plane) => new(random.Between(0, plane.Width), random.Between(0, plane.Height));

    public static Disc[] Stroke(Vector2 from, Vector2 along, float radius) =>
        [.. Enumerable.Range(0, 1 + (int)along.Length()).Select(i => new Disc(from + (along * i / Math.Max(1, along.Length())), radius))];

    /// <summary>Paints the union of some discs with a soft edge. A colour whose luma is not a number leaves luma as it is.</summary>
    public static void Paint(Field[] planes, IReadOnlyList<Disc> discs, Vector3 colour, float opacity, float softness)
    {
        (int Left, int Top, int Right, int Bottom) BoxOf(Disc disc) => (
            Math.Max(0, (int)(disc.At.X - disc.Radius - softness)), Math.Max(0, (int)(disc.At.Y - disc.Radius - softness)),
            Math.Min(planes[0].Width, (int)(disc.At.X + disc.Radius + softness) + 1),
            Math.Min(planes[0].Height, (int)(disc.At.Y + disc.Radius + softness) + 1));

        var boxes = discs.Select(BoxOf).ToArray();
        (int left, int top) = (boxes.Min(box => box.Left), boxes.Min(box => box.Top));
        (int width, int height) = (Math.Max(0, boxes.Max(box => box.Right) - left), Math.Max(0, boxes.Max(box => box.Bottom) - top));
        float[] covers = new float[width * height];
        foreach ((Disc disc, var box) in discs.Zip(boxes))
        {
            for (int y = box.Top; y < box.Bottom; y++)
            {
                for (int x = box.Left, at = ((y - top) * width) + x - left; x < box.Right; x++, at++)
                    covers[at] = Math.Max(covers[at], 0.5f + ((disc.Radius - Vector2.Distance(disc.At, new Vector2(x, y))) / softness));
            }
        }

        for (int at = 0; at < covers.Length; at++)
        {
            (int x, int y, float cover) = (left + (at % width), top + (at / width), Math.Min(1, covers[at]) * Math.Min(1, opacity));
            if (!float.IsNaN(colour.X))
                planes[0][x, y] = float.Lerp(planes[0][x, y], colour.X, cover);
            for (int i = 1; i < planes.Length && x % 2 == 0 && y % 2 == 0; i++)
                planes[i][x / 2, y / 2] = float.Lerp(planes[i][x / 2, y / 2], colour[i], cover);
        }
    }
}
