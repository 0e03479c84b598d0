using System.Numerics;
using LiveRestore.Filters;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using LiveRestore.Threading;
using LiveRestore.Weights;
using MathNet.Numerics.LinearAlgebra;

namespace LiveRestore.Tests.Filters;

/// <summary>The vector kernels of deflicker against plain versions, which solve the same least-squares problems as dense systems.</summary>
public sealed class DeflickerKernelTests
{
    private const int Width = 37, Height = 12, Rounds = 3, Black = 16, White = 235;

    private static readonly DeflickerWeights Weights = new(WeightTable.Fitted);

    [Fact]
    public void TheGainFitIsIterativelyReweightedLeastSquares()
    {
        var random = new Random(1);
        MarginPlane<short> before = PlainMaths.Words(Width, Height, (x, y) => TestFrames.Scene(0, x, y));
        MarginPlane<short> now = PlainMaths.Words(Width, Height, (x, y) => random.Next(12) == 0
            ? 255 * random.NextDouble()
            : double.Lerp(Black, before.Level(x, y), 1 + (0.05 * Math.Sin(y)) + (0.002 * x)) + random.Gaussian());
        double[] plain = PlainGains(now, before);

        Check<Lanes128>();
        Check<Lanes256>();
        Check<Lanes512>();

        void Check<V>() where V : struct, ILanes<V>
        {
            using var workers = new WorkerPool(1);
            var fit = new GainFit<V>(Width, Height, Weights, workers);
            fit.Fit(now, [.. Enumerable.Repeat(Vector3.UnitX, Height)], before, Black, White, Rounds);
            Assert.All(plain.Index(), each => Assert.Equal(each.Item, fit.Gains[each.Index / 3][each.Index % 3], 2e-4));
        }
    }

    [Fact]
    public void TheFlickerHistoryIsTheBestSplitIntoARandomWalkAndWhiteFlicker()
    {
        const int Frames = 20, Cut = 8, Cosines = 16;
        var random = new Random(2);
        double[][] light = [.. Enumerable.Range(0, 3 * Cosines).Select(shape =>
            Enumerable.Range(0, Frames).Select(t => (0.02 / (1 + shape) * random.Gaussian()) + (shape == 1 ? 0.02 * t : 0)).ToArray())];
        double[][] errors = [.. light.Select(shape => Array.ConvertAll(shape, _ => 1e-8 * random.NextDouble()))];
        double[][] plain = PlainFlicker(light, errors, Cut, shape => shape % Cosines >= FlickerHistory.FirstBand);

        Check<Lanes128>();
        Check<Lanes256>();
        Check<Lanes512>();

        void Check<V>() where V : struct, ILanes<V>
        {
            var history = new FlickerHistory<V>(new GainBasis<V>(2 * Cosines), Weights);
            for (int t = 0; t < Frames; t++)
            {
                if (t is 0 or Cut)
                    history.AddCut();
                else
                    history.Add([.. light.Select(shape => (float)(shape[t] - shape[t - 1]))], [.. errors.Select(shape => (float)shape[t])]);
            }

            float[] flicker = new float[light.Length];
            foreach (int t in (int[])[0, 5, Cut, 14, Frames - 1])
            {
                history.Estimate(t, flicker);
                Assert.All(flicker.Index(), each => Assert.Equal(plain[each.Index][t], each.Item, 2e-5));
            }
        }
    }

    // Each row's level, slope and curvature.
    private static double[] PlainGains(MarginPlane<short> now, MarginPlane<short> before)
    {
        double[] stiffness = [Weights.LevelStiffness, Weights.SlopeStiffness, Weights.CurveStiffness], gains = new double[3 * Height];
        double variance = 200;
        for (int round = 0; round < Rounds; round++)
        {
            var normal = Matrix<double>.Build.Dense(gains.Length, gains.Length);
            var right = CreateVector.Dense<double>(gains.Length);
            double scale = Weights.LeastVariance + (Weights.MisfitShare * variance), total = 1, inliers = 1, squares = 0;
            for (int i = 0; i < Width * Height; i++)
            {
                (int y, int x) = Math.DivRem(i, Width);
                if (Math.Max(now.Level(x, y), before.Level(x, y)) >= White - 4)
                    continue;
                double u = (((2.0 * x) + 1) / Width) - 1, difference = now.Level(x, y) - before.Level(x, y);
                double brightness = Math.Max(0, ((now.Level(x, y) + before.Level(x, y)) / 2) - Black);
                double[] terms = [brightness, brightness * Math.Sqrt(3) * u, brightness * Math.Sqrt(5) * ((3 * u * u) - 1) / 2];
                double residual = difference - terms.Select((term, k) => term * gains[(3 * y) + k]).Sum();
                double slope =
                    double.Hypot(before.Level(x + 1, y) - before.Level(x - 1, y), before.Level(x, y + 1) - before.Level(x, y - 1)) / 2;
                double weight = scale / (scale + (Weights.GradientShare * slope * slope) + (residual * residual));
                for (int k = 0; k < 9; k++)
                    normal[(3 * y) + (k / 3), (3 * y) + (k % 3)] += weight * terms[k / 3] * terms[k % 3];
                for (int k = 0; k < 3; k++)
                    right[(3 * y) + k] += weight * terms[k] * difference;
                total += weight * brightness * brightness;
                inliers += Math.Pow(weight * brightness, 2);
                squares += Math.Pow(weight * brightness * residual, 2);
            }

            normal = (normal * (Height / total)) + (1e-4 * Matrix<double>.Build.DenseIdentity(gains.Length));
            for (int i = 0; i + 3 < gains.Length; i++)
                Tie(normal, i, i + 3, stiffness[i % 3]);
            (gains, variance) = (normal.Solve(right * (Height / total)).ToArray(), squares / inliers);
        }

        return gains;
    }

