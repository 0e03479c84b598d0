using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Presets;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Presets;

public sealed class DiagnosisTests
{
    private static readonly FrameFormat Format = TestFrames.Gray(256, 192);

    private readonly Random _random = new(1);

    private delegate double Picture(double x, double y, int frame);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void CleanFootageNeedsNothing(int frames)
    {
        Diagnosis diagnosis = Diagnose(Panning, frames);

        Assert.Empty(diagnosis.Remedy);
        Assert.Equal(0, Combed(diagnosis));
    }

    [Fact]
    public void CleanMovingTextureIsNotNoise() => Assert.Empty(Diagnose(FineTexture(), frames: 11).Remedy);

    [Theory]
    [InlineData(5, 0.3)]
    [InlineData(15, 0.1)]
    [InlineData(40, 0.1)]
    public void WhiteNoiseOverFineMovingTextureIsMeasured(double sigma, double tolerance)
    {
        Picture texture = FineTexture();
        Diagnosis diagnosis = Diagnose((x, y, frame) => texture(x, y, frame) + (sigma * _random.Gaussian()));

        Assert.Equal(1, diagnosis.Noise[0].Sigma / sigma, tolerance);
        // Under faint noise, the texture that motion fails to match reads as a little coarse noise.
        Assert.InRange(diagnosis.Noise[0].Smear, 0, sigma > 5 ? NoiseLevel.LeastSmear : 2);
        Assert.Equal(["denoise"], Names(diagnosis));
    }

