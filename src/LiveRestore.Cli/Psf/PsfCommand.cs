using System.CommandLine;
using System.Globalization;
using System.Text;
using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Media.Platform;
using LiveRestore.Media.Stills;

namespace LiveRestore.Cli.Psf;

/// <summary>What the ways of measuring a kernel share: pictures in, a kernel file out.</summary>
internal abstract class PsfCommand : Command
{
    private static readonly string[] LosslessImages = [".png", ".tif", ".tiff"];

    private readonly Argument<string[]> _inputs;

    private readonly Option<string> _output = new("--output", "-o")
    {
        HelpName = "KERNEL",
        Required = true,
        Description = "The kernel file to write: CSV, or a 16-bit .png or .tif",
    };

    private readonly Option<string> _region = new("--region")
    {
        HelpName = "X,Y,WIDTH,HEIGHT",
        Description = "The part of the picture to measure in, in pixels from its top left corner; by default all of it",
    };

    private readonly Option<bool> _overwrite = new("--overwrite") { Description = "Replace the kernel file if it exists" };

    protected PsfCommand(string name, string description, string inputs, params Option[] options) : base(name, description)
    {
        _inputs = new("IN") { Arity = ArgumentArity.OneOrMore, Description = inputs };
        Arguments.Add(_inputs);
        foreach (Option option in (Option[])[_output, _region, .. options, _overwrite])
            Options.Add(option);
        SetAction(Run);
    }

    /// <summary>The frames of each input that are averaged.</summary>
    protected virtual int MostFrames => 32;

    public static Command CreateGroup() => new Command("psf", "Measure a camera's blur, for the deblurring stages to undo")
    {
        new PointCommand(), new EdgeCommand(), new PairCommand(), new BlindCommand(),
    }.WithExamples(
        "liverestore psf point star.png -o lens.csv",
        "liverestore psf edge card.png --region 200,120,80,80 -o lens.csv",
        "liverestore psf pair blurred.png sharp.png -o lens.csv",
        "liverestore psf blind shaken.jpg -o shake.csv",
        "liverestore restore soft.mp4 -o sharp.mp4 -s wiener:psf=lens.csv");

    /// <summary>The whole numbers of an option, as many as its help name has parts; null if it is not given.</summary>
    protected static int[]? Numbers(ParseResult result, Option<string> option)
    {
        if (result.GetValue(option) is not { } text)
            return null;
        int[] numbers = [.. text.Split(',').Select(part => int.TryParse(part, CultureInfo.InvariantCulture, out int number) ? number : -1)];
        return numbers.Length == option.HelpName!.Split(',').Length && numbers.Min() >= 0
            ? numbers
            : throw new UsageException($"{option.Name} takes {option.HelpName} in whole pixels, not '{text}'.");
    }

    protected abstract MeasuredKernel Measure(ParseResult result, string[] inputs);

    /// <summary>The region, averaged over the first frames of every input.</summary>
    protected BlurMeter Read(ParseResult result, params string[] inputs)
    {
        Region? region = Numbers(result, _region) is [int x, int y, int across, int down] ? new Region(x, y, across, down) : null;
        var meter = new BlurMeter(region);
        foreach (string input in inputs)
        {
            using VideoReader reader = VideoReader.Open(input);
            (int width, int height) = (reader.Format.Width, reader.Format.Height);
            if (region?.LiesIn(width, height) == false)
                throw new UsageException($"--region must lie within '{input}', which is {width}x{height}, and not be empty.");
            for (int i = 0; i < MostFrames && reader.Read() is { } frame; i++)
            {
                using (frame)
                    meter.Add(frame);
            }
        }

        return meter;
    }

    private static byte[] Encode(MeasuredKernel kernel, string path)
    {
        if (!MeasuredKernel.IsImageName(path))
            return Encoding.UTF8.GetBytes(kernel.ToCsv());
        using Frame picture = kernel.ToImage();
        return StillImage.Encode(picture, path);
    }

    private int Run(ParseResult result)
    {
        (string[] inputs, string output, bool overwrite) =
            (result.GetRequiredValue(_inputs), result.GetRequiredValue(_output), result.GetValue(_overwrite));
        if (MeasuredKernel.IsImageName(output) && !LosslessImages.Contains(Path.GetExtension(output), StringComparer.OrdinalIgnoreCase))
            throw new UsageException($"'{output}' would not hold the weights exactly. Write a .csv, .png or .tif file.");
        try
        {
            if (output != "-")
                OutputFile.Check(output, overwrite, inputs);
        }
        catch (LiveRestoreException refusal)
        {
            throw new UsageException(refusal.Message);
        }

        MeasuredKernel kernel = Measure(result, inputs);
        if (output == "-")
        {
            Console.Out.Write(kernel.ToCsv());
            return ExitStatus.Done;
        }

        OutputFile.WriteAllBytes(output, Encode(kernel, output), overwrite, inputs);
        Console.Error.WriteLine($"Wrote a kernel of {kernel.Width}x{kernel.Height} to '{output}'. Give it as psf= to wiener or tv-deblur.");
        return ExitStatus.Done;
    }
}
