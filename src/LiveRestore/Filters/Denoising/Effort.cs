using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Transforms;

namespace LiveRestore.Filters.Denoising;

/// <summary>How much work a quality level does. All levels keep the same history, so the level may change on any frame.</summary>
/// <param name="Luma">The pass over luma at full size.</param>
/// <param name="Chroma">The pass over chroma at full size.</param>
/// <param name="HalvedShrinking">The weights at the smaller scales.</param>
/// <param name="HalvedGrids">The grids of blocks there.</param>
/// <param name="MotionLevel">The finest level of the pyramid at which motion is sought. At zero, moved patches overlap.</param>
/// <param name="Second">A second pass over luma, which the first guides.</param>
internal sealed record Effort(
    BlockPlan Luma, BlockPlan Chroma, Shrinking HalvedShrinking, (int X, int Y)[] HalvedGrids, int MotionLevel, BlockPlan? Second = null)
{
    // Staggered grids share fewer block edges than as many on a square lattice.
    private static readonly (int X, int Y)[] One = [(4, 4)], Two = [(2, 2), (6, 6)], Four = [(0, 2), (2, 6), (4, 4), (6, 0)];
    private static readonly (int X, int Y)[] Eight = [(0, 2), (0, 6), (2, 0), (2, 4), (4, 2), (4, 6), (6, 0), (6, 4)];

    private static readonly Lazy<Effort> Fast = new(() => new(
        new(Averaging.Fast, Shrinking.Fast, One, Guide.Coarser) { Memory = Memory.Result },
        new(Averaging.Fast, Shrinking.FastChroma, One, Guide.Coarser) { Memory = Memory.None }, Shrinking.Halved, One, MotionLevel: 2));

    private static readonly Lazy<Effort> Balanced = new(() => new(
        new(Averaging.Luma, Shrinking.Luma, Two, Guide.Coarser),
        new(Averaging.Chroma, Shrinking.Chroma, One, Guide.Coarser), Shrinking.Halved, One, MotionLevel: 1));

    private static readonly Lazy<Effort> Best = new(() => new(
        new(Averaging.Draft, Shrinking.Draft, Four, Guide.Coarser),
        new(Averaging.Chroma, Shrinking.BestChroma, Eight, Guide.Coarser), Shrinking.Halved, Four, MotionLevel: 0,
        new(Averaging.Second, Shrinking.Second, Where((x, y) => x == (1 + (3 * y)) % BlockDct.Side), Guide.Draft)));

    // With no history to follow or to average, the time goes into more grids.
    private static readonly Lazy<Effort> BestStill = new(() => new(
        new(Averaging.Draft, Shrinking.StillDraft, Where((x, y) => x % 2 == 0 && y % 2 == 0), Guide.Coarser),
        new(Averaging.Chroma, Shrinking.BestChroma, Eight, Guide.Coarser), Shrinking.StillHalved, Eight, MotionLevel: 0,
        new(Averaging.Second, Shrinking.StillSecond, Where((x, y) => (x + y) % 2 == 1), Guide.Draft)));

    /// <summary>The pass over halved planes that a smaller one guides.</summary>
    public BlockPlan Halved { get; } = new(Averaging.Halved, HalvedShrinking, HalvedGrids, Guide.Coarser);

    public BlockPlan Smallest { get; } = new(Averaging.Halved, HalvedShrinking, HalvedGrids, Guide.None);

    public static Effort Of(DenoiseQuality quality, bool hasHistory) => (quality switch
    {
        DenoiseQuality.Fast => Fast,
        DenoiseQuality.Balanced => Balanced,
        _ => hasHistory ? Best : BestStill,
    }).Value;

    private static (int X, int Y)[] Where(Func<int, int, bool> isGrid) =>
        [.. Enumerable.Range(0, BlockDct.Size).Select(k => (X: k % BlockDct.Side, Y: k / BlockDct.Side)).Where(at => isGrid(at.X, at.Y))];
}
