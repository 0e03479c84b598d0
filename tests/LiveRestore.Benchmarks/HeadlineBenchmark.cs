using LiveRestore.Frames;
using LiveRestore.Tests.Support;
using OpenCvSharp;

namespace LiveRestore.Benchmarks;

/// <summary>The picture of each main job beside FFmpeg's, as means over clips that are in no fit's corpus. Nothing is timed.</summary>
internal sealed class HeadlineBenchmark : IBenchmark
{
    private const int Frames = 40, TuningFrames = 10;

    private const string Shake =
        "rotate=0.005*sin(n*1.1),crop=iw-32:ih-32:16+7*sin(n*0.7)+3*sin(n*1.9):16+6*sin(n*0.9)+3*sin(n*2.3):exact=1";

    private static readonly string[] Denoisers =
    [
        .. new[] { 6, 10, 16, 26 }.Select(s => $"hqdn3d={s}:{s}:{s}:{s}"),
        .. new[] { 0.04, 0.07, 0.12 }.Select(s => "atadenoise=s=9" + string.Concat("012".Select(p => $":{p}a={s}:{p}b={3 * s:F2}"))),
        .. new[] { 2, 3.2, 5, 8 }.Select(s => $"nlmeans=s={s}:p=5:r=9"),
    ];

    private static readonly Job[] Jobs =
    [
        new("Camera noise, PSNR", "denoise", "the best of `hqdn3d`, `atadenoise` and `nlmeans`, tuned on each clip", Denoisers,
            runs => runs.Restore("clean.y4m", "noise:kind=camera,sigma=8", "damaged.y4m")),
        new("The same after H.264, PSNR", "denoise", "the same", Denoisers, runs =>
        {
            runs.Restore("clean.y4m", "noise:kind=camera,sigma=8", "noisy.y4m");
            runs.Run("ffmpeg", "-y", "-i", "noisy.y4m", "-threads", "1", "-preset", "veryfast", "-crf", "23", "-g", "15", "coded.mkv");
            runs.Filter("coded.mkv", "null", "damaged.y4m");
        }),
        new("Interlacing, PSNR", "deinterlace", "the best of `bwdif`, `yadif` and `w3fdif`", ["bwdif=1", "yadif=1", "w3fdif"],
            runs => runs.Filter("clean.y4m", "interlace=lowpass=0", "damaged.y4m")),
        new("Half the size, PSNR", "upscale", "Lanczos", ["scale=2*iw:2*ih:flags=lanczos"],
            runs => runs.Filter("clean.y4m", "scale=iw/2:ih/2:flags=bicubic", "damaged.y4m")),
    ];

    public string Name => "headline";

    public void Run(TextWriter markdown, string only)
    {
        using var runs = new ProgramRuns();
        List<(double Ours, double Theirs)>[] scores = [.. Jobs.Select(_ => new List<(double, double)>())];
        List<(double Ours, double Theirs)> shakes = [];
        foreach (Excerpt clip in Excerpt.All)
        {
            clip.Write(runs, Frames, "clean.y4m");
            foreach ((Job job, var ofJob) in Jobs.Zip(scores))
                ofJob.Add(Score(runs, job));
            shakes.Add(ScoreSteadying(runs));
        }

        markdown.WriteLine("| Damage | Stage, told nothing | Ours | FFmpeg | Which filter | Ours on the worst clip |");
        markdown.WriteLine("| --- | --- | ---: | ---: | --- | ---: |");
        foreach ((Job job, var ofJob) in Jobs.Zip(scores))
        {
            markdown.WriteLine($"| {job.Name} | `{job.Stage}` | {ofJob.Average(clip => clip.Ours):F1} dB "
                + $"| {ofJob.Average(clip => clip.Theirs):F1} dB | {job.PeerName} "
                + $"| {ofJob.Min(clip => clip.Ours - clip.Theirs):+0.0;−0.0} dB |");
        }

        markdown.WriteLine($"| Shake, the share left | `stabilize` | {shakes.Average(clip => clip.Ours):0%} "
            + $"| {shakes.Average(clip => clip.Theirs):0%} | vid.stab's two passes "
            + $"| {shakes.Max(clip => clip.Ours / clip.Theirs):F2} × |");
    }

    private static (double Ours, double Theirs) Score(ProgramRuns runs, Job job)
    {
        job.Damage(runs);
        runs.Restore("damaged.y4m", job.Stage, "result.y4m");
        double ours = runs.Psnr("clean.y4m", "result.y4m");
        string best = job.Peers.MaxBy(peer => Peer($"trim=end_frame={TuningFrames},{peer}"));
        return (ours, Peer(best));

        double Peer(string filter)
        {
            runs.Filter("damaged.y4m", filter, "result.y4m");
            return runs.Psnr("clean.y4m", "result.y4m");
        }
    }

    private static (double Ours, double Theirs) ScoreSteadying(ProgramRuns runs)
    {
        runs.Filter("clean.y4m", Shake, "damaged.y4m");
        runs.Restore("damaged.y4m", "stabilize", "ours.y4m");
        runs.Run("ffmpeg", "-i", "damaged.y4m", "-vf", "vidstabdetect=result=path.trf", "-f", "null", "-");
        runs.Filter("damaged.y4m", "vidstabtransform=input=path.trf:interpol=bicubic", "theirs.y4m");
        double before = Jerkiness(runs.Read("damaged.y4m"));
        return (Jerkiness(runs.Read("ours.y4m")) / before, Jerkiness(runs.Read("theirs.y4m")) / before);
    }

    // The mean change, in pixels, of the whole picture's shift from one frame to the next, which phase correlation finds.
    private static double Jerkiness(Frame[] frames)
    {
        (int width, int height) = (frames[0].Format.Width, frames[0].Format.Height);
        using var window = new Mat();
        Cv2.CreateHanningWindow(window, new Size(width, height), MatType.CV_32F);
        Point2d[] shifts = [.. frames.Zip(frames.Skip(1), (earlier, later) =>
        {
            using Mat from = Luma(earlier), to = Luma(later);
            return Cv2.PhaseCorrelate(from, to, window, out _);
        })];
        return shifts.Zip(shifts.Skip(1), (a, b) => a.DistanceTo(b)).Average();

        Mat Luma(Frame frame) =>
            Mat.FromPixelData(height, width, MatType.CV_32F, frame[0].Samples().Select(sample => (float)sample).ToArray());
    }

    private sealed record Job(string Name, string Stage, string PeerName, string[] Peers, Action<ProgramRuns> Damage);
}
