using LiveRestore.Filters.Denoising;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using LiveRestore.Weights;
using static LiveRestore.Tests.Support.PlainMaths;

namespace LiveRestore.Tests.Filters.Denoising;

public class BlenderTests
{
    private const int Width = 77, Height = 27;
    private const double Sigma = 6;

    [Theory]
    [InlineData("blend.fast.luma")]
    [InlineData("blend.fast.chroma")]
    [InlineData("blend.fastest.luma")]
    [InlineData("blend.fastest.chroma")]
    public void MatchesItsFormulaAtEveryWidth(string name)
    {
        var weights = new BlendWeights(WeightTable.Fitted, name);
        Check<Words128>(weights);
        Check<Words256>(weights);
        Check<Words512>(weights);
    }

    private static void Check<W>(BlendWeights weights) where W : struct, IWords<W>
    {
        var random = new Random(1);
        var estimate = new Estimate(new Layer(0, 0, Width, Height, Subsampling.None));
        Array.Fill(estimate.Noise.LogSigmas, (float)Math.Log2(Sigma));
        MarginPlane<short> Cells(double least, double most) => Words(
            estimate.Activity.Width, estimate.Activity.Height, (_, _) => double.Lerp(least, most, random.NextDouble()) / WordPlanes.Level);
        (MarginPlane<short> activity, MarginPlane<short> noiseGain) = (Cells(0, 7 * Fixed.Octave), Cells(-Fixed.Octave, Fixed.Octave));
        for (int y = 0; y < activity.Height; y++)
        {
            activity.Row(y).CopyTo(estimate.Activity.Row(y));
            noiseGain.Row(y).CopyTo(estimate.NoiseGain.Row(y));
        }

        // The change grows from nothing at the left to far above the noise at the right.
        var planes = new BlendPlanes(
            Noisy: Words(Width, Height, (x, y) => TestFrames.Scene(0, x, y) + (Sigma * random.Gaussian())),
            Predicted: Words(Width, Height, (x, y) => TestFrames.Scene(0, x, y) + (x * x / 150.0 * Math.Sin(y / 3.0))),
            CoarserVariance: Cells(CellState.UnitVariance / 40, CellState.UnitVariance));
        new Blender<W>(Width).Blend(planes, estimate, weights, top: 0, bottom: Height);

        for (int i = 0; i < Width * Height; i++)
            Assert.Equal(Blend(planes, estimate, weights, i % Width, i / Width).Mean, estimate.Mean.Level(i % Width, i / Width), 0.6);
        for (int column = 0; column < Width / Layer.Cell; column++)
        {
            double kept = Enumerable.Range(column * Layer.Cell, Layer.Cell).Average(x => Blend(planes, estimate, weights, x, 12).Kept);
            double variance = (double)estimate.State.Planes[CellState.FineVariance][column, 1] / CellState.UnitVariance;
            Assert.Equal((1 - kept) / (1 + kept), variance, 0.02);
        }
    }

    private static (double Mean, double Kept) Blend(BlendPlanes planes, Estimate estimate, BlendWeights weights, int x, int y)
    {
        double Difference(int dx, int dy) => planes.Noisy.Level(x + dx, y + dy) - planes.Predicted.Level(x + dx, y + dy);
        double Cell(MarginPlane<short> cells, double unit = Fixed.Octave) => cells[x / Layer.Cell, y / Layer.Cell] / unit;
        (int X, int Y)[] window = [.. from dy in Enumerable.Range(-1, 3) from dx in Enumerable.Range(-2, 5) select (dx, dy)];

        double mean = Math.Abs(window.Average(at => Difference(at.X, at.Y)));
        double magnitude = window.Where(at => at.X % 2 == 0).Average(at => Math.Abs(Difference(at.X, at.Y)));
        double evidence = (weights.Mean * mean / (Sigma * Math.Sqrt(11.0 / 64))) + (weights.Magnitude * magnitude / Sigma);
        double change = Math.Clamp(evidence - weights.Threshold, 0, 1);
        double logGain = Math.Log2(weights.Gain) + (weights.GainPower * Log2(Cell(planes.CoarserVariance, CellState.UnitVariance)));
        double kept = Math.Pow(1 - (change * change), 2) * (1 - Exp2(Math.Clamp(logGain, -6, 0)));

        double excess = Math.Clamp(Cell(estimate.Activity) - Cell(estimate.NoiseGain) - Math.Log2(weights.Busy * Sigma), 0, 4);
        double limit = Exp2(Math.Log2(weights.Smoothing * Sigma) + Cell(estimate.NoiseGain) - (2 * excess));
        double blurred = window.Sum(at => (2 - Math.Abs(at.X)) * (2 - Math.Abs(at.Y)) / 16.0 * planes.Noisy.Level(x + at.X, y + at.Y));
        double sample = planes.Noisy.Level(x, y), smoothed = sample + ((1 - kept) * Math.Clamp(blurred - sample, -limit, limit));
        return (double.Lerp(smoothed, planes.Predicted.Level(x, y), kept), kept);
    }
}
