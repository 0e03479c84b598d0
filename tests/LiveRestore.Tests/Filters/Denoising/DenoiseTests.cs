using LiveRestore.Filters;
using LiveRestore.Filters.Denoising;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Support.TestFrames;

namespace LiveRestore.Tests.Filters.Denoising;

public class DenoiseTests
{
    private static readonly FrameFormat Small = FrameFormat.Yuv420(160, 120);

    public static TheoryData<DenoiseQuality> Qualities => [.. Enum.GetValues<DenoiseQuality>()];

    [Theory]
    [InlineData(DenoiseQuality.Fast)]
    [InlineData(DenoiseQuality.Balanced)]
    [InlineData(DenoiseQuality.Best)]
    public void FollowsAPanAndGainsOverAStill(DenoiseQuality quality)
    {
        Frame[] clean = Pan(Small, 10, speed: 2.6), result = Run(new() { Quality = quality }, Noisy(clean, 12));

        Assert.True(Psnr(clean[0], result[0]) > 32, $"First frame: {Psnr(clean[0], result[0])} dB");
        Assert.InRange(LumaPsnr(clean[^1], result[^1]) - LumaPsnr(clean[0], result[0]), 1, 10);
        Assert.InRange(Psnr(clean[^1], result[^1]) - Psnr(clean[0], result[0]), quality == DenoiseQuality.Fast ? 0.7 : 1, 10);
    }

    [Theory]
    [MemberData(nameof(Qualities))]
    public void GivesTheSameResultOnAnyNumberOfThreads(DenoiseQuality quality)
    {
        Frame[] noisy = Noisy(Pan(FrameFormat.Yuv420(1030, 150), 3, speed: 1.3), 8);

        Assert.Equal(0, MaxDifference(Run(new() { Quality = quality, Lookahead = 1 }, noisy)[1],
            Run(new() { Quality = quality, Lookahead = 1 }, noisy, threads: 5)[1]));
    }

    [Theory]
    [MemberData(nameof(Qualities))]
    public void EveryVectorWidthGivesTheSameSamples(DenoiseQuality quality)
    {
        // Rows that end at different places in a cell and in a vector, in luma and in chroma.
        foreach (int across in (int[])[90, 70, 82, 86, 100])
        {
            Frame[] noisy = Noisy(Pan(FrameFormat.Yuv420(across, 50), 4, speed: 1.3), 8);
            Frame[][] results = [.. Widths.Select(width => Run(new() { Quality = quality, Lookahead = 1 }, noisy, width: width))];

            Assert.All(results, result => Assert.Equal([0, 0, 0, 0], results[0].Zip(result, MaxDifference)));
        }
    }

