using System.Runtime.CompilerServices;
using LiveRestore.Simd;
using MathNet.Numerics.LinearAlgebra;

namespace LiveRestore.Analysis;

/// <summary>
/// Explains a picture's power as a(direction)·f^−α·|H(f)|² + noise. Scenes fall off by such a power law, so what falls faster is the
/// blur H. Its disc or line is given, and its Gaussian is fitted with the rest, on the logarithm of the power, by Gauss and Newton.
/// </summary>
internal sealed class SpectrumFit
{
    // The unknowns: the logarithm of a in each sector, then these.
    private const int Exponent = PolarBins.Sectors, XX = Exponent + 1, XY = XX + 1, YY = XY + 1, Noise = YY + 1, NoiseSlope = Noise + 1;
    private const int Unknowns = NoiseSlope + 1, Terms = 7;

    // A misfit of the logarithm counts half at this square. No real blur's zeros are deeper than the last.
    private const double Outlying = 0.25, Damping = 0.01, DeepestZero = 0.002;

    // What is expected of α, and of the variance that comes with a disc or a line, and how strongly.
    private const double UsualExponent = 2.4, ExponentWeight = 3, UsualVariance = 0.25, VarianceWeight = 0.5, FreeVarianceWeight = 0.05;

    // A codec or a denoiser leaves noise that falls with the frequency, by at most e to this power for each cycle per pixel.
    private const double SteepestNoise = 8, FourPiSquared = 4 * Math.PI * Math.PI;

    // The power of rounding to 8 bits. Deeper frames may have less after a denoiser, and what is left then follows no model.
    private const double Rounding = 1 / 12.0;

    private readonly PolarBins.Bin[] _bins;
    private readonly double[] _logPower, _logShape, _values, _expected = new double[Unknowns], _weights = new double[Unknowns];
    private readonly SoftBlur _shape;

    /// <param name="bins">Of the spectrum.</param>
    /// <param name="power">For each bin.</param>
    /// <param name="shape">The disc or the line; null for a Gaussian alone.</param>
    /// <param name="start">Another fit of the same power, which makes this one quicker.</param>
    public SpectrumFit(PolarBins bins, float[] power, SoftBlur? shape = null, SpectrumFit? start = null)
    {
        (_bins, _shape) = (bins.All, shape ?? new(0, 0, 0));
        _logPower = start?._logPower ?? Array.ConvertAll(power, each => Math.Log(each + Rounding));
        _logShape =
            shape is null ? new double[power.Length] : Array.ConvertAll(bins.PowerThrough(shape), each => Math.Log(each + DeepestZero));
        (_expected[Exponent], _weights[Exponent], _weights[NoiseSlope]) = (UsualExponent, ExponentWeight, 2 * Damping);
        _weights.AsSpan(XX, 3).Fill(shape is null ? FreeVarianceWeight : VarianceWeight);
        _expected[XX] = _expected[YY] = shape is null ? 0 : UsualVariance;
        _values = start is null ? FirstGuess() : [.. start._values];
        _expected.AsSpan(XX, 3).CopyTo(_values.AsSpan(XX));
        for (int step = 0; step < (start is null ? 12 : 5); step++)
            Misfit = Improve();
    }

    /// <summary>Lower is better.</summary>
    public double Misfit { get; }

    public SoftBlur Blur => (_shape with { XX = (float)_values[XX], XY = (float)_values[XY], YY = (float)_values[YY] }).Less(0);

    /// <summary>The power of the sharp scene at a frequency, as the geometric mean over the directions.</summary>
    public double SceneAt(double frequency) =>
        Math.Exp(_values.Take(PolarBins.Sectors).Average() - (_values[Exponent] * Math.Log(frequency)));

    public double NoiseAt(double frequency) => Math.Exp(_values[Noise] + (_values[NoiseSlope] * (0.5 - frequency)));

    private double[] FirstGuess()
    {
        double[] values = new double[Unknowns];
        foreach (var sector in _bins.Index().Where(bin => bin.Item.Radius < 0.08).GroupBy(bin => bin.Item.Sector))
            values[sector.Key] = sector.Average(bin => _logPower[bin.Index] + (UsualExponent * Math.Log(bin.Item.Radius)));
        values[Exponent] = UsualExponent;
        values[Noise] = _logPower.Where((_, bin) => _bins[bin].Radius > 0.42).MedianBy(power => power);
        return values;
    }

    // One step. Returns the misfit before it.
    [MethodImpl(Kernel.Hot)]
    private double Improve()
    {
        double[] normal = new double[Unknowns * Unknowns], right = new double[Unknowns];
        Span<int> unknown = [0, Exponent, XX, XY, YY, Noise, NoiseSlope];
        Span<double> slope = stackalloc double[Terms];
        double misfit = 0;
        for (int i = 0; i < _bins.Length; i++)
        {
            PolarBins.Bin bin = _bins[i];
            (unknown[0], slope[0], slope[1]) = (bin.Sector, 1, -Math.Log(bin.Radius));
            (slope[2], slope[3], slope[4]) = (-FourPiSquared * bin.XX, -2 * FourPiSquared * bin.XY, -FourPiSquared * bin.YY);
            double logScene = _logShape[i];
            for (int k = 0; k < Terms - 2; k++)
                logScene += slope[k] * _values[unknown[k]];
            double scene = Math.Exp(Math.Min(logScene, 100)), total = scene + NoiseAt(bin.Radius), share = scene / total;
            for (int k = 0; k < Terms - 2; k++)
                slope[k] *= share;
            (slope[5], slope[6]) = (1 - share, (1 - share) * (0.5 - bin.Radius));

            double error = _logPower[i] - Math.Log(total), excess = 1 + (error * error / Outlying);
            misfit += Outlying * Math.Log(excess);
            for (int k = 0; k < Terms; k++)
            {
                double weighted = slope[k] / excess;
                right[unknown[k]] += weighted * error;
                for (int l = 0; l < Terms; l++)
                    normal[(unknown[k] * Unknowns) + unknown[l]] += weighted * slope[l];
            }
        }

        for (int k = 0; k < Unknowns; k++)
        {
            normal[(k * Unknowns) + k] += _weights[k] + Damping;
            right[k] -= _weights[k] * (_values[k] - _expected[k]);
            misfit += _weights[k] * Math.Pow(_values[k] - _expected[k], 2);
        }

        Vector<double> change = Matrix<double>.Build.Dense(Unknowns, Unknowns, normal).LU().Solve(Vector<double>.Build.Dense(right));
        for (int k = 0; k < Unknowns; k++)
            _values[k] += change[k];
        (_values[Noise], _values[NoiseSlope]) = (Math.Clamp(_values[Noise], -12, 12), Math.Clamp(_values[NoiseSlope], 0, SteepestNoise));
        return misfit;
    }
}
