using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Presets;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using LiveRestore.Threading;
using static LiveRestore.Tests.Support.TestClips;

namespace LiveRestore.Tests.Filters.Deblurring;

public sealed class BlindDeblurTests
{
    private const string Soft = "deblur:kind=soft";

    private static readonly Frame[] Sharp = [Leaves(FrameFormat.Yuv420(300, 200))];

    [Theory]
    [InlineData("gaussian=1.5", "a round blur of sigma 1.[3-7] px", 1.5)]
    [InlineData("defocus=3", "a defocus of radius (2.[89]|3.[0-2]) px", 2)]
    [InlineData("motion=9@30", "a smear of (8.[3-9]|9.[0-7]) px at (2[5-9]|3[0-5]) degrees", 2)]
    public void TheBlurIsFoundNamedAndUndone(string blur, string named, double gain)
    {
        Frame[] blurred = Blurred(Sharp, blur);
        (Frame result, string said) = Deblur(blurred[0]);

        Assert.Matches(named, said);
        Assert.InRange(TestFrames.Psnr(Sharp[0], result) - Psnr(Sharp, blurred), gain, 99);
    }

    [Fact]
    public void APhotographsShakeIsUndoneAndAClippedLightDoesNotRing()
    {
        static bool IsLit(int x, int y) => x >= 160 && y < 10;
        Frame sharp = Leaves(TestFrames.Gray(176, 144));
        Frame shaken = Blurred([sharp], "motion=11@60").Changed((_, x, y, _, level) => IsLit(x, y) ? 255 : level)[0];
        (Frame result, string said) = Deblur(shaken, "deblur");
        double Error(Frame frame) => Enumerable.Range(0, 100 * 100).Average(i =>
            Math.Pow(frame[0][20 + (i % 100), 30 + (i / 100)] - sharp[0][20 + (i % 100), 30 + (i / 100)], 2));

        Assert.Contains("shake", said);
        Assert.InRange(Error(result) / Error(shaken), 0, 0.7);
        Assert.All(Enumerable.Range(162, 14), x => Assert.Equal(shaken[0][x, 11], result[0][x, 11]));
    }

    [Theory]
    [InlineData("motion=11@60", "deblur:kind=shake")]
    [InlineData("gaussian=2", "deblur:kind=soft")]
    public void TheDiagnosisTellsShakeFromSoftness(string blur, string advice) => Assert.Contains(
        advice, Diagnosis.Of(Blurred([Leaves(TestFrames.Gray(176, 144))], blur), threads: 1).Remedy.Select(stage => stage.ToString()));

    [Fact]
    public void WhatItCannotImproveIsLeftAloneWithTheReason()
    {
        Frame[] soft = Blurred(Sharp, "gaussian=2");
        Frame portrait =
            soft.Changed((plane, x, y, _, level) => plane == 0 && double.Hypot(x - 150, y - 100) < 50 ? Sharp[0][0][x, y] : level)[0];
        (Frame Picture, string Reason)[] cases =
        [
            (Sharp[0], "is sharp"), (Sharp[0].WithNoise(8, 1), "is sharp"), (portrait, "a part of the picture is sharp"),
            (Leaves(FrameFormat.Yuv420(40, 30)), "too small"), (Sharp.Changed((_, _, _, _, _) => 128)[0].WithNoise(3, 1), "flat"),
        ];

        Assert.All(cases, each =>
        {
            (Frame result, string said) = Deblur(each.Picture);
            Assert.Contains(each.Reason, said);
            Assert.Equal(0, TestFrames.MaxDifference(each.Picture, result));
        });
    }

    [Fact]
    public void ASharpBorderOnABlurredPictureDoesNotRing()
    {
        Frame boxed = Blurred(Sharp, "gaussian=1.8").Changed((plane, _, y, _, level) => y >= 20 ? level : plane == 0 ? 250 : 128)[0];
        Frame result = Deblur(boxed).Result;

        Assert.InRange(TestFrames.MaxDifference(boxed, result), 10, 255);
        Assert.InRange(result[0].Samples().Take(300 * 20).Max(sample => Math.Abs(sample - 250)), 0, 3);
    }

