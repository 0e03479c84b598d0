using System.CommandLine;

namespace LiveRestore.Fitter;

/// <summary>Makes the corpus, fits one target, reports on the cases that were held out, and writes the weights unless they lose.</summary>
internal static class Program
{
    public static int Main(string[] args)
    {
        var name = new Argument<string>("TARGET").AcceptOnlyFromAmong([.. Targets.All.Select(target => target.Name)]);
        var output = new Option<string>("--output") { Description = "The file of weights; by default, the library's own" };
        var options = new FitOptions();
        var command = new RootCommand("Fits LiveRestore's weights") { name, output };
        options.AddTo(command);
        command.SetAction(result => options.Run(result, (context, afresh) =>
        {
            IFitTarget target = Targets.All.Single(target => target.Name == result.GetValue(name));
            Run(target, context, result.GetValue(output) ?? $"src/LiveRestore/Weights/{target.Name}.weights", afresh);
        }));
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
