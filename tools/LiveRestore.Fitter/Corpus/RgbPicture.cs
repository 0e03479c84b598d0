using System.Numerics;

namespace LiveRestore.Fitter.Corpus;

/// <summary>Packed 8-bit RGB that can be read anywhere: between samples, and beyond its edges, where it is mirrored.</summary>
internal sealed record RgbPicture(int Width, int Height, byte[] Bytes)
{
    public Vector3 this[int x, int y]
    {
        get
        {
            int at = 3 * ((Mirror(y, Height) * Width) + Mirror(x, Width));
            return new(Bytes[at], Bytes[at + 1], Bytes[at + 2]);
        }
    }

    /// <summary>By Catmull and Rom's cubic.</summary>
    public Vector3 At(Vector2 place)
    {
        (int x, int y) = ((int)MathF.Floor(place.X), (int)MathF.Floor(place.Y));
        (Vector4 across, Vector4 down) = (Cubic(place.X - x), Cubic(place.Y - y));
        Vector3 Row(int row) =>
            (across.X * this[x - 1, row]) + (across.Y * this[x, row]) + (across.Z * this[x + 1, row]) + (across.W * this[x + 2, row]);
        return (down.X * Row(y - 1)) + (down.Y * Row(y)) + (down.Z * Row(y + 1)) + (down.W * Row(y + 2));
    }

    public RgbPicture Halved()
    {
        var half = new RgbPicture(Width / 2, Height / 2, new byte[3 * (Width / 2) * (Height / 2)]);
        for (int i = 0; i < half.Bytes.Length; i++)
        {
            int at = (3 * ((i / 3 / half.Width * 2 * Width) + (i / 3 % half.Width * 2))) + (i % 3);
            half.Bytes[i] = (byte)((Bytes[at] + Bytes[at + 3] + Bytes[at + (3 * Width)] + Bytes[at + (3 * Width) + 3] + 2) / 4);
        }

        return half;
    }

    private static Vector4 Cubic(float t) =>
        ((((new Vector4(-0.5f, 1.5f, -1.5f, 0.5f) * t) + new Vector4(1, -2.5f, 2, -0.5f)) * t) + new Vector4(-0.5f, 0, 0.5f, 0)) * t
        + Vector4.UnitY;

    private static int Mirror(int at, int length)
    {
        if ((uint)at < (uint)length)
            return at;
        at = (at < 0 ? -1 - at : at) % (2 * length);
        return at < length ? at : (2 * length) - 1 - at;
    }
}
