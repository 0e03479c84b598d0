using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Motion;

/// <summary>The planes that motion is sought in and applied to: 16-bit samples in 64ths of an 8-bit level, with mirrored margins.</summary>
internal static class WordPlanes
{
    public const short Level = 64, Grey = 128 * Level, White = 255 * Level;

    /// <summary>How far a plane is mirrored: the furthest that a patch, a block or a motion vector may reach outside it.</summary>
    public const int Reach = 24;

    /// <summary>How often a frame is halved to bring its shorter side to 280 or less, which is enough for motion and light.</summary>
    public static int WorkingScale(FrameFormat format)
    {
        const int LongestShortSide = 280;
        int scale = 0;
        while (Math.Min(format.Width, format.Height) >> scale > LongestShortSide)
            scale++;
        return scale;
    }

    public static MarginPlane<short> HalfOf(MarginPlane<short> plane) => new((plane.Width + 1) / 2, (plane.Height + 1) / 2);

    /// <summary>Sets some rows to the means of 2×2 samples of a plane twice the size, whose sides are mirrored.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Halve<W>(MarginPlane<short> finer, MarginPlane<short> halved, int top, int bottom) where W : struct, IWords<W>
    {
        Words<W> from = finer.Samples, to = halved.Samples;
        for (int y = top; y < bottom; y++)
        {
            nint upper = finer.IndexOf(0, 2 * y), lower = finer.IndexOf(0, Math.Min((2 * y) + 1, finer.Height - 1));
            for (nint at = halved.IndexOf(0, y), end = at + halved.Width; at < end; at += W.Count)
            {
                to[at] = W.QuarterPairs(from[upper] + from[lower], from[upper + W.Count] + from[lower + W.Count]);
                (upper, lower) = (upper + (2 * W.Count), lower + (2 * W.Count));
            }
        }
    }

    /// <summary>Fills and mirrors the planes of a pyramid from one scale down, each from the one before it.</summary>
    public static void Descend<W>(MarginPlane<short>[] pyramid, int firstScale) where W : struct, IWords<W>
    {
        for (int scale = firstScale; scale < pyramid.Length; scale++)
        {
            Halve<W>(pyramid[scale - 1], pyramid[scale], 0, pyramid[scale].Height);
            pyramid[scale].Mirror(Reach);
        }
    }

    /// <summary>Continues the first planes of a pyramid down to the smallest scale at which motion is sought.</summary>
    public static MarginPlane<short>[] Pyramid(params IEnumerable<MarginPlane<short>> first)
    {
        const int FewestScales = 4, SmallestSide = 48;
        List<MarginPlane<short>> planes = [.. first];
        while (planes.Count < FewestScales || Math.Max(planes[^1].Width, planes[^1].Height) >= 2 * SmallestSide)
            planes.Add(HalfOf(planes[^1]));
        return [.. planes];
    }
}
