using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using LiveRestore.Threading;
using LiveRestore.Weights;

namespace LiveRestore.Tests.Filters;

/// <summary>The vector kernels of despeckle against plain versions, written from their formulas.</summary>
public sealed class DespeckleKernelTests
{
    private const int Width = 96, Height = 80, Side = CellMap.Side, Columns = Width / Side, Rows = Height / Side;

    private static readonly DespeckleWeights Weights = new(WeightTable.Fitted);

    [Fact]
    public void TheSpikeScreenMatchesItsFormulas()
    {
        CheckScreen<Lanes128, Words128>();
        CheckScreen<Lanes256, Words256>();
        CheckScreen<Lanes512, Words256>();
    }

    [Theory]
    [InlineData(8)]
    [InlineData(24)]
    public void TheProbeSearchSumsHowFarEachSampleMissesItsRange(int reach)
    {
        CheckProbeSearch<Words128>(reach);
        CheckProbeSearch<Words256>(reach);
    }

    [Fact]
    public void TheJudgeMeasuresABarWhoseFeaturesAreKnown()
    {
        CheckJudge<Words128>();
        CheckJudge<Words256>();
    }

    [Fact]
    public void TheNetworkIsAPerceptronWithOneLayerOfRectifiers()
    {
        var random = new Random(1);
        float[] features = [.. Enumerable.Range(0, Speck.FeatureCount).Select(_ => (float)random.Gaussian())];
        double plain = Weights.Network[^1] + Weights.Network[..^1].Chunk(features.Length + 2)
            .Sum(unit => unit[^1] * Math.Max(0, unit[^2] + features.Zip(unit, (feature, weight) => (double)feature * weight).Sum()));

        Assert.Equal(plain, Weights.LogOdds(features, neighbours: 2), 1e-3);
    }

    private static AlignedPlane Aligned(MarginPlane<short> current, MarginPlane<short> before, MarginPlane<short> after)
    {
        var still = new MotionField(Width, Height, 0);
        var plane = new AlignedPlane(FrameFormat.Yuv420(Width, Height), 0)
        {
            Pyramid = [current],
            Neighbours = [([before], still), ([after], still)],
        };
        before.Samples.CopyTo(plane.Warped[0].Samples);
        after.Samples.CopyTo(plane.Warped[1].Samples);
        return plane;
    }

    private static double[,] PerCell(Func<IEnumerable<(int X, int Y)>, double> measure)
    {
        double[,] cells = new double[Columns, Rows];
        for (int i = 0; i < cells.Length; i++)
        {
            (int row, int column) = Math.DivRem(i, Columns);
            cells[column, row] =
                measure(Enumerable.Range(0, Side * Side).Select(n => ((column * Side) + (n % Side), (row * Side) + (n / Side))));
        }

        return cells;
    }

    // Of five cells across and then of five down, mirrored at the edges.
    private static double Median(double[,] cells, int column, int row)
    {
        static double OfFive(int at, int count, Func<int, double> value) =>
            Enumerable.Range(at - 2, 5).Select(i => value(i < 0 ? -1 - i : Math.Min(i, (2 * count) - 1 - i))).Order().ElementAt(2);
        return OfFive(row, Rows, y => OfFive(column, Columns, x => cells[x, y]));
    }

    private static void CheckScreen<V, P>() where V : struct, ILanes<V> where P : struct, IWords<P>
    {
        var random = new Random(2);
        MarginPlane<short>[] frames = [.. ((double[])[1, 0.9, 1.06]).Select(gain =>
            PlainMaths.Words(Width, Height, (x, y) => (gain * TestFrames.Scene(0, x, y)) + (30 * Math.Pow(random.NextDouble(), 9))))];
        AlignedPlane plane = Aligned(frames[0], frames[1], frames[2]);
        using var workers = new WorkerPool(1);
        var screen = new SpikeScreen<V, P>(Weights, workers);
        screen.CompareMeans(plane, 0);
        screen.CompareMeans(plane, 1);
        screen.Screen(plane, new BlotchMap(Columns, Rows));

        double[][,] gains = [.. frames[1..].Select(other => PerCell(cell =>
        {
            double Mean(MarginPlane<short> frame) => cell.Where(at => at.Y % 2 == 0).Average(at => frame.Level(at.X, at.Y));
            return (Mean(frames[0]) - Mean(other)) / (Mean(other) - 16);
        }))];
        double[][,] smooth = [.. gains.Select(cells => PerCell(cell => Median(cells, cell.First().X / Side, cell.First().Y / Side)))];
        double Excess(int side, (int X, int Y) at) => frames[0].Level(at.X, at.Y)
            - double.Lerp(16, frames[1 + side].Level(at.X, at.Y), 1 + smooth[side][at.X / Side, at.Y / Side]);
        double Closer((int X, int Y) at) => Math.Min(Math.Abs(Excess(0, at)), Math.Abs(Excess(1, at)));
        double[,] peaks = PerCell(cell => cell.Max(at => Excess(0, at) * Excess(1, at) > 0 ? Closer(at) : 0));
        double[,] noise = PerCell(cell => cell.Average(Closer));
        double[,] disagreement = PerCell(cell => cell.Average(at => Math.Abs(Excess(0, at) - Excess(1, at))));

        for (int i = 0; i < Columns * Rows; i++)
        {
            (int row, int column) = Math.DivRem(i, Columns);
            double threshold = Weights.LeastSpike + (Weights.NoiseShare * Median(noise, column, row))
                + (Weights.DisagreementShare * disagreement[column, row]);
            Assert.Equal(peaks[column, row], plane.Peaks[column, row], 0.1);
            Assert.Equal(threshold, plane.Thresholds[column, row], 0.3);
        }
    }