    // For each shape and frame.
    private static double[][] PlainFlicker(double[][] light, double[][] errors, int cut, Func<int, bool> isBand)
    {
        int last = light[0].Length - 1;
        double[][] totals =
            [.. light.Select(shape => shape.Select((value, t) => t < cut ? value : value - shape[cut] + shape[cut - 1]).ToArray())];
        double At(int shape, int t) => totals[shape][Math.Clamp(t, 0, last)];
        double Error(int shape, int t) => t == cut ? 0 : errors[shape][t];
        double Variance(Func<int, double> deviation) => Math.Pow(Enumerable.Range(1, last - 1).Average(t => Math.Sqrt(deviation(t))), 4);
        double Excursion(int shape, int t)
        {
            double[] past = [.. Enumerable.Range(t - 5, 6).Select(i => At(shape, i))];
            double[] future = [.. Enumerable.Range(t, 6).Select(i => At(shape, i))];
            return Math.Min(past.Max(), future.Max()) - Math.Max(past.Min(), future.Min());
        }

        double[] floors = [.. totals.Select((_, shape) => Math.Pow(isBand(shape) ? Weights.LeastBands : Weights.LeastFlicker, 2))];
        double[] seen = [.. totals.Select((_, shape) => (Weights.Excursion * Variance(t => Excursion(shape, t)))
            + (isBand(shape) ? Weights.BandChange * Variance(t => Math.Abs(At(shape, t) - At(shape, t - 1))) : 0))];
        double[] error = [.. totals.Select((_, shape) => Variance(t => Math.Sqrt(Error(shape, t))))];
        double[] excess = [.. seen.Select((all, i) => all - ((isBand(i) ? Weights.BandErrorMargin : Weights.ErrorMargin) * error[i]))];
        double odds = seen.Select((all, i) => Math.Pow(all / (error[i] + floors[i]) / FlickerHistory.LeastSignificance, 4)).Sum();
        double sure = excess.Zip(floors, (variance, floor) => Math.Max(0, variance - floor)).Sum();
        double[] flicker = [.. excess.Zip(floors, (variance, floor) =>
            Math.Max(1e-12, Math.Pow(odds / (1 + odds), 2) * (variance - (floor / (1 + (sure / 1e-6))))))];

        return [.. totals.Select((values, shape) =>
        {
            var normal = Matrix<double>.Build.DenseIdentity(values.Length);
            for (int t = 1; t <= last; t++)
            {
                double trend = isBand(shape) ? 0 : Math.Max(0, Math.Pow(At(shape, t + 4) - At(shape, t - 5), 2) - (12.5 * flicker[shape]));
                bool isStep = t == cut || Math.Pow(At(0, t) - At(0, t - 1), 2) > (40.5 * flicker[0]) + (0.04 * 0.04);
                double real = isStep ? 100 : (Weights.Drift * flicker[shape]) + (Weights.Error * Error(shape, t)) + (Weights.Trend * trend);
                Tie(normal, t - 1, t, flicker[shape] / real);
            }

            return values.Zip(normal.Solve(CreateVector.Dense(values)), (value, real) => value - real).ToArray();
        })];
    }

    // Adds strength × (x[a] − x[b])² to a sum of squares.
    private static void Tie(Matrix<double> normal, int a, int b, double strength)
    {
        normal[a, a] += strength;
        normal[b, b] += strength;
        normal[a, b] -= strength;
        normal[b, a] -= strength;
    }
}
