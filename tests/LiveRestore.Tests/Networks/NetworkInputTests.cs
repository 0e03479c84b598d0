using System.Numerics;
using LiveRestore.Filters;
using LiveRestore.Filters.Fields;
using LiveRestore.Filters.Refining;
using LiveRestore.Filters.Upscaling;
using LiveRestore.Fitter.Networks;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Networks;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using LiveRestore.Threading;

namespace LiveRestore.Tests.Networks;

/// <summary>The planes that the passes give their networks, against their formulas. All figures are in levels.</summary>
public sealed class NetworkInputTests
{
    private const int Width = 64, Row = 9, Stride = 128;
    private const double Rounding = 0.07;

    private static readonly FrameFormat Format = TestFrames.Gray(Width, 48);

    public static TheoryData<int> Widths => [.. TestFrames.Widths.Select(width => (int)width)];

    [Theory]
    [MemberData(nameof(Widths))]
    public void TheFirstDeinterlacingPassSeesChangesAndCandidates(int bits)
    {
        using var host = new FilterHost(1) { VectorWidth = (VectorWidth)bits };
        var spy = new Spy();
        using Refiner deinterlacer = Deinterlacer.Create(Format, host, spy);
        Frame[] fields = [.. Enumerable.Range(0, 5).Select(time => TestFrames.Scene(Format).WithNoise(6, time))];
        foreach ((int time, Frame field) in fields.Index())
            deinterlacer.Cascade.Add(field, time % 2);
        deinterlacer.Cascade.Result(2, passCount: 1);

        spy.Gave(x =>
        {
            double At(int time, int down, int across = 0) => fields[2 + time][0][x + across, (2 * Row) + 1 + down];
            double About(int time, int distance) => At(time, -distance) + At(time, distance);
            double Change(int time) => Math.Abs(At(0, -1) - At(time, -1)) + Math.Abs(At(0, 1) - At(time, 1));
            double Detail(int time) => (At(time, 0) / 2) - (About(time, 2) / 4);
            double guess = ((9 * About(0, 1)) - About(0, 3)) / 16, a = At(-1, 0), b = At(1, 0), mean = (a + b) / 2;
            double falling = At(0, -1, -1) - At(0, 1, 1), rising = At(0, -1, 1) - At(0, 1, -1);
            double slack = 2 * ((2 * Math.Abs(a - b)) + Change(-2) + Change(2));
            return
            [
                Log(a - b), Log(Change(-2)), Log(Change(2)), Log(At(0, -1) - At(0, 1)), Log(falling) - Log(rising),
                Log(a - guess), Log(b - guess), Log(mean - guess - ((Detail(-1) + Detail(1)) / 2)),
                a - guess, b - guess, Detail(-1), Detail(1), (About(0, 1) - About(0, 3)) / 8,
                (About(0, 1) / 4) - ((About(-2, 1) + About(2, 1)) / 8), (At(0, -1, -1) + At(0, 1, 1) - At(0, -1, 1) - At(0, 1, -1)) / 4,
                guess, Math.Max(0, mean - slack), Math.Min(255, mean + slack),
            ];
        });
    }

