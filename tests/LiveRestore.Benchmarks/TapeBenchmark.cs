using LiveRestore.Simd;

namespace LiveRestore.Benchmarks;

/// <summary>The time of the stages for tapes and discs on interlaced frames of 720×576, with damage that gives each its work.</summary>
internal sealed class TapeBenchmark : IBenchmark
{
    private const int Frames = 48, PeerFrames = 240;
    private const string Noise = "noise:sigma=4";
    private const string Jitter = "geq=lum='p(X+mod(abs(sin(N*12.99+Y*78.23))*437.58,2)-1,Y)':cb='p(X,Y)':cr='p(X,Y)'";

    private static readonly (string Stage, string Damage)[] Rows =
    [
        ("dejitter", $"interlace=lowpass=off,{Jitter}"),
        ("align-chroma:right=3.5,down=1,bleed=3", "interlace=lowpass=off"),
        ("detelecine:keep-rate=false,order=top", "telecine,setfield=tff"),
    ];

    public string Name => "tape";

    public void Run(TextWriter markdown, string only)
    {
        using var runs = new ProgramRuns();
        var footage = new Footage(runs, 720, 576, 24);
        double peer = footage.With(Noise).TimeFfmpeg("hqdn3d", PeerFrames);
        File.Copy(runs.PathOf("clean.y4m"), runs.PathOf("whole.y4m"));
        var narrow = (VectorWidth)Math.Min((int)Cpu.WidestVector, 256);
        markdown.WriteLine($"| Stage | ms for a result | ms, {(int)narrow}-bit vectors | × hqdn3d, {(int)narrow}-bit |");
        markdown.WriteLine("| --- | ---: | ---: | ---: |");
        foreach ((string stage, string damage) in Rows.Where(row => row.Stage.Contains(only)))
        {
            runs.Run("ffmpeg", "-y", "-i", "whole.y4m", "-vf", damage, "-pix_fmt", "yuv420p", "clean.y4m");
            footage.With(Noise);
            double Time(VectorWidth vectors) => footage.TimeStage(stage, Frames, Environment.ProcessorCount, vectors);
            (double widest, double time) = (Time(Cpu.WidestVector), Time(narrow));
            markdown.WriteLine($"| `{stage.Split(':')[0]}` | {widest:F1} | {time:F1} | {time / peer:F2} |");
        }

        markdown.WriteLine($"| hqdn3d | {peer:F1} | | 1.00 |");
    }
}
