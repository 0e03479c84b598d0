using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>Moves parts of rows between a plane and floats in 8-bit levels.</summary>
internal static class PlaneParts
{
    /// <summary>
    /// Fills <paramref name="levels"/> from a column on. Beyond the plane's edges it is mirrored, so any place may be read.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    public static void ReadPart<V>(this Plane plane, int left, int y, Span<float> levels) where V : struct, ILanes<V>
    {
        y = Mirrored(y, plane.Height);
        float toLevels = 1 / plane.LevelSize;
        int x = 0, end = Math.Min(levels.Length, plane.Width - left);
        for (; x < -left; x++)
            levels[x] = plane[Mirrored(left + x, plane.Width), y] * toLevels;
        ReadOnlySpan<byte> bytes = plane.PaddedRow<byte>(y);
        ReadOnlySpan<ushort> words = plane.PaddedRow<ushort>(y);
        for (bool isDeep = plane.BitDepth > 8; x + V.Count <= end; x += V.Count)
            ((isDeep ? V.LoadAsFloats(words, left + x) : V.LoadAsFloats(bytes, left + x)) * toLevels).Store(levels, x);
        for (; x < levels.Length; x++)
        {
            int column = Mirrored(left + x, plane.Width);
            levels[x] = (plane.BitDepth > 8 ? words[column] : bytes[column]) * toLevels;
        }
    }

    /// <summary>
    /// Rounds and clips so many levels into a row. Both the column and the count are whole vectors, but at the row's end.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    public static void WritePart<V>(this Plane plane, int left, int y, ReadOnlySpan<float> levels, int count) where V : struct, ILanes<V>
    {
        Span<byte> bytes = plane.PaddedRow<byte>(y);
        Span<ushort> words = plane.PaddedRow<ushort>(y);
        (V toSamples, V white, bool isDeep) = (V.All(plane.LevelSize), V.All((float)plane.MaxValue), plane.BitDepth > 8);
        for (int x = 0; x < count; x += V.Count)
        {
            V samples = V.Min(V.Load(levels, x) * toSamples, white);
            if (isDeep)
                samples.StoreRounded(words, left + x);
            else
                samples.StoreRounded(bytes, left + x);
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static int Mirrored(int index, int length) =>
        Math.Clamp(index < 0 ? -1 - index : Math.Min(index, (2 * length) - 1 - index), 0, length - 1);
}
