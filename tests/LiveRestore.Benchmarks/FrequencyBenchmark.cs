using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Tests.Support;
using OpenCvSharp;

namespace LiveRestore.Benchmarks;

/// <summary>
/// The frequency stages on 4:2:0 video with the damage that each is for, on every core. The peer is the least that the
/// same job takes in OpenCV: each plane through its transform and back once, or for Richardson-Lucy its twenty convolutions.
/// </summary>
internal sealed class FrequencyBenchmark : IBenchmark
{
    private const double FrameInterval = 1000.0 / 30;
    private const string Waves = "noise:kind=periodic,points=130.3/210.7,-88.5/301.2,40.1/-420.6,amplitude=";

    // gaussian=1 and defocus=4.5 are both 9x9; only the first is the product of a row and a column.
    private static readonly (string Stage, int Height, string Damage)[] Cases =
    [
        ("deblur", 1080, "blur:gaussian=2"),
        ("wiener:gaussian=1.5", 1080, "blur:gaussian=1.5"),
        ("wiener:defocus=4", 1080, "blur:defocus=4"),
        ("wiener:motion=15@30", 1080, "blur:motion=15@30"),
        ("least-squares:gaussian=1.5", 1080, "blur:gaussian=1.5"),
        ("geometric:gaussian=1.5", 1080, "blur:gaussian=1.5"),
        ("inverse:gaussian=1.5", 1080, "blur:gaussian=1.5"),
        ("richardson-lucy:gaussian=1,iterations=10", 720, "blur:gaussian=1"),
        ("richardson-lucy:defocus=4.5,iterations=10", 720, "blur:defocus=4.5"),
        ("tv-deblur:defocus=3", 720, "blur:defocus=3"),
        ("notch", 1080, "noise:sigma=0"),
        ("notch", 1080, Waves + 10),
        ("notch", 1080, Waves + 50),
        ("notch:points=130/211", 1080, Waves + 10),
        ("band:radius=250", 1080, Waves + 10),
        ("blur:defocus=4", 1080, "noise:sigma=0"),
        ("noise", 1080, "noise:sigma=0"),
        ("noise:kind=camera", 1080, "noise:sigma=0"),
    ];

    public string Name => "frequency";

    public void Run(TextWriter markdown, string only)
    {
        markdown.WriteLine("| Stage | Footage, with noise of 2 | ms | 30 fps | ms at its cheapest level | OpenCV ms | OpenCV ÷ stage |");
        markdown.WriteLine("| --- | --- | ---: | --- | ---: | ---: | ---: |");
        using var host = new FilterHost(Environment.ProcessorCount);
        Dictionary<int, Frame> scenes = Cases.Select(row => row.Height).Distinct().ToDictionary(height => height, Scene);
        foreach ((string stage, int height, string damage) in Cases.Where(row => row.Stage.Contains(only)))
        {
            using Frame damaged = StageCatalog.BuiltIn.Parse(damage).Apply(scenes[height]);
            Frame[] clip = [.. Enumerable.Range(0, 3).Select(seed => new NoiseStage { Sigma = 2, Seed = seed }.Apply(damaged))];
            var cheapest = new StageRunner(StageCatalog.BuiltIn.Parse(stage), host);
            using Mat luma = new(height, height * 16 / 9, MatType.CV_32F), result = new();
            Cv2.Randu(luma, 0, 255);
            using Mat chroma = luma.Resize(default, 0.5, 0.5), chromaResult = new(), kernel = Box(9), chromaKernel = Box(5);
            double[] times = Timing.Medians(
                StageRun.Of(stage, host, clip),
                () => cheapest.Process(clip[0], cheapest.BypassLevel - 1).Dispose(),
                () =>
                {
                    Peer(cheapest.Stage, luma, result, kernel);
                    Peer(cheapest.Stage, chroma, chromaResult, chromaKernel);
                    Peer(cheapest.Stage, chroma, chromaResult, chromaKernel);
                });
            string peer = cheapest.Stage is NoiseStage or TvDeblurStage ? " | " : $"{times[2]:F1} | {times[2] / times[0]:F1}";
            string keepsUp = times[0] <= FrameInterval ? "yes" : "no";
            markdown.WriteLine($"| `{stage}` | {height}p, {Describe(damage)} | {times[0]:F1} | {keepsUp} | {times[1]:F1} | {peer} |");
        }
    }

    private static Frame Scene(int height)
    {
        Func<int, int, double> leaves = TestBlurs.Leaves(height * 16 / 9, height);
        return TestFrames.Create(
            FrameFormat.Yuv420(height * 16 / 9, height), (plane, x, y) => plane == 0 ? leaves(x, y) : 96 + (leaves(2 * x, 2 * y) / 4));
    }

    private static Mat Box(int side) => new(side, side, MatType.CV_32F, Scalar.All(1.0 / (side * side)));

    private static string Describe(string damage) =>
        damage.StartsWith("blur", StringComparison.Ordinal) ? "blurred"
        : damage.StartsWith(Waves, StringComparison.Ordinal) ? $"three waves of {damage[Waves.Length..]} levels" : "clean";

    private static void Peer(Stage stage, Mat plane, Mat result, Mat kernel)
    {
        if (stage is RichardsonLucyStage { Iterations: int iterations })
        {
            for (int i = 0; i < 2 * iterations; i++)
                Cv2.Filter2D(plane, result, -1, kernel);
            return;
        }

        Cv2.Dft(plane, result);
        Cv2.Idft(result, result, DftFlags.Scale | DftFlags.RealOutput);
    }
}
