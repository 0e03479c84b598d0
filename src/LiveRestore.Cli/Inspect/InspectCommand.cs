using System.CommandLine;
using System.Text.Json.Nodes;
using LiveRestore.Analysis;
using LiveRestore.Cli.Chains;
using LiveRestore.Media;
using LiveRestore.Media.Live;
using LiveRestore.Presets;

namespace LiveRestore.Cli.Inspect;

/// <summary><c>liverestore inspect</c>: what is wrong with some footage, and the command that mends it.</summary>
internal sealed class InspectCommand : Command
{
    private const int LeastRegionSide = 8;

    private readonly Argument<string> _input =
        new("IN") { Description = "A video, a still, a camera (index, name or device) or a stream's URL" };
    private readonly Option<bool> _json = new("--json") { Description = "Print the findings as JSON" };
    private readonly Option<bool> _overwrite = new("--overwrite") { Description = "Replace a plot that exists" };

    private readonly Option<string> _plot = new("--plot")
    {
        HelpName = "FILE",
        Description = "Draw the noise's histogram with its fit, and the spectrum with its peaks (.png or .svg)",
    };

    private readonly Option<string> _region = new("--region")
    {
        HelpName = "X,Y,WIDTH,HEIGHT",
        Description = "A flat part of the picture, in pixels from its top left corner, for the histogram; by default one is found",
    };

    public InspectCommand() : base("inspect", "Say what is wrong with some footage, and which command mends it")
    {
        Arguments.Add(_input);
        foreach (Option option in new Option[] { _json, _plot, _region, _overwrite })
            Options.Add(option);
        SetAction(Run);
    }

    private static Region ParseRegion(string text) =>
        Array.ConvertAll(text.Split(','), part => int.TryParse(part, out int number) ? number : -1)
            is [>= 0 and var x, >= 0 and var y, >= LeastRegionSide and var width, >= LeastRegionSide and var height]
            ? new Region(x, y, width, height)
            : throw new UsageException(
                $"--region must be X,Y,WIDTH,HEIGHT in pixels, at least {LeastRegionSide} a side, such as 40,20,64,64, not '{text}'.");

    private static IEnumerable<string> Advice(Diagnosis diagnosis, string? command)
    {
        foreach (Finding finding in diagnosis.Findings.Where(finding => finding.HasNoRemedy))
            yield return $"No stage mends this: {finding.Summary}";
        if (diagnosis.Findings.FirstOrDefault(finding => finding.IsSuggestion) is { } suggested)
            yield return $"{suggested.Summary} If that is not meant, try --preset brighten.";
        if (command is not null)
            yield return $"To mend it:{Environment.NewLine}  {command}";
        else
            yield return diagnosis.Findings.Count > 0 ? "Nothing else needs mending." : "There is nothing to do.";
    }

    private void Run(ParseResult result)
    {
        (string input, string? plot) = (result.GetRequiredValue(_input), result.GetValue(_plot));
        Region? region = result.GetValue(_region) is { } text ? ParseRegion(text) : null;
        if (plot is not null)
        {
            DiagnosisPlot.CheckKind(plot);
            SideFiles.Check([plot], [input], result.GetValue(_overwrite));
        }

        bool isLive = LiveSource.IsCameraOrStream(input);
        string source = StreamAddress.Hide(input);
        var options = new VideoReaderOptions { Warn = Console.Error.WriteLine };
        using LiveSource? live = isLive ? LiveSource.Open(input, stop: Interruption.Token) : null;
        Diagnosis diagnosis = (live is not null
            ? Diagnosis.Of(live.Sample(Diagnosis.FramesWanted, Interruption.Token), Environment.ProcessorCount, region)
            : FootageSample.Diagnose(input, options, region, Interruption.Token))
            ?? throw new LiveRestoreException(options.NoFramesIn($"'{source}'"));
        string? command = MendingCommand.For(diagnosis, source, isLive);
        if (result.GetValue(_json))
        {
            JsonObject document = diagnosis.ToJson();
            document.Insert(1, "source", source);
            document.Add("command", command);
            Console.Out.WriteJson(document);
        }
        else
        {
            Console.WriteLine($"{source}: {diagnosis}");
            foreach (string line in Advice(diagnosis, command))
                Console.WriteLine(line);
        }

        if (plot is not null)
            DiagnosisPlot.Save(diagnosis, plot);
    }
}
