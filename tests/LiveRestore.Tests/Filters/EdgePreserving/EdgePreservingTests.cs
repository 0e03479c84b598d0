using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Tests.Support;
using static LiveRestore.Tests.Filters.ReferenceCheck;

namespace LiveRestore.Tests.Filters;

public class EdgePreservingTests
{
    [Fact]
    public void MinVariance() => PlanesTogether(
        random => new MinVarianceStage { Radius = random.Next(1, 4), Smooth = (WindowWeights)random.Next(2) },
        (stage, g) =>
        {
            int radius = stage.Radius;
            Field[] variances = Array.ConvertAll(g, plane => References.Covariance(plane, plane, radius));
            Field[] means = Array.ConvertAll(
                g, plane => stage.Smooth == WindowWeights.Mean ? plane.Mean(radius) : plane.GaussianMean(radius * 2.0 / 3, radius));
            return (x, y) => References.Best(
                from place in Fields.Square(radius)
                select (variances.Sum(of => of(x + place.Dx, y + place.Dy)), Array.ConvertAll(means, of => of(x + place.Dx, y + place.Dy))),
                slack: 0.02);
        });

    [Fact]
    public void Bilateral() => PlanesTogether(
        random => new BilateralStage
        {
            Radius = random.Next(1, 6),
            Window = (WindowShape)random.Next(2),
            Sigma = 0.5 + (4 * random.NextDouble()),
            SigmaRange = Strength(random),
        },
        (stage, g) => References.Only(References.Bilateral(g, stage.Radius, stage.Sigma.Value, stage.SigmaRange.Value, stage.Window)),
        Tolerance.Close);

    [Fact]
    public void NonLocalMeans() => PlanesTogether(
        random => new NlmStage
        {
            Radius = random.Next(1, 4),
            PatchRadius = random.Next(4),
            H = Strength(random),
            Presmooth = random.Next(2) * 0.7,
        },
        (stage, g) =>
        {
            Field[] compared = stage.Presmooth > 0 ? Array.ConvertAll(g, plane => plane.GaussianMean(stage.Presmooth, null)) : g;
            (int Dx, int Dy)[] patch = Fields.Square(stage.PatchRadius);
            return References.Only(References.WeightedMeans(g, stage.Radius, (x, y, dx, dy) => Math.Exp(
                -patch.Average(at => References.MeanSquaredDifference(compared, x + at.Dx, y + at.Dy, dx, dy)) / stage.H.Value.Squared())));
        },
        Tolerance.Close);

    [Fact]
    public void TheLargestPatchesOfOppositeColorsDoNotOverflow()
    {
        Frame checks = TestFrames.Create(new FrameFormat(20, 20, ColorModel.Rgb), (_, x, y) => (x + y) % 2 * 255);
        Assert.Equal(checks.Samples(), new NlmStage { PatchRadius = 7, Presmooth = 0, H = 30 }.Apply(checks).Samples());
    }

    [Theory]
    [InlineData(Conductance.Exponential)]
    [InlineData(Conductance.Inverse)]
    [InlineData(Conductance.Constant)]
    public void Diffusion(Conductance conductance) => EachPlane(
        random => new DiffusionStage
        {
            Conductance = conductance,
            Contrast = conductance == Conductance.Constant ? null : Strength(random),
            Step = 0.01 + (0.24 * random.NextDouble()),
            Iterations = random.Next(1, 6),
        },
        (stage, f) => (x, y) => f(x, y) + new[] { f(x - 1, y), f(x + 1, y), f(x, y - 1), f(x, y + 1) }
            .Select(neighbor => neighbor - f(x, y))
            .Sum(gradient => gradient * conductance switch
            {
                Conductance.Exponential => stage.Step.Value * Math.Exp(-Math.Abs(gradient) / stage.Contrast.Value),
                Conductance.Inverse => stage.Step.Value * stage.Contrast.Value / (Math.Abs(gradient) + stage.Contrast.Value),
                _ => stage.Step.Value,
            }));

    [Fact]
    public void SideWindow() => Run(random => new SideWindowStage { Radius = random.Next(1, 5) }, (stage, source, result) =>
    {
        int[] sides = [-1, 0, 1];
        (int Dx, int Dy)[][] windows = [..
            from across in sides
            from down in sides
            where (across, down) != (0, 0)
            select Fields.Square(stage.Radius).Where(place => place.Dx * across >= 0 && place.Dy * down >= 0).ToArray()];
        for (int i = 0; i < source.Format.ColorPlaneCount; i++)
        {
            Field g = source.Extended(i, stage.Border);
            Compare(stage, result, [i], (x, y) => References.Best(
                from window in windows
                let mean = window.Average(place => g(x + place.Dx, y + place.Dy))
                select (Math.Abs(mean - g(x, y)), new[] { mean }),
                slack: 0.001), Tolerance.OneValue);
        }
    });

    [Fact]
    public void EdgeRestore() => PlanesTogether(
        random => References.WithRandomSmoother(new EdgeRestoreStage(), random),
        (stage, g) => References.BaseLayer(stage, g, restoreEdges: true),
        Tolerance.Close);

    [Fact]
    public void ConstantConductanceIsTheHeatEquation()
    {
        Frame picture = TestFrames.Scene(TestFrames.Gray(80, 60));
        Frame heated = new DiffusionStage { Conductance = Conductance.Constant, Step = 0.125, Iterations = 16 }.Apply(picture);
        Assert.InRange(TestFrames.MaxDifference(heated, new GaussianStage { Sigma = Math.Sqrt(2 * 0.125 * 16) }.Apply(picture)), 0, 1);
    }

    [Theory]
    [InlineData("diffusion:step=0.25,iterations=100,contrast=255")]
    [InlineData("diffusion:step=0.25,iterations=100,conductance=inverse,contrast=0.01")]
    [InlineData("diffusion:step=0.25,iterations=100,conductance=constant")]
    public void TheLargestStepIsStable(string stage)
    {
        Frame checks = TestFrames.Create(TestFrames.Gray(24, 24), (_, x, y) => 100 + ((x + y) % 2 * 50));
        Assert.All(StageCatalog.BuiltIn.Parse(stage).Apply(checks).Samples(), sample => Assert.InRange(sample, 100, 150));
    }

    private static double Strength(Random random) => Math.Pow(2, 8 * random.NextDouble()) - 0.9;
}
