using System.Globalization;
using LiveRestore.Filters;
using LiveRestore.Pipeline;

namespace LiveRestore.Cli.Window;

/// <summary>One dial for a whole chain: it turns every stage that declares a strength.</summary>
internal static class Strength
{
    private const string ParameterName = "strength";
    private const double StepSize = 0.1;

    /// <summary>Turns the dial by so many steps, within each stage's range, and says in words where it stands.</summary>
    public static string Step(StageChain chain, int steps)
    {
        List<string> told = [];
        chain.Stages = [.. chain.Stages.Select(Turned)];
        return told.Count > 0 ? $"Strength: {string.Join(", ", told)}." : "No stage of this chain has a strength.";

        Stage Turned(Stage stage)
        {
            StageParameter? strength = stage.Definition.Parameters
                .FirstOrDefault(each => each is { Name: ParameterName, Kind: ParameterKind.Number });
            if (!double.TryParse(strength?.Read(stage), CultureInfo.InvariantCulture, out double value))
                return stage;
            string turned = Math.Clamp(Math.Round(value + (steps * StepSize), 3), strength!.Min, strength.Max)
                .ToString(CultureInfo.InvariantCulture);
            told.Add($"{stage.Definition.Name} {turned}");
            return stage.With(ParameterName, turned);
        }
    }
}
