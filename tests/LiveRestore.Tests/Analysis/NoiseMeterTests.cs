using LiveRestore.Analysis;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using LiveRestore.Transforms;
using LiveRestore.Weights;
using static LiveRestore.Tests.Support.PlainMaths;

namespace LiveRestore.Tests.Analysis;

public class NoiseMeterTests
{
    [Fact]
    public void MatchesItsFormulaAtEveryWidth()
    {
        Check<Words128>();
        Check<Words256>();
        Check<Words512>();
    }

    private static void Check<W>() where W : struct, IWords<W>
    {
        const int Width = 100, Height = 60, Sites = 90;
        var random = new Random(1);
        MarginPlane<short> predicted = Words(Width, Height, (x, y) => TestFrames.Scene(0, x, y) + random.Gaussian());
        MarginPlane<short> noisy = Words(Width, Height, (x, y) => TestFrames.Scene(0, x, y) + (5 * random.Gaussian()));
        MarginPlane<short> Cells(double level) => Words(13, 8, (_, _) => level);
        (var sample, var meter, var measured) = (new NoiseSample(), new NoiseMeter<W>(WeightTable.Fitted), new NoiseModel());
        new NoiseSampler<W>().Take(new(noisy, predicted, Cells(10), Cells(0), Cells(40), Cells(128)), Sites, frame: 0, sample);
        meter.Measure(sample, scale: 0, null, null, measured);

        double[][] inputs = [.. Enumerable.Range(0, Sites).Select(site =>
        {
            (int x, int y) = BlockSites.Corner((uint)site / 2, Width - 4, Height - 4);
            (x, y) = ((x & ~7) + (site % 2 * 4), (y & ~7) + (site % 2 * 4));
            double[] Rings(Func<int, int, double> level) =>
                Dct((i, j) => level(x + i, y + j)) is var block
                    ? [.. Bands.Radial.Members.Select(ring => Log2(ring.Average(k => Math.Min(64, Math.Abs(block[k]) / 4)) + (6.0 / 512)))]
                    : null;
            return (double[])[0, .. Rings(noisy.Level)[1..], .. Rings((i, j) => noisy.Level(i, j) - predicted.Level(i, j)),
                2 * Math.Sqrt(640.0 / 16384), .. Rings(predicted.Level)[1..], 0.5, 0, site % 2];
        })];
        for (int i = 0; i < NoiseSample.Inputs; i++)
            Assert.InRange(inputs.Select((site, n) => Math.Abs(site[i] - ((double)sample[i][n] / Fixed.Octave))).Average(), 0, 0.08);
        Assert.Equal(inputs.Average(site => site[NoiseSample.Change + 3]), meter.Context[NoiseSample.Change + 3], 0.02);
        double[][] outputs = [.. inputs.Select(site => Run(NoiseNetwork.Shape, [.. site, .. meter.Context]))];
        for (int ring = 0; ring < NoiseSample.Rings; ring++)
        {
            double[] attention = [.. outputs.Select(output => Exp2(Math.Clamp(output[NoiseNetwork.Attention + ring], -12, 12)))];
            double sum = attention.Select((weight, n) =>
                weight * (outputs[n][ring] + Math.Min(inputs[n][Math.Max(1, ring)], inputs[n][NoiseSample.Change + ring]))).Sum();
            Assert.Equal((sum / attention.Sum()) + 2, measured.LogSigmas[ring], 0.05);
        }

        Assert.Equal(5, MathF.Sqrt(measured.Variance), 0.8);
    }
}
