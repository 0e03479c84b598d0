using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Analysis;

/// <summary>How alike two planes are.</summary>
/// <param name="MeanSquaredError">In 8-bit levels at every depth.</param>
/// <param name="Ssim">The structural similarity: 1 for equal planes.</param>
public readonly record struct PlaneScore(double MeanSquaredError, double Ssim)
{
    /// <summary>In dB; infinite for equal planes.</summary>
    public double Psnr => 10 * Math.Log10(255 * 255 / MeanSquaredError);
}

/// <summary>Scores planes of one size.</summary>
internal abstract class PlaneComparer
{
    public static PlaneComparer Create(int width, int height, WorkerPool workers, VectorWidth vectorWidth) => vectorWidth switch
    {
        VectorWidth.Bits512 => new PlaneComparer<Lanes512>(width, height, workers),
        VectorWidth.Bits256 => new PlaneComparer<Lanes256>(width, height, workers),
        _ => new PlaneComparer<Lanes128>(width, height, workers),
    };

    public abstract PlaneScore Compare(Plane a, Plane b);
}

/// <summary>
/// SSIM is that of Wang, Bovik, Sheikh and Simoncelli: the mean over every 11×11 Gaussian window (σ = 1.5) that lies inside the plane.
/// A plane too small for that window gets the largest that fits.
/// </summary>
internal sealed class PlaneComparer<V> : PlaneComparer where V : struct, ILanes<V>
{
    private const int StripHeight = 96, FullRadius = 5;
    private const float Sigma = 1.5f, C1 = 0.01f * 255 * 0.01f * 255, C2 = 0.03f * 255 * 0.03f * 255;

    // Variances are differences of large numbers. Measured from mid-grey, they keep more of a float's digits.
    private const float MidGray = 128;

    // With s = a + b and d = a − b, four windowed means are enough: those of s, d, s² and d².
    private const int Moments = 4;

    private readonly int _width;
    private readonly int _height;
    private readonly float[] _weights;
    private readonly WorkerPool _workers;
    private readonly Scratch[] _scratch;
    private readonly (double SquaredError, double Ssim)[] _strips;

    public PlaneComparer(int width, int height, WorkerPool workers)
    {
        (_width, _height, _workers) = (width, height, workers);
        int radius = Math.Min(FullRadius, (Math.Min(width, height) - 1) / 2);
        float[] bell = [.. Enumerable.Range(-radius, (2 * radius) + 1).Select(r => MathF.Exp(-r * r / (2 * Sigma * Sigma)))];
        _weights = Array.ConvertAll(bell, weight => weight / bell.Sum());
        _scratch = workers.PerWorker(() => new Scratch(width + (2 * Aligned.Floats), Taps));
        _strips = new (double, double)[Aligned.DivideUp(height, StripHeight)];
    }

    private int Taps => _weights.Length;

    private int WindowsAcross => _width - Taps + 1;

    public override PlaneScore Compare(Plane a, Plane b)
    {
        _workers.ForStrips(_height, StripHeight, (top, bottom, worker) =>
            _strips[top / StripHeight] = CompareStrip(a, b, top, bottom, _scratch[worker]));
        return new PlaneScore(
            _strips.Sum(strip => strip.SquaredError) / _width / _height,
            _strips.Sum(strip => strip.Ssim) / WindowsAcross / (_height - Taps + 1));
    }

    [MethodImpl(Kernel.Hot)]
    private static float Sum(Span<float> values, int count)
    {
        values.Slice(count, V.Count).Clear();
        V sum = V.Zero;
        for (int x = 0; x < count; x += V.Count)
            sum += V.Load<float>(values, x);
        return sum.Sum();
    }

