using LiveRestore.Filters;
using LiveRestore.Filters.Denoising;
using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Support.TestFrames;

namespace LiveRestore.Tests.Filters.Denoising;

public class BlockPassTests
{
    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void EveryNetworksPassMatchesItsFormula(int bits)
    {
        var checker = new Checker();
        using var host = new FilterHost(1) { VectorWidth = (VectorWidth)bits };
        Frame[] frames = [.. Enumerable.Range(0, 2)
            .Select(t => Create(FrameFormat.Yuv420(30, 22), (plane, x, y) => Scene(plane, x + t, y)).WithNoise(9, t))];
        foreach (DenoiseQuality quality in (DenoiseQuality[])[DenoiseQuality.Balanced, DenoiseQuality.Best])
            _ = new StageRunner(new DenoiseStage { Quality = quality, Lookahead = 1, Observer = checker }, host).Process(frames).ToArray();
        new DenoiseStage { Quality = DenoiseQuality.Best, Observer = checker }.Apply(frames[0], (VectorWidth)bits);

        Assert.Equal(GainNetwork.ForVideo.Length + GainNetwork.ForStills.Length, checker.Errors.Count);
        Assert.All(checker.Errors, pair => Assert.True(pair.Value < 0.15, $"{pair.Key.Shape.Name}: {pair.Value} levels"));
    }

    // Checks the largest layer that each network meets.
    private sealed class Checker : IDenoiseObserver
    {
        public Dictionary<GainNetwork, double> Errors { get; } = [];

        public void Finished(Pass pass)
        {
            if (pass.Layer.Scale > 0 || pass.Layer.Plane > 1 || (Errors.ContainsKey(pass.Plan.Gains) && pass.Frame == 0))
                return;
            MarginPlane<short> output = pass.Planes.Output;
            double error = Math.Sqrt(PlainBlockPass.Run(pass)
                .Select((plain, i) => Math.Pow(plain - output.Level(i % output.Width, i / output.Width), 2)).Average());
            Errors[pass.Plan.Gains] = Math.Max(error, Errors.GetValueOrDefault(pass.Plan.Gains));
        }
    }
}
