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
    /// and that of the coarse coefficients over that of the fine ones, which is 1 for white noise. Even clean footage has such
    /// errors, so it also gives what the denoiser removes, from most of the picture: only noise has much of that.
    /// </summary>
    /// <param name="run">One picture, or consecutive frames. The result is for the last.</param>
    /// <param name="host">The threads and the weights.</param>
    public static (float Sigma, float Smear, float Removed)[] Measure(IReadOnlyList<Frame> run, FilterHost host)
    {
        var survey = new NoiseSurvey();
        var runner = new StageRunner(new DenoiseStage { Lookahead = 0, Observer = survey }, host);
        foreach (Frame frame in run.SkipLast(1))
            runner.Process(frame).Dispose();
        using Frame result = runner.Process(run[^1]);
        FrameFormat format = run[^1].Format;
        (float Variance, float Coarse, float Fine)[] planes = [.. survey._planes.Take(format.ColorPlaneCount).Select(noise =>
            (Math.Max(0, noise!.Variance - NoiseModel.CleanVariance), noise.MeanVariance(1, 3), noise.MeanVariance(4, 6)))];
        // Each of the three opponent colours holds a third of a channel's variance.
        if (format.Model == ColorModel.Rgb)
            Array.Fill(planes, (planes.Sum(plane => plane.Variance), planes.Sum(plane => plane.Coarse), planes.Sum(plane => plane.Fine)));
        return [.. planes.Select((plane, i) =>
            (MathF.Sqrt(plane.Variance), MathF.Sqrt(plane.Coarse / plane.Fine), Removed(run[^1][i], result[i])))];
    }

    // The lower quartile, over the blocks that are not blank, of the root mean square difference in levels.
    private static float Removed(Plane source, Plane result)
    {
        const int Side = 16, MostBlocksAcross = 40;
        int step = Side * (1 + (source.Width / (Side * MostBlocksAcross)));
        List<float> blocks = [];
        for (int top = 0; top + Side <= source.Height; top += step)
        {
            for (int left = 0; left + Side <= source.Width; left += step)
            {
                (float squares, bool isBlank) = (0, true);
                for (int i = 0; i < Side * Side; i++)
                {
                    (int x, int y) = (left + (i % Side), top + (i / Side));
                    float difference = source[x, y] - result[x, y];
                    (squares, isBlank) = (squares + (difference * difference), isBlank && source[x, y] == source[left, top]);
                }

                if (!isBlank)
                    blocks.Add(MathF.Sqrt(squares) / (Side * source.LevelSize));
            }
        }

        return blocks.Order().ElementAtOrDefault(blocks.Count / 4);
    }

    void IDenoiseObserver.Finished(Pass pass)
    {
        if (pass.Layer.Scale == 0)
            _planes[pass.Layer.Plane] = pass.Noise;
    }
}
