using System.Numerics;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using LiveRestore.Threading;

namespace LiveRestore.Tests.Filters;

public sealed class WarpTests
{
    [Theory]
    [InlineData(150, 70, 8, 0f, true, 1)]
    [InlineData(150, 70, 8, 0f, false, 1)]
    [InlineData(931, 35, 10, 0f, true, 1)]
    [InlineData(67, 71, 16, 0f, true, 2)]
    [InlineData(150, 70, 8, 0.2f, true, 1)]
    [InlineData(150, 70, 8, -0.03f, true, 2)]
    public void EveryWidthAgreesWithTheFormula(int width, int height, int depth, float roll, bool sharp, int fields)
    {
        // Two passes equal the formula exactly without a roll. With one, they do so on what the samples can represent well.
        FrameFormat format = TestFrames.Gray(width, height, depth);
        using Frame source = roll == 0
            ? TestFrames.Random(format, 1)
            : TestFrames.Create(format, (_, x, y) => 128 + (60 * Math.Sin(x / 2.0) * Math.Cos(y / 3.0)) + (y % fields * 50));
        CameraTerms terms = default;
        (terms[(int)CameraTerm.Across], terms[(int)CameraTerm.Down], terms[(int)CameraTerm.Roll]) = (0.13f, -0.11f, roll);
        var view = new View(new CameraModel(source.Stream), roll == 0 ? 0.1f : 0.5f, terms);
        using Frame expected = TestFrames.Create(format, (_, x, y) => Plain(source, view, x, y, fields, sharp));

        Check<Lanes128>();
        Check<Lanes256>();
        Check<Lanes512>();

        void Check<V>() where V : struct, ILanes<V>
        {
            using var workers = new WorkerPool(2);
            using Frame result = TestFrames.Random(format, 2);
            new FrameWarper<V>(workers).Warp(source, result, [.. Enumerable.Repeat(view, fields)], sharp);
            Assert.InRange(TestFrames.MaxDifference(expected, result), 0, Math.Max(1, format.MaxValue / 10_000));
        }
    }

    [Fact]
    public void ThePathIsTheLeastOfItsCosts()
    {
        const int Count = 25;
        var (random, solver) = (new Random(1), new PathSolver(Count));
        var (start, costs) = (new PathStart(0.3, -0.2), new PathCosts(Centring: 1e-4, Following: 0.4, FollowsFrom: 20));
        for (int t = 0; t < Count; t++)
            (solver.Motion[t], solver.Low[t], solver.High[t]) = (random.Gaussian(), -1 - random.NextDouble(), 1 + random.NextDouble());

        solver.Solve(Count, start, course: 0.1, costs);

        double[] best = solver.Corrections;
        Assert.All(Enumerable.Range(0, 2 * Count), i =>
            Assert.False(Cost([.. best.Select((u, t) => t == i / 2 ? u + (i % 2 == 0 ? 1e-5 : -1e-5) : u)]) < Cost(best)));
        Assert.True(double.IsFinite(Cost(best)));

        double Cost(double[] u)
        {
            double Speed(int t) => t < 0 ? start.Speed : u[t] - (t == 0 ? start.Correction : u[t - 1]) + solver.Motion[t];
            return Enumerable.Range(0, Count).Sum(t =>
                Math.Pow(Speed(t) - Speed(t - 1), 2) + (t < costs.FollowsFrom ? 0 : costs.Following * Math.Pow(Speed(t) - 0.1, 2))
                - (costs.Centring * Math.Pow((solver.High[t] - solver.Low[t]) / 2, 2)
                    * Math.Log((u[t] - solver.Low[t]) * (solver.High[t] - u[t]))));
        }
    }

    private static double Plain(Frame source, View view, int x, int y, int fields, bool sharp)
    {
        Vector2 at = view.ToSource(new Vector2(x + 0.5f, y + 0.5f)) - new Vector2(0.5f);
        (int field, int lastRow) = (y % fields, (source.Format.Height - 1 - (y % fields)) / fields);
        double row = (at.Y - field) / fields, sum = 0;
        for (int j = (int)Math.Floor(row) - 2; j <= row + 3; j++)
        {
            for (int i = (int)Math.Floor(at.X) - 2; i <= at.X + 3; i++)
            {
                sum += Weight(Math.Abs(j - row), sharp) * Weight(Math.Abs(i - at.X), sharp)
                    * source[0][Math.Clamp(i, 0, source.Format.Width - 1), (Math.Clamp(j, 0, lastRow) * fields) + field];
            }
        }

        return sum / source[0].LevelSize;
    }

    private static double Weight(double distance, bool sharp) => (sharp, distance, distance % 1) switch
    {
        (false, _, _) => Math.Max(0, 1 - distance),
        (_, < 1, var x) => 1 + (x * (-3 + (x * (-453 + (247 * x)))) / 209),
        (_, < 2, var x) => x * (-156 + (x * (270 - (114 * x)))) / 209,
        (_, < 3, var x) => x * (26 + (x * (-45 + (19 * x)))) / 209,
        _ => 0,
    };
}
