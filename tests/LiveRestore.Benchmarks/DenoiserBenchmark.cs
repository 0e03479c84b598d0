using LiveRestore.Simd;
using ScottPlot;

namespace LiveRestore.Benchmarks;

/// <summary>The picture and the time of each level of <c>denoise</c>, beside FFmpeg's denoisers at their best strengths.</summary>
internal sealed class DenoiserBenchmark : IBenchmark
{
    private const string PlotFile = "images/quality-time.png";

    // A video of a still scene from a real camera: 352×264 or more, and at least 30 frames. None is bundled.
    private static readonly string Recording = Environment.GetEnvironmentVariable("NOISE_RECORDING");

    private static readonly (string Name, Func<Footage, Footage> Damage, double Sigma, bool IsRecorded)[] Noises =
    [
        ("Webcam", footage => footage.WithRecorded(Recording, 2), 6, true),
        ("Webcam, H.264", footage => footage.WithRecorded(Recording, 2).Encoded(23), 6, true),
        ("Simulated camera, H.264", footage => footage.With("noise:kind=camera,sigma=8").Encoded(23), 8, false),
        ("White, σ 25", footage => footage.With("noise:sigma=25"), 25, false),
    ];

    // Each has its filter for a strength, a first guess at that for each unit of noise, and the frames that it is timed on.
    private static readonly (string Name, Func<double, string> Filter, double Guess, int Frames)[] Peers =
    [
        ("hqdn3d", s => $"hqdn3d={s:F2}:{s:F2}:{s:F2}:{s:F2}", 2.5, 90),
        ("atadenoise", s => "atadenoise=s=9" + string.Concat("012".Select(p => $":{p}a={Math.Min(s / 255, 0.3):F4}:{p}b={3 * s / 255:F4}")),
        3, 60),
        ("nlmeans", s => $"nlmeans=s={Math.Clamp(s, 1, 30):F2}:p=5:r=9", 0.7, 3),
        ("fftdnoiz", s => $"fftdnoiz=sigma={Math.Min(s, 100):F2}:prev=1:next=1", 3, 2),
        ("bm3d, two steps", s => $"split[a][b];[b]bm3d=sigma={s:F2}[pilot];[a][pilot]bm3d=sigma={1.3 * s:F2}:estim=final:ref=1", 3, 2),
        // At the default threshold no two blocks of a noisy picture match, so it grows with the noise's variance.
        ("bm3d, groups of 16", s => $"bm3d=sigma={s:F2}:group=16:range=5:thmse={6 * s * s:F0}", 12, 1),
    ];

    private static readonly (string Name, string Stage)[] Levels =
    [
        ("fastest", "denoise:quality=fastest"), ("fast", "denoise:quality=fast"), ("balanced, live", "denoise:lookahead=0"),
        ("balanced, on a file", "denoise"), ("best, on a file", "denoise:quality=best"),
    ];

    public string Name => "denoisers";

