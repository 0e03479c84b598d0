using LiveRestore.Filters;
using LiveRestore.Filters.Denoising;
using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Support.TestFrames;

namespace LiveRestore.Tests.Filters.Denoising;

/// <summary>Regions that have settled get little work. Each test holds the result against the one with the full work everywhere.</summary>
public sealed class RestingTests
{
    // The last frame is the sixth since all of the picture had the full work.
    private const int Length = 42;

    private static readonly FrameFormat Format = FrameFormat.Yuv420(192, 96);
    private static readonly Frame[] Still = TestClips.Pan(Format, Length, speed: 0);

    [Theory]
    [InlineData(DenoiseQuality.Balanced, 0)]
    [InlineData(DenoiseQuality.Balanced, 8)]
    [InlineData(DenoiseQuality.Fast, 0)]
    public void AStillSceneRestsAndLosesLittle(DenoiseQuality quality, int lookahead)
    {
        (Frame[] result, Frame[] full) = Both(Still, new() { Quality = quality, Lookahead = lookahead });

        Assert.InRange(Unchanged(result), 0.95, 1);
        Assert.InRange(Unchanged(full), 0, 0.95);
        Assert.InRange(TestClips.Psnr(Still[28..], result[28..]) - TestClips.Psnr(Still[28..], full[28..]), -0.4, 0.2);
    }

    [Theory]
    [InlineData(0, 3, 80)]
    [InlineData(1, 8, 50)]
    [InlineData(0, 24, 8)]
    public void WhatAppearsInARestingRegionShowsInThatFrame(int plane, int side, int contrast)
    {
        const int Left = 100, Top = 40, Time = Length - 2;
        Frame[] clean = Still.Changed((i, x, y, time, level) =>
            i == plane && time >= Time && x >= Left && x < Left + side && y >= Top && y < Top + side ? level + contrast : level);
        (Frame[] result, Frame[] full) = Both(clean, new());
        double Step(Frame[] clip) => Enumerable.Range(0, side * side)
            .Select(i => (X: (Left + (i % side)) >> plane, Y: (Top + (i / side)) >> plane))
            .Average(at => clip[Time][plane][at.X, at.Y] - clip[Time - 1][plane][at.X, at.Y]);

        Assert.InRange(Step(full), 0.3 * contrast, 1.2 * contrast);
        Assert.Equal(Step(full), Step(result), 0.05 * contrast);
    }

    [Fact]
    public void ASlowFadeLeavesNoRegionALevelBehind()
    {
        Frame[] clean = Still.Changed((plane, _, _, time, level) => level + (plane == 0 ? Math.Max(0, time - 26) / 4.0 : 0));
        (Frame[] result, Frame[] full) = Both(clean, new());

        Assert.All(Enumerable.Range(26, Length - 26), time => Assert.All(Enumerable.Range(0, 18), region =>
            Assert.Equal(RegionMean(full[time], region), RegionMean(result[time], region), 1.0)));
    }

    [Fact]
    public void ASlowDriftIsNotFrozen()
    {
        Frame[] clean = TestClips.Pan(Format, Length, speed: 0.05);
        (Frame[] result, Frame[] full) = Both(clean, new());

        Assert.InRange(TestClips.Psnr(clean[28..], result[28..]) - TestClips.Psnr(clean[28..], full[28..]), -0.2, 0.2);
    }

    // A square crosses the top of a frame that is two tiles wide and ends within a cell.
    [Theory]
    [InlineData(1, 1, 0, 1019)]
    [InlineData(2, 0, 0, 301)]
    [InlineData(0, 0, 4, 301)]
    public void WidthsAndThreadsChangeNoSample(int chromaShiftX, int chromaShiftY, int lookahead, int width)
    {
        var format = new FrameFormat(width, 101, ColorModel.Yuv) { ChromaShiftX = chromaShiftX, ChromaShiftY = chromaShiftY };
        Frame[] noisy = Enumerable.Range(0, 34).Select(time =>
            Create(format, (plane, x, y) => plane == 0 && y < 9 && Math.Abs(x - (5 * time)) < 6 ? 220 : 100)).ToArray().Grainy(6);
        var stage = new DenoiseStage { Lookahead = lookahead };
        Frame[] expected = Run(stage, noisy, VectorWidth.Bits128, threads: 1);

        int[][] rows = [.. expected.Select(frame => frame[0].Samples().Skip(width * 70).Take(width * 5).ToArray())];
        Assert.Contains(Enumerable.Range(24, 8), time =>
            rows[time].Zip(rows[time - 1]).Count(pair => pair.First != pair.Second) < width / 8);
        Assert.Equal(0, expected[^6..].Zip(Run(stage, noisy, Cpu.WidestVector, threads: 3)[^6..], MaxDifference).Max());
    }

    // The share of luma's samples that a frame has in common with the one before, late in the clip.
    private static double Unchanged(Frame[] clip) =>
        Enumerable.Range(32, 2).Average(time =>
            clip[time][0].Samples().Zip(clip[time - 1][0].Samples(), (a, b) => a == b ? 1.0 : 0).Average());

    private static double RegionMean(Frame frame, int region) =>
        Enumerable.Range(0, 32 * 32).Average(i => frame[0][(region % 6 * 32) + (i % 32), (region / 6 * 32) + (i / 32)]);

    private static (Frame[] Result, Frame[] Full) Both(Frame[] clean, DenoiseStage stage)
    {
        Frame[] noisy = clean.Grainy(6);
        return (Run(stage, noisy, Cpu.WidestVector, 1), Run(stage with { Observer = new Onlooker() }, noisy, Cpu.WidestVector, 1));
    }

    private static Frame[] Run(DenoiseStage stage, Frame[] frames, VectorWidth width, int threads)
    {
        using var host = new FilterHost(threads) { VectorWidth = width, MayLookAhead = stage.Lookahead > 0 };
        return [.. new StageRunner(stage, host).Process(frames)];
    }

    // An observer sees every block, so nothing rests.
    private sealed class Onlooker : IDenoiseObserver
    {
        public void Finished(Pass pass)
        {
        }
    }
}
