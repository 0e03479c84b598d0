using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Analysis;

public sealed class ComparisonTests
{
    [Theory]
    [InlineData(1, 1, 8)]
    [InlineData(2, 9, 8)]
    [InlineData(7, 30, 10)]
    [InlineData(11, 11, 8)]
    [InlineData(67, 101, 8)]
    [InlineData(48, 200, 16)]
    public void EveryWidthMatchesTheFormulas(int width, int height, int bitDepth)
    {
        Frame clean = TestFrames.Scene(TestFrames.Gray(width, height, bitDepth)), noisy = clean.WithNoise(12, seed: 3);
        foreach (VectorWidth vectorWidth in TestFrames.Widths)
        {
            PlaneScore score = Compare(vectorWidth, (clean, noisy)).Overall;
            Assert.Equal(TestFrames.Psnr(clean, noisy), score.Psnr, 0.001);
            Assert.Equal(PlainSsim(clean[0], noisy[0]), score.Ssim, 0.0001);
        }
    }

    [Fact]
    public void EqualFramesScorePerfectly()
    {
        Frame frame = TestFrames.Random(FrameFormat.Yuv420(33, 21), seed: 1);
        PlaneScore score = Compare(Cpu.WidestVector, (frame, frame)).Overall;

        Assert.Equal((double.PositiveInfinity, 1), (score.Psnr, score.Ssim));
    }

    [Fact]
    public void ErrorIsAveragedOverSamplesAndFramesAndTheWorstFrameIsNamed()
    {
        var format = FrameFormat.Yuv420(16, 16);
        Frame flat = TestFrames.Create(format, (_, _, _) => 100), blue = TestFrames.Create(format, (plane, _, _) => plane == 1 ? 106 : 100);

        Comparison comparison = Compare(Cpu.WidestVector, (flat, flat), (flat, blue), (flat, flat));

        Assert.Equal([0, 12, 0], comparison.Planes.Select(plane => plane.MeanSquaredError));
        Assert.Equal((2, 1), (comparison.Overall.MeanSquaredError, comparison.Worst.Index));
    }

    private static Comparison Compare(VectorWidth width, params (Frame A, Frame B)[] frames)
    {
        using var comparison = new Comparison(frames[0].A.Format, 2, width);
        Array.ForEach(frames, pair => comparison.Add(pair.A, pair.B));
        return comparison;
    }

    private static double PlainSsim(Plane a, Plane b)
    {
        int radius = Math.Min(5, (Math.Min(a.Width, a.Height) - 1) / 2), side = (2 * radius) + 1;
        double c1 = Math.Pow(0.01 * a.MaxValue, 2), c2 = Math.Pow(0.03 * a.MaxValue, 2), sum = 0;
        for (int top = 0; top + side <= a.Height; top++)
        {
            for (int left = 0; left + side <= a.Width; left++)
            {
                double total = 0, meanA = 0, meanB = 0, aa = 0, bb = 0, ab = 0;
                for (int i = 0; i < side * side; i++)
                {
                    (int y, int x) = Math.DivRem(i, side);
                    double weight = Math.Exp(-(((x - radius) * (x - radius)) + ((y - radius) * (y - radius))) / 4.5);
                    double p = a[left + x, top + y], q = b[left + x, top + y];
                    (total, meanA, meanB) = (total + weight, meanA + (weight * p), meanB + (weight * q));
                    (aa, bb, ab) = (aa + (weight * p * p), bb + (weight * q * q), ab + (weight * p * q));
                }

                (meanA, meanB) = (meanA / total, meanB / total);
                double squares = (meanA * meanA) + (meanB * meanB), covariance = (ab / total) - (meanA * meanB);
                sum += ((2 * meanA * meanB) + c1) * ((2 * covariance) + c2) / ((squares + c1) * (((aa + bb) / total) - squares + c2));
            }
        }

        return sum / (a.Width - side + 1) / (a.Height - side + 1);
    }
}