    [Fact]
    public void ItStopsAtOnceWhenThePictureTurnsSharp()
    {
        Frame[] clip = [.. new[] { Blurred(Sharp, "motion=9@0")[0], Sharp[0] }.SelectMany(frame => new[] { frame, frame })
            .Select((frame, time) => frame.Lease(new FrameStamp(time, TimeSpan.FromSeconds(time / 30.0))))];

        Assert.Equal([true, true, false, false], clip.Zip(clip.Through("deblur"), (a, b) => TestFrames.MaxDifference(a, b) > 0));
    }

    [Fact]
    public void TheResultIsTheSameAtEveryWidthAndOnAnyThreads()
    {
        Frame[] blurred = Blurred([Leaves(new(261, 130, ColorModel.Rgb, 12))], "gaussian=1.5"), expected = blurred.Through(Soft);

        Assert.InRange(Psnr(blurred, expected), 0, 45);
        Assert.Equal(double.PositiveInfinity, Psnr(expected, blurred.Through(Soft, threads: 3)));
        Assert.All(TestFrames.Widths, width =>
            Assert.InRange(Psnr(expected, blurred.Through(Soft, width)), 60, double.PositiveInfinity));
    }

    [Fact]
    public void TheFirstStepHasTheGainOfItsFormula()
    {
        const double Frequency = 1 / 8.0, Lambda = 0.01;
        static double Wave(int x) => 40 * double.CosPi(2 * Frequency * (x + 0.5));
        Frame wave = TestFrames.Create(TestFrames.Gray(160, 40, 16), (_, x, _) => 128 + Wave(x)), result = TestFrames.Scene(wave.Format);
        var tile = new TileDeconvolver<Lanes256>(256);
        tile.Restore(wave[0], 0, 0, new(tile.Tabulate(new(2, 0, 2), 1, 1), 48, (float)Lambda, false, float.MaxValue, 1), result[0]);
        double blur = Math.Exp(-4 * Math.PI * Math.PI * Frequency * Frequency);
        double gain = blur / ((blur * blur) + (Lambda * Math.Pow(2 * double.SinPi(Frequency), 2)));

        Assert.All(Enumerable.Range(0, 160), x => Assert.Equal(128 + (gain * Wave(x)), result[0].LevelAt(x, 20), 0.25));
    }

    [Fact]
    public void WhiteNoiseHasItsVarianceInEveryBin()
    {
        using var workers = new WorkerPool(1);
        Frame noise = TestFrames.Create(TestFrames.Gray(300, 200), (_, _, _) => 128).WithNoise(10, 1);

        Assert.Equal(100, ITileSpectra.For(noise.Format, workers, Cpu.WidestVector).Measure(noise, 99, 0).Average(tile => tile.Average()),
            6.0);
    }

    // Discs of all sizes that hide each other have the edges and the spectrum of a natural scene.
    internal static Frame Leaves(FrameFormat format)
    {
        var random = new Random(5);
        double[,] levels = new double[format.Width, format.Height];
        for (int leaf = 0; leaf < format.Width * format.Height / 20; leaf++)
        {
            (double x0, double y0, double level) =
                (random.NextDouble() * format.Width, random.NextDouble() * format.Height, random.Next(50, 200));
            double radius = leaf == 0 ? 1000 : Math.Min(40, 2 / Math.Sqrt(1 - random.NextDouble()));
            for (int y = (int)Math.Max(0, y0 - radius - 1); y < Math.Min(format.Height, y0 + radius + 1); y++)
            {
                for (int x = (int)Math.Max(0, x0 - radius - 1); x < Math.Min(format.Width, x0 + radius + 1); x++)
                    levels[x, y] = double.Lerp(levels[x, y], level, Math.Clamp(radius + 0.5 - double.Hypot(x - x0, y - y0), 0, 1));
            }
        }

        return TestFrames.Create(format, (plane, x, y) => format.IsChroma(plane) ? 128 : levels[x, y]);
    }

    private static Frame[] Blurred(Frame[] clip, string blur) => clip.Through($"blur:{blur}").Grainy(1);

    private static (Frame Result, string Said) Deblur(Frame picture, string stage = Soft)
    {
        List<string> said = [];
        using var host = new FilterHost(1) { MayLookAhead = true, Notify = said.Add };
        return (new StageRunner(StageCatalog.BuiltIn.Parse(stage), host).Process([picture]).Single(), Assert.Single(said));
    }
}
