using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Filters;

internal enum Tolerance
{
    /// <summary>One sample value, at every depth.</summary>
    OneValue,

    /// <summary>Half a sample value: the result is the reference, rounded.</summary>
    Exact,

    /// <summary>One sample value, or an eighth of an 8-bit level where that is more.</summary>
    Close,
}

/// <summary>
/// Compares a window stage with its formula on seeded frames of many sizes and layouts, at every border and vector width.
/// </summary>
internal static class ReferenceCheck
{
    private const int RandomCases = 21;

    // Smaller than any window, taller than a strip, and wider than a tile.
    private static readonly (int Width, int Height)[] FixedSizes = [(1, 1), (2, 3), (70, 1), (1, 70), (5, 150), (6200, 1)];

    /// <summary>The right results at one place, a value for each plane. There are several where a choice is a tie.</summary>
    public delegate IEnumerable<double[]> Answers(int x, int y);

    /// <summary>For a filter that treats each plane alone.</summary>
    public static void EachPlane<TStage>(Func<Random, TStage> settings, Func<TStage, Field, Field> formula, Tolerance tolerance = default)
        where TStage : WindowStage => Run(settings, (stage, source, result) =>
        {
            for (int i = 0; i < source.Format.ColorPlaneCount; i++)
            {
                Field expected = source[i].Levels();
                for (int iteration = 0; iteration < stage.Iterations; iteration++)
                    expected = formula(stage, expected.Extended(source[i].Width, source[i].Height, stage.Border, source.BlackOf(i)));
                Compare(stage, result, [i], (x, y) => [[expected(x, y)]], tolerance);
            }
        });

    /// <summary>For a filter that looks at the planes of one size together, or that makes choices.</summary>
    public static void PlanesTogether<TStage>(
        Func<Random, TStage> settings, Func<TStage, Field[], Answers> formula, Tolerance tolerance = default)
        where TStage : WindowStage => Run(settings, (stage, source, result) =>
        {
            int[][] groups = source.Format.Model switch
            {
                ColorModel.Gray => [[0]],
                ColorModel.Yuv => [[0], [1, 2]],
                _ => [[0, 1, 2]],
            };
            foreach (int[] planes in groups)
            {
                Field[] fields = [.. planes.Select(i => source.Extended(i, stage.Border))];
                Compare(stage, result, planes, formula(stage, fields), tolerance);
            }
        });

    public static void Run<TStage>(Func<Random, TStage> settings, Action<TStage, Frame, Frame> check) where TStage : WindowStage
    {
        for (int seed = 0; seed < FixedSizes.Length + RandomCases; seed++)
        {
            var random = new Random(seed);
            var stage = (TStage)((WindowStage)settings(random) with { Border = (Border)(seed % 3) });
            using Frame source = Picture(seed, random);
            VectorWidth width = TestFrames.Widths[((seed / 3) + seed) % TestFrames.Widths.Length];
            using Frame result = stage.Apply(source, width, threads: random.Next(1, 4));
            check(stage, source, result);
        }
    }

    public static void Compare(Stage stage, Frame result, int[] planes, Answers answers, Tolerance tolerance)
    {
        Plane first = result[planes[0]];
        double allowed = tolerance switch { Tolerance.Exact => 0.5 + 1e-6, Tolerance.Close => Math.Max(1, first.LevelSize / 8), _ => 1 };
        for (int y = 0; y < first.Height; y++)
        {
            for (int x = 0; x < first.Width; x++)
            {
                double[] actual = [.. planes.Select(i => (double)result[i][x, y])];
                var expected = answers(x, y)
                    .Select(levels => Array.ConvertAll(levels, level => Math.Clamp(level, 0, 255) * first.MaxValue / 255));
                if (!expected.Any(samples => samples.Zip(actual).All(pair => Math.Abs(pair.First - pair.Second) <= allowed)))
                    Assert.Fail($"{stage} on {result.Format}: plane {planes[0]} at {x},{y} is {actual[0]}, not {expected.First()[0]}.");
            }
        }
    }

    private static Frame Picture(int seed, Random random)
    {
        // One side is short, so that the references stay quick.
        (int width, int height) = seed < FixedSizes.Length ? FixedSizes[seed]
            : seed % 2 == 0 ? (random.Next(1, 71), random.Next(1, 13)) : (random.Next(1, 13), random.Next(1, 71));
        int depth = random.GetItems([8, 8, 10, 16], 1)[0];
        FrameFormat format = (seed % 4) switch
        {
            2 => FrameFormat.Yuv420(width, height, depth),
            3 => new FrameFormat(width, height, ColorModel.Rgb, depth),
            _ => TestFrames.Gray(width, height, depth),
        };
        return TestFrames.Create(format, (plane, x, y) => (seed % 7, seed) switch
        {
            (_, 8 or 9) => 0,
            (_, 10 or 11 or 12) => 255,
            (0, _) => random.GetItems([0, 255, 90, 91, 200], 1)[0],
            (1 or 2, _) => TestFrames.Scene(plane, 3 * x, 3 * y) + (8 * random.Gaussian()),
            _ => random.NextDouble() * 255,
        });
    }
}
