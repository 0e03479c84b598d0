using System.Drawing;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;
using LiveRestore.Threading;

namespace LiveRestore.Tests.Filters;

public sealed class ResamplerTests
{
    [Fact]
    public void EveryWidthAgreesWithTheFormula()
    {
        var random = new Random(1);
        using var workers = new WorkerPool(2);
        for (int trial = 0; trial < 60; trial++)
        {
            // Most are tiny, and some span several tiles in one direction.
            int Side(int whenLong) => 1 + random.Next(trial % 6 == whenLong ? 450 : 24);
            FrameFormat format = TestFrames.Gray(Side(0), Side(1), random.GetItems([8, 10, 16], 1)[0]) with
            {
                FieldOrder = trial % 4 == 3 ? FieldOrder.TopFirst : FieldOrder.Progressive,
            };
            FrameFormat to = format with { Width = Side(trial % 4), Height = Side(trial % 5) };
            var area = new RectangleF(random.Next(-8, 9) / 4f, random.Next(-8, 9) / 4f, format.Width + random.NextSingle(), format.Height);
            var kernel = (ResamplingKernel)random.Next(3);
            using Frame source = TestFrames.Random(format, trial), expected = Plain(source, area, to, kernel);
            foreach (VectorWidth width in TestFrames.Widths)
            {
                using Frame result = new FrameResampler(kernel, workers, width).Resample(source, area, to);
                Assert.True(TestFrames.MaxDifference(expected, result) <= 1, $"{kernel}, {width}: {area} of {format} to {to}");
            }
        }
    }

    [Theory]
    [InlineData(ChromaSiting.Left, 0.5, 1)]
    [InlineData(ChromaSiting.Center, 1, 1)]
    [InlineData(ChromaSiting.TopLeft, 0.5, 0.5)]
    public void ChromaStaysWhereItWasSited(ChromaSiting siting, double firstX, double firstY)
    {
        // Ramps in 16 bits show a hundredth of a pixel.
        static Frame Ramps(int side, ChromaSiting siting, double firstX, double firstY) =>
            TestFrames.Create(FrameFormat.Yuv420(side, side, 16), (plane, x, y) =>
                250.0 / side * plane switch { 0 => x + 0.5, 1 => (2 * x) + firstX, _ => (2 * y) + firstY })
            .Lease(new StreamFormat(FrameFormat.Yuv420(side, side, 16)) { ChromaSiting = siting });
        using Frame expected = Ramps(100, siting, firstX, firstY);
        using Frame result = new ScaleStage { Width = 100, Kernel = ResamplingKernel.Bicubic }.Apply(Ramps(40, siting, firstX, firstY));

        for (int plane = 0; plane < 3; plane++)
            Assert.All(Enumerable.Range(10, 30), i => Assert.InRange(result[plane][i, i] - expected[plane][i, i], -2, 2));
    }

    [Theory]
    [InlineData(ColorModel.Rgb, 0)]
    [InlineData(ColorModel.Yuv, 1)]
    public void HiddenColoursDoNotBleed(ColorModel model, int chromaShift)
    {
        var format = new FrameFormat(40, 8, model) { HasAlpha = true, ChromaShiftX = chromaShift, ChromaShiftY = chromaShift };
        using Frame source = TestFrames.Create(format, (plane, x, _) =>
            plane == 3 ? (x < 19 ? 255 : 0) : x < format.PlaneWidth(plane) / 2 ? 60 : 240);

        using Frame result = new ScaleStage { Width = 100 }.Apply(source);

        int[] visible = [.. Enumerable.Range(0, 100).Where(x => result[3][x, 8] > 16)];
        Assert.InRange(visible.Length, 47, 50);
        for (int plane = 0; plane < 3; plane++)
        {
            Assert.All(visible, x => Assert.Equal(60, result[plane][format.IsChroma(plane) ? x / 2 : x, 4]));
            Assert.Equal(240, result[plane][result[plane].Width - 1, 4]);
        }
    }

    [Fact]
    public void UnlikeFramesAndEmptyAreasAreRefused()
    {
        using Frame source = TestFrames.Random(TestFrames.Gray(8, 8), 1);
        var resampler = new FrameResampler();

        Assert.Throws<ArgumentException>(() => resampler.Resample(source, new RectangleF(0, 0, 8, 8), TestFrames.Gray(8, 8, 10)));
        Assert.Throws<ArgumentException>(() => resampler.Resample(source, new RectangleF(0, 0, 0, 8), source.Format));
        Assert.Throws<ArgumentException>(() => resampler.Resample(source, new RectangleF(float.NaN, 0, 8, 8), source.Format));
    }

    private static Frame Plain(Frame source, RectangleF area, FrameFormat to, ResamplingKernel kernel)
    {
        FrameFormat format = source.Format;
        int fields = format.FieldOrder == FieldOrder.Progressive || format.Height == 1 ? 1 : 2;
        var columns = Enumerable.Range(0, to.Width).Select(x => Taps(x, area.X, area.Width / (double)to.Width, format.Width, 1)).ToArray();
        var rows = Enumerable.Range(0, to.Height)
            .Select(y => Taps(y, area.Y, area.Height / (double)to.Height, format.Height, fields)).ToArray();
        return TestFrames.Create(to, (_, x, y) =>
            rows[y].Sum(row => row.Weight * columns[x].Sum(column => column.Weight * source[0][column.At, row.At])) / source[0].LevelSize);

        (int At, double Weight)[] Taps(int index, double start, double step, int length, int spacing)
        {
            int field = index % spacing, last = length - 1 - ((length - 1 - field) % spacing);
            (double centre, double unit) = (start + ((index + 0.5) * step) - 0.5, Math.Max(1, step) * spacing);
            var taps = Enumerable.Range((int)(centre - (3 * unit)) - 1, (int)(6 * unit) + 4).Where(at => (at - field) % spacing == 0)
                .Select(at => (At: Math.Clamp(at, field, last), Weight: Weight(kernel, Math.Abs(at - centre) / unit))).ToArray();
            double total = taps.Sum(tap => tap.Weight);
            return [.. taps.Select(tap => (tap.At, tap.Weight / total))];
        }
    }

    private static double Weight(ResamplingKernel kernel, double x) => (kernel, x) switch
    {
        (_, 0) => 1,
        (ResamplingKernel.Lanczos, < 3) => 3 * Math.Sin(Math.PI * x) * Math.Sin(Math.PI * x / 3) / Math.Pow(Math.PI * x, 2),
        (ResamplingKernel.Bicubic, < 1) => (1.5 * x * x * x) - (2.5 * x * x) + 1,
        (ResamplingKernel.Bicubic, < 2) => (-0.5 * x * x * x) + (2.5 * x * x) - (4 * x) + 2,
        (ResamplingKernel.Bilinear, < 1) => 1 - x,
        _ => 0,
    };
}
