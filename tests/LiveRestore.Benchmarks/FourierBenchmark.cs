using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Transforms;
using OpenCvSharp;

namespace LiveRestore.Benchmarks;

/// <summary>A real plane to its spectrum and back, on one thread, beside OpenCV's packed real transform.</summary>
internal sealed class FourierBenchmark : IBenchmark
{
    public string Name => "fft";

    public void Run(TextWriter markdown, string only)
    {
        markdown.WriteLine("| Plane, there and back | 512-bit ms | 256-bit ms | 128-bit ms | OpenCV ms | OpenCV ÷ widest |");
        markdown.WriteLine("| --- | ---: | ---: | ---: | ---: | ---: |");
        Cv2.SetNumThreads(1);
        using var workers = new WorkerPool(1);
        (int Width, int Height)[] sizes = [(1280, 720), (1920, 1080), (1366, 768), (1021, 1031)];
        foreach ((int width, int height) in sizes.Where(size => $"{size.Width}x{size.Height}".Contains(only)))
        {
            using Mat picture = new(height, width, MatType.CV_32F), spectrum = new(), back = new();
            Cv2.Randu(picture, 0, 255);
            double[] times = Timing.Medians(
                RoundTrip<Lanes512>(picture, workers),
                RoundTrip<Lanes256>(picture, workers),
                RoundTrip<Lanes128>(picture, workers),
                () =>
                {
                    Cv2.Dft(picture, spectrum);
                    Cv2.Idft(spectrum, back, DftFlags.Scale | DftFlags.RealOutput);
                });
            double widest = times[Cpu.WidestVector switch { VectorWidth.Bits512 => 0, VectorWidth.Bits256 => 1, _ => 2 }];
            markdown.WriteLine(
                $"| {width}x{height} | {times[0]:F1} | {times[1]:F1} | {times[2]:F1} | {times[3]:F1} | {times[3] / widest:F1} |");
        }
    }

    private static Action RoundTrip<V>(Mat picture, WorkerPool workers) where V : struct, ILanes<V>
    {
        int width = picture.Width;
        picture.GetArray(out float[] samples);
        float[] back = new float[samples.Length];
        var fft = new RealFft<V>(width, picture.Height, workers);
        var spectrum = new Spectrum(fft.Layout);
        return () =>
        {
            fft.Forward((y, row, _) => samples.AsSpan(y * width, width).CopyTo(row), spectrum);
            fft.Inverse(spectrum, (y, row, _) => row[..width].CopyTo(back.AsSpan(y * width)));
        };
    }
}
