using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>Signs of a camera's noise once it has been smeared and compressed, and so has no fine grain left to be told by.</summary>
internal static class NoiseFloor
{
    private const int Side = Patch.Side;

    // In levels. A higher floor is a texture that covers everything, such as grass.
    private const double LowestFloor = 1.3, HighestFloor = 8;

    // The patch a third of the way up, or a tenth, is at most so many times rougher than the one a fiftieth of the way up.
    private const double ThirdOverFloor = 1.6, TenthOverFloor = 1.18;

    /// <summary>
    /// Whether the smoothest parts of a picture are all about equally blotchy. Noise puts such a floor under them; a scene's own
    /// textures come in every strength.
    /// </summary>
    public static bool Shows(FloatPlane levels, Patch[] patches)
    {
        double[] sorted = [.. patches.Select(patch => Blotchiness(levels, patch)).Order()];
        double floor = sorted[sorted.Length / 50];
        return floor is >= LowestFloor and <= HighestFloor
            && (sorted[sorted.Length / 3] <= ThirdOverFloor * floor || sorted[sorted.Length / 10] <= TenthOverFloor * floor);
    }

    // The deviation of the white noise that would explain the Laplacian of a patch's 2×2 means.
    private static double Blotchiness(FloatPlane levels, Patch patch)
    {
        float Sum(int x, int y) => levels.Row(y)[x] + levels.Row(y)[x + 1] + levels.Row(y + 1)[x] + levels.Row(y + 1)[x + 1];

        double squares = 0;
        for (int y = patch.Y; y < patch.Y + Side; y += 2)
        {
            for (int x = patch.X; x < patch.X + Side; x += 2)
                squares += Math.Pow((4 * Sum(x, y)) - Sum(x - 2, y) - Sum(x + 2, y) - Sum(x, y - 2) - Sum(x, y + 2), 2);
        }

        // The squared weights add up to 20 for each of four samples, and a quarter of the samples start a term.
        return Math.Sqrt(squares / (20 * Side * Side));
    }
}
