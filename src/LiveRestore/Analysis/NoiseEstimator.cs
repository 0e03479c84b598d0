using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Analysis;

/// <summary>The noise in a single picture.</summary>
internal static class NoiseEstimator
{
    private const int Side = BlockDct.Side;
    private const int Blocks = 3000;

    // When this much of a picture is painted, the rest is taken to be its drawing, not noise.
    private const float MostlyPainted = 0.8f;

    // Filters ask every few frames, so the scratch is kept.
    [ThreadStatic]
    private static (BlockSample<Lanes128> Sample, NoiseFit<Lanes128> Fit)? s_scratch;

    /// <summary>The standard deviation of a plane's noise in 8-bit levels; zero for a plane too small or too even to tell.</summary>
    public static float Sigma(Plane plane, int blocks = Blocks) => Profile(plane, blocks).Sigma;

    /// <summary>A plane's noise by frequency, and by that plane's own level.</summary>
    public static NoiseProfile Profile(Plane plane, int blocks = Blocks)
    {
        var (sample, fit) = s_scratch ??= (new(Blocks), new(Blocks));
        sample.Clear();
        Span<float> block = stackalloc float[BlockDct.Size];
        int sites = BlockSites.CountFor(plane.Width, plane.Height, Math.Min(blocks, Blocks));
        for (uint site = 0; site < sites; site++)
        {
            fit.Brightness[sample.Count] = ReadBlock(plane, BlockSites.Corner(site, plane.Width, plane.Height), block);
            if (!BlockSites.IsPainted(block, Side))
                sample.Add(block, Side);
        }

        var profile = new NoiseProfile();
        if (!IsMostlyPainted(sample.Count, sites))
        {
            sample.Transform();
            fit.FromPicture(sample, profile);
        }

        return profile;
    }

    public static bool IsMostlyPainted(int unpainted, int sites) => sites - unpainted >= MostlyPainted * sites;

    // Returns the block's mean.
    [MethodImpl(Kernel.Hot)]
    private static float ReadBlock(Plane plane, (int X, int Y) corner, Span<float> block)
    {
        (float sum, float toLevels) = (0, 1 / plane.LevelSize);
        for (int y = 0; y < Side; y++)
        {
            ReadOnlySpan<byte> bytes = plane.Row<byte>(corner.Y + y);
            ReadOnlySpan<ushort> words = plane.Row<ushort>(corner.Y + y);
            for (int x = 0; x < Side; x++)
                sum += block[(y * Side) + x] = plane.BitDepth > 8 ? words[corner.X + x] * toLevels : bytes[corner.X + x];
        }

        return sum / BlockDct.Size;
    }
}
