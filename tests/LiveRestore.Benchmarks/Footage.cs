using System.Globalization;
using System.Text;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;

namespace LiveRestore.Benchmarks;

/// <summary>Frames of the bundled clip at any size, with noise, for a stage and for an FFmpeg filter to work on alike.</summary>
internal sealed class Footage(ProgramRuns runs, int width, int height, int count)
{
    private const string Input = "noisy.y4m";

    public Frame[] Clean { get; } = Scaled(runs, width, height, count);

    public Frame[] Noisy { get; private set; }

    public static Frame[] Apply(string stage, Frame[] frames)
    {
        using var host = new FilterHost(Environment.ProcessorCount) { MayLookAhead = true };
        return [.. new StageRunner(StageCatalog.BuiltIn.Parse(stage), host).Process(frames)];
    }

    /// <param name="noise">A <c>noise</c> stage.</param>
    public Footage With(string noise)
    {
        runs.Run(ProgramRuns.Program, "restore", "clean.y4m", "-s", noise, "-o", Input, "--overwrite");
        Noisy = runs.Read(Input);
        return this;
    }

    /// <summary>Damages the clean frames with a filter of FFmpeg's.</summary>
    public Footage WithFfmpeg(string filter)
    {
        runs.Run("ffmpeg", "-y", "-i", "clean.y4m", "-vf", filter, "-pix_fmt", "yuv420p", Input);
        Noisy = runs.Read(Input);
        return this;
    }

    /// <summary>Adds a real camera's noise: what the frames of a still scene differ from their mean by, times a gain.</summary>
    public Footage WithRecorded(string recording, double gain)
    {
        runs.Run("ffmpeg", "-y", "-i", recording, "-vf", $"crop={width}:{height}:0:0", "-pix_fmt", "yuv420p", "recorded.y4m");
        int[][] grain = [.. runs.Read("recorded.y4m").Select(frame => frame.Samples().ToArray())];
        double[] mean = [.. grain[0].Select((_, i) => grain.Average(frame => frame[i]))];
        using (FileStream file = File.Create(runs.PathOf(Input)))
        {
            file.Write(Encoding.ASCII.GetBytes($"YUV4MPEG2 W{width} H{height} F30:1 C420mpeg2\n"));
            foreach (var (t, frame) in Clean.Index())
            {
                // The camera's changes of exposure are not noise.
                double exposure = grain[t].Average() - mean.Average();
                file.Write([.. "FRAME\n"u8, .. frame.Samples().Select((sample, i) =>
                    (byte)Math.Clamp(Math.Round(sample + (gain * (grain[t][i] - mean[i] - exposure))), 0, 255))]);
            }
        }

        Noisy = runs.Read(Input);
        return this;
    }

    /// <summary>Takes the noisy frames through H.264, as a phone or a recorder would.</summary>
    public Footage Encoded(int crf)
    {
        runs.Run("ffmpeg", "-y", "-i", Input, "-c:v", "libx264", "-threads", "1", "-preset", "veryfast", "-crf", $"{crf}", "-g", "15",
            "coded.mkv");
        runs.Run("ffmpeg", "-y", "-i", "coded.mkv", "-pix_fmt", "yuv420p", Input);
        Noisy = runs.Read(Input);
        return this;
    }

    public Frame[] ThroughFfmpeg(string filter, int frames = int.MaxValue)
    {
        runs.Run("ffmpeg", "-y", "-i", Input, "-vf", $"trim=end_frame={frames},{filter}", "-pix_fmt", "yuv420p", "filtered.y4m");
        return runs.Read("filtered.y4m");
    }

    /// <summary>The milliseconds a frame that a filter adds to a run of FFmpeg.</summary>
    public double TimeFfmpeg(string filter, int frames)
    {
        double Run(string graph) => runs.Run(
            "ffmpeg", "-stream_loop", "-1", "-i", Input, "-vf", $"trim=end_frame={frames},{graph}",
            "-frames:v", frames.ToString(CultureInfo.InvariantCulture), "-f", "null", "-");
        return (Run(filter) - Run("null")) * 1000 / frames;
    }

    /// <summary>
    /// The mean milliseconds a frame of a stage that has settled, as in a file. The clip plays forwards and back, so it has no cut.
    /// </summary>
    public double TimeStage(string stage, int frames, int threads, VectorWidth vectors)
    {
        const int Settling = 4;
        using var host = new FilterHost(threads) { VectorWidth = vectors, MayLookAhead = true };
        var runner = new StageRunner(StageCatalog.BuiltIn.Parse(stage), host);
        Frame[] loop = [.. Noisy, .. Noisy[1..^1].Reverse()];
        // A stage that looks ahead finishes three quarters of its delay at once, so whole batches are timed.
        int batch = Math.Max(1, runner.DelayFor(loop[0].Stream) * 3 / 4);
        using IEnumerator<Frame> results =
            runner.Process(Enumerable.Range(0, int.MaxValue).Select(i => loop[i % loop.Length])).GetEnumerator();
        double Next(int wanted) => Enumerable.Range(0, Aligned.RoundUp(wanted, batch)).Average(_ => Timing.Once(() =>
        {
            results.MoveNext();
            results.Current.Dispose();
        }));
        Next(Settling);
        return Next(frames);
    }

    /// <summary>The mean over the frames of the PSNR of all their samples.</summary>
    public double Psnr(Frame[] result) => Clean.Zip(result, TestFrames.Psnr).Average();

    private static Frame[] Scaled(ProgramRuns runs, int width, int height, int count)
    {
        runs.Run(
            "ffmpeg", "-y", "-i", Path.Join(AppContext.BaseDirectory, "media", "box.mp4"), "-vf", $"scale={width}:{height}",
            "-frames:v", count.ToString(CultureInfo.InvariantCulture), "-pix_fmt", "yuv420p", "clean.y4m");
        return runs.Read("clean.y4m");
    }
}
