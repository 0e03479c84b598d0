using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Pipeline;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Filters;

public sealed class DeinterlaceTests
{
    private static readonly FrameFormat Small = TestClips.Small;
    private static readonly Frame[] Moving = Foliage.Pan(Small, 12);

    public static TheoryData<string> Qualities => ["fast", "balanced", "best"];

    public static TheoryData<FrameFormat> Formats =>
    [
        FrameFormat.Yuv420(67, 45, 10), TestFrames.Gray(64, 48, 16), new(64, 48, ColorModel.Rgb) { HasAlpha = true },
        new(64, 48, ColorModel.Yuv) { ChromaShiftX = 2 }, new(64, 48, ColorModel.Yuv, 12) { ChromaShiftX = 1 },
    ];

    [Fact]
    public void EachQualityBeatsTheOneBelowIt()
    {
        Frame[] woven = Interlaced(Moving);
        double[] psnr =
            [.. Enumerable.Range(0, 4).Select(level => TestClips.Psnr(Moving, woven.Through("deinterlace:quality=best", level: level)))];

        Assert.True(psnr[0] > psnr[1] && psnr[1] > psnr[2] + 1 && psnr[2] > psnr[3], string.Join(' ', psnr));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void EveryFormatKeepsEachFieldsOwnRowsAndGainsOnInterpolation(FrameFormat format)
    {
        Frame[] clean = Foliage.Pan(format, 6), woven = Interlaced(clean), results = woven.Through("deinterlace:quality=best");

        Assert.Equal(woven.SelectMany(frame => frame.Samples()), Interlaced(results).SelectMany(frame => frame.Samples()));
        Assert.All(results, result => Assert.Equal(format, result.Format));
        Assert.True(TestClips.Psnr(clean, results) > TestClips.Psnr(clean, woven.Through("deinterlace:quality=fast", level: 1)) + 1);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(3, 3)]
    [InlineData(1, 9)]
    [InlineData(70, 4)]
    public void TinyFlatFramesStayFlat(int width, int height)
    {
        Frame flat = TestFrames.Create(FrameFormat.Yuv420(width, height) with { FieldOrder = FieldOrder.TopFirst }, (_, _, _) => 90);

        Assert.All(((Frame[])[flat, flat, flat]).Through("deinterlace:quality=best"), result =>
            Assert.Equal(0, TestFrames.MaxDifference(flat, result)));
    }

    [Fact]
    public void NeitherTheVectorsNorTheThreadsChangeTheResult()
    {
        Frame[] woven = Interlaced(Moving[..6]);
        int[] expected = [.. woven.Through("deinterlace:quality=best").SelectMany(frame => frame.Samples())];

        Assert.All(TestFrames.Widths, width =>
            Assert.Equal(expected, woven.Through("deinterlace:quality=best", width, threads: 3).SelectMany(frame => frame.Samples())));
    }

    [Theory]
    [InlineData(FieldOrder.TopFirst, FieldOrder.BottomFirst)]
    [InlineData(FieldOrder.BottomFirst, FieldOrder.TopFirst)]
    [InlineData(FieldOrder.BottomFirst, FieldOrder.Progressive)]
    public void AWrongOrMissingFlagChangesNothing(FieldOrder order, FieldOrder flag) => Assert.Equal(
        Interlaced(Moving, order).Through("deinterlace:quality=fast").SelectMany(frame => frame.Samples()),
        Interlaced(Moving, order, flag).Through("deinterlace:quality=fast").SelectMany(frame => frame.Samples()));

    [Fact]
    public void AGivenOrderIsObeyed()
    {
        Frame[] results = Interlaced(Moving).Through("deinterlace:quality=fast,order=bottom");

        Assert.Equal(Moving[1][0].Row<byte>(1).ToArray(), results[0][0].Row<byte>(1).ToArray());
    }

    [Theory]
    [MemberData(nameof(Qualities))]
    public void StillThinLinesBesideMotionDoNotTwitter(string quality)
    {
        Frame[] clean = Moving.Changed((plane, _, y, _, level) => y >= 32 ? level : plane == 0 && y % 5 == 0 ? 235 : 40);

        Assert.All(Interlaced(clean).Through($"deinterlace:quality={quality}").Concat(Live(Interlaced(clean), quality)[4..]), result =>
            Assert.Equal(clean[0][0].Samples().Take(28 * Small.Width), result[0].Samples().Take(28 * Small.Width)));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(6)]
    public void ACutLeavesNoGhost(int cut)
    {
        Frame[] clean = Moving.Changed((plane, x, y, time, level) => time < cut ? level : 255 - TestFrames.Scene(plane, y + (2 * time), x));
        Frame[] results = Interlaced(clean).Through("deinterlace"), bobbed = Interlaced(clean).Through("deinterlace", level: 2);

        Assert.All([cut - 1, cut], time =>
            Assert.True(TestFrames.Psnr(clean[time], results[time]) > TestFrames.Psnr(clean[time], bobbed[time]) - 0.5));
    }

    [Fact]
    public void AProgressiveStretchIsWoven()
    {
        Frame[] film = [.. Foliage.Pan(Small, 18)[12..].SelectMany(frame => (Frame[])[frame, frame])], clean = [.. Moving, .. film];
        Frame[] results = Interlaced(clean).Through("deinterlace");

        Assert.All(Enumerable.Range(14, 10), time => Assert.Equal(0, TestFrames.MaxDifference(clean[time], results[time])));
        Assert.True(TestClips.Psnr(Moving, results[..12]) > 34);
    }

    [Fact]
    public void ATickerOverFilmIsNotWoven()
    {
        Frame[] film = [.. Moving[..6].SelectMany(frame => (Frame[])[frame, frame])];
        Frame[] clean = film.Changed((plane, x, y, time, level) => y < 76 || plane > 0 ? level : (x + (3 * time)) % 12 < 4 ? 220 : 30);

        Assert.True(TestClips.Psnr(clean, Interlaced(clean).Through("deinterlace")) > 32);
    }

    [Fact]
    public void EachFieldHasItsTimeAndTheFrameRateKeepsTheFirst()
    {
        Frame[] woven = Interlaced(Moving), fields = woven.Through("deinterlace"), frames = woven.Through("deinterlace:rate=frame");

        Assert.All(fields, (field, i) => Assert.Equal(i / 60.0, field.Stamp.MediaTime.TotalSeconds, 1e-4));
        Assert.Equal(woven.Select(frame => frame.Stamp.MediaTime), frames.Select(frame => frame.Stamp.MediaTime));
        Assert.True(TestClips.Psnr([.. fields.Where((_, i) => i % 2 == 0)], frames) > 50);
    }

    [Fact]
    public void LiveItWaitsForNoFrameAndMayChangeLevelAtAny()
    {
        using var host = new FilterHost(1);
        using var runner = new StageRunner(new DeinterlaceStage { Quality = DeinterlaceQuality.Best }, host);
        double bobbed = TestClips.Psnr(Moving, Interlaced(Moving).Through("deinterlace", level: 2));
        int[] levels = [0, 3, 0, 2, 1, 0];
        foreach ((int i, Frame frame) in Interlaced(Moving).Index())
        {
            runner.Push(frame, levels[i]);
            Assert.True(runner.IsDue);
            Assert.All(runner.Take(), (result, field) =>
                Assert.InRange(TestFrames.Psnr(Moving[(2 * i) + field], result.Frame), bobbed - 1, 99));
        }
    }

    // Else the governor would find every level free, and the first real frames would wait for the compiler.
    [Fact]
    public void TheFramesThatWarmAChainUpAreNotPassedAsProgressive()
    {
        Frame[] frames = [.. Enumerable.Range(0, 5).Select(i => WarmUpFrame.Create(new(Small), new FramePool(), variant: i % 2))];

        Assert.NotEqual(0, TestFrames.MaxDifference(frames[^1], Live(frames, "fast")[^1]));
    }

    private static Frame[] Live(Frame[] woven, string quality)
    {
        using var host = new FilterHost(1);
        return [.. new StageRunner(StageCatalog.BuiltIn.Parse($"deinterlace:quality={quality}"), host).Process(woven)];
    }

    private static Frame[] Interlaced(Frame[] fields, FieldOrder order = FieldOrder.TopFirst, FieldOrder? flag = null) =>
    [
        .. fields.Chunk(2).Select((pair, i) => TestFrames.Create(pair[0].Format with { FieldOrder = flag ?? order },
            (plane, x, y) => pair[(y + (order == FieldOrder.TopFirst ? 0 : 1)) % 2][plane][x, y] * 255.0 / pair[0].Format.MaxValue,
            new FrameStamp(i, TimeSpan.FromSeconds(i / 30.0)))),
    ];
}
