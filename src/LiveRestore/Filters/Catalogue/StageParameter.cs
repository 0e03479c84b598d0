using System.Globalization;
using System.Reflection;

namespace LiveRestore.Filters;

/// <summary>How a parameter's value is spelled.</summary>
public enum ParameterKind
{
    /// <summary>A whole number.</summary>
    WholeNumber,

    /// <summary>Any number, with a point for decimals.</summary>
    Number,

    /// <summary>True or false.</summary>
    Switch,

    /// <summary>One of <see cref="StageParameter.Choices"/>.</summary>
    Choice,

    /// <summary>Text of the form that <see cref="StageParameter.Unit"/> shows.</summary>
    Text,

    /// <summary>The path of a file that the stage reads.</summary>
    File,
}

/// <summary>One parameter of a stage: its declaration, and its values to and from text.</summary>
public sealed class StageParameter
{
    /// <summary>The unit of a number that may also be written as a clock shows it: 1:30 or 1:02:30.5.</summary>
    internal const string Seconds = "s";

    /// <summary>Spells "left out" for a parameter that can be.</summary>
    private const string AutomaticValue = "auto";

    private readonly string _stageName;
    private readonly PropertyInfo _property;
    private readonly Type _type;
    private readonly ParameterAttribute _declaration;

    internal StageParameter(string stageName, PropertyInfo property, Stage defaults)
    {
        (_stageName, _property) = (stageName, property);
        _type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
        _declaration = property.GetCustomAttribute<ParameterAttribute>()!;
        Name = Spelling.Kebab(property.Name);
        Kind = _type == typeof(int) ? ParameterKind.WholeNumber
            : _type == typeof(double) ? ParameterKind.Number
            : _type == typeof(bool) ? ParameterKind.Switch
            : _type.IsEnum ? ParameterKind.Choice
            : _declaration.IsFile ? ParameterKind.File : ParameterKind.Text;
        Choices = _type.IsEnum ? [.. Enum.GetNames(_type).Select(Spelling.Kebab)] : [];
        Default = Read(defaults);
    }

    /// <summary>Its key on the command line.</summary>
    public string Name { get; }

    /// <summary>What it does, in one line.</summary>
    public string Summary => _declaration.Summary;

    /// <summary>How its value is spelled.</summary>
    public ParameterKind Kind { get; }

    /// <inheritdoc cref="ParameterAttribute.Unit"/>
    public string? Unit => _declaration.Unit;

    /// <summary>The least that a number may be; it may be infinite.</summary>
    public double Min => _declaration.Min;

    /// <summary>The most that a number may be; it may be infinite.</summary>
    public double Max => _declaration.Max;

    /// <inheritdoc cref="ParameterAttribute.Automatic"/>
    public string? Automatic => _declaration.Automatic;

    /// <summary>Empty unless it is a <see cref="ParameterKind.Choice"/>.</summary>
    public IReadOnlyList<string> Choices { get; }

    /// <summary>Null where the parameter is left out by default.</summary>
    public string? Default { get; }

    /// <summary>The values that it takes, in words and with their unit.</summary>
    public string Takes =>
        Kind is ParameterKind.WholeNumber or ParameterKind.Number && Unit is not null ? $"{Expected} ({Unit})" : Expected;

    /// <summary>It is the chain's to use, as the budget is, and no filter sees it.</summary>
    internal bool IsOfEveryStage => _property.DeclaringType == typeof(Stage);

    private string Expected => Kind switch
    {
        ParameterKind.WholeNumber => $"a whole number{Range}",
        ParameterKind.Number when Unit == Seconds && IsOfEveryStage => "a time such as 12.5 or 1:30",
        ParameterKind.Number => $"a number{Range}",
        ParameterKind.Switch => "true or false",
        ParameterKind.Choice => $"one of {string.Join(", ", Choices)}",
        ParameterKind.File => "a file",
        _ => Unit ?? "text",
    };

    private string Range => (double.IsFinite(Min), double.IsFinite(Max)) switch
    {
        (true, true) => $" from {Format(Min)} to {Format(Max)}",
        (true, false) => $" of at least {Format(Min)}",
        (false, true) => $" of at most {Format(Max)}",
        _ => "",
    };

    /// <summary>The value in <paramref name="stage"/> as text; null when it is left out.</summary>
    public string? Read(Stage stage) => _property.GetValue(stage) is { } value ? Format(value) : null;

    /// <summary>Sets the value on a stage that nobody else has seen yet.</summary>
    internal void Write(Stage stage, string text)
    {
        bool leftOut = Default is null && Kind != ParameterKind.File && text.Equals(AutomaticValue, StringComparison.OrdinalIgnoreCase);
        _property.SetValue(stage, leftOut ? null : Parse(text) ?? throw Refuse(text));
    }

    internal void Validate(Stage stage)
    {
        bool valid = _property.GetValue(stage) switch
        {
            int value => IsInRange(value),
            double value => IsInRange(value),
            Enum value => Enum.IsDefined(_type, value),
            _ => true,
        };
        if (!valid)
            throw Refuse(Read(stage)!);
    }

    private static string Format(object value) => value switch
    {
        bool on => on ? "true" : "false",
        Enum choice => Spelling.Kebab(choice.ToString()),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    private static object ParseAs<T>(string text) where T : IParsable<T> => T.Parse(text, CultureInfo.InvariantCulture);

    private static double? ParseClock(string text)
    {
        double[] parts = [.. text.Split(':', StringSplitOptions.TrimEntries).Select(part =>
            double.TryParse(part, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double value) ? value : double.NaN)];
        return parts is [>= 0, < 60] or [>= 0, < 60, < 60] ? Math.Round(parts.Aggregate((sum, part) => (60 * sum) + part), 6) : null;
    }

    private bool IsInRange(double value) => double.IsFinite(value) && value >= Min && value <= Max;

    private object? Parse(string text) => Kind switch
    {
        ParameterKind.WholeNumber => int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int whole) ? whole : null,
        ParameterKind.Number when Unit == Seconds && text.Contains(':') => ParseClock(text),
        ParameterKind.Number => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null,
        ParameterKind.Switch => text.Trim().ToLowerInvariant() switch
        {
            "true" or "yes" or "on" or "1" => true,
            "false" or "no" or "off" or "0" => false,
            _ => null,
        },
        ParameterKind.Choice => Enum.GetValues(_type).Cast<object>()
            .FirstOrDefault(choice => Format(choice).Equals(text.Trim(), StringComparison.OrdinalIgnoreCase)),
        _ when text.Length == 0 => null,
        _ => _type == typeof(string) ? text : ParseCustom(text),
    };

    private object? ParseCustom(string text)
    {
        try
        {
            return typeof(StageParameter).GetMethod(nameof(ParseAs), BindingFlags.NonPublic | BindingFlags.Static)!
                .MakeGenericMethod(_type).CreateDelegate<Func<string, object?>>()(text);
        }
        catch (Exception failure) when (failure is FormatException or OverflowException)
        {
            throw Refuse(text, $" {failure.Message}");
        }
    }

    private InvalidStageException Refuse(string text, string detail = "") =>
        new($"{_stageName}: {Name} must be {Expected}, not '{text}'.{detail}");
}
