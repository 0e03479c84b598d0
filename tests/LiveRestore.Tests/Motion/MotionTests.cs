using System.Numerics;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using LiveRestore.Threading;
using LiveRestore.Weights;
using static LiveRestore.Tests.Support.PlainMaths;

namespace LiveRestore.Tests.Motion;

public class MotionTests
{
    private const int Width = 120, Height = 88;

    private static readonly MarginPlane<short> Reference = Shifted(default);

    [Fact]
    public void PatchesAreMatchedByTheFormulaAtEveryWidth()
    {
        CheckMatching<Words128>();
        CheckMatching<Words256>();
    }

    [Fact]
    public void TheSearchFindsWhatAnExhaustiveOneDoesAtEveryWidth()
    {
        MarginPlane<short> current = Shifted(new(5.25f, -2.5f));
        MotionField[] fields =
            [Search<Lanes128, Words128>(current), Search<Lanes256, Words256>(current), Search<Lanes512, Words256>(current)];
        foreach ((int column, int row) in ((int, int)[])[(3, 3), (7, 5), (11, 8)])
        {
            Vector2 Best(Vector2 about, float step) =>
                Enumerable.Range(0, 17 * 17).Select(i => about + (step * new Vector2((i % 17) - 8, (i / 17) - 8)))
                .MinBy(vector => Differences(current, column, row, vector) is var d ? Covariance(d, d) : 0);
            Vector2 exhaustive = Best(Best(default, 1), 1 / 8f);
            Assert.InRange(Vector2.Distance(exhaustive, fields[0].At(column, row)), 0, 0.3);
            Assert.All(fields, field => Assert.Equal(fields[0].At(column, row), field.At(column, row)));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WarpingMatchesItsFormulaAtEveryWidth(bool overlap)
    {
        CheckWarping<Words128>(overlap);
        CheckWarping<Words256>(overlap);
    }

    private static MarginPlane<short> Shifted(Vector2 by) => Words(Width, Height, (x, y) => TestFrames.Scene(0, x + by.X, y + by.Y));

    private static double Covariance(double[] a, double[] b) => a.Zip(b, (p, q) => p * q).Average() - (a.Average() * b.Average());

    private static double[] Patch(int column, int row, Func<int, int, double> of) =>
        [.. Enumerable.Range(0, 256).Select(i => of((8 * column) - 8 + (i % 16), (8 * row) - 8 + (i / 16)))];

    private static double[] Differences(MarginPlane<short> current, int column, int row, Vector2 vector) => Patch(column, row, (x, y) =>
        current.Level(x, y) - Interpolate(x + vector.X, y + vector.Y, 1, distance => 1 - Math.Abs(distance)));

    private static double Interpolate(double x, double y, int radius, Func<double, double> kernel)
    {
        (double sum, double total) = (0, 0);
        for (int j = (int)Math.Floor(y) - radius + 1; j <= y + radius; j++)
        {
            for (int i = (int)Math.Floor(x) - radius + 1; i <= x + radius; i++)
                (sum, total) = (sum + (kernel(i - x) * kernel(j - y) * Reference.Level(i, j)), total + (kernel(i - x) * kernel(j - y)));
        }

        return sum / total;
    }

    private static MotionField Search<V, P>(MarginPlane<short> current) where V : struct, ILanes<V> where P : struct, IWords<P>
    {
        using var workers = new WorkerPool(1);
        MarginPlane<short>[] now = WordPlanes.Pyramid(current), before = WordPlanes.Pyramid(Reference);
        WordPlanes.Descend<P>(now, 1);
        WordPlanes.Descend<P>(before, 1);
        return new MotionEstimator<V, P>(now, new MotionWeights(WeightTable.Fitted))
            .Estimate(now, before, new MatchNoise[now.Length], 0, true, workers);
    }

    private static void CheckMatching<P>() where P : struct, IWords<P>
    {
        (MarginPlane<short> current, var random) = (Shifted(new(1.3f, 0.6f)), new Random(1));
        for (int trial = 0; trial < 20; trial++)
        {
            (int column, int row, var vector) =
                (random.Next(15), random.Next(11), new Vector2(random.Next(-99, 99), random.Next(-99, 99)) / 33);
            (int dx, int dy) = ((int)MathF.Round(vector.X), (int)MathF.Round(vector.Y));
            double[] d = Differences(current, column, row, vector);
            double[] gx = Patch(column, row, (x, y) => (Reference.Level(x + dx + 1, y + dy) - Reference.Level(x + dx - 1, y + dy)) / 2);
            double[] gy = Patch(column, row, (x, y) => (Reference.Level(x + dx, y + dy + 1) - Reference.Level(x + dx, y + dy - 1)) / 2);
            var matcher = new PatchMatcher<P>(current, Reference);
            Evidence seen = matcher.Linearize(column, row, vector);
            double[] plain = [Covariance(gx, gx), Covariance(gx, gy), Covariance(gy, gy), Covariance(gx, d), Covariance(gy, d),
                Covariance(d, d), Covariance(d, d)];
            float[] fast = [seen.XX, seen.XY, seen.YY, seen.PullX, seen.PullY, seen.Mismatch, matcher.Mismatch(column, row, vector)];
            Assert.All(plain.Zip(fast), pair => Assert.Equal(pair.First, pair.Second, 0.2 + (0.02 * Math.Abs(pair.First))));
        }
    }

    private static void CheckWarping<P>(bool overlap) where P : struct, IWords<P>
    {
        (var field, var warped, var random) = (new MotionField(Width, Height, 0), new MarginPlane<short>(Width, Height), new Random(2));
        for (int i = 0; i < field.Columns * field.Rows; i++)
            (field.X[i % field.Columns, i / field.Columns], field.Y[i % field.Columns, i / field.Columns]) =
                (random.Next(-99, 99) / 32f, random.Next(-99, 99) / 32f);
        new Warper<P>().Warp(Reference, warped, Subsampling.None, field, 0, Height, overlap);

        static double Lanczos(double x) => x == 0 ? 1 : 3 * double.SinPi(x) * double.SinPi(x / 3) / Math.Pow(Math.PI * x, 2);
        static double Fade(int fromNode) => Math.Pow(double.CosPi((fromNode + 0.5) / 16), 2);
        for (int trial = 0; trial < 300; trial++)
        {
            (int x, int y) = (random.Next(Width), random.Next(Height));
            double Moved(int column, int row) => Interpolate(x + field.X[column, row], y + field.Y[column, row], 3, Lanczos);
            double expected = overlap
                ? Enumerable.Range(0, 4).Select(i => (C: (x / 8) + (i % 2), R: (y / 8) + (i / 2)))
                .Sum(n => Fade(x - (8 * n.C)) * Fade(y - (8 * n.R)) * Moved(n.C, n.R))
                : Moved((x + 8) / 16 * 2, (y + 8) / 16 * 2);
            // The kernels are nudged from Lanczos's so that a ramp moves by exactly the vector.
            Assert.Equal(expected, warped.Level(x, y), 1.0);
        }
    }
}
