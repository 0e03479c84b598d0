using System.CommandLine;
using LiveRestore.Fitter.Corpus;

namespace LiveRestore.Fitter;

/// <summary>The options that the fitter and the trainer share.</summary>
internal sealed class FitOptions
{
    private readonly Option<double> _effort = new("--effort")
    {
        Description = "A factor on the fit's length; 0 only reports",
        DefaultValueFactory = _ => 1,
    };

    private readonly Option<bool> _afresh = new("--afresh") { Description = "Start from nothing, not from the weights in the output file" };

    private readonly Option<string> _manifest = new("--manifest")
    {
        DefaultValueFactory = _ => Path.Combine(AppContext.BaseDirectory, "corpus.json"),
    };

    private readonly Option<string> _cache = new("--cache")
    {
        Description = "The folder for the packages and the corpus",
        DefaultValueFactory = _ => DebianPackages.UsualCache,
    };

    public void AddTo(Command command) => Array.ForEach<Option>([_effort, _afresh, _manifest, _cache], command.Add);

    /// <summary>Gives a fit its context and whether to start afresh, and returns the exit status.</summary>
    public int Run(ParseResult result, Action<FitContext, bool> fit)
    {
        try
        {
            Manifest manifest = Manifest.Read(result.GetRequiredValue(_manifest));
            fit(new(manifest, result.GetRequiredValue(_cache), result.GetValue(_effort), Console.Error.WriteLine),
                result.GetValue(_afresh));
            return 0;
        }
        catch (LiveRestoreException failure)
        {
            Console.Error.WriteLine(failure.Message);
            return 1;
        }
    }
}
