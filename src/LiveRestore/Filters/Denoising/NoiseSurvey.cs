using LiveRestore.Analysis;
using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Frames;

namespace LiveRestore.Filters.Denoising;

/// <summary>The noise that the denoiser finds in some footage, for those who only want to know.</summary>
internal sealed class NoiseSurvey : IDenoiseObserver
{
    private readonly NoiseModel?[] _planes = new NoiseModel?[3];

    /// <summary>
    /// For each colour plane, the standard deviation in levels of what sets it apart from a perfect picture, an encoder's errors included;
    /// and that of the coarse coefficients over that of the fine ones, which is 1 for white noise.
    /// </summary>
    /// <param name="run">One picture, or consecutive frames. The result is for the last.</param>
    /// <param name="host">The threads and the weights.</param>
    public static (float Sigma, float Smear)[] Measure(IReadOnlyList<Frame> run, FilterHost host)
    {
        var survey = new NoiseSurvey();
        var runner = new StageRunner(new DenoiseStage { Lookahead = 0, Observer = survey }, host);
        foreach (Frame frame in run)
            runner.Process(frame).Dispose();
        FrameFormat format = run[^1].Format;
        (float Variance, float Coarse, float Fine)[] planes = [.. survey._planes.Take(format.ColorPlaneCount).Select(noise =>
            (Math.Max(0, noise!.Variance - NoiseModel.CleanVariance), noise.MeanVariance(1, 3), noise.MeanVariance(4, 6)))];
        // Each of the three opponent colours holds a third of a channel's variance.
        if (format.Model == ColorModel.Rgb)
            Array.Fill(planes, (planes.Sum(plane => plane.Variance), planes.Sum(plane => plane.Coarse), planes.Sum(plane => plane.Fine)));
        return [.. planes.Select(plane => (MathF.Sqrt(plane.Variance), MathF.Sqrt(plane.Coarse / plane.Fine)))];
    }

    void IDenoiseObserver.Finished(Pass pass)
    {
        if (pass.Layer.Scale == 0)
            _planes[pass.Layer.Plane] = pass.Noise;
    }
}
