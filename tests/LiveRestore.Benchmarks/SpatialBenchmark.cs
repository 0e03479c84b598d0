using System.Runtime.InteropServices;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Tests.Support;
using OpenCvSharp;
using OpenCvSharp.XImgProc;

namespace LiveRestore.Benchmarks;

/// <summary>The spatial filters beside OpenCV's, on one noisy 1080p 8-bit grey picture and with the same threads.</summary>
internal sealed class SpatialBenchmark : IBenchmark
{
    private static readonly Mat Square5 = Cv2.GetStructuringElement(MorphShapes.Rect, new Size(5, 5));

    private static readonly (string Name, string Stage, Action<Mat, Mat> OpenCv)[] Contests =
    [
        ("mean 5x5", "mean:radius=2", (from, to) => Cv2.Blur(from, to, new Size(5, 5))),
        ("gaussian 7x7", "gaussian:sigma=1.2,radius=3", (from, to) => Cv2.GaussianBlur(from, to, new Size(7, 7), 1.2)),
        ("min 5x5", "min:radius=2", (from, to) => Cv2.Erode(from, to, Square5)),
        ("median 3x3", "median:radius=1", (from, to) => Cv2.MedianBlur(from, to, 3)),
        ("median 5x5", "median:radius=2", (from, to) => Cv2.MedianBlur(from, to, 5)),
        ("median 9x9", "median:radius=4", (from, to) => Cv2.MedianBlur(from, to, 9)),
        ("bilateral 7x7, disc", "bilateral:radius=3,sigma=2,sigma-range=25", (from, to) => Cv2.BilateralFilter(from, to, 7, 25, 2)),
        ("guided, radius 8", "guided:radius=8,epsilon=400", (from, to) => CvXImgProc.GuidedFilter(from, from, to, 8, 400)),
        ("nlm, patch 5, search 11", "nlm:patch-radius=2,radius=5,h=10", (from, to) => Cv2.FastNlMeansDenoising(from, to, 10, 5, 11)),
    ];

    public string Name => "spatial";

    public void Run(TextWriter markdown, string only)
    {
        markdown.WriteLine("| 1080p grey | Threads | ms | OpenCV ms | Ours ÷ OpenCV |");
        markdown.WriteLine("| --- | ---: | ---: | ---: | ---: |");
        using Frame picture = TestFrames.Scene(TestFrames.Gray(1920, 1080)).WithNoise(10, seed: 1);
        using Mat source = new(1080, 1920, MatType.CV_8U), result = new();
        Marshal.Copy([.. picture.Samples().Select(sample => (byte)sample)], 0, source.Data, 1920 * 1080);
        foreach ((string name, string stage, Action<Mat, Mat> openCv) in Contests.Where(contest => contest.Name.Contains(only)))
        {
            foreach (int threads in new[] { 1, Environment.ProcessorCount }.Distinct())
            {
                Cv2.SetNumThreads(threads);
                using var host = new FilterHost(threads);
                double[] times = Timing.Medians(StageRun.Of(stage, host, picture), () => openCv(source, result));
                markdown.WriteLine($"| {name} | {threads} | {times[0]:F2} | {times[1]:F2} | {times[0] / times[1]:F3} |");
            }
        }
    }
}
