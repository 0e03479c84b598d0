using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Tests.Support;

namespace LiveRestore.Tests.Filters;

public class ConvolveTests
{
    private static readonly Frame Noise = TestFrames.Random(TestFrames.Gray(33, 21), 1);

    [Fact]
    public void MatchesTheFormula() => ReferenceCheck.Run(
        random =>
        {
            int width = random.Next(1, 8);
            var rows = Enumerable.Range(0, random.Next(1, 8))
                .Select(_ => Enumerable.Range(0, width).Select(_ => random.Next(-3, 9) / 64.0));
            string kernel = string.Join(';', rows.Select(row => string.Join(' ', row)));
            return new ConvolveStage { Kernel = kernel, Normalize = false, Correlate = random.Next(2) == 0, Offset = random.Next(20) };
        },
        (stage, source, result) =>
        {
            double[][] h = [.. stage.Kernel.Split(';').Select(row => row.Split(' ').Select(double.Parse).ToArray())];
            int sign = stage.Correlate ? 1 : -1;
            for (int i = 0; i < source.Format.ColorPlaneCount; i++)
            {
                Field g = source.Extended(i, stage.Border);
                double zero = source.Format.IsChroma(i) ? (1 << (source.Format.BitDepth - 1)) * 255.0 / source.Format.MaxValue : 0;
                Field expected = (x, y) => (zero > 0 ? zero : stage.Offset) + h.SelectMany((row, v) => row.Select((weight, u) =>
                    weight * (g(x + (sign * (u - (row.Length / 2))), y + (sign * (v - (h.Length / 2)))) - zero))).Sum();
                ReferenceCheck.Compare(stage, result, [i], References.Only([expected]), Tolerance.OneValue);
            }
        });

    [Theory]
    [InlineData("convolve:kernel=1 2 3;4 5 6;7 8 9,normalize=false", new[] { 1, 2, 3, 4, 5, 6, 7, 8, 9 })]
    [InlineData("convolve:kernel=1,2,3;4,5,6;7,8,9,normalize=false,correlate=true", new[] { 9, 8, 7, 6, 5, 4, 3, 2, 1 })]
    public void AnImpulseShowsTheKernel(string stage, int[] expected)
    {
        Frame impulse = TestFrames.Create(TestFrames.Gray(5, 5), (_, x, y) => (x, y) == (2, 2) ? 1 : 0);
        Plane response = StageCatalog.BuiltIn.Parse(stage).Apply(impulse)[0];
        Assert.Equal(expected, Fields.Square(1).Select(place => response[2 + place.Dx, 2 + place.Dy]));
    }

    [Fact]
    public void AFileIsNormalisedAsTheWeightedMeanIs()
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllText(path, "1,2,1\r\n2,4,2\r\n1,2,1\r\n");
            Frame result = new ConvolveStage { File = path }.Apply(Noise);
            Assert.InRange(TestFrames.MaxDifference(new MeanStage { Kind = MeanKind.Weighted }.Apply(Noise), result), 0, 1);
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Fact]
    public void AnEdgeKernelLeavesFlatVideoBlackNotGreen()
    {
        Frame result = new ConvolveStage { Kernel = "-1 0 1" }.Apply(
            TestFrames.Create(FrameFormat.Yuv420(8, 8), (plane, _, _) => 60 * (plane + 1)));
        Assert.Equal([0, 128, 128], Enumerable.Range(0, 3).Select(plane => result[plane][1, 1]));
    }

    [Theory]
    [InlineData("convolve", "needs either kernel or file")]
    [InlineData("convolve:kernel=1,file=a.csv", "needs either kernel or file")]
    [InlineData("convolve:kernel=box.csv", "write file=box.csv")]
    [InlineData("convolve:kernel=1 2;3", "Make every row the same length")]
    public void MistakesAreExplained(string stage, string advice) =>
        Assert.Contains(advice, Assert.Throws<InvalidStageException>(() => StageCatalog.BuiltIn.Parse(stage)).Message);
}
