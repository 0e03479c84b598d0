using System.Numerics;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Filters.ShakyClip;

namespace LiveRestore.Tests.Filters;

public sealed class StabilizeTests
{
    private const int Length = 36;

    private static readonly StabilizeStage OnFile = new(), Live = new() { Lookahead = 0 }, Locked = new() { Mode = StabilizeMode.Locked };
    private static readonly Frame[] Shaky = Shoot(Length, HandHeld);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void ShakeGoesAtEveryLevel(int level) => Assert.InRange(Shaky.Through(OnFile, level).Shake() / Shaky.Shake(), 0, 0.03);

    [Fact]
    public void WithoutLookAheadItSettlesWithinHalfASecond() => Assert.InRange(Shaky.Through(Live)[15..].Shake() / Shaky.Shake(), 0, 0.15);

    [Fact]
    public void ARollingShuttersWobbleGoes()
    {
        Frame[] clip = Shoot(Length, (pixel, time) =>
            pixel + (1.5f * new Vector2(MathF.Sin(1.7f * (time + (pixel.Y / Height))), MathF.Cos(2.1f * (time + (pixel.Y / Height))))));

        Assert.InRange(clip.Through(OnFile).Shake() / clip.Shake(), 0, 0.06);
    }

    [Theory]
    [InlineData("person")]
    [InlineData("date")]
    [InlineData("borders")]
    [InlineData("noise")]
    [InlineData("dirt")]
    [InlineData("flicker")]
    public void ItFollowsTheBackgroundPast(string distraction)
    {
        Frame[] result = Shoot(Length, HandHeld, Distraction(distraction)).Through(OnFile);

        Assert.InRange(result.Shake() / Shaky.Shake(), 0, 0.12);
    }

    [Theory]
    [InlineData("nothing")]
    [InlineData("person")]
    [InlineData("person before a wall")]
    [InlineData("noise")]
    [InlineData("noisy wall")]
    [InlineData("rolling bands")]
    [InlineData("dirt")]
    [InlineData("flash")]
    public void FootageFromATripodStaysIdenticalWith(string distraction)
    {
        Frame[] clip = Shoot(20, (pixel, _) => pixel, Distraction(distraction));

        AssertIdentical(clip, clip.Through(OnFile));
        AssertIdentical(clip, clip.Through(Live));
    }

    [Fact]
    public void APanOnATripodStaysIdentical()
    {
        Frame[] clip = Shoot(Length, (pixel, time) => pixel + new Vector2(2.3f * Math.Clamp(time - 8, 0, 18), 0));

        AssertIdentical(clip, clip.Through(OnFile));
    }

    [Fact]
    public void APanAndAZoomSurviveAndStartSmoothly()
    {
        Frame[] clip = Shoot(70, (pixel, time) =>
            HandHeld(pixel * (1 - (0.002f * time)), time) + new Vector2(1.5f * Math.Clamp(time - 20, 0, 30), 0));

        Frame[] result = clip.Through(OnFile);

        Assert.InRange(result[^1].PlaceAt().X - result[0].PlaceAt().X, 40, 52);
        Assert.InRange(result[^1].Kept() / result[0].Kept(), 0.85, 0.875);
        Assert.All(result.Chunk(7), part => Assert.InRange(part.Shake(), 0, 0.2));
    }

    [Theory]
    [InlineData(0.95, 30)]
    [InlineData(0.8, 0)]
    [InlineData(0.5, 3)]
    [InlineData(1, 30)]
    public void AWildShakeNeverShowsAnEdgeNorKeepsLessThanAsked(double keep, int lookahead)
    {
        static Vector2 Wild(Vector2 pixel, int time) =>
            Vector2.Transform(pixel * (1 + (0.01f * MathF.Sin(time))), Matrix3x2.CreateRotation(0.08f * MathF.Sin(time * 0.4f)))
            + Tremble(time) + new Vector2(12 * MathF.Sin(time * 0.3f));
        Frame[] clip = Shoot(24, Wild), result = clip.Through(new StabilizeStage { Keep = keep, Lookahead = lookahead });

        foreach ((Frame source, Frame shown) in clip.Zip(result))
        {
            // Beyond the source's edge, neighbouring pixels would show the same place.
            Assert.InRange(shown.Kept() / source.Kept(), keep - 0.002, 1.002);
            foreach ((int x, int y) in ((int, int)[])[(0, 0), (Width - 2, 0), (0, Height - 2), (Width - 2, Height - 2)])
                Assert.InRange((shown.PlaceAt(x + 1, y + 1) - shown.PlaceAt(x, y)).Length(), 1.15 * keep, 1.6);
        }
    }

    [Fact]
    public void ItStartsAfreshAtACut()
    {
        Frame[] clip = Shoot(45, (pixel, time) => time is >= 15 and < 30 ? pixel + new Vector2(170, 140) : HandHeld(pixel, time));

        Frame[] result = clip.Through(OnFile);

        AssertIdentical(clip[15..30], result[15..30]);
        Assert.InRange(result[..15].Shake() / Shaky.Shake(), 0, 0.05);
        Assert.InRange(result[30..].Shake() / Shaky.Shake(), 0, 0.05);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(0)]
    public void TheViewCarriesOnThroughAFlash(int lookahead)
    {
        var stage = new StabilizeStage { Lookahead = lookahead };
        Frame[] plain = Shaky.Through(stage), flashed = Shoot(Length, HandHeld, Distraction("flash")).Through(stage);

        Assert.All(Enumerable.Range(17, 10), time =>
            Assert.InRange((plain[time].PlaceAt(20, 20) - flashed[time].PlaceAt(20, 20)).Length(), 0, 1));
    }

