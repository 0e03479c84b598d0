using System.Numerics;
using LiveRestore.Filters;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Frames;
using LiveRestore.Tests.Support;

namespace LiveRestore.Benchmarks;

/// <summary>What <c>deblur</c> gains on soft video, beside an unsharp mask that is tuned on each clip. Nothing is timed.</summary>
internal sealed class SoftVideoBenchmark : IBenchmark
{
    private const int Frames = 16;

    private static readonly (string Name, string Blur)[] Rows =
        [("A soft lens", "gaussian=1.5"), ("A missed focus", "defocus=3"), ("A smear", "motion=7@20")];

    private static readonly string[] Masks =
        [.. new[] { 5, 9, 13 }.SelectMany(size => new[] { 0.5, 1, 1.5 }.Select(amount => $"unsharp={size}:{size}:{amount}"))];

    public string Name => "soft-video";

    public void Run(TextWriter markdown, string only)
    {
        using var runs = new ProgramRuns();
        markdown.WriteLine("| Blur | Blurred, dB | The best unsharp mask | `deblur` | Over the mask, on the worst clip |");
        markdown.WriteLine("| --- | ---: | ---: | ---: | ---: |");
        foreach ((string name, string blur) in Rows.Where(row => row.Name.Contains(only)))
        {
            (double Blurred, double Mask, double Ours)[] scores = [.. Excerpt.All.Select(clip => Score(runs, clip, blur))];
            markdown.WriteLine($"| {name}, `{blur}` | {scores.Average(clip => clip.Blurred):F1} | {scores.Average(clip => clip.Mask):F1} "
                + $"| {scores.Average(clip => clip.Ours):F1} | {scores.Min(clip => clip.Ours - clip.Mask):+0.0;−0.0} |");
        }

        int unchanged = Excerpt.All.Count(clip =>
        {
            clip.Write(runs, Frames, "clean.y4m");
            runs.Restore("clean.y4m", "deblur", "result.y4m");
            return double.IsInfinity(runs.Psnr("clean.y4m", "result.y4m"));
        });
        markdown.WriteLine($"| None, and no noise | | | {unchanged} of {Excerpt.All.Count} identical | |");
    }

    private static (double Blurred, double Mask, double Ours) Score(ProgramRuns runs, Excerpt clip, string blur)
    {
        clip.Write(runs, Frames, "clean.y4m");
        runs.Restore("clean.y4m", $"blur:{blur} noise:sigma=2", "soft.y4m");
        runs.Run("ffmpeg", "-y", "-i", "soft.y4m", "-threads", "1", "-preset", "veryfast", "-crf", "18", "coded.mkv");
        runs.Restore("coded.mkv", "denoise", "denoised.y4m");
        runs.Restore("coded.mkv", "denoise deblur", "result.y4m");
        return (runs.Psnr("clean.y4m", "coded.mkv"), Masks.Max(Masked), runs.Psnr("clean.y4m", "result.y4m"));

        double Masked(string mask)
        {
            runs.Filter("denoised.y4m", mask, "masked.y4m");
            return runs.Psnr("clean.y4m", "masked.y4m");
        }
    }
}

/// <summary>Each deblurring stage on photographs that were shaken along known paths. Nothing is timed.</summary>
internal sealed class ShakenPhotoBenchmark : IBenchmark
{
    private const int Side = 256, Reach = 12;
    private const double Noise = 2.55;
    private const string Skimage = "usr/lib/python3/dist-packages/skimage/data", OpenCv = "usr/share/doc/opencv-doc/examples/data";

    private static readonly (string Package, string File)[] Photographs =
    [
        .. new[] { "camera.png", "coins.png", "coffee.png" }.Select(name => ("python3-skimage", $"{Skimage}/{name}")),
        .. new[] { "home.jpg", "fruits.jpg", "leuvenA.jpg" }.Select(name => ("opencv-doc", $"{OpenCv}/{name}")),
    ];

    private static readonly string[] Stages = ["tv-deblur", "wiener", "least-squares", "inverse", "richardson-lucy", "geometric"];

    public string Name => "shaken-photos";

    public void Run(TextWriter markdown, string only)
    {
        using var runs = new ProgramRuns();
        (Frame Sharp, Frame Shaken, string Kernel)[] cases = [.. Photographs.Select((photo, seed) => Shaken(runs, photo, seed))];
        double[] before = [.. cases.Select(each => TestFrames.Psnr(each.Sharp, each.Shaken))];
        markdown.WriteLine("| Stage | Is told | Mean PSNR, dB | The least gain, dB |");
        markdown.WriteLine("| --- | --- | ---: | ---: |");
        markdown.WriteLine($"| None | | {before.Average():F1} | |");
        foreach (string stage in Stages.Append("deblur").Where(stage => stage.Contains(only)))
        {
            bool isTold = stage != "deblur";
            double[] after = [.. cases.Select(each =>
                TestFrames.Psnr(each.Sharp, Footage.Apply(isTold ? $"{stage}:psf={each.Kernel}" : stage, [each.Shaken])[0]))];
            markdown.WriteLine($"| `{stage}` | {(isTold ? "the path" : "nothing")} | {after.Average():F1} "
                + $"| {after.Zip(before, (a, b) => a - b).Min():+0.0;−0.0} |");
        }
    }

    private static (Frame Sharp, Frame Shaken, string Kernel) Shaken(ProgramRuns runs, (string Package, string File) photo, int seed)
    {
        string path = new DebianPackages(DebianPackages.UsualCache).Locate(photo.Package, photo.File);
        string square = $"crop=ih:ih,scale={Side + (2 * Reach)}:-1:flags=area";
        runs.Run("ffmpeg", "-y", "-i", path, "-vf", square, "-pix_fmt", "gray", "scene.png");
        Frame scene = runs.Read("scene.png")[0];
        KernelMatrix shake = Shake(seed);
        string file = runs.PathOf($"shake{seed}.csv");
        File.WriteAllLines(file, shake.Weights.Chunk(shake.Width).Select(row => string.Join(',', row)));
        return (TestBlurs.Gray(Side, Side, Scene), TestBlurs.Photograph(Scene, shake, Side, Side, Noise, seed), file);

        double Scene(int x, int y) => scene[0][x + Reach, y + Reach];
    }

    // A hand's path: its speed drifts at random. It is centred on its mean, and reaches 6 to 11 pixels from there.
    private static KernelMatrix Shake(int seed)
    {
        var random = new Random(seed);
        var path = new Complex[200];
        Complex speed = Complex.Zero;
        for (int i = 1; i < path.Length; i++)
            path[i] = path[i - 1] + (speed = (0.95 * speed) + new Complex(random.Gaussian(), random.Gaussian()));
        Complex mean = path.Aggregate(Complex.Add) / path.Length;
        double scale = (6 + seed) / path.Max(point => (point - mean).Magnitude);
        return KernelMatrix.Centered(Reach, (x, y) => path.Select(point => ((point - mean) * scale) - new Complex(x, y))
            .Sum(off => Math.Max(0, 1 - Math.Abs(off.Real)) * Math.Max(0, 1 - Math.Abs(off.Imaginary)))).Normalized();
    }
}
