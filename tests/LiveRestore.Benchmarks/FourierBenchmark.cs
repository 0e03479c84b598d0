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
        // Wider vectors than the CPU has are emulated, and their times mean nothing.
        VectorWidth[] widths = [.. Enum.GetValues<VectorWidth>().Where(bits => bits <= Cpu.WidestVector).OrderDescending()];
        string columns = string.Concat(widths.Select(bits => $" {(int)bits}-bit ms |"));
        markdown.WriteLine($"| Plane, there and back |{columns} OpenCV ms | OpenCV ÷ widest |");
        markdown.WriteLine("| --- |" + string.Concat(Enumerable.Repeat(" ---: |", widths.Length + 2)));
        Cv2.SetNumThreads(1);
        using var workers = new WorkerPool(1);
        (int Width, int Height)[] sizes = [(1280, 720), (1920, 1080), (1366, 768), (1021, 1031)];
        foreach ((int width, int height) in sizes.Where(size => $"{size.Width}x{size.Height}".Contains(only)))
        {
            using Mat picture = new(height, width, MatType.CV_32F), spectrum = new(), back = new();
            Cv2.Randu(picture, 0, 255);
            double[] times = Timing.Medians(
            [
                .. widths.Select(bits => bits switch
                {
                    VectorWidth.Bits512 => RoundTrip<Lanes512>(picture, workers),
                    VectorWidth.Bits256 => RoundTrip<Lanes256>(picture, workers),
                    _ => RoundTrip<Lanes128>(picture, workers),
                }),
                () =>
                {
                    Cv2.Dft(picture, spectrum);
                    Cv2.Idft(spectrum, back, DftFlags.Scale | DftFlags.RealOutput);
                },
            ]);
            markdown.WriteLine($"| {width}x{height} |{string.Concat(times.Select(time => $" {time:F1} |"))} {times[^1] / times[0]:F1} |");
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
