using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>Planes in 8-bit levels, the unit of every measure of damage.</summary>
internal static class Levels
{
    public const float White = 255;

    public static FloatPlane ToLevels(this Plane plane)
    {
        var levels = new FloatPlane(plane.Width, plane.Height);
        for (int y = 0; y < plane.Height; y++)
            plane.ReadRow<Lanes128>(y, levels.Row(y));
        return levels;
    }

    public static float LevelAt(this Plane plane, int x, int y) => plane[x, y] / plane.LevelSize;

    /// <summary>Copies a square that lies within the plane, row by row.</summary>
    public static void ReadBlock(this Plane plane, int left, int top, int side, Span<float> levels)
    {
        float toLevels = 1 / plane.LevelSize;
        for (int y = 0; y < side; y++)
        {
            ReadOnlySpan<byte> bytes = plane.Row<byte>(top + y);
            ReadOnlySpan<ushort> words = plane.Row<ushort>(top + y);
            for (int x = 0; x < side; x++)
                levels[(y * side) + x] = plane.BitDepth > 8 ? words[left + x] * toLevels : bytes[left + x];
        }
    }

    public static bool IsClipped(float level) => level is < 0.5f or > White - 0.5f;

    /// <summary>The sample value of black in one plane. Black has no colour, which in chroma is the middle of the range.</summary>
    public static int Black(this FrameFormat format, int plane) =>
        (format.IsChroma(plane) ? 128 : format.FullRange ? 0 : 16) << (format.BitDepth - 8);

    /// <summary>Black in one plane, in 8-bit levels.</summary>
    public static float BlackLevel(this FrameFormat format, int plane) => format.Black(plane) * White / format.MaxValue;

    /// <summary>White in luma, grey, red, green or blue, in 8-bit levels.</summary>
    public static float WhiteLevel(this FrameFormat format) =>
        format.FullRange ? White : (235 << (format.BitDepth - 8)) * White / format.MaxValue;

    /// <summary>The plane that holds most of the picture: luma, grey or green.</summary>
    public static int MainPlane(this FrameFormat format) => format.Model == ColorModel.Rgb ? 1 : 0;

    public static string PlaneName(this FrameFormat format, int plane) => format.Model switch
    {
        ColorModel.Gray => "gray",
        ColorModel.Yuv => "YUV"[plane..(plane + 1)],
        _ => "RGB"[plane..(plane + 1)],
    };

    /// <summary>The middle one of some measures, by a figure of each. Of two in the middle it is the lower.</summary>
    public static T MedianBy<T>(this IEnumerable<T> items, Func<T, double> figure)
    {
        T[] sorted = [.. items.OrderBy(figure)];
        return sorted[(sorted.Length - 1) / 2];
    }
}