    public void Run(TextWriter markdown, string only)
    {
        using var runs = new ProgramRuns();
        Row[] ours = [.. Levels.Select(level => new Row(level.Name))], theirs = [.. Peers.Select(peer => new Row(peer.Name))];
        List<double> untouched = [];
        var small = new Footage(runs, 352, 264, 30);
        var noises = Array.FindAll(Noises, noise => !noise.IsRecorded || Recording is not null);
        foreach (var noise in noises)
        {
            noise.Damage(small);
            untouched.Add(small.Psnr(small.Noisy));
            foreach (var (level, row) in Levels.Zip(ours))
                row.Psnr.Add(small.Psnr(Footage.Apply(level.Stage, small.Noisy)));
            foreach (var (peer, row) in Peers.Zip(theirs))
            {
                // The slow ones see at most one frame either way, so a few frames find their strength.
                int frames = peer.Frames < 10 ? 4 : int.MaxValue;
                double best = Climb(strength => small.Psnr(small.ThroughFfmpeg(peer.Filter(strength), frames)), peer.Guess * noise.Sigma);
                row.Psnr.Add(small.Psnr(small.ThroughFfmpeg(peer.Filter(best))));
            }
        }

        Footage large = new Footage(runs, 1920, 1080, 12).With("noise:sigma=10");
        for (int round = 0; round < 9; round++)
        {
            foreach (var (level, row) in Levels.Zip(ours))
                row.Times.Add(large.TimeStage(level.Stage, level == Levels[^1] ? 6 : 24, Environment.ProcessorCount, Cpu.WidestVector));
            foreach (var (peer, row) in Peers.Zip(theirs).Take(round == 0 ? Peers.Length : 1))
                row.Times.Add(large.TimeFfmpeg(peer.Filter(peer.Guess * 10), peer.Frames));
        }

        markdown.WriteLine($"| Denoiser | {string.Join(" | ", noises.Select(noise => $"{noise.Name}, dB"))} | ms at 1080p | × hqdn3d |");
        markdown.WriteLine("| --- |" + string.Concat(Enumerable.Repeat(" ---: |", noises.Length + 2)));
        markdown.WriteLine($"| None | {string.Join(" | ", untouched.Select(psnr => $"{psnr:F1}"))} | | |");
        foreach (Row row in ours.Concat(theirs))
        {
            string scores = string.Join(" | ", row.Psnr.Select(psnr => $"{psnr:F1}"));
            markdown.WriteLine(
                $"| {(ours.Contains(row) ? "denoise," : "FFmpeg")} {row.Name} | {scores} "
                + $"| {row.Time:F1} | {row.Time / theirs[0].Time:F2} |");
        }

        if (Program.PageFolder is not { } folder)
            return;
        Draw(ours, theirs, Path.Join(folder, PlotFile));
        markdown.WriteLine($"\n![Mean PSNR against the time for a 1080p frame]({PlotFile})");
    }

    // Moves the strength by a factor at a time for as long as the score rises, and returns the best.
    private static double Climb(Func<double, double> score, double guess)
    {
        const double Step = 1.3;
        (double here, double above) = (score(guess), score(guess * Step));
        (double factor, double strength, double best) = above > here ? (Step, guess * Step, above) : (1 / Step, guess, here);
        for (double next; (next = score(strength * factor)) > best;)
            (strength, best) = (strength * factor, next);
        return strength;
    }

    private static void Draw(Row[] ours, Row[] theirs, string path)
    {
        using var plot = new Plot();
        foreach (var (rows, color, label) in new[] { (ours, Colors.C0, "LiveRestore, told nothing"), (theirs, Colors.C1, "FFmpeg, tuned") })
        {
            Coordinates[] places = [.. rows.Select(row => new Coordinates(Math.Log10(row.Time), row.Psnr.Average()))];
            var points = plot.Add.Scatter(places, color);
            (points.MarkerSize, points.LineWidth, points.LegendText) = (11, rows == ours ? 2 : 0, label);
            foreach (Row row in rows)
            {
                var text = plot.Add.Text(row.Name, Math.Log10(row.Time), row.Psnr.Average());
                (text.LabelFontSize, text.LabelAlignment, text.OffsetX, text.OffsetY) =
                    rows == ours ? (14, Alignment.LowerRight, -7, -3) : (14, Alignment.UpperCenter, 0, 7);
            }
        }

        int[] times = [3, 10, 30, 100, 300, 1000, 3000, 10000];
        plot.Axes.Bottom.SetTicks([.. times.Select(time => Math.Log10(time))], [.. times.Select(time => $"{time}")]);
        plot.Axes.Margins(0.3, 0.25);
        plot.XLabel("Milliseconds for a 1080p frame");
        plot.YLabel("Mean PSNR, dB");
        plot.ShowLegend(Alignment.UpperRight);
        plot.SavePng(path, 760, 440);
    }

    private sealed record Row(string Name)
    {
        public List<double> Psnr { get; } = [];

        public List<double> Times { get; } = [];

        public double Time => Timing.Median(Times);
    }
}
