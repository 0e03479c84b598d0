using LiveRestore.Frames;

namespace LiveRestore.Analysis;

/// <summary>The mean levels of small blocks from all over a plane. They show light and motion, and little noise.</summary>
internal static class BlockMeans
{
    private const int Side = 8, MostBlocks = 1500;

    // In levels. Changes smaller than this are not seen.
    private const double Unseen = 0.1;

    /// <summary>Planes of one size give the same blocks.</summary>
    public static float[] Of(Plane plane)
    {
        float[] means = new float[BlockSites.CountFor(plane.Width, plane.Height, MostBlocks)];
        Span<float> block = stackalloc float[Side * Side];
        for (int i = 0; i < means.Length; i++)
        {
            (int left, int top) = BlockSites.Corner((uint)i, plane.Width, plane.Height);
            plane.ReadBlock(left, top, Side, block);
            foreach (float level in block)
                means[i] += level / block.Length;
        }

        return means;
    }

    /// <summary>
    /// How much the blocks' brightness jumps in consecutive frames: the geometric mean of its second differences in time, in levels.
    /// The stillest blocks count most in that, and those are where flicker shows, or where a needless correction does.
    /// </summary>
    public static double Unsteadiness(IEnumerable<Plane> frames)
    {
        float[][] means = [.. frames.Select(Of)];
        return Math.Exp(means.Zip(means.Skip(1), means.Skip(2))
            .SelectMany(three => three.First.Zip(three.Second, three.Third))
            .Select(block => Math.Log(Math.Abs(block.First - (2 * block.Second) + block.Third) + Unseen)).DefaultIfEmpty().Average());
    }
}
