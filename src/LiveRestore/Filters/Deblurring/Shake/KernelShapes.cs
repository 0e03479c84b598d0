namespace LiveRestore.Filters;

/// <summary>Tidies and resizes a kernel that is being estimated.</summary>
internal static class KernelShapes
{
    /// <summary>How many pixels it spreads a point over, in effect: one for no blur.</summary>
    public static double Spread(this KernelMatrix kernel) => 1 / kernel.Weights.Sum(weight => weight * weight);

    /// <summary>Without the weights below a share of the peak, and without the islands that hold less than a share of the whole.</summary>
    public static KernelMatrix Cleaned(this KernelMatrix kernel, double floorShare, double islandShare)
    {
        (int width, double floor) = (kernel.Width, floorShare * kernel.Weights.Max());
        double[] left = [.. kernel.Weights.Select(weight => weight > floor ? weight : 0)], kept = new double[left.Length];
        List<List<int>> islands = [];
        for (int start = 0; start < left.Length; start++)
        {
            if (left[start] == 0)
                continue;
            List<int> island = [start];
            left[start] = 0;
            for (int next = 0; next < island.Count; next++)
            {
                for (int around = 0; around < 9; around++)
                {
                    (int x, int y) = ((island[next] % width) + (around % 3) - 1, (island[next] / width) + (around / 3) - 1);
                    if ((uint)x >= width || (uint)y >= kernel.Height || left[(y * width) + x] == 0)
                        continue;
                    left[(y * width) + x] = 0;
                    island.Add((y * width) + x);
                }
            }

            islands.Add(island);
        }

        double Mass(List<int> island) => island.Sum(at => kernel.Weights[at]);
        double least = Math.Min(islandShare, islands.Max(Mass));
        foreach (int at in islands.Where(island => Mass(island) >= least).SelectMany(island => island))
            kept[at] = kernel.Weights[at];
        return new KernelMatrix(width, kernel.Height, (x, y) => kept[(y * width) + x]).Normalized();
    }

    /// <summary>Less the slight softness that the edges of a sharp picture have, which an estimate takes for blur.</summary>
    public static KernelMatrix Thinned(this KernelMatrix kernel) => KernelMatrix.Centered(kernel.CenterX, (x, y) =>
    {
        double around = kernel.FromCenter(x - 1, y) + kernel.FromCenter(x + 1, y)
            + kernel.FromCenter(x, y - 1) + kernel.FromCenter(x, y + 1);
        return Math.Max(0, (1.6 * kernel.FromCenter(x, y)) - (0.15 * around));
    }).Normalized();

    /// <summary>The share of its energy that depends only on the distance from its centroid: one for a lens's blur.</summary>
    public static double Roundness(this KernelMatrix kernel)
    {
        (double x, double y) = kernel.Centroid();
        int reach = Math.Max(kernel.Width, kernel.Height);
        return kernel.Spread() * (
            from dy in Enumerable.Range(-reach, (2 * reach) + 1)
            from dx in Enumerable.Range(-reach, (2 * reach) + 1)
            group kernel.FromCenter(dx, dy) by (int)(2 * double.Hypot(dx - x, dy - y)) into ring
            select ring.Sum() * ring.Average()).Sum();
    }

    /// <summary>Moved by whole pixels so that its centroid is in the middle: deblurring then leaves the picture where it is.</summary>
    public static KernelMatrix Recentered(this KernelMatrix kernel)
    {
        (double meanX, double meanY) = kernel.Centroid();
        (int dx, int dy) = ((int)Math.Round(meanX), (int)Math.Round(meanY));
        return KernelMatrix.Centered(Math.Max(kernel.Width, kernel.Height), (x, y) => kernel.FromCenter(x + dx, y + dy)).Trimmed();
    }

    /// <summary>The same blur in a picture that is so many times larger, by linear interpolation.</summary>
    public static KernelMatrix Enlarged(this KernelMatrix kernel, double factor, int reach) => KernelMatrix.Centered(reach, (dx, dy) =>
    {
        (double x, double y) = (dx / factor, dy / factor);
        (int left, int top) = ((int)Math.Floor(x), (int)Math.Floor(y));
        double Row(int row) => double.Lerp(kernel.FromCenter(left, row), kernel.FromCenter(left + 1, row), x - left);
        return double.Lerp(Row(top), Row(top + 1), y - top);
    }).Normalized();

    private static (double X, double Y) Centroid(this KernelMatrix kernel) => (
        kernel.Weights.Select((weight, i) => weight * (i % kernel.Width)).Sum() - kernel.CenterX,
        kernel.Weights.Select((weight, i) => weight * (i / kernel.Width)).Sum() - kernel.CenterY);
}
