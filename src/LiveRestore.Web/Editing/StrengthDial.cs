using System.Globalization;
using LiveRestore.Filters;

namespace LiveRestore.Web.Editing;

/// <summary>One dial for a chain: a factor on the usual strength of every stage that declares one.</summary>
internal static class StrengthDial
{
    /// <summary>The largest factor, since another stage may have stopped at the end of its range. Null if no stage has one.</summary>
    public static double? Read(IEnumerable<Stage> stages) =>
        stages.Max(stage => Of(stage) is var (parameter, usual) ? Number(parameter.Read(stage)) / usual : null);

    /// <summary>The factor beyond which nothing changes.</summary>
    public static double? Limit(IEnumerable<Stage> stages) =>
        stages.Max(stage => Of(stage) is var (parameter, usual) ? parameter.Max / usual : (double?)null);

    public static Stage Turn(Stage stage, double factor) => Of(stage) is var (parameter, usual)
        ? stage.With(parameter.Name, Math.Clamp(Math.Round(usual * factor, 3), parameter.Min, parameter.Max)
            .ToString(CultureInfo.InvariantCulture))
        : stage;

    private static (StageParameter Parameter, double Usual)? Of(Stage stage) =>
        stage.Definition.Parameters.FirstOrDefault(each => each is { Name: "strength", Kind: ParameterKind.Number }) is { } parameter
        && Number(parameter.Default) is > 0 and var usual
            ? (parameter, usual)
            : null;

    private static double? Number(string? text) => double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : null;
}
