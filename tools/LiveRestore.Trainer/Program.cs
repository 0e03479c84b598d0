using System.CommandLine;
using LiveRestore.Fitter;
using LiveRestore.Fitter.Networks;
using LiveRestore.Weights;

namespace LiveRestore.Trainer;

/// <summary>
/// Trains the convolutional networks on the fitter's corpus, and writes each one's weights unless they lose on held-out clips.
/// </summary>
internal static class Program
{
    public static int Main(string[] args)
    {
        const string All = "all";
        var name = new Argument<string>("TARGET") { Description = "One quality of a stage, all three, or all networks" }
            .AcceptOnlyFromAmong(
                [All, .. PassTarget.All.Select(target => target.Stage).Distinct(), .. PassTarget.All.Select(target => target.Name)]);
        var output = new Option<string>("--output")
        {
            Description = "The folder of the weights",
            DefaultValueFactory = _ => "src/LiveRestore/Weights",
        };
        var options = new FitOptions();
        var command = new RootCommand("Trains LiveRestore's convolutional networks") { name, output };
        options.AddTo(command);
        command.SetAction(result => options.Run(result, (context, afresh) =>
        {
            string folder = result.GetRequiredValue(output), wanted = result.GetRequiredValue(name);
            if (!Directory.Exists(folder))
                throw new LiveRestoreException($"The folder '{folder}' does not exist. Run scripts/train, or give --output.");
            string PathOf(PassTarget target) => Path.Combine(folder, $"{target.Name}.weights");
            foreach (PassTarget target in PassTarget.All.Where(target => wanted == All || wanted == target.Stage || wanted == target.Name))
            {
                WeightTable earlier = PassTarget.All.Where(other => other.Stage == target.Stage && other.Pass < target.Pass)
                    .Select(PathOf).Where(File.Exists).Select(File.ReadAllText).Select(WeightTable.Parse)
                    .Aggregate(WeightTable.Empty, (table, more) => table.With(more));
                HeldOutReport report =
                    FitGuard.FitAndWrite(target with { Training = Training.Run, Newer = earlier }, context, PathOf(target), afresh);
                Console.WriteLine(string.Join('\n', report.Lines()));
            }
        }));
        return command.Parse(args).Invoke();
    }
}