    [Fact]
    public void ARepeatedFrameStaysARepeat()
    {
        Frame[] result = Shoot(Length, (pixel, time) => HandHeld(pixel, time - (time / 3))).Through(OnFile);

        Assert.All(Enumerable.Range(1, 11), i => Assert.Equal(result[(3 * i) - 1][0].Samples(), result[3 * i][0].Samples()));
        Assert.InRange(result.Shake() / Shaky.Shake(), 0, 0.05);
    }

    [Fact]
    public void ALockedViewStaysStill()
    {
        Frame[] clip = Shoot(60, (pixel, time) => HandHeld(pixel, time) + new Vector2(3 * MathF.Sin(time * 0.15f), 0));

        Frame[] result = clip.Through(Locked);

        Assert.All(result, frame => Assert.InRange((frame.PlaceAt(20, 20) - result[0].PlaceAt(20, 20)).Length(), 0, 0.5));
    }

    [Fact]
    public void LaterStagesGetTheMotionOfTheResults()
    {
        Frame[] result = Shaky.Through(OnFile);

        Assert.All(Enumerable.Range(5, 10), time => Assert.InRange(Vector2.Distance(
            result[time].Facts.Motion.ToEarlier(new Vector2(Width, Height) / 2),
            result[time].PlaceAt() - result[time - 1].PlaceAt()), 0, 0.4));
    }

    [Theory]
    [MemberData(nameof(TestClips.Formats), MemberType = typeof(TestClips))]
    public void EveryPlaneOfEveryFormatIsSteadiedAlikeOnAnyThreads(FrameFormat format)
    {
        Frame[] clip = [.. Enumerable.Range(0, 24).Select(time => TestFrames.Create(format, (plane, x, y) =>
            LevelAt(Tremble(time) + (format.IsChroma(plane)
                ? new Vector2(x << format.ChromaShiftX, y << format.ChromaShiftY) / 2
                : new Vector2(x, y)) - (format.IsChroma(plane) ? Tremble(time) / 2 : default)), new FrameStamp(time, default)))];

        Frame[] result = clip.Through(Locked);

        AssertIdentical(result, clip.Through(Locked, threads: 2));
        for (int plane = 0; plane < format.PlaneCount; plane++)
            Assert.InRange(Change(result, plane) / Change(clip, plane), 0, format.FieldOrder == FieldOrder.Progressive ? 0.15 : 0.5);

        static double Change(Frame[] frames, int plane) =>
            frames[4][plane].Samples().Zip(frames[5][plane].Samples(), (a, b) => Math.Abs(a - b)).Average();
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(300, 2)]
    [InlineData(17, 40)]
    public void TinyFramesPass(int width, int height)
    {
        Frame[] clip = [.. Enumerable.Range(0, 8).Select(seed => TestFrames.Random(FrameFormat.Yuv420(width, height), seed))];

        AssertIdentical(clip, clip.Through(OnFile, level: 1));
    }

    [Fact]
    public void EveryWidthFindsNearlyTheSameViews() => Assert.InRange(
        TestClips.Psnr(Shaky[..10].Through(OnFile), Shaky[..10].Through(OnFile, width: VectorWidth.Bits128)), 70, double.PositiveInfinity);

    private static Overlay Distraction(string kind)
    {
        var random = new Random(1);
        float Person(Vector2 pixel, int time, float level) =>
            pixel - new Vector2(6 * MathF.Sin(time * 0.5f), 2 * MathF.Cos(time * 0.8f)) is var own && Math.Abs(own.X) < Width / 4
                ? LevelAt(own + new Vector2(250))
                : level;
        return kind switch
        {
            "person" => Person,
            "person before a wall" => (pixel, time, _) => Person(pixel, time, 150),
            "date" => (pixel, _, level) => pixel is { X: > 20 and < 90, Y: > 35 and < 55 } ? (LevelAt(3 * pixel) > 128 ? 255 : 0) : level,
            "borders" => (pixel, _, level) => Math.Abs(pixel.X) > 78 || Math.Abs(pixel.Y) > 46 ? 16 : level,
            "noise" => (_, _, level) => level + (15 * (float)random.Gaussian()),
            "noisy wall" => (_, _, _) => 128 + (15 * (float)random.Gaussian()),
            "dirt" => (pixel, time, level) => LevelAt((pixel / 2) + new Vector2(97 * time, 31 * time * time)) > 180 ? 255 : level,
            "flicker" => (_, time, level) => level * (1 + (0.1f * MathF.Sin(time * time))),
            "rolling bands" => (pixel, time, level) => level * (1 + (0.15f * MathF.Sin((pixel.Y / 9) + (2 * time)))),
            "flash" => (_, time, level) => time is 15 or 16 ? 255 : level,
            _ => null,
        };
    }

    private static void AssertIdentical(Frame[] expected, Frame[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        foreach ((Frame a, Frame b) in expected.Zip(actual))
        {
            for (int y = 0; y < a.Format.Height; y++)
                Assert.True(a[0].Row<byte>(y).SequenceEqual(b[0].Row<byte>(y)), $"Frame {a.Stamp.Sequence} differs.");
        }
    }
}
