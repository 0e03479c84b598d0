using LiveRestore.Frames;

namespace LiveRestore.Analysis;

/// <summary>Finds the grid of 8×8 blocks that JPEG and the older video codecs leave. Newer codecs smooth theirs away.</summary>
internal static class Blockiness
{
    private const int Block = 8, MostLines = 120;

    // Steps count up to so many levels, so that the scene's edges do not drown them; the floor is for a picture with none.
    private const float LargestStep = 4, Floor = 0.02f;

    /// <summary>How many times larger the steps on the grid are than those inside the blocks: 1 if there is no grid.</summary>
    public static double Of(Plane plane) => Math.Max(1, Math.Min(
        Along(plane.Width, plane.Height, (at, line) => plane.LevelAt(at, line)),
        Along(plane.Height, plane.Width, (at, line) => plane.LevelAt(line, at))));

    private static double Along(int length, int lines, Func<int, int, float> level)
    {
        (double onGrid, double inside, int count) = (0, 0, 0);
        for (int line = 0; line < lines; line += 1 + (lines / MostLines))
        {
            for (int at = Block; at + Block <= length; at += Block, count++)
                (onGrid, inside) = (onGrid + Step(at, line), inside + ((Step(at - 2, line) + Step(at + 2, line)) / 2));
        }

        return count == 0 ? 1 : (onGrid + (Floor * count)) / (inside + (Floor * count));

        // The difference from the sample before, less what the slopes on both sides lead one to expect.
        float Step(int at, int line) => Math.Min(
            LargestStep, Math.Abs((1.5f * (level(at, line) - level(at - 1, line))) - (0.5f * (level(at + 1, line) - level(at - 2, line)))));
    }
}
