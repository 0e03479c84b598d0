using System.Numerics;
using LiveRestore.Analysis;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using LiveRestore.Threading;
using static LiveRestore.Tests.Support.TestClips;

namespace LiveRestore.Tests.Analysis;

public sealed class FactFinderTests
{
    private const FactKinds All = FactKinds.Cuts | FactKinds.Repeats | FactKinds.Motion;

    // Unlike the test scene, real footage does not repeat itself across the picture.
    private static readonly Frame[] Footage = Case.Unpack(
        new MemoryStream(Programs.Ffmpeg([
            "-i", Path.Join(AppContext.BaseDirectory, "box.mp4"), "-vf", "scale=128:96:flags=area,framestep=2", "-frames:v", "10",
            "-f", "rawvideo", "-pix_fmt", "yuv420p", "-"])),
        Small, 10);

    [Theory]
    [InlineData("plain")]
    [InlineData("flicker")]
    [InlineData("dirt")]
    [InlineData("noise")]
    [InlineData("flash")]
    [InlineData("white-out")]
    [InlineData("fast pan")]
    [InlineData("dark")]
    [InlineData("letterbox")]
    public void TheOneCutIsFoundAndNothingElse(string trouble)
    {
        // From the seventh frame on, the picture is on its side.
        Frame[] clip = [.. Footage.Select((frame, time) => TestFrames.Create(TestFrames.Gray(128, 96), (_, x, y) =>
            time < 6 ? frame[0][Mirrored(x + (trouble == "fast pan" ? 17 * time : 0)), y] : frame[0][y + 16, 95 - (x * 3 / 4)]))];
        clip = trouble switch
        {
            "flicker" => clip.Flickering().Banded(),
            "dirt" => clip.Dirty().Changed((_, x, y, time, level) => time == 3 && double.Hypot(x - 40, y - 50) < 20 ? 250 : level),
            "noise" => clip.Grainy(10),
            "flash" => clip.Lit((_, _, time) => time == 3 ? 2.2 : 1),
            "white-out" => clip.Changed((_, _, _, time, level) => time == 3 ? 255 : level),
            "dark" => clip.Lit((_, _, _) => 0.15),
            "letterbox" => clip.Changed((_, _, y, _, level) => y is < 14 or >= 82 ? 0 : level),
            _ => clip,
        };

        Assert.All(TestFrames.Widths, width => Assert.Equal([0, 6], Where(FactsOf(clip, FactKinds.Cuts, width), facts => facts.IsCut)));

        static int Mirrored(int x) => x < 128 ? x : 255 - x;
    }

    [Fact]
    public void NoiseOnAnEmptyWallIsNeitherCutNorRepeat()
    {
        FrameFacts[] facts = FactsOf(Pan(TestFrames.Gray(256, 192), 10).Changed((_, _, _, _, _) => 100).Grainy(3), All);

        Assert.Equal([0], Where(facts, each => each.IsCut));
        Assert.Empty(Where(facts, each => each.IsRepeat));
    }

    [Fact]
    public void RepeatsAreFoundAfterEncoding()
    {
        Frame[] film = Footage.Grainy(3), scan = [.. ((int[])[0, 1, 1, 2, 3, 3, 3, 4, 5, 6, 6, 7]).Select(i => film[i])];
        Frame[] encoded = Encoders.Encode(scan, "libx264 -preset veryfast -crf 20");

        Assert.All(TestFrames.Widths, width => Assert.Equal([2, 5, 6, 10], Where(FactsOf(encoded, All, width), facts => facts.IsRepeat)));
    }

    [Theory]
    [InlineData(0, 2, 90)]
    [InlineData(1, 4, 60)]
    [InlineData(0, 999, 1)]
    public void ASmallChangeInAStillPictureIsNoRepeat(int changedPlane, int size, int step)
    {
        Frame[] clip = Pan(FrameFormat.Yuv420(131, 93, 10), 4, speed: 0).Changed((plane, x, y, time, level) =>
            level + (plane == changedPlane && time >= 2 && 130 - x < size && 92 - y < size ? step : 0));

        Assert.Equal([1, 3], Where(FactsOf(clip, FactKinds.Repeats), facts => facts.IsRepeat));
    }

    [Theory]
    [InlineData(128, 96)]
    [InlineData(600, 580)]
    public void MotionIsInPixelsAtAnySize(int width, int height)
    {
        Vector2 found = FactsOf(Pan(TestFrames.Gray(width, height), 2, speed: 2), All)[1].Motion!.ToEarlier(new(width / 2, height / 2));

        Assert.InRange(Vector2.Distance(found, new(3.4f, 1.2f)), 0, 0.4);
    }

    [Fact]
    public void AFrameThatComesWithItsFactsDoesNotMakeTheNextOneACut()
    {
        FrameFacts[] unbroken = FactsOf(Footage, All);
        FrameFacts[] resumed = FactsOf([.. Footage.Select((frame, i) => i < 4 ? frame.Lease(unbroken[i]) : frame)], All);

        Assert.Equal([0], Where(resumed, facts => facts.IsCut));
        Assert.Same(unbroken[3].Motion, resumed[3].Motion);
        Assert.InRange(Vector2.Distance(unbroken[4].Motion!.ToEarlier(new(64, 48)), resumed[4].Motion!.ToEarlier(new(64, 48))), 0, 0.5);
    }

    [Theory]
    [InlineData(8, 0)]
    [InlineData(8, 3)]
    [InlineData(10, 2)]
    public void AReducedPlaneIsTheMeanOfItsBoxes(int depth, int scale)
    {
        Frame frame = TestFrames.Random(TestFrames.Gray(75, 37, depth), seed: 1);
        using var workers = new WorkerPool(1);
        Check(new PlaneReducer<Lanes128, Words128>(frame.Format, scale, workers).Reduce);
        Check(new PlaneReducer<Lanes512, Words256>(frame.Format, scale, workers).Reduce);

        void Check(Action<LiveRestore.Frames.Plane, MarginPlane<short>> reduce)
        {
            int side = 1 << scale;
            var reduced = new MarginPlane<short>(Aligned.DivideUp(75, side), Aligned.DivideUp(37, side));
            reduce(frame[0], reduced);
            for (int i = 0; i < reduced.Width * reduced.Height; i++)
            {
                (int y, int x) = Math.DivRem(i, reduced.Width);
                double mean = Enumerable.Range(0, side * side)
                    .Average(n => frame[0].LevelAt(Math.Min(74, (x * side) + (n % side)), Math.Min(36, (y * side) + (n / side))));
                Assert.Equal(mean, reduced.Level(x, y), 0.04);
            }
        }
    }

    private static FrameFacts[] FactsOf(Frame[] clip, FactKinds needs, VectorWidth? width = null)
    {
        using var workers = new WorkerPool(1);
        var finder = FactFinder.For(clip[0].Format, needs, workers, width ?? Cpu.WidestVector);
        return Array.ConvertAll(clip, frame => finder.Complete(frame));
    }

    private static int[] Where(FrameFacts[] facts, Func<FrameFacts, bool?> holds) =>
        [.. Enumerable.Range(0, facts.Length).Where(i => holds(facts[i]) == true)];
}