    [Fact]
    public void TakesAnySizeAndLayoutAndLeavesAFlatPictureAlone()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 90; trial++)
        {
            (int width, int height) = trial < 9 ? (1 + (trial % 3), 1 + (trial / 3)) : (random.Next(1, 150), random.Next(1, 70));
            var model = (ColorModel)random.Next(3);
            var format = new FrameFormat(width, height, model, random.Next(2) == 0 ? 8 : random.Next(9, 17));
            if (model == ColorModel.Yuv)
                format = format with { ChromaShiftX = random.Next(3), ChromaShiftY = random.Next(3) };
            var stage = new DenoiseStage { Quality = (DenoiseQuality)(trial % 4), Lookahead = trial % 3 };
            VectorWidth vectors = trial % 10 == 0 ? VectorWidth.Bits512 : Widths[trial / 4 % 2];
            Frame flat = Create(format, (plane, _, _) => 70 + (40 * plane));
            Frame other = Create(format, (plane, _, _) => 190 - (30 * plane));

            int change = MaxDifference(flat, Run(stage, [flat], width: vectors)[0]);
            Assert.True(change <= (format.MaxValue + 1) / 2048, $"{format}, {stage}: {change}");
            // Nothing of wild frames, nor of the junk beyond their edges, reaches a later flat one.
            Frame[] after = Run(stage, [TestFrames.Random(format, 1), TestFrames.Random(format, 2), flat, other], width: vectors);
            Assert.True(Psnr(other, after[^1]) > 30, $"{format}, {stage}: {Psnr(other, after[^1])} dB");
        }
    }

    [Theory]
    [InlineData(ColorModel.Gray, 16)]
    [InlineData(ColorModel.Yuv, 10)]
    [InlineData(ColorModel.Rgb, 8)]
    [InlineData(ColorModel.Rgb, 16)]
    public void CleansEveryKindOfFrameAtItsFullDepth(ColorModel model, int depth)
    {
        Frame[] clean = Pan(new FrameFormat(120, 90, model, depth), 5, speed: 0), noisy = Noisy(clean, 10);
        Frame result = Run(new(), noisy)[^1];

        Assert.True(Psnr(clean[^1], result) > Psnr(clean[^1], noisy[^1]) + 8, $"{Psnr(clean[^1], result)} dB");
        // Had it passed through 8 bits, every sample would be the nearest to a whole level.
        float level = result[0].LevelSize;
        int between = result.Samples().Count(sample => sample != (int)MathF.Round(MathF.Round(sample / level) * level));
        Assert.Equal(1 - (1 / level), (double)between / result.Samples().Count(), 0.05);
    }

    [Theory]
    [MemberData(nameof(Qualities))]
    public void LeavesCleanFootageAlone(DenoiseQuality quality)
    {
        Frame[] clean = Pan(Small, 6, speed: 1.7);

        Assert.All(clean.Zip(Run(new() { Quality = quality }, clean), Psnr), psnr => Assert.True(psnr > 46, $"{psnr} dB"));
    }

    [Fact]
    public void ACutLeavesNoGhost()
    {
        Frame after = Create(Small, (plane, x, y) => Scene(plane, y + 500, x));
        Frame[] noisy = Noisy([.. Pan(Small, 8, speed: 0), after], 10);

        Assert.True(Psnr(after, Run(new(), noisy)[^1]) > Psnr(after, Run(new(), noisy[^1..])[0]) - 2);
    }

    [Theory]
    [InlineData(3, 20)]
    [InlineData(20, 3)]
    public void FollowsNoiseThatChanges(double before, double after)
    {
        Frame[] clean = Pan(Small, 20, speed: 0.5), steady = Noisy(clean, after);
        Frame changed = Run(new(), [.. Noisy(clean[..8], before), .. steady[8..]])[^1];

        Assert.True(Psnr(clean[^1], changed) > Psnr(clean[^1], Run(new(), steady)[^1]) - 1, $"{Psnr(clean[^1], changed)} dB");
    }

    [Fact]
    public void ARepeatedFrameRepeatsTheResultAndLeavesTheHistoryAlone()
    {
        Frame[] clean = Pan(Small, 4, speed: 1), noisy = Noisy(clean, 10), once = Run(new(), noisy),
            twice = Run(new(), [.. noisy.SelectMany(f => new[] { f, f })]);

        Assert.All(twice.Chunk(2), pair => Assert.Equal(0, MaxDifference(pair[0], pair[1])));
        Assert.Equal(Psnr(clean[^1], once[^1]), Psnr(clean[^1], twice[^1]), 0.3);
    }

    [Fact]
    public void AChangeOfLevelKeepsTheHistory()
    {
        Frame[] clean = Pan(Small, 14, speed: 0), noisy = Noisy(clean, 15);
        var stage = new DenoiseStage { Quality = DenoiseQuality.Best };
        Frame[] result = Run(stage, noisy, levelOf: frame => frame < 8 ? 1 : frame * 3 % 4);

        for (int i = 8; i < result.Length; i++)
            Assert.True(Psnr(clean[i], result[i]) > Psnr(clean[i], stage.Apply(noisy[i], level: i * 3 % 4)) + 2, $"Frame {i}");
    }

    [Fact]
    public void LookingAheadMakesTheFirstFrameOfEachSceneAsCleanAsTheLaterOnes()
    {
        Frame after = Create(Small, (plane, x, y) => Scene(plane, y + 500, x));
        Frame[] clean = [.. Pan(Small, 10, speed: 0.7), .. Enumerable.Repeat(after, 10)], noisy = Noisy(clean, 12);
        double[] live = [.. clean.Zip(Run(new(), noisy), Psnr)], ahead = [.. clean.Zip(Run(new() { Lookahead = 16 }, noisy), Psnr)];

        Assert.All((int[])[0, 10],
            first => Assert.True(ahead[first] > live[first] + 2 && ahead[first] > live[first + 9] - 1.5, $"{ahead[first]} dB"));
        Assert.All(Enumerable.Range(0, 20), i => Assert.True(ahead[i] > live[i] - 1, $"Frame {i}: {ahead[i]} against {live[i]} dB"));
    }

    [Theory]
    [InlineData(DenoiseQuality.Balanced, 1920, 1080, true, 16)]
    [InlineData(DenoiseQuality.Best, 1920, 1080, true, 24)]
    [InlineData(DenoiseQuality.Best, 3840, 2160, true, 12)]
    [InlineData(DenoiseQuality.Fast, 1920, 1080, true, 0)]
    [InlineData(DenoiseQuality.Best, 1920, 1080, false, 0)]
    public void LooksAheadByItselfOnlyWhereItMayAndAsFarAsMemoryAllows(DenoiseQuality quality, int width, int height, bool may, int frames)
    {
        using var host = new FilterHost(1) { MayLookAhead = may };

        Assert.Equal(frames, new DenoiseStage { Quality = quality }.DelayIn(new FilterContext(FrameFormat.Yuv420(width, height), host)));
    }

    [Theory]
    [MemberData(nameof(Qualities))]
    public void AFlashAndAFadeLeaveNoGhost(DenoiseQuality quality)
    {
        Frame[] clean = [.. Enumerable.Range(0, 20).Select(t =>
            Create(Small, (plane, x, y) => Scene(plane, x, y) * (plane > 0 ? 1 : t == 8 ? 1.3 : Math.Min(1, 1 - (0.05 * (t - 12))))))];
        Frame[] result = Run(new() { Quality = quality }, Noisy(clean, 6));

        // The fade takes six levels a frame. Without motion or blocks, a level may lag by half of that.
        double lag = quality == DenoiseQuality.Fastest ? 3.2 : 1.5;
        Assert.All(clean.Zip(result, (a, b) => a[0].Samples().Average() - b[0].Samples().Average()),
            error => Assert.InRange(error, -lag, lag));
    }

    [Theory]
    [MemberData(nameof(Qualities))]
    public void AMovingThingLeavesNoTrail(DenoiseQuality quality)
    {
        Frame[] clean = [.. Enumerable.Range(0, 16)
            .Select(t => Create(Gray(160, 64), (_, x, y) => Math.Abs(x - (8 * t)) < 10 && y is > 20 and < 44 ? 135 : 110))];
        Plane last = Run(new() { Quality = quality }, Noisy(clean, 6))[^1][0];

        // Where it was one, two and three frames ago.
        Assert.All((int[])[103, 95, 87],
            left => Assert.Equal(110, Enumerable.Range(0, 6 * 16).Average(i => last[left + (i % 6), 24 + (i / 6)]), 2.0));
    }

    [Fact]
    public void NoiseThatWasClippedAtLimitedBlackLeavesItBlack()
    {
        var random = new Random(1);
        FrameFormat format = FrameFormat.Yuv420(96, 64);
        Frame[] noisy = [.. Enumerable.Range(0, 8).Select(_ => Create(format, (plane, x, _) =>
            Math.Max(16, (plane > 0 ? 128 : x < 48 ? 18 : 100) + (12 * random.Gaussian()))))];
        static double Shadow(Frame frame) => Enumerable.Range(0, 32 * 64).Average(i => frame[0][i % 32, i / 32]);

        Assert.True(Shadow(noisy[^1]) > 21.5);
        Assert.Equal(18, Shadow(Run(new(), noisy)[^1]), 2.0);
    }

    [Fact]
    public void ADiscontinuityStartsAfresh()
    {
        Frame[] first = Noisy(Pan(Small, 4, speed: 2), 20), second = Noisy(Pan(Small, 3, speed: -1), 5);
        second[0] = second[0].Lease(new FrameStamp { Discontinuity = true });

        Assert.Equal(0, MaxDifference(Run(new(), second)[^1], Run(new(), [.. first, .. second])[^1]));
    }

    [Fact]
    public void StrengthAndSigmaSetHowMuchIsRemoved()
    {
        Frame noisy = Scene(Small).WithNoise(10, seed: 1);
        double Change(DenoiseStage stage) => Psnr(noisy, stage.Apply(noisy));

        Assert.Equal(0, MaxDifference(noisy, new DenoiseStage { Strength = 0 }.Apply(noisy)));
        Assert.True(Change(new() { Strength = 0.4 }) > Change(new()) + 2);
        Assert.True(Change(new() { Strength = 3 }) < Change(new()) - 0.3);
        Assert.Equal(Change(new()), Change(new() { Sigma = 10 }), 0.3);
    }

    [Fact]
    public void AllocatesNoFrameInSteadyState()
    {
        Frame[] noisy = Noisy(Pan(Small, 12, speed: 1), 10);
        using var host = new FilterHost(1);
        var runner = new StageRunner(new DenoiseStage(), host);
        Array.ForEach(noisy[..6], frame => runner.Process(frame).Dispose());

        long before = GC.GetAllocatedBytesForCurrentThread();
        Array.ForEach(noisy[6..], frame => runner.Process(frame).Dispose());

        Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) / 6, 0, 4000);
    }

    private static Frame[] Pan(FrameFormat format, int frames, double speed) => [.. Enumerable.Range(0, frames).Select(t =>
        Create(format, (plane, x, y) =>
        {
            double shift = speed * t * format.PlaneWidth(plane) / format.Width;
            return Scene(plane, x + shift, y - (shift / 3));
        }))];

    private static Frame[] Noisy(Frame[] clean, double sigma) => [.. clean.Select((frame, i) => frame.WithNoise(sigma, seed: i))];

    private static Frame[] Run(DenoiseStage stage, Frame[] frames, int threads = 1,
        VectorWidth? width = null, Func<int, int> levelOf = null)
    {
        using var host = new FilterHost(threads) { VectorWidth = width ?? Cpu.WidestVector };
        var runner = new StageRunner(stage, host);
        return levelOf is null ? [.. runner.Process(frames)] : [.. frames.Select((frame, i) => runner.Process(frame, levelOf(i)))];
    }
}
