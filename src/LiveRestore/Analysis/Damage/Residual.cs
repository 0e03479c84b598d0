using LiveRestore.Frames;

namespace LiveRestore.Analysis;

/// <summary>
/// What a stage took out of some frames of one plane, block by block. Damage falls on smooth and on detailed parts alike, so a residual
/// that lies only where the detail is was a part of the picture.
/// </summary>
internal sealed class Residual
{
    private const int Side = 16, MostBlocksAcross = 40;

    // In levels: a sample that changed by more was replaced, not merely smoothed; and so much detail is hardly seen.
    private const float LeastReplacement = 12, FaintDetail = 2;

    private readonly List<Block> _blocks = [];

    public Residual(params IEnumerable<(Plane Source, Plane Result)> frames)
    {
        foreach ((Plane source, Plane result) in frames)
        {
            int step = Side * (1 + (source.Width / (Side * MostBlocksAcross)));
            for (int top = 0; top + Side <= source.Height; top += step)
            {
                for (int left = 0; left + Side <= source.Width; left += step)
                    _blocks.Add(Block.At(source, result, left, top));
            }
        }
    }

    /// <summary>Of the whole residual, in squared levels.</summary>
    public double MeanSquare => _blocks.Select(block => (double)block.MeanSquare).DefaultIfEmpty().Average();

    /// <summary>The root mean square, in levels, that was taken from at least three quarters of the blocks that are not blank.</summary>
    public double Floor => NotBlank.Select(block => Math.Sqrt(block.MeanSquare)).Order().ElementAtOrDefault(NotBlank.Count() / 4);

    /// <summary>The residual's power in the smoothest quarter of the blocks, over that in all. Noise has about 1.</summary>
    public double Evenness => NotBlank.Sum(block => block.MeanSquare) is > 0 and var total
        ? 4 * NotBlank.OrderBy(block => block.Detail).Take((NotBlank.Count() + 3) / 4).Sum(block => block.MeanSquare) / total
        : 1;

    /// <summary>The share of the blocks that are not blank whose residual has over half the power of the detail that is left.</summary>
    public double Prominence =>
        NotBlank.Select(block => 2 * block.MeanSquare > block.Detail * block.Detail ? 1.0 : 0).DefaultIfEmpty().Average();

    /// <summary>
    /// For a stage that replaces single samples or specks: whether it all but spared the smooth blocks, or the places that stay smooth in
    /// every frame. Only the middle of the picture counts, since bars at the borders are smooth and never damaged.
    /// </summary>
    public bool FollowsDetail =>
        SparesTheSmooth([.. Middle.Select(block => ((double)block.Detail, block.WasReplaced ? 1 : 0))])
        || SparesTheSmooth([.. Middle.GroupBy(block => block.Corner).Select(at => (DetailOf(at), at.Count(block => block.WasReplaced)))]);

    private IEnumerable<Block> Middle => _blocks.Where(block => block.IsInMiddle);

    // Bars, captions and burnt-out highlights have no noise, and say nothing of the noise elsewhere.
    private IEnumerable<Block> NotBlank => _blocks.Where(block => !block.IsBlank);

    private static bool SparesTheSmooth((double Detail, int Replaced)[] parts)
    {
        const double LeastExpected = 3, LeastShareOfExpected = 0.15;
        double mostDetail = parts.Select(part => part.Detail).Order().ElementAtOrDefault(parts.Length / 4) + FaintDetail;
        int[] smooth = [.. parts.Where(part => part.Detail <= mostDetail).Select(part => part.Replaced)];
        double expected = (double)parts.Sum(part => part.Replaced) * smooth.Length / parts.Length;
        return expected >= LeastExpected && smooth.Sum() < LeastShareOfExpected * expected;
    }

    // The most that a place shows in any frame. What a stage has left of a speck is not the scene's, so other frames are preferred.
    private static double DetailOf(IEnumerable<Block> place) =>
        place.Where(block => !block.WasReplaced).Max(block => (float?)block.Detail) ?? place.Min(block => block.Detail);

    // Detail is the root mean square step between neighbours in the result.
    private readonly record struct Block((int, int) Corner, float MeanSquare, float Detail, bool WasReplaced, bool IsBlank, bool IsInMiddle)
    {
        public static Block At(Plane source, Plane result, int left, int top)
        {
            Span<float> before = stackalloc float[Side * Side], after = stackalloc float[Side * Side];
            source.ReadBlock(left, top, Side, before);
            result.ReadBlock(left, top, Side, after);
            float squares = 0, steps = 0, largest = 0;
            for (int i = 0; i < before.Length; i++)
            {
                float taken = before[i] - after[i];
                float across = i % Side > 0 ? after[i] - after[i - 1] : 0, down = i >= Side ? after[i] - after[i - Side] : 0;
                squares += taken * taken;
                steps += (across * across) + (down * down);
                largest = Math.Max(largest, Math.Abs(taken));
            }

            return new Block(
                Corner: (left, top),
                MeanSquare: squares / before.Length,
                Detail: MathF.Sqrt(steps / (2 * Side * (Side - 1))),
                WasReplaced: largest > LeastReplacement,
                IsBlank: !before.ContainsAnyExcept(before[0]),
                IsInMiddle: IsCentral(left, source.Width) && IsCentral(top, source.Height));
        }

        private static bool IsCentral(int corner, int length) => Math.Abs((2 * corner) + Side - length) <= length * 3 / 4;
    }
}
