using LiveRestore.Simd;
using LiveRestore.Transforms;

namespace LiveRestore.Filters.Denoising.Blocks;

/// <summary>
/// One thread's piece of a pass. Tiles repeat the blocks that they share, so the result does not depend on how a layer is cut.
/// </summary>
internal readonly record struct LayerTile(int Left, int Top, int Width, int Bottom)
{
    private const int FewestRows = 64, TilesPerThread = 3;

    public static LayerTile[] Cover(Layer layer, int widest, int threads)
    {
        (int width, int height) = (layer.Width, layer.Height);
        int across = Aligned.DivideUp(width, widest), down = threads == 1 ? 1 : Aligned.DivideUp(TilesPerThread * threads, across);
        int columns = Math.Min(widest, Aligned.RoundUp(Aligned.DivideUp(width, across) + 16, 128) - 16);
        int rows = Math.Max(FewestRows, Aligned.RoundUp(Aligned.DivideUp(height, down), BlockDct.Side));
        // The last tile of a row must be as wide as the margin that it mirrors.
        int[] edges = [.. Layer.Starts(width, columns).Select(left => Math.Min(left, Math.Max(0, width - 32) & ~7)), width];
        return [.. Layer.Starts(height, rows).SelectMany(top =>
            edges.Zip(edges.Skip(1), (left, right) => new LayerTile(left, top, right - left, Math.Min(top + rows, height))))];
    }
}