    // The neighbours are the same still picture, 3 levels darker and 5 brighter.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AMotionPassSeesDetailAndHowItsNeighboursDiffer(bool isUpscaling)
    {
        using var workers = new WorkerPool(1);
        var spy = new Spy();
        var plan = new PassPlan("test", Reach: 1, RefinesChroma: false);
        IPass pass = isUpscaling
            ? new DetailPass<Lanes256, Words256, Words256>(plan, Format, workers, spy)
            : new CompensatedPass<Lanes256, Words256, Words256>(plan, Format, workers, spy);
        Frame frame = TestFrames.Scene(Format);
        pass.Run([PictureOf(frame, -3), PictureOf(frame, 0), PictureOf(frame, 5)], null, new Picture(Format), isLast: true);

        spy.Gave(x =>
        {
            double At(int down, int across = 0) => frame[0][x + across, (2 * Row) + down];
            double Detail(int down) => At(down) - (((int[])[-2, -1, 1, 2]).Sum(step => At(down + step) + At(down, step)) / 8);
            double phase = x % 2 == 0 ? 16 : 0;
            double slack = 16 * (Math.Abs(Detail(0)) + Math.Abs(Detail(1)));
            double[] Bounded(double guess) => [guess, Math.Max(0, guess - slack), Math.Min(255, guess + slack)];
            double[] Offers(int y) =>
            [
                At(y) - ((At(y, -1) + At(y, 1)) / 2), At(y) - ((At(y - 1) + At(y + 1)) / 2),
                (At(y - 1, -1) + At(y + 1, 1) - At(y - 1, 1) - At(y + 1, -1)) / 4, 0, 0, 0, 0,
            ];
            return isUpscaling
                ?
                [
                    Detail(0), Detail(1), -3, -3, Log(6), phase, phase, 5, 5, Log(10), phase, phase,
                    .. Offers(0), .. Offers(1), .. Bounded(At(0)), .. Bounded(At(1)),
                ]
                :
                [
                    Detail(1), Detail(0), -3, -3, Log(6), phase, 5, 5, Log(10), phase,
                    -3, 0, -3, 5, 0, 5, At(1), At(1) - 48, Math.Min(255, At(1) + 48),
                ];
        });
    }

    [Fact]
    public void ThePhaseIsThatOfTheMotionModuloTwoSamples()
    {
        var field = new MotionField(Width, 48, scale: 0);
        field.Y.Samples.Fill(-3.25f);
        var map = new PhaseMap(Width, 48);
        map.Fill(field, Subsampling.None, Vector2.UnitY);
        short[] words = new short[Width];
        map.Read<Words128>(y: 21, left: -8, Width, words.AsSpan());

        Assert.All(words, (word, i) => Assert.Equal(1024 * (i % 2 == 0 ? double.CosPi(-3.25) : double.SinPi(-3.25)), word, 1.0));
    }

    [Fact]
    public void ATrainingPatchHoldsTheTruthLessTheGuess()
    {
        using var host = new FilterHost(1);
        FrameFormat format = TestFrames.Gray(64, 64);
        var recorder = new PatchRecorder(PassTarget.All[0].Designs[0], new Spy(), new Random(1));
        using Refiner deinterlacer = Deinterlacer.Create(format, host, recorder);
        for (int time = 0; time < 5; time++)
            deinterlacer.Cascade.Add(TestFrames.Create(format, (_, _, y) => y % 2 == 0 ? 100 : 107), time % 2);
        recorder.Expect(TestFrames.Create(format, (_, _, y) => y % 2 == 0 ? 100 : 110));
        deinterlacer.Cascade.Result(2, passCount: 1);

        TrainingPatch patch = recorder.Patches[0];
        Assert.All(patch.Wanted, wanted => Assert.Equal(10 * WordPlanes.Level, wanted));
        Assert.Equal([2048, 2048, 7 * WordPlanes.Level, 7 * WordPlanes.Level], patch.Candidates[..4].Select(word => (int)word));
    }

    // An octave is 16 levels.
    private static double Log(double magnitude) => 16 * (PlainMaths.Log2((Math.Abs(magnitude) + 0.5) * WordPlanes.Level) - 9);

    private static Picture PictureOf(Frame frame, int offset)
    {
        var picture = new Picture(Format);
        foreach ((int i, int sample) in frame.Samples().Index())
            picture.Planes[0][i % Width, i / Width] = (short)((sample + offset) * WordPlanes.Level);
        picture.Planes[0].Mirror(WordPlanes.Reach);
        return picture;
    }

    private sealed class Spy : INetworkRunner
    {
        private short[] _planes;

        public void Run(string network, INetworkRows rows) =>
            rows.Read(Row, 0, Width, _planes = new short[rows.Layout.InputPlanes * Stride], Stride);

        public void Gave(Func<int, double[]> expected)
        {
            Assert.Equal(_planes.Length / Stride, expected(2).Length);
            for (int x = 2; x < Width - 2; x++)
                Assert.All(expected(x), (value, plane) =>
                    Assert.Equal(value, (double)_planes[(plane * Stride) + x] / WordPlanes.Level, Rounding));
        }
    }
}