    private static void CheckProbeSearch<P>(int reach) where P : struct, IWords<P>
    {
        var random = new Random(reach);
        MarginPlane<short> plane = PlainMaths.Words(Width, Height, (_, _) => 255 * random.NextDouble());
        Probe[] probes = [.. Enumerable.Range(0, ProbeSearch<P>.MostProbes).Select(_ => random.Next(12_000)).Select(least =>
            new Probe(plane.IndexOf(random.Next(30, 50), random.Next(30, 50)), (short)least, (short)(least + random.Next(4000))))];
        short[] found = new short[4 * reach * reach];
        int least = ProbeSearch<P>.Search(probes, plane, centre: 3, reach, found.AsSpan());

        Assert.Equal(found.Min(), least);
        for (int i = 0; i < found.Length; i++)
        {
            int shift = 3 + (((i / (2 * reach)) - reach) * plane.Stride) + (i % (2 * reach)) - reach;
            double plain = probes.Average(probe => plane.Samples[probe.At + shift] is var sample
                ? Math.Abs(sample - Math.Clamp(sample, probe.Least, probe.Most)) / (double)WordPlanes.Level : 0);
            Assert.Equal(plain, ProbeSearch<P>.InLevels(found[i]), 0.07);
        }
    }

    // A bar of 2×8 samples, 100 levels above a flat ground. The neighbours show it 13 samples to each side, or not at all.
    private static void CheckJudge<P>() where P : struct, IWords<P>
    {
        static MarginPlane<short> Bar(int left) =>
            PlainMaths.Words(Width, Height, (x, y) => x - left is 0 or 1 && y is >= 36 and < 44 ? 180 : 80);
        static double Log(double value) => Math.Log(1 + value) - 2;
        Speck Judged(int before, int after)
        {
            var speck = new Speck { Plane = Aligned(Bar(40), Bar(before), Bar(after)), IsBright = true, Region = BlotchMap.None };
            speck.Sites.AddRange(Enumerable.Range(0, 16).Select(i => new Site(40 + (i % 2), 36 + (i / 2))));
            var judge = new SpeckJudge<P>(Weights);
            judge.Measure(speck);
            judge.Judge(speck);
            return speck;
        }

        (Speck dirt, Speck flying) = (Judged(-9, -9), Judged(27, 53));
        (SpeckFeature Feature, double Value)[] expected =
        [
            (SpeckFeature.Area, Log(16)), (SpeckFeature.MeanSpike, Log(100)), (SpeckFeature.Thickness, Log(4 * 16 / 24.0)),
            (SpeckFeature.Steepness, (64 - 4) / (64 + 4.0)), (SpeckFeature.ContrastWithRing, 1), (SpeckFeature.Enclosure, 1),
            (SpeckFeature.SpikeAfterAligning, 1), (SpeckFeature.WorseRingMismatch, Log(0)), (SpeckFeature.FlightMismatchShare, 0.5),
        ];

        Assert.All(expected, each => Assert.Equal(each.Value, dirt[each.Feature], 0.01));
        Assert.Equal(Log(13), flying[SpeckFeature.SearchDistance], 0.01);
        Assert.Equal(0, flying[SpeckFeature.FlightMismatchShare]);
        Assert.True(float.IsFinite(dirt.LogOdds) && float.IsNegativeInfinity(flying.LogOdds));
    }
}
