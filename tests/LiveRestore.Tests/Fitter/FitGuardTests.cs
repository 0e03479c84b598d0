using LiveRestore.Fitter;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Weights;

namespace LiveRestore.Tests.Fitter;

public sealed class FitGuardTests : IDisposable
{
    private const string Present = "toy.dark 33\ntoy.tinted 32\n";

    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    private string WeightsPath => Path.Join(_folder, "toy.weights");

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Theory]
    [InlineData(34, 32)]
    [InlineData(34, 31.8)]
    public void WeightsThatWinAreWrittenThoughCleanCasesCanOnlyLose(float dark, float tinted)
    {
        File.WriteAllText(WeightsPath, Present);
        Fit(dark, tinted, afresh: false);

        Assert.Equal(dark, WeightTable.Parse(File.ReadAllText(WeightsPath))["toy.dark"]);
    }

    [Theory]
    [InlineData(32.9, 32, "all damaged cases, and with the present weights")]
    [InlineData(40, 31, "tinted cases, and with the present weights")]
    [InlineData(40, 29, "tinted cases, and doing nothing")]
    [InlineData(40, float.NaN, "doing nothing")]
    public void WeightsThatLoseAreRefusedEvenAfresh(float dark, float tinted, string reason)
    {
        File.WriteAllText(WeightsPath, Present);

        Assert.Contains(reason, Assert.Throws<LiveRestoreException>(() => Fit(dark, tinted, afresh: true)).Message);
        Assert.Equal(Present, File.ReadAllText(WeightsPath));
    }

    [Fact]
    public void ANewTargetMustBeatDoingNothing()
    {
        Assert.Throws<LiveRestoreException>(() => Fit(40, 29, afresh: false));
        Assert.False(File.Exists(WeightsPath));
        Fit(31, 31, afresh: false);
        Assert.True(File.Exists(WeightsPath));
    }

    private void Fit(float dark, float tinted, bool afresh) => FitGuard.FitAndWrite(
        new ToyTarget(dark, tinted), new FitContext(new Manifest(1, 64, 48, 1, 1, []), _folder, 1, _ => { }), WeightsPath, afresh);

    /// <summary>Each weight is the PSNR that it gives one kind of case, which has 30 dB untouched.</summary>
    private sealed class ToyTarget(float dark, float tinted) : IFitTarget
    {
        public string Name => "toy";

        public bool Owns(string weight) => weight.StartsWith("toy.", StringComparison.Ordinal);

        public WeightTable Fit(FitContext context, WeightTable start) => start.With("toy.dark", dark).With("toy.tinted", tinted);

        public HeldOutReport Evaluate(FitContext context, WeightTable weights) => new(["toy"],
        [
            new("dark", true, 30, [weights["toy.dark"]]), new("tinted", true, 30, [weights["toy.tinted"]]),
            new("clean", false, 53, [50]),
        ]);
    }
}
