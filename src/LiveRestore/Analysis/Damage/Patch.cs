using LiveRestore.Simd;
using LiveRestore.Transforms;
using MathNet.Numerics.Distributions;

namespace LiveRestore.Analysis;

/// <summary>A square of a picture in which to look for noise.</summary>
/// <param name="X">Its left column.</param>
/// <param name="Y">Its top row.</param>
/// <param name="Brightness">Its mean level.</param>
/// <param name="Unclipped">The part of its noise's variance that clipping to black or white has left.</param>
/// <param name="Roughness">The variance of the white noise that would explain its Laplacian.</param>
/// <param name="Grain">The same for its finest detail: the second difference across, taken again downwards.</param>
internal readonly record struct Patch(int X, int Y, float Brightness, float Unclipped, float Roughness, float Grain)
{
    public const int Side = 24;

    /// <summary>How far patches stay from the frame's edge.</summary>
    public const int Margin = 5;

    private const int MostPatches = 400, Middle = (Side - BlockDct.Side) / 2, Inset = 2 * (Middle + Margin);

    // Where more than this is clipped, the scene itself lies beyond black or white.
    private const float MostClipped = 0.45f;

    /// <summary>How many places are looked at.</summary>
    public static int SiteCount(FloatPlane levels) => BlockSites.CountFor(levels.Width - Inset, levels.Height - Inset, MostPatches);

    /// <summary>Patches from all over a picture, but for its painted and burnt-out parts.</summary>
    public static Patch[] Across(FloatPlane levels) => [.. Enumerable.Range(0, SiteCount(levels))
        .Select(n => BlockSites.Corner((uint)n, levels.Width - Inset, levels.Height - Inset))
        .Select(corner => At(levels, corner.X + Margin, corner.Y + Margin))
        .OfType<Patch>()];

    private static Patch? At(FloatPlane levels, int left, int top)
    {
        const int Count = Side * Side;
        if (BlockSites.IsPainted(levels.Samples[(((top + Middle) * levels.Stride) + left + Middle)..], levels.Stride))
            return null;
        (float sum, float clipped, float roughness, float grain) = (0, 0, 0, 0);
        for (int y = top; y < top + Side; y++)
        {
            ReadOnlySpan<float> above = levels.Row(y - 1), row = levels.Row(y), below = levels.Row(y + 1);
            for (int x = left; x < left + Side; x++)
            {
                float sides = row[x - 1] + row[x + 1] + above[x] + below[x];
                float corners = above[x - 1] + above[x + 1] + below[x - 1] + below[x + 1];
                float laplacian = (4 * row[x]) - sides, finest = laplacian - sides + corners;
                (sum, clipped) = (sum + row[x], clipped + (Levels.IsClipped(row[x]) ? 1 : 0));

                // Each is divided by the sum of its squared weights.
                (roughness, grain) = (roughness + (laplacian * laplacian / 20), grain + (finest * finest / 36));
            }
        }

        if (clipped > MostClipped * Count)
            return null;
        float unclipped = VarianceLeft(clipped / Count);
        return new Patch(left, top, sum / Count, unclipped, roughness / Count / unclipped, grain / Count / unclipped);
    }

    // The variance of max(z, c) for a standard normal z that lies below c with this probability.
    private static float VarianceLeft(double clipped)
    {
        if (clipped == 0)
            return 1;
        double c = Normal.InvCDF(0, 1, clipped), density = Normal.PDF(0, 1, c), mean = (c * clipped) + density;
        return (float)((c * c * clipped) + 1 - clipped + (c * density) - (mean * mean));
    }
}
