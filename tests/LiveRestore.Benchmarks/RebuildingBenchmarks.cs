using LiveRestore.Simd;

namespace LiveRestore.Benchmarks;

/// <summary>The picture and the time of each quality of a stage that rebuilds lost samples, beside FFmpeg's filters for that.</summary>
/// <param name="stage">Its name.</param>
/// <param name="size">Of the results that are timed.</param>
/// <param name="damage">The FFmpeg filter that loses the samples.</param>
/// <param name="peers">FFmpeg's remedies, by name.</param>
internal abstract class RebuildingBenchmark(string stage, (int Width, int Height) size, string damage,
    params (string Name, string Filter)[] peers)
    : IBenchmark
{
    private const int Frames = 24, PeerFrames = 120;

    public string Name => stage;

    public void Run(TextWriter markdown, string only)
    {
        using ProgramRuns small = new(), large = new();

        // Scaled down, the bundled clip has detail in every row.
        Footage scored = new Footage(small, 400, 300, Frames).WithFfmpeg(damage);
        var timed = new Footage(large, size.Width, size.Height, 12);
        double unit = timed.WithFfmpeg("noise=alls=8:allf=t").TimeFfmpeg("hqdn3d", PeerFrames);
        timed.WithFfmpeg($"noise=alls=8:allf=t,{damage}");
        VectorWidth narrow = (VectorWidth)Math.Min((int)Cpu.WidestVector, 256);
        markdown.WriteLine(
            $"| Filter | dB | ms at {size.Width}x{size.Height} | ms, {(int)narrow}-bit vectors | × hqdn3d, {(int)narrow}-bit |");
        markdown.WriteLine("| --- | ---: | ---: | ---: | ---: |");
        foreach (string quality in ((string[])["fast", "balanced", "best"]).Where(quality => quality.Contains(only)))
        {
            string settings = $"{stage}:quality={quality}";
            double Time(VectorWidth vectors) => timed.TimeStage(settings, Frames, Environment.ProcessorCount, vectors);
            (double psnr, double widest, double time) =
                (scored.Psnr(Footage.Apply(settings, scored.Noisy)), Time(Cpu.WidestVector), Time(narrow));
            markdown.WriteLine($"| `{settings}` | {psnr:F2} | {widest:F1} | {time:F1} | {time / unit:F1} |");
        }

        foreach ((string name, string filter) in peers)
            markdown.WriteLine($"| FFmpeg {name} | {scored.Psnr(scored.ThroughFfmpeg(filter)):F2} | | | |");
    }
}

internal sealed class DeinterlaceBenchmark() : RebuildingBenchmark("deinterlace", (720, 576), "interlace=lowpass=off",
    ("bwdif", "bwdif=send_field"), ("yadif", "yadif=send_field"), ("w3fdif", "w3fdif"));

internal sealed class UpscaleBenchmark() : RebuildingBenchmark("upscale", (1280, 720), "scale=iw/2:ih/2:flags=bicubic+accurate_rnd",
    ("Lanczos", "scale=iw*2:ih*2:flags=lanczos+accurate_rnd"),
    ("Lanczos and unsharp", "scale=iw*2:ih*2:flags=lanczos+accurate_rnd,unsharp=5:5:0.25"));
