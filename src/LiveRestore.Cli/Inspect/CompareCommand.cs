using System.CommandLine;
using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Media;

namespace LiveRestore.Cli.Inspect;

/// <summary><c>liverestore compare</c>: PSNR and SSIM between two videos or stills, frame by frame.</summary>
internal sealed class CompareCommand : Command
{
    private readonly Argument<string> _first = new("A") { Description = "A video or a still; - is Y4M on standard input" };
    private readonly Argument<string> _second = new("B") { Description = "Another of the same size and colour layout" };
    private readonly Option<bool> _json = new("--json") { Description = "Print the scores as JSON" };

    public CompareCommand() : base("compare", "Measure how alike two videos or stills are: PSNR and SSIM")
    {
        Arguments.Add(_first);
        Arguments.Add(_second);
        Options.Add(_json);
        SetAction(Run);
    }

    private static string Layout(FrameFormat format) => $"{format.Width}x{format.Height} " + format.Model switch
    {
        ColorModel.Gray => "grey",
        ColorModel.Rgb => "RGB",
        _ => $"YUV 4:{4 >> format.ChromaShiftX}:{(format.ChromaShiftY == 0 ? 4 >> format.ChromaShiftX : 0)}",
    };

    // Returns the reader that has frames left over, if one has.
    private static VideoReader? Score(VideoReader first, VideoReader second, Comparison comparison, CancellationToken stop)
    {
        while (true)
        {
            using Frame? a = first.Read(stop), b = second.Read(stop);
            if (a is null || b is null)
                return a is not null ? first : b is not null ? second : null;
            comparison.Add(a, b);
        }
    }

    private static void WriteText(Comparison comparison)
    {
        Console.WriteLine(Line(comparison.Overall) + (comparison.Frames > 1 ? $"  ({comparison.Frames} frames)" : ""));
        if (comparison.Planes.Count > 1)
        {
            foreach ((int plane, PlaneScore score) in comparison.Planes.Index())
                Console.WriteLine($"  {comparison.PlaneNames[plane]}: {Line(score)}");
        }

        if (comparison is { Frames: > 1, Worst: { Score.MeanSquaredError: > 0 } worst })
            Console.WriteLine($"Worst is frame {worst.Index}: {Line(worst.Score)}");

        static string Line(PlaneScore score) =>
            $"PSNR {(score.MeanSquaredError > 0 ? $"{score.Psnr:0.00} dB" : "infinite (identical)")}  SSIM {score.Ssim:0.0000}";
    }

    private static void WriteJson(Comparison comparison) => Console.Out.WriteJson(new
    {
        version = 1,
        frames = comparison.Frames,
        identical = comparison.Overall.MeanSquaredError == 0,
        psnr = comparison.Overall.Psnr,
        ssim = comparison.Overall.Ssim,
        planes = comparison.Planes.Zip(comparison.PlaneNames, (score, plane) => new { plane, psnr = score.Psnr, ssim = score.Ssim }),
        worst = new { frame = comparison.Worst.Index, psnr = comparison.Worst.Score.Psnr, ssim = comparison.Worst.Score.Ssim },
    });

    private void Run(ParseResult result)
    {
        (string a, string b) = (result.GetRequiredValue(_first), result.GetRequiredValue(_second));
        if (a == "-" && b == a)
            throw new UsageException("Only one of the two can come from standard input. Name a file for the other.");
        var options = new VideoReaderOptions { Warn = Console.Error.WriteLine };
        using VideoReader first = VideoReader.Open(a, options), second = VideoReader.Open(b, options);
        FrameFormat format = first.Format;
        if (!Comparison.CanCompare(format, second.Format))
            throw new LiveRestoreException(
                $"'{a}' is {Layout(format)} and '{b}' is {Layout(second.Format)}. Convert one to match the other.");

        using var comparison = new Comparison(format);
        VideoReader? longer = Score(first, second, comparison, Interruption.Token);
        if (comparison.Frames == 0)
            throw new LiveRestoreException(options.NoFramesIn($"'{(longer == first ? b : a)}'"));
        foreach (string damage in new[] { first.Damage, second.Damage }.OfType<string>())
            Console.Error.WriteLine(damage);
        if (longer is not null)
            Console.Error.WriteLine($"'{(longer == first ? a : b)}' is longer. Only its first {comparison.Frames} frames are compared.");
        if (format.Model == ColorModel.Yuv && format.FullRange != second.Format.FullRange)
            Console.Error.WriteLine("One is full range and the other limited. Samples are compared as they are, so the scores may be low.");
        if (result.GetValue(_json))
            WriteJson(comparison);
        else
            WriteText(comparison);
    }
}
