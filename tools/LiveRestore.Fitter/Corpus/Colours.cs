using System.Numerics;
using LiveRestore.Frames;

namespace LiveRestore.Fitter.Corpus;

/// <summary>Between RGB pixels and the planes of a frame: grey, RGB, or BT.601 YUV in 4:4:4 or 4:2:0.</summary>
internal static class Colours
{
    private static readonly Vector3 Luma = new(0.299f, 0.587f, 0.114f);

    /// <param name="pixels">Row by row.</param>
    /// <param name="format">Of the planes.</param>
    /// <param name="isDifference">They are differences of colours, so black and grey are zero.</param>
    public static Field[] ToPlanes(Vector3[] pixels, FrameFormat format, bool isDifference = false)
    {
        Field Plane(Vector3 weights, float offset) => Field.Of(format.Width, format.Height, (x, y) =>
            Vector3.Dot(pixels[(y * format.Width) + x], weights) + (isDifference ? 0 : offset));
        Field Chroma(Vector3 weights)
        {
            Field plane = Plane(weights * (format.FullRange ? 1 : 224 / 255f), 128);
            return format.ChromaShiftX == 0 ? plane : plane.Halved();
        }

        return format.Model switch
        {
            ColorModel.Gray => [Plane(Luma, 0)],
            ColorModel.Rgb => [Plane(Vector3.UnitX, 0), Plane(Vector3.UnitY, 0), Plane(Vector3.UnitZ, 0)],
            _ =>
            [
                format.FullRange ? Plane(Luma, 0) : Plane(Luma * (219 / 255f), 16),
                Chroma((Vector3.UnitZ - Luma) / 1.772f), Chroma((Vector3.UnitX - Luma) / 1.402f),
            ],
        };
    }

    public static Vector3[] ToPixels(Field[] planes, FrameFormat format)
    {
        var pixels = new Vector3[format.Width * format.Height];
        for (int i = 0; i < pixels.Length; i++)
        {
            (int x, int y) = (i % format.Width >> format.ChromaShiftX, i / format.Width >> format.ChromaShiftY);
            pixels[i] = format.Model switch
            {
                ColorModel.Gray => new(planes[0].Samples[i]),
                ColorModel.Rgb => new(planes[0].Samples[i], planes[1].Samples[i], planes[2].Samples[i]),
                _ => FromYuv(planes[0].Samples[i], planes[1][x, y] - 128, planes[2][x, y] - 128, format.FullRange),
            };
        }

        return pixels;
    }

    private static Vector3 FromYuv(float y, float u, float v, bool isFullRange) =>
        new Vector3(isFullRange ? y : (y - 16) * (255 / 219f))
        + (new Vector3(1.402f * v, (-0.344f * u) - (0.714f * v), 1.772f * u) * (isFullRange ? 1 : 255 / 224f));
}
