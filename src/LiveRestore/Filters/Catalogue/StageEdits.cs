using System.ComponentModel;
using System.Globalization;

namespace LiveRestore.Filters;

/// <summary>Makes and changes stages one value at a time, as controls do. No edit can name a file, so its text may come from anyone.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class StageEdits
{
    /// <summary>The stage at its defaults. One that needs a value, such as a blur, gets a mild one to start from.</summary>
    public static Stage CreateExample(this StageDefinition definition) => FirstValid(definition,
    [
        [],
        .. from parameter in definition.Parameters
           where parameter is { Default: null, Automatic: null }
           let example = Example(parameter)
           where example is not null
           select new[] { KeyValuePair.Create(parameter.Name, example!) },
    ]);

    /// <summary>
    /// The stage with one value changed; null restores its default. Optional values that cannot stand beside the new one give way,
    /// as one model of a blur does to another.
    /// </summary>
    /// <exception cref="InvalidStageException">The value is wrong, or would name a file.</exception>
    public static Stage With(this Stage stage, string name, string? value)
    {
        StageDefinition definition = stage.Definition;
        StageParameter changed = definition.Parameter(name);
        if (changed.Kind == ParameterKind.File)
            throw new InvalidStageException($"{definition.Name}: {changed.Name} names a file, which only the command line may do.");
        KeyValuePair<string, string>[] others = [.. definition.ChangedValues(stage).Where(pair => pair.Key != changed.Name)];
        if (value is null)
            return definition.Create(others);
        KeyValuePair<string, string>[] all = [.. others, new(changed.Name, value)];
        KeyValuePair<string, string>[] optional = [.. others.Where(pair => definition.Parameter(pair.Key).Default is null)];
        return FirstValid(definition, [all, .. optional.Select(pair => all.Except([pair])), all.Except(optional)]);
    }

    /// <summary>The values that differ from their defaults, as text, by their parameters' names.</summary>
    public static IReadOnlyDictionary<string, string> ChangedValues(this Stage stage) =>
        stage.Definition.ChangedValues(stage).ToDictionary();

    /// <summary>The paths of the files that the stage reads.</summary>
    public static IEnumerable<string> Files(this Stage stage) => stage.Definition.Parameters
        .Where(parameter => parameter.Kind == ParameterKind.File).Select(parameter => parameter.Read(stage)).OfType<string>();

    private static string? Example(StageParameter parameter) => parameter.Kind switch
    {
        ParameterKind.Number => Math.Max(1, parameter.Max / 1000).ToString(CultureInfo.InvariantCulture),
        ParameterKind.Text => parameter.Unit,
        _ => null,
    };

    /// <summary>If no set of values is valid, it throws the objection to the first.</summary>
    private static Stage FirstValid(StageDefinition definition, IEnumerable<KeyValuePair<string, string>>[] candidates)
    {
        List<InvalidStageException> objections = [];
        foreach (IEnumerable<KeyValuePair<string, string>> values in candidates)
        {
            try
            {
                return definition.Create(values);
            }
            catch (InvalidStageException objection)
            {
                objections.Add(objection);
            }
        }

        throw objections[0];
    }
}
