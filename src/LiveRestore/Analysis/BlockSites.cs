using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Analysis;

/// <summary>Where in a picture to look for noise.</summary>
internal static class BlockSites
{
    private const int Side = BlockDct.Side;

    /// <summary>How many blocks are worth taking, up to a limit. They may overlap by half each way.</summary>
    public static int CountFor(int width, int height, int limit) =>
        width < Side || height < Side ? 0 : (int)Math.Min(limit, (((width - Side) / 4) + 1L) * (((height - Side) / 4) + 1));

    /// <summary>The corner of the nth block. Any run of them is spread evenly, and follows no codec's grid.</summary>
    [MethodImpl(Kernel.Inline)]
    public static (int X, int Y) Corner(uint n, int width, int height)
    {
        // Steps of 1/ρ and 1/ρ² of the picture, ρ being the plastic number.
        const uint StepX = 3242174889, StepY = 2447445414;
        return ((int)(((ulong)(n * StepX) * (uint)(width - Side + 1)) >> 32),
            (int)(((ulong)(n * StepY) * (uint)(height - Side + 1)) >> 32));
    }

    /// <summary>
    /// Whether most of a block equals its neighbour to the left or above. Letterbox bars, captions, graphics and
    /// burnt-out highlights do, and say nothing of the noise elsewhere.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    public static bool IsPainted(ReadOnlySpan<float> samples, int stride)
    {
        int repeats = 0;
        for (int y = 1; y < Side; y += 2)
        {
            ReadOnlySpan<float> above = samples.Slice((y - 1) * stride, Side), row = samples.Slice(y * stride, Side);
            for (int x = 1; x < Side; x += 2)
                repeats += row[x] == row[x - 1] & row[x] == above[x] & row[x] == above[x - 1] ? 1 : 0;
        }

        return repeats >= 8;
    }
}