    // A strip owns the rows from top to bottom, and the windows that start in them.
    private (double SquaredError, double Ssim) CompareStrip(Plane a, Plane b, int top, int bottom, Scratch scratch)
    {
        double squaredError = 0, ssim = 0;
        for (int y = top; y < Math.Min(_height, bottom + Taps - 1); y++)
        {
            a.ReadRow<V>(y, scratch.Samples.Row(0));
            b.ReadRow<V>(y, scratch.Samples.Row(1));
            SumAndDifference(scratch.Samples);
            if (y < bottom)
                squaredError += Sum(scratch.Samples.Row(2), _width);
            SmoothAcross(scratch.Samples, scratch.Smoothed.Row(y % Taps));
            if (y - top < Taps - 1)
                continue;
            ScoreWindows(scratch.Smoothed, (y + 1) % Taps, scratch.Samples.Row(2));
            ssim += Sum(scratch.Samples.Row(2), WindowsAcross);
        }

        return (squaredError, ssim);
    }

    // Rows a and b become s and d, and the third d².
    [MethodImpl(Kernel.Hot)]
    private void SumAndDifference(FloatPlane rows)
    {
        Span<float> first = rows.Row(0), second = rows.Row(1), third = rows.Row(2);
        for (int x = 0; x < _width; x += V.Count)
        {
            V a = V.Load<float>(first, x), b = V.Load<float>(second, x), d = a - b;
            (a + b - V.All(2 * MidGray)).Store(first, x);
            d.Store(second, x);
            (d * d).Store(third, x);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void SmoothAcross(FloatPlane rows, Span<float> moments)
    {
        ReadOnlySpan<float> sums = rows.Row(0), differences = rows.Row(1), weights = _weights;
        for (int x = 0, across = WindowsAcross; x < across; x += V.Count)
        {
            V meanS = V.Zero, meanD = V.Zero, meanSS = V.Zero, meanDD = V.Zero;
            for (int tap = 0; tap < weights.Length; tap++)
            {
                V weight = V.All(weights[tap]), s = V.Load(sums, x + tap), d = V.Load(differences, x + tap);
                V weightedS = weight * s, weightedD = weight * d;
                meanS += weightedS;
                meanD += weightedD;
                meanSS = V.MultiplyAdd(weightedS, s, meanSS);
                meanDD = V.MultiplyAdd(weightedD, d, meanDD);
            }

            meanS.Store(moments, Moments * x);
            meanD.Store(moments, (Moments * x) + V.Count);
            meanSS.Store(moments, (Moments * x) + (2 * V.Count));
            meanDD.Store(moments, (Moments * x) + (3 * V.Count));
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void ScoreWindows(FloatPlane ring, int oldestRow, Span<float> scores)
    {
        ReadOnlySpan<float> moments = ring.Samples, weights = _weights;
        for (int x = 0, across = WindowsAcross, stride = ring.Stride; x < across; x += V.Count)
        {
            V meanS = V.Zero, meanD = V.Zero, meanSS = V.Zero, meanDD = V.Zero;
            for (int tap = 0, row = oldestRow; tap < weights.Length; tap++, row = row + 1 == weights.Length ? 0 : row + 1)
            {
                V weight = V.All(weights[tap]);
                int at = (row * stride) + (Moments * x);
                meanS = V.MultiplyAdd(weight, V.Load(moments, at), meanS);
                meanD = V.MultiplyAdd(weight, V.Load(moments, at + V.Count), meanD);
                meanSS = V.MultiplyAdd(weight, V.Load(moments, at + (2 * V.Count)), meanSS);
                meanDD = V.MultiplyAdd(weight, V.Load(moments, at + (3 * V.Count)), meanDD);
            }

            // 4·μa·μb = μs² − μd² and 2(μa² + μb²) = μs² + μd², and likewise for the covariance and the variances.
            V level = meanS + V.All(2 * MidGray), offset = meanD * meanD, varianceD = meanDD - offset;
            V brightness = V.MultiplyAdd(level, level, V.All(2 * C1)), contrast = meanSS - (meanS * meanS) + V.All(2 * C2);
            ((brightness - offset) * (contrast - varianceD) / ((brightness + offset) * (contrast + varianceD))).Store(scores, x);
        }
    }

    private sealed class Scratch(int paddedWidth, int taps)
    {
        public FloatPlane Samples { get; } = new(paddedWidth, 3);

        /// <summary>The latest rows, smoothed across, with the moments of each vector of windows side by side.</summary>
        public FloatPlane Smoothed { get; } = new(Moments * paddedWidth, taps);
    }
}
