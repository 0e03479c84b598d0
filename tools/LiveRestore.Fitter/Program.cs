using System.CommandLine;
using LiveRestore.Fitter.Corpus;

namespace LiveRestore.Fitter;

/// <summary>Makes the corpus, fits one target, reports on the cases that were held out, and writes the weights unless they lose.</summary>
internal static class Program
{
    public static int Main(string[] args)
    {
        var name = new Argument<string>("TARGET").AcceptOnlyFromAmong([.. Targets.All.Select(target => target.Name)]);
        var effort = new Option<double>(
            "--effort")
        { Description = "A factor on the fit's length; 0 only reports", DefaultValueFactory = _ => 1 };
        var afresh = new Option<bool>("--afresh") { Description = "Start from nothing, not from the weights in the output file" };
        var output = new Option<string>("--output") { Description = "The file of weights; by default, the library's own" };
        var manifest =
            new Option<string>("--manifest") { DefaultValueFactory = _ => Path.Combine(AppContext.BaseDirectory, "corpus.json") };
        var cache = new Option<string>("--cache")
        {
            Description = "The folder for the packages and the corpus",
            DefaultValueFactory = _ =>
                Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache", "liverestore-fit"),
        };
        var command = new RootCommand("Fits LiveRestore's weights") { name, effort, afresh, output, manifest, cache };
        command.SetAction(result =>
        {
            IFitTarget target = Targets.All.Single(target => target.Name == result.GetValue(name));
            try
            {
                var context = new FitContext(
                    Manifest.Read(result.GetRequiredValue(manifest)), result.GetRequiredValue(cache), result.GetValue(effort),
                        Console.Error.WriteLine);
                Run(target, context, result.GetValue(output) ?? $"src/LiveRestore/Weights/{target.Name}.weights", result.GetValue(afresh));
                return 0;
            }
            catch (LiveRestoreException failure)
            {
                Console.Error.WriteLine(failure.Message);
                return 1;
            }
        });
        return command.Parse(args).Invoke();
    }

    private static void Run(IFitTarget target, FitContext context, string path, bool afresh)
    {
        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            throw new LiveRestoreException($"The folder of '{path}' does not exist. Run scripts/fit, or give --output.");
        foreach (string line in FitGuard.FitAndWrite(target, context, path, afresh).Lines())
            Console.WriteLine(line);
    }
}
