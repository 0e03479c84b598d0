using LiveRestore.Filters.Denoising;
using LiveRestore.Fitter;
using LiveRestore.Fitter.Corpus;
using LiveRestore.Fitter.Denoising;
using LiveRestore.Fitter.Search;
using LiveRestore.Frames;
using LiveRestore.Tests.Support;
using LiveRestore.Weights;

namespace LiveRestore.Tests.Fitter;

/// <summary>These make a tiny corpus from the bundled clip, with real FFmpeg.</summary>
public sealed class FitterTests : IDisposable
{
    private static readonly string Clip = Path.Join(AppContext.BaseDirectory, "box.mp4");

    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void AShortFitFromNothingLearnsToDenoiseAndWritesEveryWeight()
    {
        string Picture(int frame)
        {
            string path = Path.Join(_folder, $"{frame}.png");
            Programs.Ffmpeg(["-i", Clip, "-vf", $"trim=start_frame={frame},scale=200:150", "-frames:v", "1", path]);
            return path;
        }

        var manifest = new Manifest(1, 64, 48, Clips: 4, Stills: 6, [new(Picture(0)), new(Picture(60), IsHeldOut: true)]);
        (var context, var target, string file) =
            (new FitContext(manifest, _folder, 0.008, _ => { }), new DenoiseTarget(), Path.Join(_folder, "weights"));
        WeightFile.Write(file, target, target.Fit(context, ((IFitTarget)target).Others()), ["A report"]);
        WeightTable fitted = WeightTable.Parse(File.ReadAllText(file));
        Frame[] clean = context.Clips.Make(seed: 7, length: 8).Frames;
        var heldOut = new Case("white", clean, [.. clean.Select((frame, i) => frame.WithNoise(10, i))]);

        Assert.Equal(WeightTable.Fitted.Names.Where(target.Owns), fitted.Names);
        Assert.True(heldOut.Score(new DenoiseStage(), WeightTable.Fitted.With(fitted)) > heldOut.ScoreUntouched() + 4);
    }

    [Fact]
    public void TheEvolutionStrategyClimbsToAKnownPeak()
    {
        static double Score(WeightTable weights) =>
            -Math.Pow(Math.Log(weights["a"] / 3), 2) - Math.Pow(Math.Log(weights["b"] / 0.4), 2) + weights["c"];
        WeightTable fitted =
            EvolutionStrategy.Fit(WeightTable.Empty, [new("a", 1), new("b", 1), new("c", 1, Most: 1.5f)], 1600, _ => Score);

        Assert.Equal(3, fitted["a"], 0.2);
        Assert.Equal(0.4, fitted["b"], 0.03);
        Assert.Equal(1.5, fitted["c"], 0.03);
    }

    // The bundled clip is in no corpus, so this holds the shipped weights to footage that they never saw.
    [Fact]
    public void TheShippedWeightsCleanRealFootageThatWentThroughARealEncoder()
    {
        FrameFormat format = FrameFormat.Yuv420(256, 192);
        using var raw = new MemoryStream(Programs.Ffmpeg(
            ["-i", Clip, "-vf", "scale=256:192:flags=area", "-frames:v", "24", "-f", "rawvideo", "-pix_fmt", "yuv420p", "-"]));
        Frame[] clean = Case.Unpack(raw, format, 24);
        var random = new Random(1);
        Frame[] noisy = [.. clean.Select(frame =>
            Field.ToFrame(
                [.. Field.Of(frame).Select(plane => plane.Mixed(1, random.White(plane.Width, plane.Height).Blurred(0.7f), 14))], format))];
        var encoded = new Case("h264", clean, Encoders.Encode(noisy, "libx264 -preset veryfast -crf 22 -g 12"));
        double[] scores =
        [
            encoded.ScoreUntouched(),
                .. ((DenoiseStage[])[new() { Quality = DenoiseQuality.Fastest }, new() { Lookahead = 0 }, new(), new() { Quality =
                    DenoiseQuality.Best }])
                .Select(stage => encoded.Score(stage, WeightTable.Fitted)),
        ];

        Assert.True(scores[2] > scores[0] + 2.5, string.Join(", ", scores));
        Assert.Equal(scores.Order(), scores);
    }
}