    [Fact]
    public void CameraNoiseIsSmeared()
    {
        var camera = new NoiseStage { Kind = NoiseKind.Camera, Sigma = 10 };
        NoiseLevel noise = Diagnosis.Of(Frames(Panning, 3).Select(frame => camera.Apply(frame)), threads: 1).Noise[0];

        Assert.True(noise.IsSmeared);
        Assert.InRange(noise.Sigma, 8.5, 11.5);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 1)]
    [InlineData(15, 10)]
    public void FaintBlotchesAreNoiseInAPhotographAndWhereAnEncoderHoldsThem(int frames, int held)
    {
        Frame[] blotches = [.. Enumerable.Range(0, 3).Select(seed => new GaussianStage { Sigma = 0.9 }
            .Apply(TestFrames.Create(Format, (_, _, _) => 128).WithNoise(8, seed)))];
        Picture tiles = Tiles(0.7);

        Assert.Equal(["denoise"], Names(Diagnose((x, y, frame) =>
            (x < 100 ? tiles(x, y, 0) : 100) + blotches[frame / held][0][(int)x, (int)y] - 128, frames)));
    }

    [Fact]
    public void ASlowPanIsNoFrozenNoise() =>
        Assert.Empty(Diagnose((x, y, frame) => TestFrames.Scene(0, x + (0.1 * frame), y), 15).Remedy);

    [Fact]
    public void RepeatedFramesDoNotHideNoise()
    {
        using Frame noisy = TestFrames.Scene(Format).WithNoise(12, seed: 1);

        Assert.InRange(Diagnose((x, y, _) => noisy[0][(int)x, (int)y]).Noise[0].Sigma, 10.8, 13.2);
    }

    [Fact]
    public void EachPlaneHasItsOwnNoiseAtAnyDepth()
    {
        double[] sigmas = [0, 6, 12];
        Frame frame = TestFrames.Create(
            FrameFormat.Yuv420(384, 288, 10), (plane, x, y) => TestFrames.Scene(plane, x, y) + (sigmas[plane] * _random.Gaussian()));
        Diagnosis diagnosis = Diagnosis.Of([frame], threads: 2);

        Assert.All(sigmas.Zip(diagnosis.Noise), pair => Assert.Equal(pair.First, pair.Second.Sigma, tolerance: 1.2));
        Assert.Equal(["denoise"], Names(diagnosis));
    }

    [Theory]
    [InlineData(0.1, 0, 0)]
    [InlineData(0, 0.005, 0)]
    [InlineData(0.25, 0.25, 0)]
    [InlineData(0.03, 0.06, 15)]
    public void ImpulsesAreCounted(double salt, double pepper, double sigma)
    {
        Impulses found = Diagnose((x, y, frame) => Speckle(Panning(x, y, frame) + (sigma * _random.Gaussian()), salt, pepper), 1).Impulses;

        Assert.Equal(salt, found.Salt, tolerance: salt * 0.15);
        Assert.Equal(pepper, found.Pepper, tolerance: pepper * 0.15);
    }

    [Fact]
    public void MendingAFewImpulsesSparesTheTextureAroundThem()
    {
        Picture texture = FineTexture();
        Frame clean = Frames(texture, 1).Single();
        Frame damaged = TestFrames.Create(Format, (_, x, y) => Speckle(clean[0][x, y], 0.002, 0.002));

        Stage first = Diagnosis.Of([damaged.Lease()], threads: 1).Remedy[0];

        Assert.InRange(TestFrames.Psnr(clean, first.Apply(damaged)), 45, 99);
    }

    [Fact]
    public void NeitherThinLinesNorClippedNoiseAreImpulses()
    {
        Assert.Equal(0, Diagnose((x, y, _) => x % 17 == 0 || y % 23 == 0 ? 0 : 255, 1).Impulses.Density);
        Assert.Equal(0, Diagnose((_, _, _) => 70 + (45 * _random.Gaussian()), 1).Impulses.Density);
        Assert.Equal(0, Diagnose((_, _, _) => 130 - (35 * Math.Log(1 - _random.NextDouble())), 1).Impulses.Density);
    }

    [Fact]
    public void AWaveIsLocated()
    {
        SpectralPeak peak = Assert.Single(Diagnose((x, y, frame) => Panning(x, y, frame) + Wave(x, y)).Interference.Peaks);

        Assert.Equal((31, 50, 12), (Math.Round(peak.Down), Math.Round(peak.Across), Math.Round(peak.Amplitude)));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3.5)]
    public void BlurIsMeasuredFromEdges(double sigma) => Assert.InRange(Diagnose(Tiles(sigma), 1).Blur.Value / sigma, 0.85, 1.15);

    [Fact]
    public void SeveralKindsOfDamageAreMendedInOrder()
    {
        Picture soft = Tiles(3);
        Diagnosis diagnosis = Diagnose((x, y, frame) => Speckle(soft(x, y, frame) + Wave(x, y) + (6 * _random.Gaussian()), 0.02, 0.02));

        Assert.Equal(
            [StagePurpose.RemoveImpulses, StagePurpose.RemoveInterference, StagePurpose.Denoise, StagePurpose.Deblur],
            diagnosis.Remedy.Select(stage => stage.Definition.Purpose));
    }

    [Fact]
    public void FieldsFromDifferentMomentsAreCombedButStillLinesAreNot()
    {
        Assert.True(Combed(Diagnose((x, y, frame) => TestFrames.Scene(0, x + (5 * ((2 * frame) + (y % 2))), y))) > 0.01);
        Assert.Equal(0, Combed(Diagnose((x, y, _) => TestFrames.Scene(0, x, y) + (x < 60 && y < 60 ? y % 2 * 40 : 0))));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 300)]
    [InlineData(300, 3)]
    [InlineData(9, 9)]
    [InlineData(33, 35)]
    [InlineData(57, 49)]
    public void AnySizeIsDiagnosedAndEveryFrameReleased(int width, int height)
    {
        var pool = new FramePool();
        FrameFormat format = FrameFormat.Yuv420(width, height);
        Diagnosis diagnosis = Diagnosis.Of(Enumerable.Range(0, 4).Select(number =>
        {
            Frame frame = pool.Rent(format, new FrameStamp(number, default));
            TestFrames.Random(format, number).CopyTo(frame);
            return frame;
        }), threads: 2);

        Assert.Equal((4, 0), (diagnosis.FramesExamined, pool.Outstanding));
        Assert.All(diagnosis.Noise, noise => Assert.InRange(noise.Sigma, 0, 128));
    }

    [Fact]
    public void EveryNamedPresetLoadsAndMendsInOrder() => Assert.All(Preset.Named, preset =>
    {
        StagePurpose[] purposes = [.. preset.Stages.Select(stage => stage.Definition.Purpose)];
        Assert.NotEmpty(purposes);
        Assert.Equal(purposes.OrderBy(purpose => purpose.Rank()), purposes);
    });

    private static double Panning(double x, double y, int frame) => TestFrames.Scene(0, x + (2.3 * frame), y - (0.6 * frame));

    private static double Wave(double x, double y) => 12 * Math.Cos(Math.Tau * ((31 * y / Format.Height) + (50 * x / Format.Width)));

    // Squares of uneven sizes, whose edges are steps under a Gaussian.
    private static Picture Tiles(double sigma)
    {
        double Bars(double at, int[] edges) =>
            edges.Select((edge, i) => MathNet.Numerics.SpecialFunctions.Erf((at - edge) / sigma / Math.Sqrt(2)) * (1 - (i % 2 * 2))).Sum();
        return (x, y, _) => 128 + (60 * Bars(x, [31, 70, 121, 155, 212]) * Bars(y, [40, 93, 151]));
    }

    private static IEnumerable<Frame> Frames(Picture picture, int count) => Enumerable.Range(0, count)
        .Select(frame => TestFrames.Create(Format, (_, x, y) => picture(x, y, frame), new FrameStamp(frame, default)));

    private static double Combed(Diagnosis diagnosis) => (double)diagnosis.ToJson()["interlacing"]["combed"];

    private static Diagnosis Diagnose(Picture picture, int frames = 3) => Diagnosis.Of(Frames(picture, frames), threads: 1);

    private static IEnumerable<string> Names(Diagnosis diagnosis) => diagnosis.Remedy.Select(stage => stage.Definition.Name);

    // Grain that covers the whole frame and moves by fractions of a pixel. In one frame it cannot be told from noise.
    private Picture FineTexture()
    {
        double[] grain = [.. Enumerable.Range(0, 320 * 256).Select(_ => 22 * _random.Gaussian())];
        return (x, y, frame) =>
        {
            (double u, double v, double sum) = (x + 8 + (2.3 * frame), y + 8 + (1.6 * frame), 128);
            for (int i = 0; i < 36; i++)
            {
                (int column, int row) = ((int)u - 2 + (i % 6), (int)v - 2 + (i / 6));
                sum += grain[(row * 320) + column] * 0.3 * Math.Exp(-(((column - u) * (column - u)) + ((row - v) * (row - v))) / 1.3);
            }

            return sum;
        };
    }

    private double Speckle(double level, double salt, double pepper) =>
        _random.NextDouble() is var chance && chance < salt ? 255 : chance < salt + pepper ? 0 : level;
}
